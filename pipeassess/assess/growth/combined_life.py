"""Years until the weakest combination that holds each feature reaches a limit."""

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.growth.search import (
    LONGEST_LIFE,
    SEARCHED_YEARS,
    Fails,
    checked_life,
    likely_critical_depth,
)
from pipeassess.assess.strength.combinations import Combinations, averaged, worst_combinations
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.parallel import in_threads
from pipeassess.model.settings.fields import Settings

_MOST_REFINEMENTS = 6


def exact_years(settings: Settings) -> list[int]:
    years = list(range(max(settings.horizon, 10) + 1))
    while years[-1] < SEARCHED_YEARS:
        years.append(min(int(years[-1] * 1.3), int(SEARCHED_YEARS)))
    return years


class _History:
    """Any combination's depth and deviation at any time: exact at set years, and straight between them."""

    def __init__(
        self, defects: Defects, growth: Growth, combinations: Combinations, settings: Settings
    ) -> None:
        pieces, self.years = combinations.pieces, exact_years(settings)
        members, growing = defects.take(pieces.member), growth.take(pieces.member)
        self.widens = bool(np.any(growing.std))

        def totals_after(year: int) -> list[Floats]:
            later = growing.after(members, float(year))
            values = [pieces.depth(later.ratio)] + [pieces.greatest(later.std)] * (self.widens or not year)
            return [combinations.running_total(of_pieces) for of_pieces in values]

        totals = list(in_threads(totals_after, self.years))
        self.depth = np.concatenate([of_year[0] for of_year in totals])
        self.deviation = np.concatenate([of_year[1] for of_year in totals if len(of_year) > 1])
        self.stride = len(pieces) + 1
        before = np.searchsorted(self.years, np.arange(SEARCHED_YEARS + 1), "right") - 1
        self.before = np.minimum(before, len(self.years) - 2)
        self.since, self.span = np.take(self.years, self.before), np.diff(self.years)[self.before]

    def today(self, outline: Defects, first: Ints, last: Ints) -> Defects:
        return averaged(outline, (self.depth, self.deviation), first, last)

    def trend(
        self, total: Floats, defects: Defects, first: Ints, last: Ints, when: Floats
    ) -> tuple[Floats, Floats]:
        """A mean value at that time, and its change per year."""
        whole = when.astype(np.intp)
        shift = self.before[whole] * self.stride
        low, high, following = first + shift, last + 1 + shift, total[self.stride :]
        earlier = (total[high] - total[low]) / defects.length_mm
        slope = ((following[high] - following[low]) / defects.length_mm - earlier) / self.span[whole]
        return earlier + (when - self.since[whole]) * slope, slope

    def at(self, defects: Defects, first: Ints, last: Ints, when: Floats) -> Defects:
        ratio = np.round(self.trend(self.depth, defects, first, last, when)[0], 8)
        std = self.trend(self.deviation, defects, first, last, when)[0] if self.widens else defects.std
        return defects.but(ratio=ratio, std=std)


def life_of_combinations(
    methods: Methods, defects: Defects, growth: Growth, combinations: Combinations
) -> Floats:
    if not len(combinations.pieces):
        return np.full(len(defects.ratio), np.inf)
    history = _History(defects, growth, combinations, methods.settings)

    def test(these: Defects, first: Ints, last: Ints) -> Fails:
        return lambda when: methods.lowest(history.at(these, first, last, when))[1] < these.maop_mpa

    def life_of(these: Defects, first: Ints, last: Ints, latest: Floats) -> Floats:
        critical, guess = likely_critical_depth(methods, these), latest
        for _ in range(_MOST_REFINEMENTS):
            depth, slope = history.trend(history.depth, these, first, last, guess)
            earlier, guess = (
                guess,
                np.clip(guess + (critical - depth) / np.maximum(slope, 1e-12), 0, LONGEST_LIFE),
            )
            if not (np.abs(guess - earlier) > 1e-4).any():
                break
        return checked_life(lambda rows: test(these.take(rows), first[rows], last[rows]), guess)

    def score(outline: Defects, first: Ints, last: Ints, to_beat: Floats) -> tuple[Floats, None]:
        these, latest = history.today(outline, first, last), np.minimum(to_beat, LONGEST_LIFE)
        # One look rules out most combinations, which then need no search.
        rows = np.flatnonzero(test(these, first, last)(latest))
        life = np.full(len(first), np.inf)
        life[rows] = life_of(these.take(rows), first[rows], last[rows], latest[rows])
        return life, None

    return worst_combinations(combinations, score, len(defects.ratio)).score
