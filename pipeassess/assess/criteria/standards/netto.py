"""A Netto-type equation refitted to finite-element results."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, with_design_factor
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings

# The source starts its large-pipe fit at "610 mm (24 in.)", and 24 in is 609.6 mm, or 609 when cut short.
LARGE_PIPE_MM = 609.0


def geometry_factor(ratio: Any, length_over_od: Any, large: Any) -> Any:
    depth_term = np.where(large, 1.12 * np.maximum(ratio, 0) ** 1.15, 0.886 * ratio)
    return np.maximum(1 - depth_term * length_over_od**0.3, 0)


def pressures(defects: Defects, settings: Settings, note: Note) -> Pressures:
    large = defects.od_mm >= note("D0", "", LARGE_PIPE_MM, "mm", "where the fit changes")
    left = geometry_factor(defects.ratio, defects.length_mm / defects.od_mm, large)
    note("K", "max(1 - (0.886*r if D < D0 else 1.12*r^1.15)*(L/D)^0.3, 0)", left)
    burst = 1.1 * defects.smys_mpa * 2 * defects.wall_mm / defects.od_mm * left
    return with_design_factor(defects, note("P_burst", "1.1*Y*2*t/D*K", burst, "mpa"), note)


NETTO_FE = Criterion(
    name="netto-fe",
    source="A finite-element refit of the equation of Netto et al. (2005)",
    equation=(
        "1.1Y 2t/D (1 - 0.886 r (L/D)^0.3) for D < 24 in, else (1 - 1.12 r^1.15 (L/D)^0.3); safe = F burst"
    ),
    evidence="B",
    pressures=pressures,
    needs=("smys",),
    depth_limit=0.85,
    limits="fitted to L/D <= 2",
    research=True,
    outside_range=lambda defects: defects.length_mm > 2 * defects.od_mm + 1e-6,
)
