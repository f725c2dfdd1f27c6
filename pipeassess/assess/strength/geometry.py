"""The shapes that are assessed: boxes, their combinations, and measured profiles."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.boxes import overlapping
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.combinations import Combinations
from pipeassess.assess.strength.interaction import BS7910_SHALLOWEST, find_interaction
from pipeassess.assess.strength.profiled import Profiled
from pipeassess.model.arrays import Ints, Mask, first_by
from pipeassess.model.flags import Surface
from pipeassess.model.settings.fields import Settings
from pipeassess.model.settings.setting_types import Spacing, WallRelative


@dataclass(frozen=True)
class Geometry:
    rated: Mask
    group: Ints  # -1 for a feature with no neighbour
    combinations: Combinations
    facing: tuple[Ints, Ints]  # pairs that overlap from opposite surfaces, each both ways round
    profiled: Profiled | None

    def shaped(self, defects: Defects) -> Defects:
        """With each profiled feature as the box that is as strong as its profile."""
        if not self.profiled:
            return defects
        ratio = defects.ratio.copy()
        ratio[self.profiled.rows] = self.profiled.equivalent
        return defects.but(ratio=ratio)

    def through(self, defects: Defects) -> Defects:
        """With the deepest loss on the other surface added to each depth."""
        own, other = self.facing
        if not len(own):
            return defects
        deepest = first_by(own, -defects.ratio[other])
        own, other = own[deepest], other[deepest]
        ratio, std = defects.ratio.copy(), np.broadcast_to(defects.std, len(defects.ratio)).copy()
        ratio[own], std[own] = ratio[own] + ratio[other], np.hypot(std[own], std[other])
        return defects.but(ratio=ratio, std=std)


def screened(defects: Defects, settings: Settings) -> Defects:
    """As the groove and collapse screens take them, which have no sizing allowance of their own."""
    allowance = defects.tolerance if settings.add_tolerance else 0.0
    return defects.but(ratio=np.minimum(defects.ratio + allowance, 1))


def overlaps_between(features: Features, first: Mask, second: Mask) -> tuple[Ints, Ints]:
    """The pairs that overlap, each both ways round."""
    if not (first.any() and second.any()):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    boxes = features.boxes
    ones, others = boxes.by_start(first), boxes.by_start(second)
    i, j = overlapping(boxes.take(ones), boxes.take(others))
    return np.append(ones[i], others[j]), np.append(others[j], ones[i])


def facing_pairs(features: Features, chosen: Mask) -> tuple[Ints, Ints]:
    inner, outer, middle = (
        chosen & (features.surface == side) for side in (Surface.INTERNAL, Surface.EXTERNAL, Surface.MIDWALL)
    )
    across, within = (
        overlaps_between(features, inner, outer),
        overlaps_between(features, middle, inner | outer),
    )
    return np.append(across[0], within[0]), np.append(across[1], within[1])


def find_geometry(features: Features, profiled: Profiled | None, settings: Settings) -> Geometry:
    chosen, rule = features.counted & features.placed, settings.interaction
    facing = facing_pairs(features, chosen)
    stacked = np.zeros(len(features), bool)
    stacked[facing[0]] = True
    if rule == "none":
        touching = WallRelative(0.0, True)
        chosen, rule = stacked, Spacing(touching, touching)
    elif rule == "bs7910":
        chosen = stacked | (chosen & (features.assessed.ratio >= BS7910_SHALLOWEST - 1e-9))
    if settings.method == ("vendor",):
        # The vendor's clusters stand for its own interaction rule.
        chosen = stacked | (chosen & features.has("no_vendor_pressure"))
    # A box rule joins pits that are far apart round the pipe, so only true overlaps add their depths.
    side = features.surface * stacked if isinstance(rule, Spacing) else features.surface
    steps = profiled.steps(features.boxes) if profiled else None
    group, pieces = find_interaction(rule, features.assessed, features.boxes, side, chosen, steps)
    return Geometry(features.rated, group, Combinations(pieces), facing, profiled)
