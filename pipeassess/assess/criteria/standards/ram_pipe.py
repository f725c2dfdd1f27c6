"""The RAM PIPE equations (Bea and others), which treat a defect as a notch."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, with_design_factor
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings

TESTED_DENT_RATIOS = (0.01, 0.036)  # dent depth / diameter, behind the second dent-and-gouge form


def _criterion(number: int, coefficient: float, strength: str) -> Criterion:
    symbol = "Y" if strength == "smys" else "U"

    def pressures(defects: Defects, settings: Settings, note: Note) -> Pressures:
        mean_od = defects.od_mm - defects.wall_mm
        notch = 1 + 2 * np.sqrt(2 * np.maximum(defects.ratio, 0) * defects.wall_mm / mean_od)
        note("SCF", "1 + 2*sqrt(2*r*t/(D - t))", notch)
        burst = coefficient * defects.wall_mm * getattr(defects, f"{strength}_mpa") / (mean_od * notch)
        return with_design_factor(
            defects, note("P_burst", f"{coefficient}*t*{symbol}/((D - t)*SCF)", burst, "mpa"), note
        )

    return Criterion(
        name=f"ram{number}",
        source=f"RAM PIPE equation {number}, as written by Kiefner and Zelenak (2002)",
        equation=f"{coefficient:g}t{symbol}/((D - t)(1 + 2 sqrt(2d/(D - t)))); safe = F burst",
        evidence="A",
        pressures=pressures,
        needs=(strength,),
        limits="ignores length, and over-predicts most burst tests",
        research=True,
        takes_length=False,
    )


RAM = (_criterion(1, 3.2, "smys"), _criterion(2, 2.4, "smts"), _criterion(3, 2.0, "smts"))


def dent_with_metal_loss(defects: Defects, dent_mm: Any) -> Any:
    """An indicative burst pressure (Bea et al., OMAE 2002-28322): median bias 1.2, scatter 33 %."""
    intact = 2 * defects.wall_mm * defects.smts_mpa / defects.od_mm
    return intact * (1 - defects.ratio) / (1 + 0.2 * (dent_mm / defects.wall_mm) ** 3)


def dent_with_gouge(defects: Defects, dent_mm: Any) -> Any:
    """That paper's second form: median bias 1.3, scatter 25 %. Its print lacks a bracket; this reads best."""
    intact = 2 * defects.wall_mm * defects.smts_mpa / defects.od_mm
    return intact * (1 - defects.ratio) * np.maximum(1 - 16 * dent_mm / defects.od_mm, 0)
