"""Measured depth profiles: the effective-area search, and patch and pit for the methods that have it."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, unrecorded
from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.criteria.methods import weakness
from pipeassess.assess.features.boxes import segment_starts
from pipeassess.assess.strength.patch_and_pit import (
    PATCH_AND_PIT_METHODS,
    WorstPits,
    as_one_defect,
    effective_wall,
    worst_pits,
)
from pipeassess.model.arrays import Floats, Ints, changes, highest_by, lowest_by
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import Profiles
from pipeassess.model.parallel import in_threads
from pipeassess.model.settings.fields import Settings

MOST_POINTS = 3000
_INTERVALS_AT_ONCE = 1 << 16
_POINTS_AT_ONCE = 1 << 12


class Procedure(IntEnum):
    SUB_LENGTH = 0
    PATCH_AND_PIT = 1
    BOX = 2  # the greatest depth over the whole length, below which patch and pit may not go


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

    @property
    def owner(self) -> Ints:
        """The profile of each point."""
        return np.repeat(np.arange(len(self.first_point)), self.counts)

    def corroded_mm(self) -> tuple[Floats, Floats]:
        """Each one's start and end, without the sound pipe that was measured beyond them."""
        owner, count = self.owner, len(self.first_point)
        corroded = np.flatnonzero((owner[1:] == owner[:-1]) & (self.ratio[1:] + self.ratio[:-1] > 0))
        start = lowest_by(owner[corroded], self.position_mm[corroded], count)
        end = highest_by(owner[corroded], self.position_mm[corroded + 1], count)
        return np.where(start < end, start, 0), np.where(start < end, end, 0)

    def deepened(self, by: Floats) -> "Traces":
        return Traces(
            self.first_point, self.position_mm, np.minimum(self.ratio + np.repeat(by, self.counts), 1)
        )


@dataclass(frozen=True)
class Critical:
    """Each profile's pressures, and the part of it that sets its safe pressure."""

    burst: Floats
    safe: Floats
    start_mm: Floats
    length_mm: Floats
    mean_ratio: Floats  # from the original surface
    procedure: Ints
    whole_length_mm: Floats
    pits: WorstPits | None = None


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
    """`defects` gives each profile's pipe and sizing error. The lower of a method's procedures governs."""
    found, procedure = (
        _sub_lengths(criterion, traces, defects, settings),
        np.zeros(len(traces.counts), np.int8),
    )
    pits = None
    if criterion.name in PATCH_AND_PIT_METHODS:
        pits = _patch_and_pit(criterion, traces, defects, settings)
        runs = _runs(pits, defects, traces.length_mm)
        depth = 1 - (1 - runs.ratio) * runs.wall_mm / defects.wall_mm
        of_pits = np.array([pits.burst, pits.safe, pits.start_mm, pits.length_mm, depth])
        box = defects.but(ratio=traces.peak, length_mm=traces.length_mm)
        start = traces.position_mm[traces.first_point]
        of_box = np.array([*criterion.pressures(box, settings, unrecorded), start, box.length_mm, box.ratio])
        boxed = weakness(*of_box[:2]) > weakness(*of_pits[:2])
        # Measured from a thinner effective wall, a peak would look shallower as the patch grew weaker.
        unrated = criterion.pressures(box.but(axial_mpa=0.0, bending_mpa=0.0), settings, unrecorded)[1] == 0
        boxed |= unrated & (of_pits[1] > 0)
        other = np.where(boxed, of_box, of_pits)
        lower = weakness(*other[:2]) < weakness(*found[:2]) * (1 - 1e-12)
        burst = np.fmin(found[0], np.maximum(of_pits[0], of_box[0]))
        found = np.array([burst, *np.where(lower, other, found)[1:]])
        procedure[lower] = np.where(boxed, Procedure.BOX, Procedure.PATCH_AND_PIT)[lower]
    burst, safe, start, length, mean = found
    safe = safe * ~criterion.too_deep(traces.peak, defects.wall_mm)
    return Critical(burst, safe, start, length, mean, procedure, traces.length_mm, pits)


def _runs(pits: WorstPits, defects: Defects, whole_length_mm: Floats) -> Defects:
    wall = effective_wall(defects, pits.patch_ratio, whole_length_mm)
    return as_one_defect(defects, wall, pits.length_mm, pits.pit_share, pits.pit_ratio)


def _patch_and_pit(criterion: Criterion, traces: Traces, defects: Defects, settings: Settings) -> WorstPits:
    counts, bounds = traces.counts, np.append(traces.first_point, len(traces.ratio))

    def search(chosen: Ints) -> WorstPits:
        points = slice(bounds[chosen[0]], bounds[chosen[-1] + 1])
        return worst_pits(
            criterion,
            counts[chosen],
            traces.position_mm[points],
            traces.ratio[points],
            defects.take(chosen),
            settings,
        )

    batches = np.split(np.arange(len(counts)), segment_starts(traces.first_point // _POINTS_AT_ONCE)[1:])
    return WorstPits(*np.concatenate(list(in_threads(search, batches)), axis=1))


def _sub_lengths(criterion: Criterion, traces: Traces, defects: Defects, settings: Settings) -> Floats:
    """Rows of the lowest burst pressure, then the worst part's safe pressure, start, length and depth."""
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
    return found
