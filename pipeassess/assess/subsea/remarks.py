"""What a reader must be told of the subsea checks."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.subsea import bea
from pipeassess.assess.subsea import dnv_st_f101 as dnv
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.flags import has_flag
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of


def state_basis(pipe: Defects, settings: Settings, notes: Notes) -> None:
    in_water = any(place.water_depth_m for place in (settings, *settings.sections))
    used = {
        f"ovality {dnv.DEFAULT_OVALITY * 100:g} %": settings.ovality is None,
        f"ovality {dnv.LEAST_OVALITY * 100:g} %, the least allowed": settings.ovality is not None
        and settings.ovality < dnv.LEAST_OVALITY,
        "UOE pipe": settings.fabrication is None,
        "an empty line": "min_internal_pressure" not in settings.given,
        f"sea water of {dnv.SEA_KG_M3:g} kg/m3": in_water,
        "the factors of safety class high": np.any(pipe.safety_class == 3),
        "96 % of SMYS": True,
        "no mill tolerance on the wall": True,
    }
    notes.assume(
        f"For collapse by DNV-ST-F101: {'; '.join(text for text, is_used in used.items() if is_used)}."
    )


def remark_on_line(found: Subsea, pipe: Defects, settings: Settings, units: UnitSystem, notes: Notes) -> None:
    _state_findings(found, pipe, units, notes)
    if unchecked := int(np.isnan(found.collapse_usage).sum()):
        notes.assume(f"With no water depth, {count_of(unchecked, 'joint')} had no collapse check.")
    wet = np.flatnonzero(~np.isnan(found.collapse_usage))
    if len(wet) and (between := int(wet[-1] - wet[0]) + 1 - len(wet)):
        notes.warn(
            f"No collapse check for {count_of(between, 'joint')} between the sections under water. "
            "If that is land, give it a water_depth of 0m."
        )
    depths = [s.water_depth_m for s in settings.sections if s.water_depth_m is not None]
    deepest_checked = np.fmax.reduce(found.water_depth_m, initial=0.0)
    if len(wet) and max(depths, default=0.0) > deepest_checked:
        notes.warn(
            f"No joint is checked at the deepest section's {units.distance.show(max(depths))} of water. "
            "Check its start and end, and that --water-depth does not override it."
        )
    if settings.dnv_edition == "2019" and np.any(
        settings.external_pressure_mpa > 1.01 * dnv.sea_pressure(found.water_depth_m)
    ):
        notes.warn(
            "external_pressure is more than the sea gives at some joints, yet dnv credits it at all of them. "
            "Give that of the shallowest water."
        )
    if np.any(pipe.loaded & (found.collapse_usage > 0)):
        notes.warn(
            "Axial and bending loads lower the collapse pressure, and this check leaves them out. "
            "Check the loaded pipe with 'pipeassess capacity'."
        )


def _state_findings(found: Subsea, pipe: Defects, units: UnitSystem, notes: Notes) -> None:
    def advice(least_mpa: float, otherwise: str) -> str:
        if np.any(least_mpa > pipe.maop_mpa):
            return f"No pressure up to the MAOP is enough; {otherwise}."
        shown = units.pressure.show_at_least(least_mpa)
        return f"Keep at least {shown} inside, and give that as --min-internal-pressure."

    least = found.minimum_internal_pressure_mpa
    if found.collapses.any():
        joints = count_of(int(found.collapses.sum()), "joint")
        step = advice(
            found.intact_minimum_mpa if np.any(least > pipe.maop_mpa) else least,
            "check the depth and the wall",
        )
        notes.warn(f"Even as intact pipe, {joints} would fail the collapse check. {step}", urgent=True)
    elif screened := int(has_flag(found.flags, "collapse_screen").sum()):
        step = advice(least, "have them analysed in detail")
        notes.warn(f"The cautious collapse screen flags {count_of(screened, 'feature')}. {step}")
    if found.propagates.any():
        notes.warn(
            f"A buckle, once started, could run through {count_of(int(found.propagates.sum()), 'joint')}. "
            "Confirm that the line has buckle arrestors there."
        )


def remark_on_capacity(facts: dict[str, Any], pipe: Defects, settings: Settings, notes: Notes) -> None:
    for basis, name in (("laying", "when laying"), ("service", "in service"), ("dnv", "by DNV-ST-F101")):
        if failed := [row["check"] for row in facts["usage"] if (row[basis] or 0) > 1]:
            notes.warn(f"The usage is above 1 {name}, for: {'; '.join(failed)}.")
    slenderness = round(pipe.od_mm / pipe.wall_mm, 1)
    for (least, most), what in (
        (bea.FITTED_SLENDERNESS, "Bea's equations"),
        (dnv.FITTED_SLENDERNESS, "DNV's propagation and combined checks"),
    ):
        if not least <= slenderness <= most:
            notes.warn(f"D/t is {slenderness:g}, and {what} are stated for {least} to {most}.")
    if facts["net_external_pressure_mpa"] > 1.001 * dnv.sea_pressure(bea.DEEPEST_M):
        notes.warn(f"Bea's criteria are stated for water up to {bea.DEEPEST_M:g} m deep.")
    if abs(facts["tension_kn"]) >= dnv.GREATEST_AXIAL_SHARE * facts["capacities"]["dnv"]["tension_kn"]:
        notes.warn(
            f"DNV's combined check holds only for an axial force below {dnv.GREATEST_AXIAL_SHARE} of Sp."
        )
    if facts["tension_kn"] < 0:
        notes.warn("Compression is taken as an equal tension. Check column and upheaval buckling separately.")
    if facts["tension_kn"] or facts["bending_knm"]:
        notes.assume(
            "Loads are design loads, which DNV's usage does not factor. Overpressure inside is not checked."
        )
    if dnv.fabrication_of(settings) != "seamless":
        notes.assume(
            "The collapse factors rest on the 12 % scatter of seamless pipe; welded pipe scattered by 31 %."
        )
    notes.assume(f"The service factors are the laying formulas at a probability of {facts['target_pof']:g}.")
