"""Every joint as intact pipe, and every feature as a thinned ring, against the pressure outside."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import only_wrapped
from pipeassess.assess.pipe.plausibility import HOW_TO_GIVE
from pipeassess.assess.pipe.sources import setting_along
from pipeassess.assess.strength.geometry import Geometry, facing_pairs, screened
from pipeassess.assess.subsea import dnv_st_f101 as dnv
from pipeassess.assess.subsea.netto_collapse import share_of_intact
from pipeassess.assess.subsea.remarks import remark_on_line, state_basis
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.arrays import Floats, pick
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Kind, flags_where
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Rings:
    """Stretches of pipe, with NaN for those that no sea presses on."""

    outside_mpa: Floats
    collapse_mpa: Floats
    factor: Any

    def usage(self, capacity_mpa: Floats, inside_mpa: float) -> Floats:
        return np.maximum(self.outside_mpa - inside_mpa, 0) * self.factor / np.maximum(capacity_mpa, 1e-12)

    @property
    def least_inside_mpa(self) -> float:
        return float(
            np.fmax.reduce(self.outside_mpa - self.collapse_mpa / self.factor, axis=None, initial=0.0)
        )


def is_subsea(settings: Settings) -> bool:
    places = (settings, *settings.sections)
    return bool(settings.external_pressure_mpa) or any(place.water_depth_m is not None for place in places)


def rings_of(pipe: Defects, depth_m: Any, loss: Any, dent_mm: Any, settings: Settings) -> Rings:
    """The pipe with a share `loss` of its wall gone all round, and a dent added to its ovality."""
    outside = np.fmax(dnv.sea_pressure(depth_m), settings.external_pressure_mpa or np.nan)
    if np.any(np.isnan(pipe.smys_mpa) & ~np.isnan(outside)):
        raise InputError(f"The collapse check needs the {HOW_TO_GIVE['smys']}.")
    thinness = np.maximum(1 - loss, 1e-6) * pipe.wall_mm / pipe.od_mm
    ovality = dnv.ovality_of(settings) + dent_mm / pipe.od_mm
    collapse = dnv.collapse(thinness, dnv.hoop_yield(pipe, settings), ovality)
    return Rings(outside, np.where(np.isnan(outside), np.nan, collapse), dnv.resistance_factor(pipe))


def _depth_m(start_m: Floats, end_m: Floats, settings: Settings) -> Floats:
    return np.broadcast_to(setting_along("water_depth_m", start_m, end_m, settings), len(start_m))


def check_subsea(features: Features, geometry: Geometry, settings: Settings, notes: Notes) -> Subsea | None:
    """None for a line with no water depth and no external pressure."""
    if not is_subsea(settings):
        if idle := [
            key for key in ("min_internal_pressure", "ovality", "fabrication") if key in settings.given
        ]:
            notes.warn(
                f"{', '.join(idle)}: collapse is checked only with --water-depth or --external-pressure."
            )
        return None
    listing, pipe, inside = features.listing, features.joint_pipe, settings.min_internal_pressure_mpa
    if np.any(inside > pipe.maop_mpa):
        raise InputError("min_internal_pressure is above the MAOP. Check both units.")

    start_m = listing.joint_column("start_m")
    # Where a listing leaves joints out, the one before them stands for them.
    end_m = np.fmax(start_m + listing.joint_extents_m(), np.append(start_m[1:], listing.extent_m[1]))
    depth_m = _depth_m(start_m, end_m, settings)
    joints = rings_of(pipe, depth_m, 0.0, 0.0, settings)
    propagation = dnv.propagation(pipe.wall_mm / pipe.od_mm, dnv.hoop_yield(pipe, settings))

    # A wrap holds pressure in, and is not known to hold the sea out.
    wrapped = only_wrapped(features, settings)
    exposed = wrapped | ~features.has("under_repair")
    if wrapped.any():
        stacking = exposed & features.sized & features.placed & ~features.has("cluster_with_members")
        geometry = replace(geometry, facing=facing_pairs(features, stacking))
    defects, boxes = screened(geometry.through(features.assessed), settings), features.boxes
    dent = (features.kind == Kind.DENT) & (features.dent_mm > 0) & exposed
    loss = np.where(features.sized & exposed, defects.ratio, np.where(dent, 0.0, np.nan))
    feature_depth_m = np.fmax(
        _depth_m(boxes.start_mm / 1000, boxes.end_mm / 1000, settings), pick(depth_m, features.joint)
    )
    thinned = rings_of(defects, feature_depth_m, loss, np.fmax(features.dent_mm, 0), settings)
    intact = rings_of(defects, feature_depth_m, 0.0, 0.0, settings)
    undented = features.rated & ~features.has("overlaps_dent")
    netto_share = share_of_intact(defects.but(width_mm=np.where(undented, defects.width_mm, np.nan)))
    usage = thinned.usage(thinned.collapse_mpa, inside)

    found = Subsea(
        water_depth_m=depth_m,
        external_pressure_mpa=joints.outside_mpa,
        collapse_mpa=joints.collapse_mpa,
        collapse_usage=joints.usage(joints.collapse_mpa, inside),
        propagation_usage=joints.usage(propagation, inside),
        feature_collapse_mpa=thinned.collapse_mpa,
        feature_usage=usage,
        netto_collapse_mpa=intact.collapse_mpa * netto_share,
        flags=flags_where(len(features), collapse_screen=usage > 1),
        intact_minimum_mpa=joints.least_inside_mpa,
        minimum_internal_pressure_mpa=max(joints.least_inside_mpa, thinned.least_inside_mpa),
    )
    state_basis(pipe, settings, notes)
    remark_on_line(
        found,
        pipe,
        settings,
        settings.units_or(listing.units),
        notes,
    )
    return found
