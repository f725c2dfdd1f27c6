"""The tool's sizing error, as the standard deviation of depth / wall."""

from statistics import NormalDist
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import compact
from pipeassess.model.arrays import or_else
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import OPTION, Settings
from pipeassess.model.settings.setting_types import WallRelative

_DEFAULT_TOLERANCE = {"mfl": WallRelative(0.1, False), "ut": WallRelative(0.5, True)}


def deviations_in_tolerance(confidence: float) -> float:
    return NormalDist().inv_cdf(0.5 + confidence / 2)


def std_of_tolerance(tolerance: WallRelative, wall_mm: Any, confidence: float) -> Any:
    """An absolute tolerance applies to the wall as well as to the depth, hence the root of two."""
    share = np.sqrt(2) * tolerance.value / wall_mm if tolerance.absolute else tolerance.value
    return share / deviations_in_tolerance(confidence)


def _shown(size: WallRelative) -> str:
    return f"{size.value:g} mm" if size.absolute else f"{size.value * 100:g} % of the wall"


def depth_std(
    settings: Settings, wall_mm: Any, notes: Notes, listed_ratio: Any = np.nan, listed_mm: Any = np.nan
) -> tuple[Any, str]:
    """Each feature's deviation, and where it came from.

    A setting beats a listed tolerance, which beats the default.
    """
    confidence = settings.confidence
    listed = or_else(
        std_of_tolerance(WallRelative(listed_ratio, False), wall_mm, confidence),
        std_of_tolerance(WallRelative(listed_mm, True), wall_mm, confidence),
    )
    has_own = listed > 0
    at_confidence = f"at {confidence * 100:g} % confidence"
    if given := settings.depth_std or settings.depth_tolerance:
        key = "depth_std" if settings.depth_std else "depth_tolerance"
        origin = settings.origin(key) or OPTION
        if np.any(has_own):
            notes.warn(f"{key} from the {origin} overrides the listing's tolerance column.")
        if settings.depth_std:
            return compact(
                given.in_mm(wall_mm) / wall_mm
            ) if given.absolute else given.value, f"depth_std ({origin})"
        if "confidence" not in settings.given:
            notes.assume(f"The depth tolerance holds {at_confidence}.")
        return std_of_tolerance(given, wall_mm, confidence), f"±{_shown(given)} {at_confidence} ({origin})"
    default = _DEFAULT_TOLERANCE[settings.tool]
    fallback, wording = std_of_tolerance(default, wall_mm, confidence), f"±{_shown(default)} {at_confidence}"
    if not np.any(has_own):
        notes.assume(f"Depths are sized to {wording}.")
        return fallback, f"{wording} (default)"
    notes.assume(
        f"Depth tolerances are the listing's own, {at_confidence}; ±{_shown(default)} where it gives none."
    )
    return compact(np.where(has_own, listed, fallback)), f"the listing's tolerance {at_confidence}"
