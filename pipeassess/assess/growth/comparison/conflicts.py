"""Deep features of the previous run that this run contradicts."""

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import cover, structural_repairs
from pipeassess.assess.growth.comparison.pairing import Pairing
from pipeassess.model.arrays import Ints, first_by
from pipeassess.model.settings.fields import Settings

_DEEP = 0.4 - 1e-7  # of the wall, with slack for a depth given as a length
_DEVIATIONS, _LEAST_FALL = 2.5, 0.1


def lost_features(old: Features, new: Features, pairing: Pairing, settings: Settings) -> Ints:
    """The old run's rows that were deep, and are gone with no repair or cut-out."""
    at_m = pairing.moved.start_mm / 1000
    repaired = cover(structural_repairs(new.listing, settings), at_m, at_m)[0]
    return np.flatnonzero(
        pairing.vanished & ~repaired & ~old.has("under_repair") & (old.defects.ratio >= _DEEP)
    )


def shallower_than_before(old: Features, new: Features, pairing: Pairing) -> Ints:
    """The new run's rows that are the deepest remains of a deep feature, and far too shallow for that."""
    matches = pairing.matches
    deepest = first_by(matches.old, -new.defects.ratio[matches.new])
    i, j = matches.old[deepest], matches.new[deepest]
    noise = np.hypot(rows_of(old.defects.std, i), rows_of(new.defects.std, j))
    fall = old.defects.ratio[i] - new.defects.ratio[j]
    return j[
        (old.defects.ratio[i] >= _DEEP) & (fall > np.maximum(_DEVIATIONS * noise, _LEAST_FALL)) & new.rated[j]
    ]
