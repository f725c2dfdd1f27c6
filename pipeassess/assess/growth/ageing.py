"""The features as they will be on a later date."""

import datetime as dt
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.placing import refit
from pipeassess.assess.features.repairs import only_wrapped
from pipeassess.assess.growth.deepening import Growth, years_between
from pipeassess.assess.strength.geometry import Geometry, find_geometry
from pipeassess.assess.strength.profiled import Profiled
from pipeassess.model.arrays import or_else
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Kind, Surface
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings


class Dates(NamedTuple):
    inspected: dt.date | None
    as_of: dt.date | None  # the date that the verdict holds for
    elapsed: float = 0.0


def find_dates(features: Features, growth: Growth | None, settings: Settings) -> Dates:
    """With no growth, or no date to grow from, the features stay as they were at the run."""
    inspected = features.listing.date(settings.inspection_date)
    if not (settings.as_of and inspected):
        return Dates(inspected, inspected)
    if settings.as_of < inspected:
        raise InputError(f"--as-of ({settings.as_of}) is before the run ({inspected}).")
    return (
        Dates(inspected, settings.as_of, years_between(inspected, settings.as_of))
        if growth
        else Dates(inspected, inspected)
    )


def with_length_growth(
    growth: Growth | None, features: Features, settings: Settings, notes: Notes
) -> Growth | None:
    if not settings.length_growth_mm_yr:
        return growth
    if not growth:
        notes.warn("Only lengths grow; give --growth-rate, --installed or --previous for depths too.")
        growth = Growth("length alone", np.zeros(len(features)), np.zeros(len(features)))
    return growth.but(length_rate=(features.kind == Kind.CORROSION) * settings.length_growth_mm_yr)


def grown_profiles(profiled: Profiled, defects: Defects, growth: Growth, years: Any) -> Profiled:
    """`defects` and `growth` are those of the profiled features."""
    deeper = np.broadcast_to(growth.depth_gain_mm(years) / defects.wall_mm, len(profiled.rows))
    return profiled.grown(deeper, 1 + growth.length_rate * years / profiled.traces.length_mm)


def grown(
    features: Features, geometry: Geometry, growth: Growth, years: float, settings: Settings
) -> tuple[Features, Geometry]:
    """Longer features find new neighbours, and so may deeper ones under BS 7910."""
    if not years:
        return features, geometry
    before, profiled = features.defects, geometry.profiled
    later = growth.but(length_rate=0.0).after(before, years)
    # A depth that is no depth of metal loss, or is already past the wall, stays as it is listed.
    inside_wrap = only_wrapped(features, settings) & (features.surface == Surface.INTERNAL)
    grows = features.metal_loss & (before.ratio > 0) & (inside_wrap | ~features.has("under_repair"))
    ratio = np.where(grows, np.fmax(later.ratio, before.ratio), before.ratio)
    features = replace(features, defects=later.but(ratio=ratio, std=or_else(later.std, before.std)))
    if profiled:
        profiled = grown_profiles(profiled, before.take(profiled.rows), growth.take(profiled.rows), years)
    if not neighbours_change(growth, settings):
        return features, replace(geometry, profiled=profiled)
    features = refit(features.lengthened(growth.length_rate * years * features.rated), settings)
    return features, find_geometry(features, profiled, settings)


def neighbours_change(growth: Growth, settings: Settings) -> bool:
    return bool(np.any(growth.length_rate)) or settings.interaction == "bs7910"
