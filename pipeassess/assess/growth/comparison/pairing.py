"""Which features of two runs can be compared, and which are the same."""

from dataclasses import dataclass, replace

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.boxes import Boxes
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.matching import Matches, Side, match_features
from pipeassess.assess.growth.comparison.welds import length_tolerance_m
from pipeassess.model.arrays import Floats, Ints, Mask, first_by

_PAST_LAST_WELD_M = 13.0


@dataclass(frozen=True)
class Pairing:
    matches: Matches
    previous_row: Ints
    is_split: Mask
    compared_new: Mask
    vanished: Mask
    moved: Boxes  # the old features, on the new run's odometer and clock
    clock_offset_deg: float

    @property
    def is_new(self) -> Mask:
        return self.compared_new & (self.previous_row < 0)


def _comparable(at_m: Floats, welds_m: Floats, sound: Mask) -> Mask:
    """Between aligned welds whose spacing agrees, or in the joint beyond the first or last."""
    edges = np.concatenate([[welds_m[0] - _PAST_LAST_WELD_M], welds_m, [welds_m[-1] + _PAST_LAST_WELD_M]])
    return np.concatenate([[False, True], sound, [True, False]])[np.searchsorted(edges, at_m, "right")]


def pair_features(old: Features, new: Features, old_m: Floats, new_m: Floats) -> Pairing:
    sound = np.abs(np.diff(new_m) - np.diff(old_m)) <= length_tolerance_m(np.diff(old_m))
    at_m = old.boxes.start_mm / 1000
    shift_mm = 1000 * np.interp(at_m, old_m, new_m - old_m)
    moved = Boxes(
        old.boxes.start_mm + shift_mm, old.boxes.end_mm + shift_mm, old.boxes.centre_deg, old.boxes.half_deg
    )
    compared_old = old.sized & _comparable(at_m, old_m, sound)
    new_at_m = new.boxes.start_mm / 1000
    reach = np.add(old.listing.extent_m, (new_m - old_m)[[0, -1]])
    compared_new = (
        new.sized
        & _comparable(new_at_m, new_m, sound)
        & (new_at_m >= reach[0] - 0.3)
        & (new_at_m <= reach[1] + 0.3)
    )
    olds, news = moved.by_start(compared_old), new.boxes.by_start(compared_new)
    found = match_features(
        Side(moved.take(olds), old.defects.ratio[olds], old.surface[olds]),
        Side(new.boxes.take(news), new.defects.ratio[news], new.surface[news]),
        float(np.median(rows_of(new.defects.std, news))) if len(news) else 0.1,
    )
    alone_old, alone_new = np.full(len(old), np.nan), np.full(len(new), np.nan)
    alone_old[olds], alone_new[news] = found.alone_old, found.alone_new
    matches: Matches = replace(
        found, old=olds[found.old], new=news[found.new], alone_old=alone_old, alone_new=alone_new
    )
    # Several old pits that became one feature: it grew from the deepest.
    lead = first_by(matches.new, -old.defects.ratio[matches.old])
    previous_row, is_split = np.full(len(new), -1), np.zeros(len(new), bool)
    previous_row[matches.new[lead]], is_split[matches.new[lead]] = (
        matches.old[lead],
        matches.relation[lead] == 2,
    )
    vanished = compared_old.copy()
    vanished[matches.old] = False
    turned = replace(moved, centre_deg=(moved.centre_deg + found.clock_offset_deg) % 360)
    return Pairing(matches, previous_row, is_split, compared_new, vanished, turned, found.clock_offset_deg)
