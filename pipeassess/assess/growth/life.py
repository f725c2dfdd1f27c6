"""Years until each feature, alone or with its neighbours, reaches a limit."""

from functools import partial
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods, first_failure
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.strength.combinations import Combinations, worst_combinations
from pipeassess.assess.strength.geometry import Geometry, Profiled
from pipeassess.assess.strength.profiles import effective_area
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.parallel import in_blocks, in_threads

LONGEST_LIFE = 100.0
# Searching 128 years in 15 halvings lands on whole years exactly, and resolves a day and a half.
_SEARCHED, _STEPS = 128.0, 15


def _search(fails: Any, count: int) -> Floats:
    return np.minimum(first_failure(fails, count, _SEARCHED, _STEPS), LONGEST_LIFE)


def life_alone(methods: Methods, defects: Defects, growth: Growth) -> Floats:
    def alone(part: slice) -> list[Floats]:
        these, growing = defects.take(part), growth.take(part)
        return [
            _search(
                lambda years: methods.lowest(growing.after(these, years))[1] < these.maop_mpa,
                len(these.ratio),
            )
        ]

    return in_blocks(alone, len(defects.ratio))[0]


def remaining_life(methods: Methods, defects: Defects, growth: Growth, geometry: Geometry) -> Floats:
    combinations, profiled = geometry.combinations, geometry.profiled
    life = life_alone(methods, defects, growth)
    if profiled:
        life[profiled.rows] = _life_of_profiles(
            methods, defects.take(profiled.rows), growth.take(profiled.rows), profiled
        )
    if len(combinations.pieces):
        life = np.minimum(life, _life_of_combinations(methods, defects, growth, combinations))
    return np.where(geometry.rated, life, np.nan)


def _life_of_profiles(methods: Methods, defects: Defects, growth: Growth, profiled: Profiled) -> Floats:
    def fails(years: Floats) -> Any:
        later = growth.after(defects, years)
        traces = profiled.traces.deepened(later.ratio - defects.ratio)
        safe = [
            effective_area(criterion, traces, later, methods.settings).safe
            if criterion.takes_profile
            else methods.one(criterion, later)[1]
            for criterion in methods.governing
        ]
        return np.min(safe, axis=0) < defects.maop_mpa

    return _search(fails, len(profiled.rows))


def _life_of_combinations(
    methods: Methods, defects: Defects, growth: Growth, combinations: Combinations
) -> Floats:
    """Each combination's depth is exact at set years, yearly to the horizon, and straight between them."""
    years = list(range(max(methods.settings.horizon, 10) + 1))
    while years[-1] < _SEARCHED:
        years.append(min(int(years[-1] * 1.3), int(_SEARCHED)))
    members, growing = defects.take(combinations.pieces.member), growth.take(combinations.pieces.member)

    def totals_after(year: int) -> tuple[Floats, Floats]:
        later = growing.after(members, float(year))
        return combinations.totals(later.ratio, later.std)

    depth, deviation = (
        np.stack(totals, axis=1).ravel() for totals in zip(*in_threads(totals_after, years), strict=True)
    )
    before = np.minimum(np.searchsorted(years, np.arange(_SEARCHED + 1), "right") - 1, len(years) - 2)
    since, span = np.take(years, before), np.diff(years)[before]

    def fails(outline: Defects, first: Ints, last: Ints, when: Floats) -> Any:
        whole = when.astype(np.intp)
        share = (when - since[whole]) / span[whole]
        low, high = first * len(years) + before[whole], (last + 1) * len(years) + before[whole]
        then = []
        for total in (depth, deviation):
            earlier, later = total[high] - total[low], total[1:][high] - total[1:][low]
            then.append((earlier + share * (later - earlier)) / outline.length_mm)
        return methods.lowest(outline.but(ratio=np.round(then[0], 8), std=then[1]))[1] < outline.maop_mpa

    def score(outline: Defects, first: Ints, last: Ints, to_beat: Floats) -> tuple[Floats, None]:
        # One look rules out most combinations, which then need no search.
        rows = np.flatnonzero(fails(outline, first, last, np.minimum(to_beat, LONGEST_LIFE)))
        life = np.full(len(first), np.inf)
        life[rows] = _search(partial(fails, outline.take(rows), first[rows], last[rows]), len(rows))
        return life, None

    return worst_combinations(combinations, score, len(defects.ratio)).score
