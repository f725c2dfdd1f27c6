"""The pressure that each feature can hold, alone and with its neighbours."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Pressures
from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.criteria.methods import Methods, weakest_method, weakness
from pipeassess.assess.strength.combinations import (
    Worst,
    averaged,
    member_totals,
    worst_combinations,
)
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.profiled import profile_pressures
from pipeassess.assess.strength.profiles import Critical
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.parallel import in_blocks


@dataclass(frozen=True)
class Strength:
    """By feature, with NaN for those that have no size. `burst` and `safe` are NaN under a repair too."""

    alone: dict[str, Pressures]
    critical: dict[str, Critical]
    burst: Floats
    safe: Floats
    too_deep: Mask  # past a limit at which no pressure is safe
    method: Ints
    worst: Worst
    in_combination: Ints  # the features that a combination governs
    combination: Defects  # those combinations


def _alone(methods: Methods, criterion: Criterion, defects: Defects) -> list[Floats]:
    return in_blocks(lambda part: methods.one(criterion, defects.take(part)), len(defects.ratio))


def peak_depths(methods: Methods, defects: Defects, geometry: Geometry) -> Defects:
    """With a whole profile's peak for the listed depth, where the methods go by profiles."""
    if not (profiled := geometry.profiled) or not methods.take_profiles:
        return defects
    ratio = defects.ratio.copy()
    ratio[profiled.rows] = np.where(profiled.partial, ratio[profiled.rows], profiled.traces.peak)
    return defects.but(ratio=ratio)


def _too_deep(methods: Methods, defects: Defects, geometry: Geometry) -> Mask:
    """By itself, with the loss on the other surface, or as part of a piece."""
    peaks, pieces = peak_depths(methods, defects, geometry), geometry.combinations.pieces
    too_deep = methods.too_deep(geometry.through(peaks))
    if len(pieces):
        members = pieces.member
        merged = pieces.pipe.but(
            ratio=pieces.depth(geometry.shaped(defects).ratio[members]),
            std=pieces.greatest(rows_of(defects.std, members)),
        )
        too_deep[members[np.repeat(methods.too_deep(merged), pieces.member_counts)]] = True
    return too_deep


def find_strength(
    methods: Methods, defects: Defects, geometry: Geometry, reported: list[Criterion]
) -> Strength:
    """`reported` are the methods to give alone, and include the governing ones."""
    combinations, profiled = geometry.combinations, geometry.profiled
    alone, critical = {}, {}
    for criterion in reported:
        burst, safe = _alone(methods, criterion, defects)
        if profiled and criterion.takes_profile:
            found = critical[criterion.name] = profile_pressures(
                methods, criterion, defects.take(profiled.rows), profiled
            )
            burst[profiled.rows], safe[profiled.rows] = found.burst, found.safe
        alone[criterion.name] = burst, safe
    governing = [alone[criterion.name] for criterion in methods.governing]
    burst, safe = (reduce(np.minimum, values).copy() for values in zip(*governing, strict=True))
    method = weakest_method(governing) if len(governing) > 1 else np.zeros(len(safe), np.int64)
    totals = member_totals(combinations, geometry.shaped(defects))

    def score(outline: Defects, first: Ints, last: Ints, to_beat: Floats) -> tuple[Floats, Floats]:
        combination_burst, combination_safe = methods.lowest(averaged(outline, totals, first, last))
        return weakness(combination_burst, combination_safe), combination_burst

    worst = worst_combinations(combinations, score, len(safe))
    # A combination that is only the feature over again, as when it holds a smaller one, does not govern.
    in_combination = np.flatnonzero(worst.score < weakness(burst, safe) * (1 - 1e-6))
    first, last = worst.first[in_combination], worst.last[in_combination]
    combination = averaged(combinations.outline(first, last), totals, first, last)
    of_combinations = [tuple(_alone(methods, criterion, combination)) for criterion in methods.governing]
    safe[in_combination] = np.minimum(
        safe[in_combination],
        reduce(np.minimum, (combination_safe for _, combination_safe in of_combinations)),
    )
    method[in_combination] = weakest_method(of_combinations)  # type: ignore[arg-type]
    too_deep = _too_deep(methods, defects, geometry)
    too_deep[in_combination] |= methods.too_deep(combination)
    safe[too_deep] = 0
    burst = np.where(worst.second < burst * (1 - 1e-6), worst.second, burst)
    burst[~geometry.rated] = safe[~geometry.rated] = np.nan
    return Strength(alone, critical, burst, safe, too_deep, method, worst, in_combination, combination)
