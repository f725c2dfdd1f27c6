"""Dent strain by ASME B31.8 Appendix R, in the form of the 2018 edition."""

from typing import Any

import numpy as np


def parabola_radius_mm(depth_mm: Any, span_mm: Any) -> Any:
    """At the apex of a dent of this length or width. It is negative, as the wall curves inward."""
    return -(span_mm**2) / (8 * depth_mm)


def appendix_r_strain(
    od_mm: Any, wall_mm: Any, depth_mm: Any, length_mm: Any, across_radius_mm: Any, along_radius_mm: Any
) -> Any:
    """The greater of the strains on the inside and outside surfaces."""
    across = wall_mm / 2 * (2 / od_mm - 1 / across_radius_mm)
    along = -wall_mm / (2 * along_radius_mm)
    stretch = (depth_mm / length_mm) ** 2 / 2
    inside, outside = (
        np.sqrt(4 / 3 * (x**2 + x * y + y**2))
        for x, y in ((across, stretch + along), (-across, stretch - along))
    )
    return np.maximum(inside, outside)


def estimated_strain(od_mm: Any, wall_mm: Any, depth_mm: Any, length_mm: Any, width_mm: Any) -> Any:
    """The standard expects a measured profile. A parabola is sharper than an arc, but is no bound."""
    across, along = parabola_radius_mm(depth_mm, width_mm), parabola_radius_mm(depth_mm, length_mm)
    return appendix_r_strain(od_mm, wall_mm, depth_mm, length_mm, across, along)
