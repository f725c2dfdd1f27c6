"""Rectangular defects and the pipe around them: what every criterion takes."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pipeassess.model.settings.fields import DEFAULT_DESIGN_FACTOR

# For each property, how the weaker of two values is chosen.
WEAKER: dict[str, np.ufunc] = {
    "od_mm": np.fmax,
    "wall_mm": np.fmin,
    "smys_mpa": np.fmin,
    "smts_mpa": np.fmin,
    "maop_mpa": np.fmax,
    "design_factor": np.fmin,
    "safety_class": np.fmax,
    "axial_mpa": np.fmin,
    "bending_mpa": np.fmax,
}


def compact(values: Any) -> Any:
    """One number in place of an array that holds nothing else, which makes later arithmetic cheaper."""
    if np.ndim(values) and len(values) and np.array_equal(values[1:], values[:-1], equal_nan=True):
        return values[0]
    return values


def rows_of(values: Any, index: Any) -> Any:
    return values[index] if np.ndim(values) else values


@dataclass(frozen=True)
class Defects:
    """Each field is an array, or one number that holds for all."""

    od_mm: Any
    wall_mm: Any
    smys_mpa: Any
    smts_mpa: Any
    maop_mpa: Any = np.nan
    design_factor: Any = DEFAULT_DESIGN_FACTOR
    safety_class: Any = 1  # an index into SAFETY_CLASSES
    axial_mpa: Any = 0.0  # tension is positive
    bending_mpa: Any = 0.0  # at the extreme fibre, never negative
    ratio: Any = 0.0  # depth / wall
    std: Any = 0.0  # of the ratio
    spread: Any = 0.0  # deviations in the tolerance
    length_mm: Any = 0.0
    width_mm: Any = 0.0
    is_mean_depth: bool = False  # the ratio is a profile's mean, not a peak
    vendor_credit: Any = 1.0  # the vendor's effective-area pressure over that of the box

    def take(self, index: Any) -> Self:
        return self.but(
            **{name: v[index] for name, v in vars(self).items() if isinstance(v, np.ndarray) and v.ndim}
        )

    def but(self, **changes: Any) -> Self:
        return type(self)(**vars(self) | changes)

    @property
    def shell_mm(self) -> Any:
        """sqrt(Dt), the length over which a pipe wall spreads a local load."""
        return np.sqrt(self.od_mm * self.wall_mm)

    @property
    def tolerance(self) -> Any:
        """As a share of the wall."""
        return self.std * self.spread

    @property
    def loaded(self) -> Any:
        return np.not_equal(self.axial_mpa, 0) | np.not_equal(self.bending_mpa, 0)
