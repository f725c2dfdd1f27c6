"""ASME B31G: the original equation, the modified one, and the effective area."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import (
    Criterion,
    Note,
    Pressures,
    length_term,
    remaining_strength,
    with_design_factor,
)
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.quantities.units import MPA_PER_KSI
from pipeassess.model.settings.fields import Settings

# Sizes in inches often put z exactly on a step, and must stay on its short side once they are in mm.
_ROUNDING = 1e-9


def original(defects: Defects, settings: Settings, note: Note) -> Pressures:
    """B31G-1991, section 4.2: a parabolic area, or an endless groove when long."""
    z, ratio = length_term(defects, note), defects.ratio
    bulging = note("M", "sqrt(1 + 0.8*z)", np.sqrt(1 + 0.8 * z))
    left = np.where(z <= 20 + _ROUNDING, remaining_strength(2 * ratio / 3, bulging), 1 - ratio)
    note("K", "(1 - 2*r/3)/(1 - 2*r/3/M) if z <= 20 else 1 - r", left)
    burst = 1.1 * defects.smys_mpa * 2 * defects.wall_mm / defects.od_mm * left
    return with_design_factor(defects, note("P_burst", "1.1*Y*2*t/D*K", burst, "mpa"), note)


def _flow_stress(defects: Defects, settings: Settings, note: Note) -> Any:
    remark = f"flow stress {settings.flow_stress}"
    if settings.flow_stress == "1.1smys":
        return note("S", "1.1*Y", 1.1 * defects.smys_mpa, "mpa", remark)
    if settings.flow_stress == "mean":
        return note("S", "(Y + U)/2", (defects.smys_mpa + defects.smts_mpa) / 2, "mpa", remark)
    return note(
        "S", "Y + S0", defects.smys_mpa + note("S0", "", 10 * MPA_PER_KSI, "mpa", "10 ksi"), "mpa", remark
    )


def folias_factor(z: Any) -> Any:
    short = np.minimum(z, 50)
    return np.where(z <= 50 + _ROUNDING, np.sqrt(1 + short * (0.6275 - 0.003375 * short)), 0.032 * z + 3.3)


def modified(defects: Defects, settings: Settings, note: Note) -> Pressures:
    """Kiefner and Vieth (1989): 0.85 dL, or the true area where the depth is a profile's mean."""
    flow, z = _flow_stress(defects, settings, note), length_term(defects, note)
    bulging = folias_factor(z)
    note("M", "sqrt(1 + 0.6275*z - 0.003375*z^2) if z <= 50 else 0.032*z + 3.3", bulging)
    loss = (
        note("x", "r", defects.ratio) if defects.is_mean_depth else note("x", "0.85*r", 0.85 * defects.ratio)
    )
    burst = flow * 2 * defects.wall_mm / defects.od_mm * remaining_strength(loss, bulging)
    return with_design_factor(defects, note("P_burst", "S*2*t/D*(1 - x)/(1 - x/M)", burst, "mpa"), note)


B31G = Criterion(
    name="b31g",
    source="ASME B31G-1991",
    equation="1.1Y 2t/D K(2r/3, sqrt(1 + 0.8z)) for z <= 20, else 1.1Y 2t/D (1 - r); safe = F burst",
    evidence="A",
    pressures=original,
    needs=("smys",),
    limits="not for metal loss on a weld; the pressure drops in a step at z = 20",
)
MODIFIED = replace(
    B31G,
    name="modb31g",
    source="Modified B31G (Kiefner and Vieth, 1989)",
    equation="(Y + 10 ksi) 2t/D K(0.85r, M); M = sqrt(1 + 0.6275z - 0.003375z^2) for z <= 50, "
    "else 0.032z + 3.3; safe = F burst",
    pressures=modified,
    limits="not for metal loss on a weld",
)
RSTRENG = replace(
    MODIFIED,
    name="rstreng",
    source="Effective area method (Kiefner and Vieth, 1989)",
    equation="the lowest, over a profile's sub-lengths, of modb31g with the mean depth for 0.85r",
    evidence="B",
    limits="gives modb31g without a profile; not for metal loss on a weld",
    takes_profile=True,
)
