"""Neighbouring features to chains of pieces, by DNV's projection lines or by a box rule."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pipeassess.assess.criteria.defects import WEAKER, Defects, compact, rows_of
from pipeassess.assess.features.boxes import SLACK_DEG, SLACK_MM, Boxes, neighbour_groups, segment_starts
from pipeassess.model.arrays import Floats, Ints, Mask, changes, turn_between
from pipeassess.model.flags import Surface
from pipeassess.model.parallel import in_threads
from pipeassess.model.settings.setting_types import Spacing

LONGEST_COMBINATION_IN_SHELLS = 200
# BS 7910, as the POP report gives it: a narrower angle than DNV's, and no shallow flaws.
BS7910_SHALLOWEST, _BS7910_ANGLE = 0.2, 3 / np.pi


class Steps(NamedTuple):
    """Parts of features, each `relief` deeper than its feature's box."""

    row: Ints
    start_mm: Floats
    end_mm: Floats
    relief: Any

    @classmethod
    def whole(cls, boxes: Boxes, rows: Ints) -> "Steps":
        return cls(rows, boxes.start_mm[rows], boxes.end_mm[rows], 0.0)

    def take(self, index: Any) -> "Steps":
        return Steps(self.row[index], self.start_mm[index], self.end_mm[index], rows_of(self.relief, index))

    def joined(self, other: "Steps") -> "Steps":
        return Steps(
            np.append(self.row, other.row),
            np.append(self.start_mm, other.start_mm),
            np.append(self.end_mm, other.end_mm),
            np.append(np.broadcast_to(self.relief, len(self.row)), other.relief),
        )


@dataclass(frozen=True)
class Pieces:
    """Merged stretches of metal loss. A combination is any consecutive pieces of one chain."""

    member: Ints  # feature rows, piece by piece; a feature is in a piece on each line that takes it
    first_member: Ints
    side: Ints | None  # each member's surface, where depths can stack
    start_mm: Floats
    end_mm: Floats
    reach: Ints  # how many later pieces a combination from this one may hold
    pipe: Defects
    relief: Any = 0.0  # of members that are steps of a profile

    def __len__(self) -> int:
        return len(self.start_mm)

    @property
    def member_counts(self) -> Ints:
        return np.diff(self.first_member, append=len(self.member))

    def greatest(self, of_members: Any) -> Any:
        return (
            np.maximum.reduceat(of_members, self.first_member)
            if np.ndim(of_members) and len(self)
            else of_members
        )

    def depth(self, of_members: Floats) -> Floats:
        """The greatest depth, or the sum of the greatest on each side of the wall."""
        if np.ndim(self.relief):
            of_members = np.clip(of_members + self.relief, 0, 1)
        deepest = self.greatest(of_members)
        if self.side is None:
            return deepest
        inner, outer = (
            self.greatest(of_members * (self.side == side)) for side in (Surface.INTERNAL, Surface.EXTERNAL)
        )
        return np.minimum(np.maximum(deepest, inner + outer), 1)


def find_interaction(
    rule: str | Spacing, defects: Defects, boxes: Boxes, surface: Ints, chosen: Mask, steps: Steps | None
) -> tuple[Ints, Pieces]:
    """Each feature's group (-1 for none), and the pieces of all groups of two or more."""
    rows = boxes.by_start(chosen)
    pipe = defects.take(rows)
    if isinstance(rule, Spacing):
        reach_mm = rule.axial.in_mm(pipe.wall_mm)
        reach_deg = rule.circumferential.in_mm(pipe.wall_mm) / (np.pi * pipe.od_mm) * 360
    else:
        reach_mm, reach_deg = 2 * pipe.shell_mm, 360 * np.sqrt(pipe.wall_mm / pipe.od_mm)
        reach_deg = reach_deg * (_BS7910_ANGLE if rule == "bs7910" else 1)
    group = neighbour_groups(boxes.take(rows), compact(reach_mm), compact(reach_deg))
    shared = np.bincount(group) > 1
    kept = np.flatnonzero(shared[group])
    kept = kept[np.argsort(group[kept], kind="stable")]
    rows, group = rows[kept], (np.cumsum(shared) - 1)[group[kept]]
    group_of = np.full(len(boxes), -1)
    group_of[rows] = group
    reach = rows_of(reach_mm, kept), 360.0 if isinstance(rule, Spacing) else rows_of(reach_deg, kept)
    if isinstance(rule, Spacing) or not len(rows):
        entries: Ints = np.arange(len(rows))
        opens_piece = opens_chain = changes(group)
    else:
        entries, opens_piece, opens_chain = _project(boxes.take(rows), group, *reach)
    parts = Steps.whole(boxes, rows[entries])
    if steps and (grouped := group_of[steps.row] >= 0).any():
        finer, opens = _stepwise(boxes, rows, group_of, reach, steps.take(grouped))
        parts = parts.joined(finer)
        opens_piece, opens_chain = map(np.append, (opens_piece, opens_chain), opens)
    side = surface[parts.row]
    stacks = (side == Surface.INTERNAL).any() and (side == Surface.EXTERNAL).any()
    return group_of, _pieces(defects, parts, side if stacks else None, opens_piece, opens_chain)


def _stepwise(
    boxes: Boxes, rows: Ints, group_of: Ints, reach: tuple[Any, Any], steps: Steps
) -> tuple[Steps, list[Mask]]:
    """The groups that hold a profile once more, so that its deep part meets its neighbours where it lies."""
    plain = rows[np.isin(group_of[rows], group_of[steps.row]) & ~np.isin(rows, steps.row)]
    parts = Steps.whole(boxes, plain).joined(steps)
    parts = parts.take(np.lexsort((parts.start_mm, group_of[parts.row])))
    place = np.zeros(len(boxes), np.intp)
    place[rows] = np.arange(len(rows))
    entries, *opens = _project(
        replace(boxes.take(parts.row), start_mm=parts.start_mm, end_mm=parts.end_mm),
        np.cumsum(changes(group_of[parts.row])) - 1,
        *(rows_of(values, place[parts.row]) for values in reach),
    )
    return parts.take(entries), opens


def _project(boxes: Boxes, group: Ints, reach_mm: Any, reach_deg: Any) -> tuple[Ints, Mask, Mask]:
    """The boxes on each line, chain by chain, and which of them open a piece and a chain."""
    first = segment_starts(group)
    spacing, reach = (
        np.maximum.reduceat(v, first)[group] if np.ndim(v) else v for v in (reach_deg, reach_mm)
    )
    # Groups are laid end to end with room between, so that one running maximum serves them all.
    span = np.maximum.reduceat(boxes.end_mm, first) - boxes.start_mm[first] + 2 * np.max(reach)
    shift = (np.cumsum(span) - span - boxes.start_mm[first])[group]
    start, end = boxes.start_mm + shift, boxes.end_mm + shift

    def on_line(number: int) -> tuple[Ints, Mask, Mask]:
        angle = number * spacing
        near = np.abs(turn_between(boxes.centre_deg, angle)) <= boxes.half_deg + spacing + SLACK_DEG
        taken = np.flatnonzero(near & (angle < 360 - SLACK_DEG))
        gap = start[taken] - np.append(-np.inf, np.maximum.accumulate(end[taken]))[:-1]
        return taken, gap > SLACK_MM, gap > rows_of(reach, taken) + SLACK_MM

    lines = in_threads(on_line, range(int(np.ceil(360 / np.min(spacing)))))
    entries, opens_piece, opens_chain = map(np.concatenate, zip(*lines, strict=True))
    # Neighbouring lines often take the same boxes; a sum of random tags finds the repeats.
    chain_first = np.flatnonzero(opens_chain)
    sizes = np.diff(chain_first, append=len(entries))
    tags = np.random.default_rng(0).integers(0, 2**63, len(boxes), np.uint64)
    wanted = np.zeros(len(sizes), bool)
    several = np.flatnonzero(sizes > 1)
    wanted[several[np.unique(np.add.reduceat(tags[entries], chain_first)[several], return_index=True)[1]]] = (
        True
    )
    keep = np.repeat(wanted, sizes)
    return entries[keep], opens_piece[keep], opens_chain[keep]


def _pieces(
    defects: Defects, parts: Steps, side: Ints | None, opens_piece: Mask, opens_chain: Mask
) -> Pieces:
    member, first = parts.row, np.flatnonzero(opens_piece)

    def over_members(combine: np.ufunc, values: Any) -> Any:
        return combine.reduceat(values[member], first) if np.ndim(values) else values

    pipe = Defects(
        **{name: compact(over_members(weaker, getattr(defects, name))) for name, weaker in WEAKER.items()}
    )
    pipe = pipe.but(spread=compact(over_members(np.maximum, defects.spread)))
    if np.any(pipe.loaded):
        pipe = pipe.but(width_mm=over_members(np.add, defects.width_mm))
    start, end = parts.start_mm[first], np.maximum.reduceat(parts.end_mm, first)
    chain = np.cumsum(opens_chain[first]) - 1
    chain_first = segment_starts(chain)
    chain_last = np.append(chain_first[1:], len(first))[: len(chain_first)] - 1
    span = end[chain_last] - start[chain_first] + 1
    shift = (np.cumsum(span) - span - start[chain_first])[chain]
    furthest = (
        np.searchsorted(
            end + shift, start + shift + LONGEST_COMBINATION_IN_SHELLS * pipe.shell_mm + SLACK_MM, "right"
        )
        - 1
    )
    reach = np.maximum(np.minimum(furthest, chain_last[chain]) - np.arange(len(first)), 0)
    return Pieces(member, first, side, start, end, reach, pipe, parts.relief)
