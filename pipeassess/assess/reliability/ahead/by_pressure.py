"""Probability against pressure, and the pressure that meets a target."""

from collections.abc import Callable

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.reliability.ahead.coming_year import ComingYear, find_coming_year
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.model.arrays import Floats
from pipeassess.model.drawing import PressureCurve

_LINE_SHARES, _FEATURE_SHARES = np.arange(3, 13) / 10, np.arange(5, 13) / 10
_LEAST_SHARE, _MOST_SHARE = 0.02, 8.0


def _up_to_relief(reliability: Reliability, maop_mpa: Floats, shares: Floats) -> list[float]:
    """A line cannot be run above its relief valve's setting."""
    most = (reliability.settings.relief_mpa or np.inf) / np.nanmax(maop_mpa)
    return sorted({float(min(share, most)) for share in shares})


def _highest_within(within: Callable[[float], bool], shares: list[float], halvings: int) -> float:
    """The highest share of the MAOP that meets a target, from below; NaN if none does."""
    passing = next((index for index, share in enumerate(shares) if not within(share)), len(shares))
    if passing in (0, len(shares)):
        return shares[-1] if passing else np.nan
    low, high = shares[passing - 1 : passing + 1]
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (middle, high) if within(middle) else (low, middle)
    return low


def line_by_pressure(coming: ComingYear, maop_mpa: Floats, target: float) -> PressureCurve:
    """Every section's MAOP is scaled alike; pressures are those of the section with the lowest."""
    threats = coming.threats
    shares = _up_to_relief(threats.reliability, maop_mpa, _LINE_SHARES)
    top = threats.at(shares[-1])
    found = {shares[-1]: find_coming_year(top, top.rough()), 1.0: coming}

    def at(share: float) -> ComingYear:
        if share not in found:
            # The chances at a higher pressure are bounds, and cost nothing.
            above = found[min(known for known in found if known > share)]
            found[share] = find_coming_year(threats.at(share), (above.by_feature, above.by_missed))
        return found[share]

    for share in reversed(shares):
        at(share)
    met = _highest_within(lambda share: at(share).pof <= target, shares, 4)
    met_with_repairs = _highest_within(lambda share: at(share).pof_with_repairs <= target, shares, 4)
    points, maop = sorted(found), float(np.nanmin(maop_mpa))
    return PressureCurve(
        maop * np.array(points),
        np.array([found[share].pof for share in points]),
        np.array([found[share].pof_with_repairs for share in points]),
        target,
        maop * met,
        maop * met_with_repairs,
    )


def feature_by_pressure(
    coming: ComingYear, row: int, shapes: list[Defects]
) -> tuple[dict[str, Floats], float]:
    """A table, and the highest MAOP at which `pof_burst` meets its target (NaN for none).

    `shapes` are the feature and any combination that governs it, each in arrays of one.
    """
    reliability, maop = coming.threats.reliability, float(np.max(shapes[0].maop_mpa))
    highest = np.array([np.max(shape.maop_mpa) for shape in shapes])

    def burst(share: float) -> float:
        return float(np.max([reliability.burst(one.but(maop_mpa=one.maop_mpa * share)) for one in shapes]))

    shares, target = (
        _up_to_relief(reliability, highest, _FEATURE_SHARES),
        np.min(reliability.target(shapes[0])),
    )
    detected = coming.threats.detected
    table = {
        "pressure_mpa": maop * np.array(shares),
        "pof_burst": np.array([burst(share) for share in shares]),
        "pof_in_year": np.concatenate(
            [detected.at(share).exact(reliability, 0, np.array([row])) for share in shares]
        ),
    }
    searched = _up_to_relief(reliability, highest, np.array([_LEAST_SHARE, 1.0, _MOST_SHARE]))
    return table, maop * _highest_within(lambda share: burst(share) <= target, searched, 12)
