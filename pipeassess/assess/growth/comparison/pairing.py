"""Which features of two runs can be compared, and which are the same."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.boxes import Boxes
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.matching import ONE_TO_ONE, Matches, Side, match_features
from pipeassess.assess.growth.comparison.welds.alignment import Alignment
from pipeassess.assess.growth.comparison.welds.walking import slip_tolerance_m
from pipeassess.model.arrays import Floats, Ints, Mask, first_by, highest_by, lowest_by

_PAST_LAST_WELD_M = 13.0
_SURE = 0.5


@dataclass(frozen=True)
class Pairing:
    matches: Matches
    lead: Ints  # each new feature's match with its deepest partner, from which it grew; -1 with none
    deepest: Ints  # the matches of each old feature with its deepest partner
    compared_new: Mask
    vanished: Mask
    still_there: Mask  # the old features whose pipe this run covers
    moved: Boxes  # the old features, on the new run's odometer and clock

    @cached_property
    def previous_row(self) -> Ints:
        return np.append(self.matches.old, -1)[self.lead]

    @property
    def is_new(self) -> Mask:
        return self.compared_new & (self.lead < 0)


def pair_rows(old: Features, new: Features) -> Pairing:
    """For a listing that gives each feature's earlier depth on its own row."""
    paired = new.sized & old.sized
    rows, sure = np.flatnonzero(paired), np.ones(len(new))
    matches = Matches(rows, rows, np.full(len(rows), ONE_TO_ONE), sure[rows], sure, sure, 0.0)
    lead = np.where(paired, np.cumsum(paired) - 1, -1)
    none = np.zeros(len(old), bool)
    return Pairing(matches, lead, np.arange(len(rows)), new.sized, none, none, new.boxes)


def pair_features(
    old: Features, new: Features, old_welds_m: Floats, new_welds_m: Floats, alignment: Alignment
) -> Pairing:
    old_m, new_m = old_welds_m[alignment.old], new_welds_m[alignment.new]
    sound = np.abs(np.diff(new_m) - np.diff(old_m)) <= slip_tolerance_m(np.diff(old_m))
    at_m, new_at_m = old.boxes.start_mm / 1000, new.boxes.start_mm / 1000
    shift_mm = 1000 * np.interp(at_m, old_m, new_m - old_m)
    moved = replace(old.boxes, start_mm=old.boxes.start_mm + shift_mm, end_mm=old.boxes.end_mm + shift_mm)
    comparable_old = _comparable(at_m, old_m, sound)
    reach = np.add(old.listing.extent_m, (new_m - old_m)[[0, -1]])
    compared_new = (
        new.sized
        & _comparable(new_at_m, new_m, sound)
        & (new_at_m >= reach[0] - 0.3)
        & (new_at_m <= reach[1] + 0.3)
    )
    olds, news = moved.by_start(old.sized & comparable_old), new.boxes.by_start(compared_new)
    found = match_features(
        Side(moved.take(olds), old.defects.ratio[olds], old.surface[olds]),
        Side(new.boxes.take(news), new.defects.ratio[news], new.surface[news]),
        1000 * _slip_m(at_m[olds], old_m, new_m),
        float(np.median(rows_of(new.defects.std, news))) if len(news) else 0.1,
    )
    alone_old, alone_new = np.full(len(old), np.nan), np.full(len(new), np.nan)
    alone_old[olds], alone_new[news] = found.alone_old, found.alone_new
    matches = replace(
        found, old=olds[found.old], new=news[found.new], alone_old=alone_old, alone_new=alone_new
    )
    lead, leading = np.full(len(new), -1), first_by(matches.new, -old.defects.ratio[matches.old])
    lead[matches.new[leading]] = leading
    deepest = first_by(matches.old, -new.defects.ratio[matches.new])

    seen_m = new_at_m[matches.new[matches.confidence >= _SURE]]
    still_there = comparable_old & ~_cut_out(
        moved.start_mm / 1000, old_welds_m, new_welds_m, alignment, seen_m
    )
    vanished = old.sized & still_there
    vanished[matches.old] = False
    turned = replace(moved, centre_deg=(moved.centre_deg + found.clock_offset_deg) % 360)
    return Pairing(matches, lead, deepest, compared_new, vanished, still_there, turned)


def _comparable(at_m: Floats, welds_m: Floats, sound: Mask) -> Mask:
    """Between aligned welds whose spacing agrees, or in the joint beyond the first or last."""
    edges = np.concatenate([[welds_m[0] - _PAST_LAST_WELD_M], welds_m, [welds_m[-1] + _PAST_LAST_WELD_M]])
    return np.concatenate([[False, True], sound, [True, False]])[np.searchsorted(edges, at_m, "right")]


def _slip_m(at_m: Floats, old_m: Floats, new_m: Floats) -> Floats:
    """The deviation of a place between two welds, where the odometer may have slipped before it or after."""
    between = np.interp(at_m, old_m, np.arange(len(old_m)))
    slips, share = np.append(np.abs(np.diff(new_m - old_m)), 0), between % 1
    return slips[between.astype(int)] * np.sqrt(share * (1 - share))


def _cut_out(at_m: Floats, old_m: Floats, new_m: Floats, alignment: Alignment, seen_m: Floats) -> Mask:
    """Whether each place lies in pipe that was replaced like for like.

    That is between two welds that only one run has, one a new tie-in, where no feature is seen again.
    """
    aligned_m = new_m[alignment.new]
    added, gone = np.delete(new_m, alignment.new), np.delete(old_m, alignment.old)
    gone = gone + np.interp(gone, old_m[alignment.old], aligned_m - old_m[alignment.old])
    changed = np.append(added, gone)
    gap, gaps = np.searchsorted(aligned_m, changed), len(aligned_m) + 1
    start, end = lowest_by(gap, changed, gaps), highest_by(gap, changed, gaps)
    replaced = np.bincount(gap[: len(added)], minlength=gaps) > 0

    def gap_holding(places_m: Floats) -> tuple[Ints, Mask]:
        own = np.searchsorted(aligned_m, places_m)
        return own, (places_m > start[own]) & (places_m < end[own])

    own, inside = gap_holding(seen_m)
    replaced[own[inside]] = False
    own, inside = gap_holding(at_m)
    return inside & replaced[own]
