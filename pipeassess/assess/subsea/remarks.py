"""What a reader must be told of the subsea checks."""

import math

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.subsea import dnv_st_f101 as dnv
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.flags import has_flag
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import Unit, UnitSystem
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of


def rounded_up(value: float, unit: Unit) -> str:
    """A least pressure, shown so that it passes when it is typed back in."""
    step = unit.size / 10**unit.shown_decimals
    return unit.show(math.ceil(value / step) * step)


def state_basis(pipe: Defects, settings: Settings, notes: Notes) -> None:
    in_water = any(place.water_depth_m is not None for place in (settings, *settings.sections))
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


def remark_on(found: Subsea, pipe: Defects, settings: Settings, units: UnitSystem, notes: Notes) -> None:
    _state_findings(found, pipe, units, notes)
    if unchecked := int(np.isnan(found.collapse_usage).sum()):
        notes.assume(f"With no water depth, {count_of(unchecked, 'joint')} had no collapse check.")
    depths = [s.water_depth_m for s in settings.sections if s.water_depth_m is not None]
    deepest_checked = np.fmax.reduce(found.water_depth_m, initial=0.0)
    if max(depths, default=0.0) > deepest_checked:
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
        shown = rounded_up(least_mpa, units.pressure)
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
