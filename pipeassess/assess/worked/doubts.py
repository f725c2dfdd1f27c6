"""What the burst equations do not see in one measured defect."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.standards.ram_pipe import (
    TESTED_DENT_RATIOS,
    dent_with_gouge,
    dent_with_metal_loss,
)
from pipeassess.assess.strength import grooves
from pipeassess.assess.strength.geometry import screened
from pipeassess.assess.subsea.check import rings_of
from pipeassess.assess.subsea.netto_collapse import share_of_intact
from pipeassess.assess.subsea.remarks import state_basis
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings

_DENT_FORMS = {"indicative_burst_mpa": dent_with_metal_loss, "indicative_gouge_burst_mpa": dent_with_gouge}


@dataclass
class Doubts:
    flags: list[str] = field(default_factory=list)  # each keeps the defect from being `ok`
    facts: dict[str, Any] = field(default_factory=dict)
    parts: bool = False  # the pipe would pull apart across the defect
    collapses: bool = False  # even with no defect


def find_doubts(
    methods: Methods, defect: Defects, has_width: bool, dent_mm: float | None, notes: Notes
) -> Doubts:
    doubts = Doubts()
    thinnest = screened(defect, methods.settings)
    if dent_mm:
        _weigh_dent(defect, dent_mm, doubts, notes)
    if methods.too_deep_with_tolerance(defect) and not methods.too_deep(defect):
        doubts.flags.append("tolerance_past_limit")
        notes.warn(
            "Depth plus tolerance is past the depth limit. For a field depth, give its --depth-tolerance."
        )
    if not has_width or np.isnan(defect.maop_mpa):
        notes.assume("The axial stress across the defect is checked only with --width and --maop.")
    elif grooves.yields(thinnest):
        doubts.flags.append("wide_groove")
        doubts.parts = bool(grooves.parts(thinnest))
        limit = "tensile strength, so no pressure is safe" if doubts.parts else "yield strength"
        notes.warn(
            f"The axial stress across the defect passes the {limit}. Assess it as a circumferential flaw."
        )
    if methods.settings.water_depth_m is not None or methods.settings.external_pressure_mpa:
        _screen_collapse(thinnest, dent_mm or 0.0, methods.settings, doubts, notes)
    return doubts


def _weigh_dent(defect: Defects, dent_mm: float, doubts: Doubts, notes: Notes) -> None:
    doubts.flags.append("overlaps_dent")
    for key, form in _DENT_FORMS.items():
        indicative = float(form(defect, dent_mm))
        doubts.facts[key] = None if np.isnan(indicative) else indicative
    least, most = TESTED_DENT_RATIOS
    if not least <= round(dent_mm / defect.od_mm, 6) <= most:
        notes.warn(
            "The indicative gouge burst pressure was tested only on dents of "
            f"{least * 100:g} to {most * 100:g} % of the diameter."
        )


def _screen_collapse(
    defect: Defects, dent_mm: float, settings: Settings, doubts: Doubts, notes: Notes
) -> None:
    if np.isnan(defect.smys_mpa):
        doubts.flags.append("collapse_screen")
        notes.warn("Collapse cannot be ruled out without the yield strength. Give --smys or --grade.")
        return
    depth_m = np.nan if settings.water_depth_m is None else settings.water_depth_m
    intact = rings_of(defect, depth_m, 0.0, 0.0, settings)
    thinned = rings_of(defect, depth_m, defect.ratio, dent_mm, settings)
    doubts.facts |= {
        "collapse_mpa": float(thinned.collapse_mpa),
        "collapse_usage": float(thinned.usage(thinned.collapse_mpa, settings.min_internal_pressure_mpa)),
        "indicative_collapse_mpa": None if dent_mm else float(intact.collapse_mpa * share_of_intact(defect)),
        "minimum_internal_pressure_mpa": thinned.least_inside_mpa,
    }
    state_basis(defect, settings, notes)
    if thinned.least_inside_mpa > settings.min_internal_pressure_mpa:
        doubts.flags.append("collapse_screen")
        doubts.collapses = intact.least_inside_mpa > settings.min_internal_pressure_mpa
        what = "Even intact, the pipe" if doubts.collapses else "Thinned all round, the pipe"
        least = settings.units_as_typed().pressure.show_at_least(thinned.least_inside_mpa)
        notes.warn(f"{what} fails the collapse check. Keep at least {least} inside.", urgent=doubts.collapses)
