"""What lies under a repair."""

from collections.abc import Iterable

import numpy as np
import pyarrow.compute as pc

from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.mentions import mentions
from pipeassess.model.arrays import Floats, Ints, Mask, to_numpy
from pipeassess.model.flags import Kind, Surface
from pipeassess.model.inputs import Listing
from pipeassess.model.settings.fields import Settings

_SLACK_M = 1e-7
_DEEPEST_UNDER_A_WRAP = 0.8
# Corrosion with no listed surface may be internal, which matters once it is this deep.
_DEEP_IF_INSIDE = 0.65
_LEAK_WORDS = "crack|scc|leak|through.?wall"


def cover(stretches: Iterable[tuple[float, float]], start_m: Floats, end_m: Floats) -> tuple[Mask, Mask]:
    """Which intervals the stretches hold whole, and which they touch. Abutting stretches count as one."""
    merged: list[list[float]] = []
    for start, end in sorted(stretches):
        if merged and start <= merged[-1][1] + _SLACK_M:
            merged[-1][1] = max(merged[-1][1], end)
        else:
            merged.append([start, end])
    if not merged:
        return np.zeros(len(start_m), bool), np.zeros(len(start_m), bool)
    starts, ends = np.array([*merged, [np.nan, np.nan]]).T
    nearest = np.searchsorted(ends[:-1], start_m - _SLACK_M)
    whole = (starts[nearest] <= start_m + _SLACK_M) & (ends[nearest] >= end_m - _SLACK_M)
    return whole, whole | (starts[nearest] < end_m)


def zones_of(listing: Listing, kind: str) -> list[tuple[float, float]]:
    return [(zone.start_m, zone.end_m) for zone in listing.zones if zone.kind == kind]


def leak_tight_repairs(listing: Listing, settings: Settings) -> list[tuple[float, float]]:
    return zones_of(listing, "repair") + [(repair.start_m, repair.end_m) for repair in settings.repairs]


def structural_repairs(listing: Listing, settings: Settings) -> list[tuple[float, float]]:
    return leak_tight_repairs(listing, settings) + zones_of(listing, "wrap")


def mark_repairs(features: Features, settings: Settings) -> Features:
    listing = features.listing
    recorded = features.has("repaired_by_decision")
    if not (listing.zones or settings.repairs or recorded.any()):
        return features
    start_m, end_m = features.boxes.start_mm / 1000, features.boxes.end_mm / 1000
    whole, touched = cover(structural_repairs(listing, settings), start_m, end_m)
    # Without a length, a feature cannot be shown to end under the repair.
    whole = (whole & (end_m > start_m)) | recorded
    features = features.without_flags(slice(None), "under_repair", "repair_not_enough").flagged(
        under_repair=whole,
        partly_under_repair=touched & ~whole,
        nonstructural_repair=cover(zones_of(listing, "recoat"), start_m, end_m)[1] & ~whole,
    )
    wrapped = np.flatnonzero(only_wrapped(features, settings))
    return features.flagged(repair_not_enough=wrapped[_could_leak(features, wrapped)])


def only_wrapped(features: Features, settings: Settings) -> Mask:
    """Under a repair that is not stated to hold a leak."""
    wrapped = features.has("under_repair") & ~features.has("repaired_by_decision")
    boxes = features.boxes.take(wrapped)
    wrapped[wrapped] = ~cover(
        leak_tight_repairs(features.listing, settings), boxes.start_mm / 1000, boxes.end_mm / 1000
    )[0]
    return wrapped


def _could_leak(features: Features, rows: Ints) -> Mask:
    """A wrap restores strength, but neither holds a leak nor stops a crack or internal corrosion."""
    kind, comments = features.kind[rows], features.listing.anomalies["comment"].take(rows).fill_null("")
    said = to_numpy(pc.match_substring_regex(comments, _LEAK_WORDS, ignore_case=True))
    said = said & ~to_numpy(pc.match_substring_regex(comments, rf"\bno ({_LEAK_WORDS})", ignore_case=True))
    defects, surface = features.defects.take(rows), features.surface[rows]
    inside = (surface == Surface.INTERNAL) | (
        (surface == Surface.UNKNOWN) & (defects.ratio >= _DEEP_IF_INSIDE)
    )
    return (
        (kind == Kind.CRACK)
        | said
        | mentions(features, rows, "crack", "leak")[rows]
        | ((kind == Kind.CORROSION) & inside)
        | (features.metal_loss[rows] & (defects.ratio + defects.tolerance > _DEEPEST_UNDER_A_WRAP + 1e-7))
        | features.has("unknown_type", "depth_missing", "size_lower_bound")[rows]
    )
