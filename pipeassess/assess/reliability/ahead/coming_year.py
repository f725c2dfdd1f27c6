"""The chance that a line fails within a year, given that it is sound at the start."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.ahead.refinement import Refinement
from pipeassess.assess.reliability.ahead.survival import Exposure, failing_within_year
from pipeassess.assess.reliability.events import Events
from pipeassess.assess.reliability.missed import MissedPopulation
from pipeassess.assess.reliability.probability import Reliability, from_hazard, hazard
from pipeassess.assess.reliability.risk import worse_burst
from pipeassess.assess.strength.combinations import averaged, member_totals
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints, Mask, factorize

_NEGLIGIBLE = 1e-15


@dataclass(frozen=True)
class Detected:
    """The reported features over one year, alone and in the combinations that govern them at its start."""

    alone: Exposure
    combined: Exposure
    in_combination: Ints
    counted: Mask
    group: Ints
    stands_for: Floats | float = 1.0  # more than 1 in a sample of a long line

    def at(self, share_of_maop: float) -> "Detected":
        return replace(self, alone=self.alone.at(share_of_maop), combined=self.combined.at(share_of_maop))

    def only(self, chosen: Mask) -> "Detected":
        """Without the other features, and numbered afresh."""
        rows, combined = np.flatnonzero(chosen), np.flatnonzero(chosen[self.in_combination])
        return Detected(
            self.alone.take(rows),
            self.combined.take(combined),
            np.searchsorted(rows, self.in_combination[combined]),
            self.counted[rows],
            self.group[rows],
            rows_of(self.stands_for, rows),
        )

    def exact(self, reliability: Reliability, year: int, rows: Ints) -> Floats:
        chance = failing_within_year(reliability, self.alone.take(rows), year)
        _, here, there = np.intersect1d(rows, self.in_combination, assume_unique=True, return_indices=True)
        together = failing_within_year(reliability, self.combined.take(there), year)
        chance[here] = np.maximum(chance[here], together)
        return chance


def detected_in_year(
    shapes: list[Defects], depths: list[Defects], geometry: Geometry, strength: Strength, counted: Mask
) -> Detected:
    """`shapes` and `depths` are those of the start of the year and, if they grow, of its end."""
    rows, combinations = strength.in_combination, geometry.combinations
    first, last = strength.worst.first[rows], strength.worst.last[rows]
    combined = [strength.combination]
    if len(shapes) > 1:
        combined = [
            averaged(strength.combination, member_totals(combinations, shape), first, last)
            for shape in shapes
        ]
        longer = shapes[1].length_mm[rows] - shapes[0].length_mm[rows]
        combined[1] = combined[1].but(length_mm=combined[1].length_mm + longer)
    own = [depth.take(rows) for depth in depths]
    return Detected(
        Exposure(shapes[0], shapes[-1], depths[0], depths[-1]),
        Exposure(combined[0], combined[-1], own[0], own[-1]),
        rows,
        counted,
        geometry.group,
    )


def sizes_in_year(growth: Growth | None, defects: Defects, year: int) -> list[Defects]:
    return [growth.after(defects, float(year + step)) for step in (0, 1)] if growth else [defects]


def missed_in_year(missed: MissedPopulation, growth: Growth | None, year: int) -> Exposure:
    sizes = sizes_in_year(growth, missed.defects, year)
    return Exposure(sizes[0], sizes[-1], sizes[0], sizes[-1])


@dataclass(frozen=True)
class Threats:
    """All that can fail in one year, counted from today."""

    reliability: Reliability
    year: int
    detected: Detected
    missed: Exposure
    missed_counts: Floats
    left: Mask  # the features that no dig has repaired

    def at(self, share_of_maop: float) -> "Threats":
        return replace(self, detected=self.detected.at(share_of_maop), missed=self.missed.at(share_of_maop))

    def rough(self, burst_later: Floats | None = None) -> tuple[Floats, Floats]:
        """Of the detected and the missed. `burst_later` is by feature, at the year's end."""
        reliability, detected = self.reliability, self.detected
        if burst_later is None:
            shapes = detected.alone.shape_later, detected.combined.shape_later
            burst_later = worse_burst(reliability, *shapes, detected.in_combination, tested=False)
        unseen = reliability.burst(self.missed.shape_later, tested=False)
        return detected.alone.rough(burst_later), self.missed.rough(unseen)


@dataclass(frozen=True)
class ComingYear:
    threats: Threats
    by_feature: Floats
    by_missed: Floats
    events: Events  # of the features whose chance is not negligible

    @property
    def missed(self) -> float:
        """The expected number of failures among features that were not reported."""
        return float(self.by_missed @ self.threats.missed_counts)

    @property
    def pof(self) -> float:
        return self._of(self.by_feature)

    @property
    def pof_with_repairs(self) -> float:
        return self._of(np.where(self.threats.left, self.by_feature, 0))

    def _of(self, chances: Floats) -> float:
        return float(
            from_hazard(self.events.total(hazard(chances), self.threats.detected.stands_for) + self.missed)
        )

    def dig_shares(self, dig_of_feature: Ints, count: int) -> Floats:
        """Of the line's expected failures. Digs that cut one group share what they remove from it."""
        events, chances, dug = self.events, self.by_feature, dig_of_feature >= 0
        worst = events.worst(chances)
        removed = worst - events.worst(np.where(dug, 0, chances))
        rows, event = events.rows[dug[events.rows]], events.event[dug[events.rows]]
        example, codes = factorize(event, dig_of_feature[rows])
        part = Events(rows, codes, len(example)).worst(chances)
        event, dig = event[example], dig_of_feature[rows[example]]
        amount = removed[event] * part / np.maximum(np.bincount(event, part)[event], 1e-300)
        return np.bincount(dig, amount, count) / max(worst.sum() + self.missed, 1e-300)


def find_coming_year(threats: Threats, rough: tuple[Floats, Floats]) -> ComingYear:
    """`rough` are chances that are no lower than the true ones, of the detected and of the missed."""
    reliability, year, detected, counts = (
        threats.reliability,
        threats.year,
        threats.detected,
        threats.missed_counts,
    )
    events = Events.of(detected.counted & ~(rough[0] < _NEGLIGIBLE), detected.group)
    seen = Refinement(rough[0], detected.stands_for, partial(detected.exact, reliability, year), year > 0)
    seen.settle(events.among(threats.left))
    seen.settle(events)
    unseen = Refinement(
        rough[1],
        counts,
        lambda rows: failing_within_year(reliability, threats.missed.take(rows), year),
        year > 0,
    )
    unseen.settle(Events.of(rough[1] * counts > _NEGLIGIBLE, np.full(len(counts), -1)))
    return ComingYear(threats, seen.chances, unseen.chances, events)
