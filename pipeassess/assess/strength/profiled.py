"""Features with a measured profile, and the rectangles that stand for each beside its neighbours."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.standards.dnv_rp_f101 import PART_B
from pipeassess.assess.features.boxes import SLACK_MM, Boxes
from pipeassess.assess.strength.interaction import Steps
from pipeassess.assess.strength.profiles import Critical, Traces, effective_area
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Profiled:
    rows: Ints
    traces: Traces
    partial: Mask  # too short to stand for the whole feature
    equivalent: Floats  # the depth of the box that is as strong as the profile
    relief: Floats  # by point: how much deeper than that the step to the next is; NaN for none
    middle: Floats  # of the part that was corroded when measured, as a share of the profile's length

    def grown(self, deeper: Floats, stretch: Any = 1.0) -> "Profiled":
        traces = self.traces.deepened(deeper)
        if np.any(stretch != 1):
            traces = replace(traces, position_mm=traces.position_mm * np.repeat(stretch, traces.counts))
        return replace(self, traces=traces, equivalent=np.minimum(self.equivalent + deeper, 1))

    def steps(self, boxes: Boxes) -> Steps:
        """Laid along each feature's box, downstream, with its corroded part as near the middle as fits."""
        traces, box = self.traces, boxes.take(self.rows)
        length, first = box.end_mm - box.start_mm, traces.position_mm[traces.first_point]
        spare = np.maximum(traces.length_mm - length, 0)
        origin = first + np.clip(self.middle * traces.length_mm - length / 2, 0, spare)
        scale, owner = np.maximum(length / traces.length_mm, 1), traces.owner
        along = np.clip((traces.position_mm - origin[owner]) * scale[owner], 0, length[owner])
        at_mm = box.start_mm[owner] + along
        # Steps must not touch, or they would merge into one piece again.
        end_mm = np.append(at_mm[1:], np.nan) - 2 * SLACK_MM
        kept = ~np.isnan(self.relief) & (end_mm > at_mm)
        return Steps(self.rows[owner[kept]], at_mm[kept], end_mm[kept], self.relief[kept])


def profiled_features(
    rows: Ints, traces: Traces, partial: Mask, defects: Defects, methods: Methods
) -> Profiled:
    """The equivalent depth solves DNV's equation, in which the steel's strength cancels."""
    pipe = Defects(defects.od_mm, defects.wall_mm, 1.0, 1.0, length_mm=defects.length_mm)
    intact = 2 * pipe.wall_mm / (pipe.od_mm - pipe.wall_mm)
    left = effective_area(PART_B, traces, pipe, Settings.model_construct()).burst / intact
    depth = (1 - left) / np.maximum(
        1 - left / np.sqrt(1 + 0.31 * (pipe.length_mm / pipe.shell_mm) ** 2), 1e-12
    )
    # Modified B31G takes 0.85 of a box's depth, which a depth that is already a mean must not lose.
    taken, owner = 0.85 if methods.uses("rstreng") else 1, traces.owner
    as_box = partial | (not methods.take_profiles)
    depth = np.where(as_box, defects.ratio, np.clip(depth / taken, 0, traces.peak))
    steps = np.minimum((traces.ratio + np.roll(traces.ratio, -1)) / 2 / taken, traces.peak[owner])
    has_step = (owner == np.append(owner[1:], -1)) & ~as_box[owner]
    middle_mm = np.mean(traces.corroded_mm(), axis=0) - traces.position_mm[traces.first_point]
    relief = np.where(has_step, steps - depth[owner], np.nan)
    return Profiled(rows, traces, partial, depth, relief, middle_mm / traces.length_mm)


def profile_pressures(
    methods: Methods, criterion: Criterion, defects: Defects, profiled: Profiled
) -> Critical:
    """`defects` are those of the profiled features."""
    allowance = np.broadcast_to(methods.allowance(criterion, defects), len(profiled.rows))
    found = effective_area(criterion, profiled.traces.deepened(allowance), defects, methods.settings)
    if not profiled.partial.any():
        return found
    burst, safe = (np.where(profiled.partial, box, np.inf) for box in methods.one(criterion, defects))
    return replace(found, burst=np.minimum(found.burst, burst), safe=np.minimum(found.safe, safe))
