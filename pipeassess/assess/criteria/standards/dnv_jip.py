"""The joint industry project "Reliability of Corroded Pipes" (DNV report 96-3394)."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, Pressures, remaining_strength
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.standards.dnv_rp_f101 import section_left
from pipeassess.model.settings.fields import Settings

# Tables 5-3 to 5-5. Rows: annual probabilities 1e-2, 1e-3 and 1e-4. Columns: these deviations, and 0.16.
_STD_COLUMNS = np.array([0.0, 0.04, 0.08])
_GAMMA_M = np.array([0.91, 0.85, 0.80])
_GAMMA_D = np.array([[1, 1.08, 1.14, 1.14], [1, 1.11, 1.24, 1.35], [1, 1.13, 1.32, 1.60]])
_EPSILON_D = np.array([[0, 0, 0.5, 1.3]] * 3)
_EPSILON_D_WITH_LENGTH_ERROR = np.array([[0, 0, 0.5, 1.3], [0, 0, 0.5, 1.5], [0, 0, 0.5, 1.5]])
_EPSILON_L_15_AND_30_MM = np.array([[0.4, 0.6], [0.4, 0.7], [0.4, 0.8]])


def material_factor(yield_ratio: Any) -> Any:
    return 1.25 - 0.7 * yield_ratio + 0.7 * yield_ratio**2


def geometry_factor(ratio: Any, slenderness: Any, note: Note) -> Any:
    """The share of the intact capacity that a defect leaves; `slenderness` is X."""
    bulging = note(
        "M", "1 + 0.09*X^1.8*(1 - r)^0.14", 1 + 0.09 * slenderness**1.8 * np.maximum(1 - ratio, 0) ** 0.14
    )
    u = note("u", "min(X/10, 1)", np.minimum(slenderness / 10, 1))
    short = 1 - 0.1 * (1 - u) * (1 - u * u) * np.maximum(ratio, 0) ** 0.14
    return note(
        "G",
        "(1 - r)/(1 - r/M)*(1 - 0.1*(1 - u)*(1 - u^2)*r^0.14)",
        remaining_strength(ratio, bulging) * short,
    )


def _factored_depth_and_length(defects: Defects, settings: Settings, note: Note) -> tuple[Any, Any]:
    row, column = defects.safety_class, np.searchsorted(_STD_COLUMNS, defects.std - 1e-7)
    remark, length_std = "Tables 5-3 to 5-5, at the next deviation up", settings.length_std_mm
    gamma_d = note("gamma_d", "", _GAMMA_D[row, column], "", remark)
    epsilon_d = note(
        "eps_d", "", (_EPSILON_D_WITH_LENGTH_ERROR if length_std else _EPSILON_D)[row, column], "", remark
    )
    epsilon_l = note(
        "eps_L", "", _EPSILON_L_15_AND_30_MM[row, int(length_std > 15)] * (column == 1), "", remark
    )
    note("s_L", "", length_std, "mm", "length_std")
    loss = note("x", "gamma_d*(r + eps_d*s)", gamma_d * (defects.ratio + epsilon_d * defects.std))
    return loss, note(
        "Xf", "(L + eps_L*s_L)/sqrt(D*t)", (defects.length_mm + epsilon_l * length_std) / defects.shell_mm
    )


def _hoop_share(stress_ratio: Any) -> Any:
    """The hoop stress, as a share of the limit, that von Mises allows beside this axial stress."""
    share = (stress_ratio + np.sqrt(np.maximum(4 - 3 * stress_ratio**2, 0))) / 2
    return np.where(3 * stress_ratio**2 < 4, np.maximum(share, 0), 0.0)


def _load_factor(defects: Defects, area: Any, suffix: str, note: Note) -> Any:
    """Sections 6 and 7, at whichever extreme fibre is worse. The local stress may not exceed U."""
    divisor, limit = "(A*U)" if suffix == "l" else "U", area * defects.smts_mpa
    low = note(
        f"v{suffix}1", f"(sigma_a - sigma_b)/{divisor}", (defects.axial_mpa - defects.bending_mpa) / limit
    )
    high = note(
        f"v{suffix}2", f"(sigma_a + sigma_b)/{divisor}", (defects.axial_mpa + defects.bending_mpa) / limit
    )
    factor = np.minimum(np.minimum(_hoop_share(low), _hoop_share(high)) / 1.15, 1) * (
        np.maximum(-low, high) <= 1
    )
    each = ", ".join(f"(v{suffix}{n} + sqrt(4 - 3*v{suffix}{n}^2))/2.3" for n in (1, 2))
    remark = (
        "longitudinal check, on the local stress"
        if suffix == "l"
        else "circumferential check, on the intact pipe"
    )
    return note(
        f"H{suffix}", f"min({each}, 1) if max(-v{suffix}1, v{suffix}2) <= 1 else 0", factor, "", remark
    )


def _yield_limit(defects: Defects, note: Note) -> Any:
    limit = note("Sy", "Y/0.92", defects.smys_mpa / 0.92, "mpa", "mean yield strength")
    low, high = defects.axial_mpa - defects.bending_mpa, defects.axial_mpa + defects.bending_mpa
    hoop = limit * np.minimum(_hoop_share(low / limit), _hoop_share(high / limit))
    each = ", ".join(
        f"(sigma_a {sign} sigma_b + sqrt(4*Sy^2 - 3*(sigma_a {sign} sigma_b)^2))/2" for sign in "-+"
    )
    note(
        "Sh",
        f"max(min({each}), 0) if 3*(abs(sigma_a) + sigma_b)^2 < 4*Sy^2 else 0",
        hoop,
        "mpa",
        "von Mises limit",
    )
    return note(
        "P_yield", "2*t*Sh/(D - t)", 2 * defects.wall_mm * hoop / (defects.od_mm - defects.wall_mm), "mpa"
    )


def pressures(defects: Defects, settings: Settings, note: Note) -> Pressures:
    """The capacity equation of section 4 and the acceptance equation of section 5."""
    intact = note(
        "P0",
        "2*t*U/(D - t)",
        2 * defects.wall_mm * defects.smts_mpa / (defects.od_mm - defects.wall_mm),
        "mpa",
    )
    q = note("q", "Y/U", defects.smys_mpa / defects.smts_mpa)
    left = geometry_factor(
        defects.ratio, note("X", "L/sqrt(D*t)", defects.length_mm / defects.shell_mm), note
    )
    best = note("Pc0", "P0*(1.25 - 0.7*q + 0.7*q^2)", intact * material_factor(q), "mpa", "intact capacity")
    gamma_m = note("gamma_M", "", _GAMMA_M[defects.safety_class], "", "by safety class")
    allowed = note(
        "Pa0", "gamma_M*P0*(0.8 + 0.4*q)", gamma_m * intact * (0.8 + 0.4 * q), "mpa", "intact acceptance"
    )
    loss, slenderness = _factored_depth_and_length(defects, settings, note)
    bulging = note(
        "Mf",
        "1 + 0.12*Xf^1.6*max(1 - x, 0)^0.2",
        1 + 0.12 * slenderness**1.6 * np.maximum(1 - loss, 0) ** 0.2,
    )
    kept = note("Kx", "(1 - x)/(1 - x/Mf) if x < 1 else 0", remaining_strength(loss, bulging))
    if not np.any(defects.loaded):
        return note("P_burst", "Pc0*G", best * left, "mpa"), note("P_safe", "Pa0*Kx", allowed * kept, "mpa")
    along, around = (
        _load_factor(defects, section_left(defects, note), "l", note),
        _load_factor(defects, 1.0, "c", note),
    )
    burst = note("P_burst", "Pc0*min(G*Hl, Hc)", best * np.minimum(left * along, around), "mpa")
    safe = np.minimum(allowed * np.minimum(kept * along, around), _yield_limit(defects, note))
    note("P_safe", "min(Pa0*Kx*Hl, Pa0*Hc, P_yield)", safe, "mpa")
    return np.where(defects.loaded, burst, best * left), np.where(defects.loaded, safe, allowed * kept)


JIP = Criterion(
    name="dnv-jip",
    source="DNV report 96-3394, Reliability of Corroded Pipes",
    equation="P0 K(r, 1 + 0.09 X^1.8 (1 - r)^0.14) (1.25 - 0.7q + 0.7q^2) (1 - 0.1(1 - u)(1 - u^2) r^0.14); "
    "safe = gamma_M P0 K(x, 1 + 0.12 X^1.6 (1 - x)^0.2) (0.8 + 0.4q)",
    evidence="B",
    pressures=pressures,
    needs=("smys", "smts"),
    limits=(
        "classes low, normal and high are annual probabilities of 1e-2, "
        "1e-3 and 1e-4, less strict than RP-F101's"
    ),
    takes_loads=True,
    takes_profile=True,
    takes_sizing=True,
)
