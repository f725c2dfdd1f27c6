"""DNV-RP-F101: Part A (partial safety factors) and Part B (allowable stress), which BS 7910 shares."""

from dataclasses import replace
from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import (
    Criterion,
    Note,
    Pressures,
    length_term,
    remaining_strength,
    unrecorded,
)
from pipeassess.assess.criteria.defects import Defects
from pipeassess.model.settings.fields import Settings
from pipeassess.model.settings.setting_types import SAFETY_CLASSES

CALIBRATED_STD = 0.16
# By edition and tool, for the classes low, normal, high and very high.
_GAMMA_M = {
    ("2004", "mfl"): (0.79, 0.74, 0.70, np.nan),
    ("2004", "ut"): (0.82, 0.77, 0.72, np.nan),
    ("2019", "mfl"): (0.90, 0.85, 0.80, 0.76),
    ("2019", "ut"): (0.94, 0.88, 0.82, 0.77),
}
_XI = (0.90, 0.85, 0.80, 0.75)
_GAMMA_D = (
    (
        "1 + 4*sc if sc < 0.04 else 1 + 5.5*sc - 37.5*sc^2 if sc < 0.08 else 1.2",
        lambda s: np.where(s < 0.04, 1 + 4 * s, np.where(s < 0.08, 1 + s * (5.5 - 37.5 * s), 1.2)),
    ),
    ("1 + 4.6*sc - 13.9*sc^2", lambda s: 1 + s * (4.6 - 13.9 * s)),
    ("1 + 4.3*sc - 4.1*sc^2", lambda s: 1 + s * (4.3 - 4.1 * s)),
    (
        "1 + 4*sc if sc < 0.03 else 0.92 + 7.1*sc - 8.3*sc^2",
        lambda s: np.where(s < 0.03, 1 + 4 * s, 0.92 + s * (7.1 - 8.3 * s)),
    ),
)


def _depth_factors(defects: Defects, note: Note) -> tuple[Any, Any]:
    held = note(
        "sc", "min(s, 0.16)", np.minimum(defects.std, CALIBRATED_STD), "", "the calibration ends at 0.16"
    )
    if np.ndim(defects.safety_class):
        gamma_d = np.choose(defects.safety_class, [curve(held) for _, curve in _GAMMA_D])
    else:
        formula, curve = _GAMMA_D[defects.safety_class]
        gamma_d = note(
            "gamma_d", formula, curve(held), "", f"safety class {SAFETY_CLASSES[defects.safety_class]}"
        )
    epsilon_d = np.where(held > 0.04 + 1e-12, held * (37.5 - 104.2 * held) - 1.33, 0.0)
    return gamma_d, note("eps_d", "0 if sc <= 0.04 else -1.33 + 37.5*sc - 104.2*sc^2", epsilon_d)


def derating_mpa(settings: Settings) -> float:
    """What heat takes from the strength of carbon-manganese steel."""
    celsius = settings.temperature_c
    return max(0.0, 0.6 * celsius - 30) if celsius <= 100 else 0.4 * celsius - 10


def across_wall(settings: Settings) -> Settings:
    """The settings under which a burst pressure is the difference across the wall, as in a burst test."""
    return settings.model_copy(update={"external_pressure_mpa": 0.0, "product_head_mpa": 0.0})


def _tensile_strength(defects: Defects, settings: Settings, note: Note) -> Any:
    if settings.dnv_edition == "2004":
        return note("fu", "U", defects.smts_mpa, "mpa", "2004 edition")
    derating = note("derating", "", derating_mpa(settings), "mpa", f"at {settings.temperature_c:g} C")
    return note("fu", "0.96*(U - derating)", 0.96 * (defects.smts_mpa - derating), "mpa", "2019 edition")


def section_left(defects: Defects, note: Note) -> Any:
    """The share of the pipe's cross-section that the defect leaves."""
    around = np.minimum(defects.width_mm / (np.pi * defects.od_mm), 1)
    return note("A", "1 - r*min(w/(pi*D), 1)", np.maximum(1 - defects.ratio * around, 1e-9))


def _compression_factor(defects: Defects, area: Any, strength: Any, used: Any, xi: Any) -> Any:
    """H1, where `used` is the share of the intact pressure that the defect alone allows."""
    stress = defects.axial_mpa - defects.bending_mpa
    top, bottom = 1 + stress / (xi * strength * area), 1 - used / (2 * xi * area)
    return np.where(stress < 0, np.clip(top / np.maximum(bottom, 1e-12), 0, 1), 1.0)


def _capacity(defects: Defects, strength: Any, note: Note, symbol: str = "P_burst") -> tuple[Any, Any, Any]:
    """The intact pressure, the length factor and the burst pressure across the wall."""
    intact = note(
        "P0", "2*t*fu/(D - t)", 2 * defects.wall_mm * strength / (defects.od_mm - defects.wall_mm), "mpa"
    )
    bulging = note("Q", "sqrt(1 + 0.31*z)", np.sqrt(1 + 0.31 * length_term(defects, note)))
    left = note("K", "(1 - r)/(1 - r/Q)", remaining_strength(defects.ratio, bulging))
    if not np.any(defects.axial_mpa < defects.bending_mpa):
        return intact, bulging, note(symbol, "P0*K", intact * left, "mpa")
    note("sigma", "sigma_a - sigma_b", defects.axial_mpa - defects.bending_mpa, "mpa", "greatest compression")
    factor = _compression_factor(defects, section_left(defects, note), strength, left, 1.0)
    note("H", "min(max((1 + sigma/(fu*A))/(1 - K/(2*A)), 0), 1)", factor, "", "H1 with no safety factors")
    return intact, bulging, note(symbol, "P0*K*H", intact * left * factor, "mpa")


def part_a(defects: Defects, settings: Settings, note: Note) -> Pressures:
    """Single defects, under pressure alone or with longitudinal compression."""
    strength = _tensile_strength(defects, settings, note)
    shifted = settings.dnv_edition == "2019" and settings.external_pressure_mpa != settings.product_head_mpa
    intact, bulging, burst = _capacity(defects, strength, note, "P_wall" if shifted else "P_burst")
    gamma_m = np.take(_GAMMA_M[settings.dnv_edition, settings.tool], defects.safety_class)
    note(
        "gamma_m",
        "",
        gamma_m,
        "",
        f"{settings.dnv_edition} edition, {settings.tool.upper()} sizing, by safety class",
    )
    gamma_d, epsilon_d = _depth_factors(defects, note)
    loss = note("x", "gamma_d*(r + eps_d*s)", gamma_d * (defects.ratio + epsilon_d * defects.std))
    left = note("Kx", "(1 - x)/(1 - x/Q) if x < 1 else 0", remaining_strength(loss, bulging))
    formula, allowed = "gamma_m*P0*Kx", gamma_m * intact * left
    if np.any(defects.axial_mpa < defects.bending_mpa):
        xi = note("xi", "", np.take(_XI, defects.safety_class), "", "usage factor, by safety class")
        factor = _compression_factor(defects, section_left(defects, unrecorded), strength, gamma_m * left, xi)
        note("H1", "min(max((1 + sigma/(xi*fu*A))/(1 - gamma_m*Kx/(2*xi*A)), 0), 1)", factor)
        formula, allowed = formula + "*H1", allowed * factor
    if settings.dnv_edition == "2004":
        return burst, note("P_safe", formula, allowed, "mpa")
    note("P_corr", formula, allowed, "mpa", "bounds the local incidental pressure less the external pressure")
    outside = note("P_ext", "", settings.external_pressure_mpa, "mpa", "external_pressure")
    head = note("P_head", "", settings.product_head_mpa, "mpa", "product_head")
    if shifted:
        burst = np.maximum(burst + outside - head, 0) * (burst > 0)
        remark = "an internal pressure, like the safe pressure"
        note("P_burst", "max(P_wall + P_ext - P_head, 0) if P_wall > 0 else 0", burst, "mpa", remark)
    ratio = note("gamma_inc", "", settings.incidental_ratio, "", "incidental_ratio")
    safe = np.maximum(allowed + outside - head, 0) / ratio * (allowed > 0)
    return burst, note(
        "P_safe", "max(P_corr + P_ext - P_head, 0)/gamma_inc if P_corr > 0 else 0", safe, "mpa"
    )


def part_b(defects: Defects, settings: Settings, note: Note) -> Pressures:
    burst = _capacity(defects, note("fu", "U", defects.smts_mpa, "mpa"), note)[2]
    return burst, note("P_safe", "0.9*F*P_burst", 0.9 * defects.design_factor * burst, "mpa")


PART_A = Criterion(
    name="dnv",
    source="DNV-RP-F101 Part A, 2004 or 2019 edition",
    equation="P0 K(r, Q), Q = sqrt(1 + 0.31z); safe = gamma_m P0 K(gamma_d (r + eps_d s), Q)",
    evidence="A",
    pressures=part_a,
    needs=("smts",),
    depth_limit=0.85,
    limits="factors calibrated up to s = 0.16; ductile steel",
    takes_loads=True,
    takes_profile=True,
    takes_sizing=True,
)
PART_B = replace(
    PART_A,
    name="dnv-b",
    source="DNV-RP-F101 Part B",
    equation="P0 K(r, Q), Q = sqrt(1 + 0.31z); safe = 0.9F burst",
    pressures=part_b,
    limits="ductile steel; its form under compression is this project's own",
    takes_sizing=False,
)
BS7910 = replace(PART_B, name="bs7910", source="BS 7910 Annex G, the same equation as DNV Part B")
