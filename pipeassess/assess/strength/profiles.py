"""The effective-area search over measured depth profiles."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, unrecorded
from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.criteria.methods import weakness
from pipeassess.assess.features.boxes import segment_starts
from pipeassess.model.arrays import Floats, Ints, changes
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import Profiles
from pipeassess.model.parallel import in_threads
from pipeassess.model.settings.fields import Settings

MOST_POINTS = 3000
_INTERVALS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Traces:
    """Profiles with one depth, as a share of the wall, at each position."""

    first_point: Ints
    position_mm: Floats
    ratio: Floats

    @property
    def counts(self) -> Ints:
        return np.diff(self.first_point, append=len(self.ratio))

    @property
    def peak(self) -> Floats:
        return np.maximum.reduceat(self.ratio, self.first_point)

    @property
    def length_mm(self) -> Floats:
        return self.position_mm[self.first_point + self.counts - 1] - self.position_mm[self.first_point]

    def deepened(self, by: Floats) -> "Traces":
        return Traces(
            self.first_point, self.position_mm, np.minimum(self.ratio + np.repeat(by, self.counts), 1)
        )


@dataclass(frozen=True)
class Critical:
    """Each profile's pressures, and the sub-length that sets its safe pressure."""

    burst: Floats
    safe: Floats
    start_mm: Floats
    length_mm: Floats
    mean_ratio: Floats


def traces_of(profiles: Profiles, wall_mm: Any) -> Traces:
    """A grid's readings at one position reduce to the deepest."""
    ratio = profiles.depths.of_wall(rows_of(wall_mm, profiles.profile))
    first = np.flatnonzero(changes(profiles.profile) | changes(profiles.position_mm))
    # A reading a little above the nominal wall is sound pipe; one far above it is a mistake.
    traces = Traces(
        segment_starts(profiles.profile[first]),
        profiles.position_mm[first],
        np.maximum.reduceat(np.maximum(ratio, 0), first),
    )
    for wrong, fault in (
        (traces.counts < 2, "needs readings at two positions or more"),
        (traces.counts > MOST_POINTS, f"has more than the limit of {MOST_POINTS:,} positions"),
        (traces.peak > 1 + 1e-9, "is deeper than the wall; check its unit"),
        (
            np.minimum.reduceat(ratio, segment_starts(profiles.profile)) < -0.3,
            "is much thicker than the wall; check its unit",
        ),
    ):
        if wrong.any():
            raise InputError(
                f"The profile {profiles.feature_ids[int(np.argmax(wrong))]} {fault}.".replace("  ", " ")
            )
    return traces


def effective_area(criterion: Criterion, traces: Traces, defects: Defects, settings: Settings) -> Critical:
    """`defects` gives each profile's pipe and sizing error."""
    counts = traces.counts
    batches = []
    for count in np.unique(counts):
        same = np.flatnonzero(counts == count)
        size = max(1, _INTERVALS_AT_ONCE // (count * (count - 1) // 2))
        ends = np.triu_indices(count, 1)
        batches += [(same[low : low + size], ends) for low in range(0, len(same), size)]

    def search(batch: tuple[Ints, tuple[Ints, Ints]]) -> Floats:
        chosen, (first, last) = batch
        points = traces.first_point[chosen, None] + np.arange(counts[chosen[0]])
        position, ratio = traces.position_mm[points], traces.ratio[points]
        area = np.zeros_like(position)
        np.cumsum((ratio[:, 1:] + ratio[:, :-1]) / 2 * np.diff(position), axis=1, out=area[:, 1:])
        length = position.take(last, axis=1) - position.take(first, axis=1)
        mean = np.minimum((area.take(last, axis=1) - area.take(first, axis=1)) / length, 1)
        slices = defects.take(chosen[:, None]).but(ratio=mean, length_mm=length, is_mean_depth=True)
        burst, safe = criterion.pressures(slices, settings, unrecorded)
        worst = (np.arange(len(chosen)), weakness(burst, safe).argmin(axis=1))
        return np.array(
            [burst.min(axis=1), safe[worst], position[worst[0], first[worst[1]]], length[worst], mean[worst]]
        )

    found = np.empty((5, len(counts)))
    for (chosen, _), result in zip(batches, in_threads(search, batches), strict=True):
        found[:, chosen] = result
    found[1] *= ~criterion.too_deep(traces.peak, defects.wall_mm)
    return Critical(*found)
