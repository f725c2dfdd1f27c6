"""A listing's anomalies made ready to assess: placed, sized, and given their pipe."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.features.boxes import SLACK_MM, Boxes, overlapping
from pipeassess.assess.features.sizing import depth_std
from pipeassess.assess.pipe.resolve import resolve_pipe
from pipeassess.assess.pipe.sources import Places
from pipeassess.model.arrays import Floats, Ints, Mask, or_else
from pipeassess.model.flags import Kind, has_flag, set_flag
from pipeassess.model.inputs import PIPE_COLUMNS, Listing
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few

UNSIZED = ("depth_missing", "length_missing", "impossible_size")
_SHARE_BEFORE_REFERENCE = {"start": 0.0, "centre": 0.5, "center": 0.5, "end": 1.0}
_LONGEST_FEATURE_MM = 1e8
_DEPTHS_AGREE = 0.05


@dataclass
class Features:
    """One entry for each anomaly, in listing order."""

    listing: Listing
    defects: Defects
    boxes: Boxes
    kind: Ints
    surface: Ints
    joint: Ints
    flags: Ints
    joint_pipe: Defects
    origins: dict[str, list[str]]
    sizing_basis: str

    def __len__(self) -> int:
        return len(self.kind)

    @property
    def metal_loss(self) -> Mask:
        return self.kind <= Kind.MANUFACTURING

    @property
    def sized(self) -> Mask:
        """Metal loss that the criteria can take."""
        return self.metal_loss & ~has_flag(self.flags, *UNSIZED)

    @property
    def rated(self) -> Mask:
        return self.sized & ~has_flag(self.flags, "under_repair")

    @property
    def counted(self) -> Mask:
        """What stands behind interaction and probabilities."""
        return self.rated & ~has_flag(self.flags, "cluster_with_members")

    @property
    def placed(self) -> Mask:
        return ~np.isnan(self.boxes.start_mm)

    def each(self, values: Any) -> Any:
        """A value for every feature, from one that may be shared by all."""
        return np.broadcast_to(values, len(self))


def prepare(
    listing: Listing, settings: Settings, needs: set[str], units: UnitSystem, notes: Notes
) -> Features:
    count, flags = len(listing), listing.column("flags").copy()
    length = listing.column("length_mm")
    extent_mm = np.where((length > 0) & (length < _LONGEST_FEATURE_MM), length, 0.0)
    start_mm = (
        listing.column("distance_m") * 1000 - _SHARE_BEFORE_REFERENCE[settings.distance_reference] * extent_mm
    )
    joint_start = listing.joint_column("start_m")
    places = Places(
        np.concatenate([start_mm / 1000, joint_start]),
        np.concatenate(
            [(start_mm + extent_mm) / 1000, joint_start + np.nan_to_num(listing.joint_column("length_m"))]
        ),
        np.concatenate([listing.column("source_row"), listing.joint_column("source_row")]),
        {name: np.concatenate([listing.column(name), listing.joint_column(name)]) for name in PIPE_COLUMNS},
        listing.stated,
    )
    resolved = resolve_pipe(places, settings, needs, units, notes)
    pipe = resolved.pipe.take(slice(count))
    set_flag(flags, "pipe_data_carried", resolved.carried[:count])

    kind, ratio = (
        listing.column("kind"),
        or_else(listing.column("depth_ratio"), listing.column("depth_mm") / pipe.wall_mm),
    )
    if (disagree := np.abs(listing.column("depth_mm") / pipe.wall_mm - ratio) > _DEPTHS_AGREE).any():
        rows = first_few(listing.column("source_row")[disagree])
        notes.warn(
            f"The listing's two depth columns disagree on row {rows}; the per cent is used. Check the wall."
        )
    width = _check_sizes(kind <= Kind.MANUFACTURING, ratio, length, listing.column("width_mm"), flags)
    std, basis = depth_std(
        settings, pipe.wall_mm, notes, listing.column("tolerance_ratio"), listing.column("tolerance_mm")
    )
    angle = listing.column("angle_deg")
    set_flag(flags, "no_clock", np.isnan(angle) & (kind <= Kind.MANUFACTURING))
    set_flag(flags, "distance_missing", np.isnan(start_mm))
    half_deg = np.where(
        np.isnan(angle), 180, np.clip(np.nan_to_num(width) / (np.pi * pipe.od_mm) * 180, 0, 180)
    )
    centre_deg = np.nan_to_num(angle + half_deg if settings.clock_reference == "start" else angle) % 360
    features = Features(
        listing=listing,
        defects=pipe.but(ratio=ratio, std=std, length_mm=length, width_mm=width),
        boxes=Boxes(start_mm, start_mm + extent_mm, centre_deg, half_deg),
        kind=kind,
        surface=listing.column("surface"),
        joint=listing.column("joint_index"),
        flags=flags,
        joint_pipe=resolved.pipe.take(slice(count, None)),
        origins=resolved.origins,
        sizing_basis=basis,
    )
    _mark_clusters_with_members(features)
    return features


def _check_sizes(metal_loss: Mask, ratio: Floats, length: Floats, width: Floats, flags: Ints) -> Floats:
    """Flags what cannot be assessed, and returns the widths to use."""
    set_flag(flags, "depth_missing", metal_loss & np.isnan(ratio))
    set_flag(flags, "length_missing", metal_loss & np.isnan(length))
    impossible = (
        (ratio < 0) | (ratio > 1 + 1e-9) | (length <= 0) | (length >= _LONGEST_FEATURE_MM) | (width < 0)
    )
    set_flag(flags, "impossible_size", metal_loss & impossible)
    assumed = metal_loss & (np.isnan(width) | (width == 0)) & (length > 0)
    set_flag(flags, "width_assumed", assumed)
    return np.where(assumed, length, width)


def _mark_clusters_with_members(features: Features) -> None:
    """A cluster's members are listed when at least two other features lie within its box."""
    usable, is_cluster = features.sized & features.placed, features.listing.column("is_cluster")
    boxes = features.boxes
    clusters = boxes.by_start(usable & is_cluster)
    if not len(clusters):
        return
    pits = boxes.by_start(usable & ~is_cluster)
    i, j = overlapping(boxes.take(clusters), boxes.take(pits))
    cluster, pit = clusters[i], pits[j]
    rounding_mm = 10 + SLACK_MM
    inside = (boxes.start_mm[pit] >= boxes.start_mm[cluster] - rounding_mm) & (
        boxes.end_mm[pit] <= boxes.end_mm[cluster] + rounding_mm
    )
    inside &= (features.surface[pit] == features.surface[cluster]) | (
        features.surface[pit] * features.surface[cluster] == 0
    )
    # Pits that are all shallower than the cluster are not the whole of it.
    deepest = np.zeros(len(features))
    np.maximum.at(deepest, cluster[inside], features.defects.ratio[pit[inside]])
    members = np.bincount(cluster[inside], minlength=len(features))
    set_flag(
        features.flags, "cluster_with_members", (members >= 2) & (deepest >= features.defects.ratio - 0.05)
    )


def dent_depths(features: Features) -> Floats:
    """Each dent's depth in mm, and that of the deepest dent which each metal loss overlaps.

    Flags the latter.
    """
    listing, boxes = features.listing, features.boxes
    depth = or_else(listing.column("dent_mm"), listing.column("dent_ratio") * features.defects.od_mm)
    dents = boxes.by_start((features.kind == Kind.DENT) & features.placed)
    if len(dents):
        losses = boxes.by_start(features.metal_loss & features.placed)
        reach = boxes.take(dents)
        # A dent with no listed size is taken as one diameter long and wide.
        od = rows_of(features.defects.od_mm, dents)
        unsized = (reach.end_mm == reach.start_mm) * od / 2
        half_deg = np.where(reach.half_deg > 0, reach.half_deg, 180 / np.pi)
        order = np.argsort(reach.start_mm - unsized, kind="stable")
        reach = Boxes(reach.start_mm - unsized, reach.end_mm + unsized, reach.centre_deg, half_deg).take(
            order
        )
        i, j = overlapping(reach, boxes.take(losses))
        set_flag(features.flags, "overlaps_dent", losses[j])
        np.fmax.at(depth, losses[j], depth[dents[order][i]])
    return depth
