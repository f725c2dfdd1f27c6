"""The part of a long line that decides its lowest pressure and its total probability in every year."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.events import Events
from pipeassess.assess.strength.combinations import Combinations, Worst
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.interaction import Pieces
from pipeassess.model.arrays import Floats, Ints, Mask, factorize, lowest_by

# An event with at least one part in this many of its class's probability is always followed.
SAMPLE = 500
LARGE_GROUP = 1000
_SPARE_PIECES = 10


class Assessed(NamedTuple):
    """By feature, at the start of one year."""

    safe: Floats
    burst: Floats
    failing: Floats
    worst: Worst


@dataclass(frozen=True)
class Followed:
    """Features to assess year by year."""

    defects: Defects
    geometry: Geometry
    growth: Growth
    counted: Mask  # for probabilities; the others are here for their pressures, or as neighbours
    safe_today: Floats
    repaired_in: Floats
    stands_for: Floats


def shortlist(line: Followed, first: Assessed, last: Assessed) -> Followed:
    """Features are compared within classes that are repaired in the same year, so repairs change nothing."""
    geometry = line.geometry
    batch = factorize(np.nan_to_num(line.repaired_in, nan=-1))[1]
    # Pressures only fall, so a feature that ends above where another begins is never the lowest.
    lowest = last.safe <= lowest_by(batch, first.safe, batch.max() + 1)[batch]
    events = Events.of(line.counted, geometry.group)
    chance = np.ones(len(batch))
    share = np.fmax(*(_shares(end.failing, line.counted, geometry.group, batch) for end in (first, last)))
    of_events = np.minimum(events.worst(np.where(np.isnan(share), 1, share * SAMPLE)), 1)
    chance[events.rows] = of_events[events.event]
    sampled = np.zeros(len(batch), bool)
    sampled[events.rows] = _sampled(of_events)[events.event]
    kept = lowest | sampled

    large = (geometry.group >= 0) & (np.bincount(geometry.group + 1)[geometry.group + 1] > LARGE_GROUP)
    # In a large group, only those that end likelier to burst than another is to fail today need neighbours.
    rivals = Events.of(large & line.counted, geometry.group, batch)
    leading = large & lowest
    leading[rivals.rows] |= ~(last.burst[rivals.rows] < rivals.worst(first.failing)[rivals.event])
    pieces = geometry.combinations.pieces
    reach = _reach_near(pieces, leading & kept, (first.worst, last.worst))
    pieces = _within(pieces, np.where(_holds(pieces, kept & ~large), pieces.reach, reach))
    needed = kept.copy()
    needed[pieces.member] = needed[geometry.facing[1][kept[geometry.facing[0]]]] = True
    if geometry.profiled:
        needed[geometry.profiled.rows] = True
    rows = np.flatnonzero(needed)
    return Followed(
        line.defects.take(rows),
        _renumbered(geometry, pieces, needed),
        line.growth.take(rows),
        sampled[rows],
        line.safe_today[rows],
        line.repaired_in[rows],
        1 / np.maximum(chance[rows], 1e-300),
    )


def _shares(values: Floats, counted: Mask, group: Ints, batch: Ints) -> Floats:
    """Of the total of each class."""
    events = Events.of(counted, group, batch)
    of_event = np.zeros(events.count, np.intp)
    of_event[events.event] = batch[events.rows]
    totals = np.bincount(of_event, np.nan_to_num(events.worst(values)), batch.max() + 1)
    return values / np.maximum(totals, 1e-300)[batch]


def _sampled(chance: Floats) -> Mask:
    """Evenly spaced picks along the running sum, which take each event with its own chance."""
    return (np.diff(np.floor(np.cumsum(chance * (chance < 1)) + 0.5), prepend=0) > 0) | (chance >= 1)


def _holds(pieces: Pieces, wanted: Mask) -> Mask:
    """The pieces from which a combination can take in a wanted feature."""
    number = np.arange(len(pieces))
    holding = np.where(pieces.greatest(wanted[pieces.member]), number, len(pieces))
    return np.minimum.accumulate(holding[::-1])[::-1] <= number + pieces.reach


def _reach_near(pieces: Pieces, wanted: Mask, ends: tuple[Worst, Worst]) -> Ints:
    """Far enough to search round wanted features and what governs them at either end; negative elsewhere."""
    own = np.flatnonzero(pieces.greatest(wanted[pieces.member]))
    stop = np.full(len(pieces), -1)
    governing = [(end.first[rows], end.last[rows]) for end in ends for rows in [wanted & (end.first >= 0)]]
    for low, high in [(own, own), *governing]:
        np.maximum.at(stop, np.maximum(low - _SPARE_PIECES, 0), high + _SPARE_PIECES)
    return np.minimum(np.maximum.accumulate(stop) - np.arange(len(pieces)), pieces.reach)


def _within(pieces: Pieces, reach: Ints) -> Pieces:
    """Without the pieces that no combination of the new reach holds."""
    number = np.arange(len(pieces))
    kept = np.maximum.accumulate(number + reach) >= number
    members, counts = np.repeat(kept, pieces.member_counts), pieces.member_counts[kept]
    return Pieces(
        pieces.member[members],
        np.cumsum(counts) - counts,
        None if pieces.side is None else pieces.side[members],
        pieces.start_mm[kept],
        pieces.end_mm[kept],
        np.maximum(reach[kept], 0),
        pieces.pipe.take(kept),
        rows_of(pieces.relief, members),
    )


def _renumbered(geometry: Geometry, pieces: Pieces, needed: Mask) -> Geometry:
    number, (own, other), profiled = np.cumsum(needed) - 1, geometry.facing, geometry.profiled
    both = needed[own] & needed[other]
    return replace(
        geometry,
        rated=geometry.rated[needed],
        group=geometry.group[needed],
        combinations=Combinations(replace(pieces, member=number[pieces.member])),
        facing=(number[own[both]], number[other[both]]),
        profiled=profiled and replace(profiled, rows=number[profiled.rows]),
    )
