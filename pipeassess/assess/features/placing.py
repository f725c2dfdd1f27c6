"""A listing's anomalies made ready to assess: placed, sized, and given their pipe."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.features.boxes import Boxes
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.overlaps import mark_clusters, mark_dented
from pipeassess.assess.features.repairs import mark_repairs
from pipeassess.assess.features.sizing import depth_sizing
from pipeassess.assess.features.welds import mark_welds
from pipeassess.assess.pipe.across_welds import weakest_touched
from pipeassess.assess.pipe.resolve import resolve_pipe
from pipeassess.assess.pipe.sources import Places
from pipeassess.model.arrays import Floats, Ints, Mask, or_else
from pipeassess.model.flags import Kind, set_flag
from pipeassess.model.inputs import PIPE_COLUMNS, Listing
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings

_SHARE_BEFORE_REFERENCE = {"start": 0.0, "centre": 0.5, "center": 0.5, "end": 1.0}
_LONGEST_FEATURE_MM = 1e8


def place_features(
    listing: Listing, settings: Settings, needs: set[str], units: UnitSystem, notes: Notes
) -> Features:
    count, flags = len(listing), listing.column("flags").copy()
    length = listing.column("length_mm")
    extent_mm = np.where((length > 0) & (length < _LONGEST_FEATURE_MM), length, 0.0)
    stated = listing.stated.get("distance_reference")
    reference = (
        stated.value if stated and "distance_reference" not in settings.given else settings.distance_reference
    )
    start_mm = listing.column("distance_m") * 1000 - _SHARE_BEFORE_REFERENCE[reference] * extent_mm
    joint_start = listing.joint_column("start_m")
    places = Places(
        np.concatenate([start_mm / 1000, joint_start]),
        np.concatenate(
            [(start_mm + extent_mm) / 1000, joint_start + np.nan_to_num(listing.joint_column("length_m"))]
        ),
        np.concatenate([listing.column("source_row"), listing.joint_column("source_row")]),
        {
            name: np.concatenate([listing.column(name), listing.joint_column(name)])
            for name in (*PIPE_COLUMNS, "design_factor")
        },
        listing.stated,
    )
    resolved = resolve_pipe(places, settings, needs, units, notes)
    joint_pipe = resolved.pipe.take(slice(count, None))
    pipe, weaker = weakest_touched(
        resolved.pipe.take(slice(count)), joint_pipe, joint_start, start_mm, start_mm + extent_mm
    )
    set_flag(flags, "wall_changes", weaker)
    set_flag(flags, "pipe_data_carried", resolved.carried[:count])

    kind, ratio = (
        listing.column("kind"),
        or_else(listing.column("depth_ratio"), listing.column("depth_mm") / pipe.wall_mm),
    )
    width = _check_sizes(kind <= Kind.MANUFACTURING, ratio, length, listing.column("width_mm"), flags)
    std, spread, basis = depth_sizing(
        settings, pipe.wall_mm, notes, listing.column("tolerance_ratio"), listing.column("tolerance_mm")
    )
    angle = listing.column("angle_deg")
    set_flag(flags, "no_clock", np.isnan(angle) & (kind <= Kind.MANUFACTURING))
    set_flag(flags, "distance_missing", np.isnan(start_mm))
    half_deg = np.where(
        np.isnan(angle), 180, np.clip(np.nan_to_num(width) / (np.pi * pipe.od_mm) * 180, 0, 180)
    )
    centre_deg = np.nan_to_num(angle + half_deg if settings.clock_reference == "start" else angle) % 360
    defects = pipe.but(ratio=ratio, std=std, spread=spread, length_mm=length, width_mm=width)
    features = Features(
        listing=listing,
        defects=defects,
        reported=defects,
        boxes=Boxes(start_mm, start_mm + extent_mm, centre_deg, half_deg),
        kind=kind,
        surface=listing.column("surface"),
        joint=listing.column("joint_index"),
        flags=flags,
        dent_mm=or_else(listing.column("dent_mm"), listing.column("dent_ratio") * pipe.od_mm),
        joint_pipe=joint_pipe,
        origins=resolved.origins,
        sizing_basis=basis,
    )
    return mark_welds(mark_repairs(mark_dented(mark_clusters(features)), settings), settings)


def refit(features: Features, settings: Settings) -> Features:
    """For boxes that have grown longer, and may now reach weaker pipe, a dent or the end of a repair."""
    joint_start, boxes = features.listing.joint_column("start_m"), features.boxes
    defects, weaker = weakest_touched(
        features.defects, features.joint_pipe, joint_start, boxes.start_mm, boxes.end_mm
    )
    features = replace(features, defects=defects).flagged(wall_changes=weaker)
    return mark_welds(mark_repairs(mark_dented(features), settings), settings)


def _check_sizes(metal_loss: Mask, ratio: Floats, length: Floats, width: Floats, flags: Ints) -> Floats:
    """Flags what cannot be assessed, and returns the widths to use."""
    set_flag(flags, "depth_missing", metal_loss & np.isnan(ratio))
    set_flag(flags, "length_missing", metal_loss & np.isnan(length))
    impossible = (
        (ratio <= 0) | (ratio > 1 + 1e-9) | (length <= 0) | (length >= _LONGEST_FEATURE_MM) | (width < 0)
    )
    set_flag(flags, "impossible_size", metal_loss & impossible)
    assumed = metal_loss & (np.isnan(width) | (width == 0)) & (length > 0)
    set_flag(flags, "width_assumed", assumed)
    return np.where(assumed, length, width)
