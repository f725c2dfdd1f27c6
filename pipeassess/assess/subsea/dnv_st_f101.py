"""DNV-ST-F101: collapse, propagation and combined loads. The standard's own text was not at hand."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.base import Note, unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.standards.dnv_rp_f101 import derating_mpa
from pipeassess.model.settings.fields import Settings

YOUNG_MPA, POISSON = 207_000.0, 0.3
SEA_KG_M3 = 1027.0
LEAST_OVALITY, DEFAULT_OVALITY = 0.005, 0.015
DEFAULT_FABRICATION = "uoe"
FITTED_SLENDERNESS = (15, 45)  # D/t, for propagation and combined loads
GREATEST_AXIAL_SHARE = 0.4  # of Sp, for combined loads
_FABRICATION_FACTOR = {"seamless": 1.0, "erw": 0.93, "uo": 0.93, "uoe": 0.85}
_GAMMA_M = 1.15
_GAMMA_SC = (1.04, 1.14, 1.26, 1.26)  # the standard has no very-high class for these checks


def sea_pressure(depth_m: Any) -> Any:
    return SEA_KG_M3 * 9.81e-6 * depth_m


def ovality_of(settings: Settings) -> float:
    return DEFAULT_OVALITY if settings.ovality is None else max(settings.ovality, LEAST_OVALITY)


def fabrication_of(settings: Settings) -> str:
    return settings.fabrication or DEFAULT_FABRICATION


def design_yield(pipe: Defects, settings: Settings, note: Note = unrecorded) -> Any:
    derating = note("derating", "", derating_mpa(settings), "mpa", f"at {settings.temperature_c:g} C")
    return note("fy", "0.96*(Y - derating)", 0.96 * (pipe.smys_mpa - derating), "mpa")


def hoop_yield(pipe: Defects, settings: Settings, note: Note = unrecorded) -> Any:
    """In compression round the pipe, which cold forming lowers."""
    made, strength = fabrication_of(settings), design_yield(pipe, settings, note)
    factor = note("alpha_fab", "", _FABRICATION_FACTOR[made], "", made)
    return note("fc", "alpha_fab*fy", factor * strength, "mpa")


def resistance_factor(pipe: Defects, note: Note = unrecorded) -> Any:
    by_class = note("gamma_SC", "", np.take(_GAMMA_SC, pipe.safety_class), "", "by safety class")
    return note("g", f"{_GAMMA_M}*gamma_SC", _GAMMA_M * by_class)


def elastic_collapse(thinness: Any, note: Note = unrecorded) -> Any:
    """`thinness` is t/D."""
    return note("p_el", "2*E*(t/D)^3/(1 - nu^2)", 2 * YOUNG_MPA * thinness**3 / (1 - POISSON**2), "mpa")


def collapse(thinness: Any, hoop_yield_mpa: Any, ovality: Any, note: Note = unrecorded) -> Any:
    """The root of (pc - pel)(pc^2 - pp^2) = pc pel pp O D/t that lies below both pel and pp."""
    elastic = elastic_collapse(thinness, note)
    plastic = note("p_p", "2*fc*t/D", 2 * hoop_yield_mpa * thinness, "mpa")
    ratio = note("k", "p_el/p_p", elastic / plastic)
    linear = note("c", "1 + k*O*D/t", 1 + ratio * ovality / thinness)
    radius = note("u", "sqrt(k^2/9 + c/3)", np.sqrt(ratio**2 / 9 + linear / 3))
    cosine = (ratio**3 / 27 + ratio * linear / 6 - ratio / 2) / radius**3
    angle = note("phi", "acos((k^3/27 + k*c/6 - k/2)/u^3)", np.arccos(np.clip(cosine, -1, 1)))
    root = plastic * np.maximum(ratio / 3 - 2 * radius * np.cos((angle + np.pi) / 3), 0)
    remark = "solves (p_c - p_el)(p_c^2 - p_p^2) = p_c p_el p_p O D/t"
    return note("p_c", "p_p*(k/3 - 2*u*cos((phi + pi)/3))", root, "mpa", remark)


def propagation(thinness: Any, hoop_yield_mpa: Any, note: Note = unrecorded) -> Any:
    return note("p_pr", "35*fc*(t/D)^2.5", 35 * hoop_yield_mpa * thinness**2.5, "mpa")


def plastic_capacities(pipe: Defects, settings: Settings, note: Note) -> tuple[Any, Any]:
    """In tension and in bending."""
    strength, mean_od = design_yield(pipe, settings), pipe.od_mm - pipe.wall_mm
    tension = note("Sp", "fy*pi*(D - t)*t", strength * np.pi * mean_od * pipe.wall_mm, "n", "tension")
    return tension, note("Mp", "fy*(D - t)^2*t", strength * mean_od**2 * pipe.wall_mm, "nmm", "bending")


def combined_usage(
    pipe: Defects, settings: Settings, tension_share: Any, moment_share: Any, collapse_usage: Any, note: Note
) -> Any:
    """Load-controlled local buckling, from memory. The shares are T/Sp and M/Mp."""
    tensile = note("fu", "0.96*(U - derating)", 0.96 * (pipe.smts_mpa - derating_mpa(settings)), "mpa")
    weight = note(
        "b", "min(max((60 - D/t)/90, 0), 0.5)", np.clip((60 - pipe.od_mm / pipe.wall_mm) / 90, 0, 0.5)
    )
    hardening = note(
        "alpha_c", "1 - b + b*fu/fy", 1 - weight + weight * tensile / design_yield(pipe, settings)
    )
    factor = resistance_factor(pipe) / hardening
    axial = note(
        "uA", "g*M/(alpha_c*Mp) + (g*T/(alpha_c*Sp))^2", factor * moment_share + (factor * tension_share) ** 2
    )
    return note("uC", "sqrt(uA^2 + uP^2)", np.hypot(axial, collapse_usage), "", "combined")
