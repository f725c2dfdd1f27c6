"""Years until each feature, alone or with its neighbours, reaches a limit."""

from itertools import pairwise
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.ageing import grown, grown_profiles, neighbours_change
from pipeassess.assess.growth.combined_life import exact_years, life_of_combinations
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.growth.search import Fails, checked_life, likely_critical_depth, search_life
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.grooves import WIDE_IN_DIAMETERS, parts
from pipeassess.assess.strength.profiled import Profiled, profile_pressures
from pipeassess.model.arrays import Floats
from pipeassess.model.parallel import in_blocks
from pipeassess.model.responses.rules import DAYS_PER_YEAR

_A_DAY = 1 / DAYS_PER_YEAR


def life_alone(methods: Methods, defects: Defects, growth: Growth) -> Floats:
    def alone(part: slice) -> list[Floats]:
        these, growing = defects.take(part), growth.take(part)

        def fails_of(rows: Any) -> Fails:
            some, its_growth = these.take(rows), growing.take(rows)
            return lambda years: methods.lowest(its_growth.after(some, years))[1] < some.maop_mpa

        with np.errstate(all="ignore"):
            guess = (likely_critical_depth(methods, these) - these.ratio) * these.wall_mm / growing.rate
        return [checked_life(fails_of, guess)]

    return in_blocks(alone, len(defects.ratio))[0]


def remaining_life(methods: Methods, features: Features, geometry: Geometry, growth: Growth) -> Floats:
    defects, profiled = features.assessed, geometry.profiled
    life = life_alone(methods, defects, growth)
    if profiled:
        rows = profiled.rows
        life[rows] = _life_of_profiles(methods, defects.take(rows), growth.take(rows), profiled)
    wide = np.flatnonzero(features.rated & (defects.width_mm > WIDE_IN_DIAMETERS * defects.od_mm))
    grooves, growing = defects.take(wide), growth.take(wide)
    life[wide] = np.minimum(
        life[wide], search_life(lambda years: parts(growing.after(grooves, years)), len(wide))
    )
    if neighbours_change(growth, methods.settings):
        together = _life_with_new_neighbours(methods, features, geometry, growth)
    else:
        together = life_of_combinations(methods, geometry.shaped(defects), growth, geometry.combinations)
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

    return search_life(fails, len(profiled.rows))


def _life_with_new_neighbours(
    methods: Methods, features: Features, geometry: Geometry, growth: Growth
) -> Floats:
    """Each stretch of years is searched with the lengths and neighbours of its end."""
    life, deepening = np.full(len(features), np.inf), growth.but(length_rate=0.0)
    for start, stop in pairwise([0, 0.25, *exact_years(methods.settings)[1:]]):
        later, shapes = grown(features, geometry, growth, stop, methods.settings)
        defects = geometry.shaped(features.assessed).but(length_mm=later.assessed.length_mm)
        found = life_of_combinations(methods, defects, deepening, shapes.combinations)
        # Having passed the stretch before, it fails after that one's end and not on it.
        earliest = start + _A_DAY * (start > 0)
        life = np.minimum(life, np.where(found <= stop, np.maximum(found, earliest), np.inf))
    return life
