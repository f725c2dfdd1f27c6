"""Years until each feature, alone or with its neighbours, reaches a limit."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods, first_failure
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.ageing import grown, grown_profiles, neighbours_change
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.strength.combinations import Combinations, worst_combinations
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.grooves import parts
from pipeassess.assess.strength.profiled import Profiled, profile_pressures
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.parallel import in_blocks, in_threads
from pipeassess.model.settings.fields import Settings

LONGEST_LIFE = 100.0
_WIDE_IN_DIAMETERS = 0.5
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


def remaining_life(methods: Methods, features: Features, geometry: Geometry, growth: Growth) -> Floats:
    defects, profiled = features.assessed, geometry.profiled
    life = life_alone(methods, defects, growth)
    if profiled:
        rows = profiled.rows
        life[rows] = _life_of_profiles(methods, defects.take(rows), growth.take(rows), profiled)
    wide = np.flatnonzero(features.rated & (defects.width_mm > _WIDE_IN_DIAMETERS * defects.od_mm))
    grooves, growing = defects.take(wide), growth.take(wide)
    life[wide] = np.minimum(
        life[wide], _search(lambda years: parts(growing.after(grooves, years)), len(wide))
    )
    if neighbours_change(growth, methods.settings):
        together = _life_with_new_neighbours(methods, features, geometry, growth)
    else:
        together = _life_of_combinations(methods, geometry.shaped(defects), growth, geometry.combinations)
    return np.where(geometry.rated, np.minimum(life, together), np.nan)


def _life_of_profiles(methods: Methods, defects: Defects, growth: Growth, profiled: Profiled) -> Floats:
    def fails(years: Floats) -> Any:
        later, shapes = growth.after(defects, years), grown_profiles(profiled, defects, growth, years)
        safe = [
            profile_pressures(methods, criterion, later, shapes).safe
            if criterion.takes_profile
            else methods.one(criterion, later)[1]
            for criterion in methods.governing
        ]
        return np.min(safe, axis=0) < defects.maop_mpa

    return _search(fails, len(profiled.rows))


def _life_with_new_neighbours(
    methods: Methods, features: Features, geometry: Geometry, growth: Growth
) -> Floats:
    """Each stretch of years is searched with the lengths and neighbours of its end."""
    life, deepening = np.full(len(features), np.inf), growth.but(length_rate=0.0)
    for start, stop in pairwise([0, 0.25, *_exact_years(methods.settings)[1:]]):
        later, shapes = grown(features, geometry, growth, stop, methods.settings)
        defects = geometry.shaped(features.assessed).but(length_mm=later.assessed.length_mm)
        found = _life_of_combinations(methods, defects, deepening, shapes.combinations)
        life = np.minimum(life, np.where(found <= stop, np.maximum(found, start), np.inf))
    return life


def _exact_years(settings: Settings) -> list[int]:
    years = list(range(max(settings.horizon, 10) + 1))
    while years[-1] < _SEARCHED:
        years.append(min(int(years[-1] * 1.3), int(_SEARCHED)))
    return years


def _life_of_combinations(
    methods: Methods, defects: Defects, growth: Growth, combinations: Combinations
) -> Floats:
    """Each combination's depth is exact at set years, yearly to the horizon, and straight between them."""
    if not len(combinations.pieces):
        return np.full(len(defects.ratio), np.inf)
    years = _exact_years(methods.settings)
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
