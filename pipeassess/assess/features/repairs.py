"""What lies under a repair."""

from collections.abc import Iterable

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats, Mask
from pipeassess.model.inputs import Listing
from pipeassess.model.settings.fields import Settings

_SLACK_M = 1e-7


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


def structural_repairs(listing: Listing, settings: Settings) -> list[tuple[float, float]]:
    return zones_of(listing, "repair") + [(repair.start_m, repair.end_m) for repair in settings.repairs]


def mark_repairs(features: Features, settings: Settings) -> Features:
    start_m, end_m = features.boxes.start_mm / 1000, features.boxes.end_mm / 1000
    whole, touched = cover(structural_repairs(features.listing, settings), start_m, end_m)
    # Without a length, a feature cannot be shown to end under the repair.
    whole &= end_m > start_m
    recoated = cover(zones_of(features.listing, "recoat"), start_m, end_m)[1]
    return features.flagged(
        under_repair=whole, partly_under_repair=touched & ~whole, nonstructural_repair=recoated & ~whole
    )
