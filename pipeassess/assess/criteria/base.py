"""What a criterion is, and the few terms that many share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings

Pressures = tuple[Any, Any]  # burst, safe
EVIDENCE = {
    "A": "reproduces published numbers",
    "B": "read in a source or in another implementation; no published answer to check",
}


class Note(Protocol):
    """Records one line of working and returns its value. Tests evaluate each formula, so it cannot drift."""

    def __call__(self, symbol: str, formula: str, value: Any, unit: str = "", remark: str = "") -> Any: ...


def unrecorded(symbol: str, formula: str, value: Any, unit: str = "", remark: str = "") -> Any:
    return value


@dataclass(frozen=True)
class Criterion:
    name: str
    source: str
    equation: str
    evidence: str
    pressures: Callable[[Defects, Settings, Note], Pressures]
    needs: tuple[str, ...]
    depth_limit: float = 0.8
    limits: str = ""
    research: bool = False
    takes_loads: bool = False
    takes_profile: bool = False
    takes_sizing: bool = False
    takes_length: bool = True
    least_wall_mm: float = 0.0
    outside_range: Callable[[Defects], Any] | None = None

    @property
    def column(self) -> str:
        return self.name.replace("-", "_")

    def too_deep(self, ratio: Any, wall_mm: Any) -> Any:
        limit = (
            np.minimum(self.depth_limit, 1 - self.least_wall_mm / wall_mm)
            if self.least_wall_mm
            else self.depth_limit
        )
        # A depth of exactly the limit must stay within it after a change of units or a long sum.
        return ratio > limit + 1e-7


def length_term(defects: Defects, note: Note) -> Any:
    return note("z", "L^2/(D*t)", defects.length_mm**2 / (defects.od_mm * defects.wall_mm))


def remaining_strength(loss: Any, bulging: Any) -> Any:
    """K(x, M) = (1 - x)/(1 - x/M), and 0 once the whole wall is lost."""
    return np.maximum(1 - loss, 0) / np.maximum(1 - loss / bulging, 1e-12)


def with_design_factor(defects: Defects, burst: Any, note: Note) -> Pressures:
    return burst, note("P_safe", "F*P_burst", defects.design_factor * burst, "mpa")


def folias_burst(defects: Defects, flow: Any, coefficient: float, note: Note) -> Pressures:
    """The NG-18 surface-flaw equation for a rectangular defect."""
    bulging = note("M", f"sqrt(1 + {coefficient}*z)", np.sqrt(1 + coefficient * length_term(defects, note)))
    burst = flow * 2 * defects.wall_mm / defects.od_mm * remaining_strength(defects.ratio, bulging)
    return with_design_factor(defects, note("P_burst", "S*2*t/D*(1 - r)/(1 - r/M)", burst, "mpa"), note)
