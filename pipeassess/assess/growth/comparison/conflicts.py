"""Serious features of the previous run that this run contradicts."""

import numpy as np

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.criteria.standards.asme_b31g import modified
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.mentions import mentions
from pipeassess.assess.features.repairs import cover, structural_repairs
from pipeassess.assess.growth.comparison.pairing import Pairing
from pipeassess.model.arrays import Ints, Mask, highest_by, lowest_by
from pipeassess.model.flags import Kind, Surface
from pipeassess.model.settings.fields import Settings

_DEEP, _DEEP_DENT = 0.4 - 1e-7, 0.02  # of the wall, with slack for a depth given as a length; of the diameter
_DEVIATIONS, _LEAST_CHANGE = 2.5, 0.1
_DOUBTFUL_MATCH, _APART_MM = 0.5, 100.0
_EASY_TO_SEE, _LEAST_SHARE_OF_LENGTH = 0.2 - 1e-7, 0.25


def is_serious(old: Features) -> Mask:
    """Deep, cracked or badly dented."""
    serious = np.where(
        old.kind == Kind.DENT, old.dent_mm > _DEEP_DENT * old.defects.od_mm, old.defects.ratio >= _DEEP
    )
    return (serious & (old.kind != Kind.OTHER)) | (old.kind == Kind.CRACK) | _said_to_crack_or_leak(old)


def _said_to_crack_or_leak(features: Features) -> Mask:
    return mentions(features, features.has("comment_names_damage"), "crack", "leak")


def failed_at_maop(old: Features, settings: Settings) -> Mask:
    """By Modified B31G at the reported depth, since a sizing allowance would make mild features serious."""
    return (modified(old.assessed, settings, unrecorded)[1] < old.maop_mpa) & (
        old.defects.ratio >= _EASY_TO_SEE
    )


def gone_features(
    old: Features, new: Features, pairing: Pairing, by_place: tuple[Ints, Ints], settings: Settings
) -> Mask:
    """The old run's rows that are gone with no repair or cut-out."""
    at_m, matches = pairing.moved.start_mm / 1000, pairing.matches
    # A doubtful match with a much shallower feature does not show that the deep one was seen again.
    shallower = old.defects.ratio[matches.old] - new.defects.ratio[matches.new] > _LEAST_CHANGE
    seen = np.zeros(len(old), bool)
    seen[matches.old[(matches.confidence >= _DOUBTFUL_MATCH) | ~shallower]] = seen[by_place[0]] = True
    repaired = cover(structural_repairs(new.listing, settings), at_m, at_m)[0] | old.has("under_repair")
    return pairing.still_there & ~seen & ~repaired


def beyond_this_run(old: Features, new: Features, pairing: Pairing) -> Mask:
    """The old run's rows that lie before this run's start or past its end, with no repair."""
    at_m, (first_m, last_m) = pairing.moved.start_mm / 1000, new.listing.extent_m
    return ((at_m < first_m) | (at_m > last_m)) & ~pairing.still_there & ~old.has("under_repair")


def doubtfully_matched(old: Features, new: Features, pairing: Pairing) -> Mask:
    """The old run's rows whose deepest partner lies apart, and may well be another feature."""
    matches, deepest, doubtful = pairing.matches, pairing.deepest, np.zeros(len(old), bool)
    i, j, moved = matches.old[deepest], matches.new[deepest], pairing.moved
    gap_mm = np.maximum(new.boxes.start_mm[j] - moved.end_mm[i], moved.start_mm[i] - new.boxes.end_mm[j])
    doubtful[i] = (matches.confidence[deepest] < _DOUBTFUL_MATCH) & (gap_mm > _APART_MM)
    return doubtful


def runs_disagree(old: Features, new: Features, pairing: Pairing, failed: Mask) -> Ints:
    """The new run's rows that cannot be what their partners were."""
    matches, deepest = pairing.matches, pairing.deepest
    i, j = matches.old[deepest], matches.new[deepest]
    noise = np.hypot(rows_of(old.defects.std, i), rows_of(new.defects.std, j))
    before, now = old.defects.ratio[i], new.defects.ratio[j]
    changed = np.abs(now - before) > np.maximum(_DEVIATIONS * noise, _LEAST_CHANGE)
    shrank = changed & ((before >= _DEEP) | failed[i]) & (now < before)
    start, end = (
        extreme(matches.old, edge[matches.new], len(old))[i]
        for extreme, edge in ((lowest_by, new.boxes.start_mm), (highest_by, new.boxes.end_mm))
    )
    shortened = failed[i] & (end - start < _LEAST_SHARE_OF_LENGTH * old.defects.length_mm[i])
    mill_flaw_grew = (
        changed & (now > before) & (new.kind[j] == Kind.MANUFACTURING) & (pairing.previous_row[j] == i)
    )
    turned_over = (old.surface[i] * new.surface[j] == Surface.INTERNAL * Surface.EXTERNAL) & (
        np.fmax(before, now) >= _DEEP
    )
    forgotten = _said_to_crack_or_leak(old)[i] & ~new.has("comment_names_damage")[j]
    return j[(shrank | shortened | mill_flaw_grew | turned_over | forgotten) & new.rated[j]]
