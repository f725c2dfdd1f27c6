"""The tool's sizing error, as the standard deviation of depth / wall."""

from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from pipeassess.assess.criteria.defects import compact
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import OPTION, USUAL_TOLERANCE, Settings
from pipeassess.model.settings.setting_types import WallRelative

_DEFAULT_TOLERANCE = {"mfl": WallRelative(USUAL_TOLERANCE, False), "ut": WallRelative(0.5, True)}


class Sizing(NamedTuple):
    std: Any
    spread: Any  # deviations in the tolerance
    basis: str


def deviations_in_tolerance(confidence: float) -> float:
    return NormalDist().inv_cdf(0.5 + confidence / 2)


def _of_tolerance(tolerance: WallRelative, wall_mm: Any, confidence: float) -> tuple[Any, float]:
    """An absolute tolerance applies to the wall as well as to the depth, hence the root of two."""
    spread = deviations_in_tolerance(confidence)
    if tolerance.absolute:
        return np.sqrt(2) * tolerance.value / wall_mm / spread, spread / np.sqrt(2)
    return tolerance.value / spread, spread


def _shown(size: WallRelative) -> str:
    return f"{size.value:g} mm" if size.absolute else f"{size.value * 100:g} % of the wall"


def depth_sizing(
    settings: Settings, wall_mm: Any, notes: Notes, listed_ratio: Any = np.nan, listed_mm: Any = np.nan
) -> Sizing:
    """A setting beats a listed tolerance, which beats the default."""
    confidence = settings.confidence
    at_confidence = f"at {confidence * 100:g} % confidence"
    in_ratio, in_mm = listed_ratio > 0, listed_mm > 0
    has_own = np.any(in_ratio | in_mm)
    if given := settings.depth_std or settings.depth_tolerance:
        key = "depth_std" if settings.depth_std else "depth_tolerance"
        origin = settings.origin(key) or OPTION
        if has_own:
            notes.warn(f"{key} from the {origin} overrides the listing's tolerance column.")
        if settings.depth_std:
            std = compact(given.value / wall_mm) if given.absolute else given.value
            return Sizing(std, deviations_in_tolerance(confidence), f"depth_std ({origin})")
        if "confidence" not in settings.given:
            notes.assume(f"The depth tolerance holds {at_confidence}.")
        return Sizing(
            *_of_tolerance(given, wall_mm, confidence), f"±{_shown(given)} {at_confidence} ({origin})"
        )
    default = _DEFAULT_TOLERANCE[settings.tool]
    fallback, wording = _of_tolerance(default, wall_mm, confidence), f"±{_shown(default)} {at_confidence}"
    if not has_own:
        notes.assume(f"Depths are sized to {wording}.")
        return Sizing(*fallback, f"{wording} (default)")
    notes.assume(
        f"Depth tolerances are the listing's own, {at_confidence}; ±{_shown(default)} where it gives none."
    )
    relative = _of_tolerance(WallRelative(listed_ratio, False), wall_mm, confidence)
    absolute = _of_tolerance(WallRelative(listed_mm, True), wall_mm, confidence)
    std, spread = (
        compact(np.where(in_ratio, relative[k], np.where(in_mm, absolute[k], fallback[k]))) for k in (0, 1)
    )
    return Sizing(std, spread, f"the listing's tolerance {at_confidence}")
