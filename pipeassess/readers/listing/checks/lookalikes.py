"""What an unused column's cells look like. A test speaks only if the result would be worse."""

import re
from collections.abc import Callable

import numpy as np

from pipeassess.model.arrays import Floats, Mask, distinct, or_else
from pipeassess.model.text import first_few
from pipeassess.readers.columns.comments import names_damage, where_text
from pipeassess.readers.columns.contents import are_answers, are_surfaces
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.listing.checks.pipe_lookalikes import PIPE_LOOKALIKES
from pipeassess.readers.listing.checks.unused_column import ROUNDING, Unused
from pipeassess.readers.listing.sheets.row_types import Row

_FIELD_SCATTER = 0.10
_CLUSTER_REACH_M = 3.0
_MOST_TYPES, _MOST_SUSPECTS = 20, 200


def _damage(column: Unused) -> str:
    if not np.isnan(column.values).all() or column.subject in ("pipe", "status"):
        return ""
    named = names_damage(column.cells)
    if named.all() and len(column.rows) > 2 and len(column.cells.unique()) == 1:
        # One text all the way down describes the run, as "MFL and deformation" does.
        return ""
    unsuspected = column.rows.is_metal_loss | (column.rows.classes == Row.UNRECOGNISED)
    where = column.on_rows(named & unsuspected)
    return where and f"names a dent, crack or other damage {where}"


def _depth(column: Unused) -> str:
    rows, per_mm = column.rows, column.factor("length")
    is_depth = column.subject == "depth" and (per_mm or 0) < 100
    if not (is_depth or (column.subject == "anything" and column.factor("percent"))):
        return ""
    wall = or_else(rows["wall_mm"], np.fmax.reduce(column.run["wall_mm"], initial=column.line["wall_mm"]))
    listed = or_else(rows["depth_ratio"], rows["depth_mm"] / wall)
    highest = np.fmax.reduce(column.values, initial=0)
    ratio = column.values * per_mm / wall if per_mm else column.values / (100 if highest > 1 else 1)
    both = rows.is_metal_loss & ~np.isnan(ratio + listed)
    if not is_depth and not (both.sum() > 4 and highest <= 100 and _rise_together(ratio[both], listed[both])):
        return ""
    margin = _FIELD_SCATTER if "measured" in header_words(column.header).ideas else ROUNDING
    of_loss = rows.is_metal_loss | (rows.classes == Row.UNRECOGNISED)
    deeper = of_loss & (ratio > np.nan_to_num(listed) + margin) & (ratio <= 1.5)
    if "cluster" in header_words(column.header).ideas:
        depths = or_else(column.run["depth_ratio"], column.run["depth_mm"] / column.run["wall_mm"])
        deeper = _unexplained(
            deeper,
            ratio - listed,
            lambda row: (depths[_metal_loss_near(column, row, _CLUSTER_REACH_M)] > ratio[row] - margin).any(),
        )
    where = column.on_rows(deeper)
    return where and f"gives a greater depth than the one assessed {where}"


def _rise_together(first: Floats, second: Floats) -> bool:
    return bool(first.std() > 0 and second.std() > 0 and np.corrcoef(first, second)[0, 1] > 0.8)


def _length(column: Unused) -> str:
    rows, per_mm = column.rows, column.factor("length")
    if column.subject != "length" or not per_mm:
        return ""
    lengths = column.values * per_mm
    longer = rows.is_metal_loss & (lengths > 1.1 * rows["length_mm"] + 3)

    def is_spanned(row: int) -> bool:
        near = _metal_loss_near(column, row, lengths[row] / 1000)
        starts = column.run["distance_m"][near] * 1000
        ends = starts + column.run["length_mm"][near]
        return bool(np.fmax.reduce(ends, initial=0) - starts.min(initial=np.inf) > 0.7 * lengths[row])

    where = column.on_rows(_unexplained(longer, lengths - rows["length_mm"], is_spanned))
    return where and f"gives a greater length than the one assessed {where}"


def _metal_loss_near(column: Unused, row: int, reach_m: float) -> Mask:
    return column.run.is_metal_loss & (
        np.abs(column.run["distance_m"] - column.rows["distance_m"][row]) <= reach_m
    )


def _unexplained(suspects: Mask, excess: Floats, is_explained: Callable[[int], bool]) -> Mask:
    """A cluster's size on a member's row is no doubt if the other members are listed. The worst are tried."""
    rows, found = np.flatnonzero(suspects), np.zeros(len(suspects), bool)
    for row in rows[np.argsort(-excess[rows])[:_MOST_SUSPECTS]]:
        found[row] = not is_explained(row)
    return found


def _type(column: Unused) -> str:
    rows = column.rows
    if column.subject not in ("anything", "text") or not np.isnan(column.values).all():
        return ""
    if not rows.is_metal_loss.any() or where_text(rows.text("type"), ".")[rows.is_metal_loss].any():
        return ""
    texts = [text for text in distinct(column.cells.filter(rows.is_data))[0] if text.strip()]
    are_words = all(re.fullmatch(r"\D{2,40}", text) for text in texts)
    if not (1 < len(texts) <= _MOST_TYPES and are_words) or are_surfaces(texts) or are_answers(texts):
        return ""
    if where_text(column.cells, r"\S")[rows.is_metal_loss].mean() < 0.9:
        return ""
    return f"may say what each row is ({first_few(texts, 3)}), and all were taken as corrosion"


def _status(column: Unused) -> str:
    starts = column.rows.classes == Row.REPAIR_START
    if not starts.any() or column.subject not in ("status", "text", "anything"):
        return ""
    where = column.on_rows(starts & where_text(column.cells, WORDS["comments"]["no_repair"]))
    return where and f"says that a repair may not be in place {where}"


def _width(column: Unused) -> str:
    rows, filled = column.rows, column.values > 0
    if (
        column.subject != "anything"
        or column.run.has("width_mm")
        or column.run.has("width_deg")
        or (column.unit and not column.factor("length"))
    ):
        return ""
    sized = rows.is_metal_loss & (rows["length_mm"] > 0)
    if not sized.any() or filled[sized].mean() < 0.95 or filled[rows.classes == Row.WELD].any():
        return ""
    values = column.values[sized]
    ratio = np.median(values / rows["length_mm"][sized])
    is_count = len(values) > 1 and (np.diff(values) > 0).all() and not column.unit
    near = any(
        0.25 < ratio * per_mm < 8
        for per_mm in ([column.factor("length") or 1.0] if column.unit else [1.0, 25.4])
    )
    return "looks like the widths, which are missing" if near and not is_count else ""


def _tolerance(column: Unused) -> str:
    if (
        column.subject != "anything"
        or column.run.has("tolerance_ratio")
        or np.isnan(column.line["tolerance_ratio"])
    ):
        return ""
    values, others = column.few(), column.rows.is_data & ~column.rows.is_anomaly
    of_features = column.factor("percent") or (
        not column.unit and others.any() and np.isnan(column.values[others]).all()
    )
    suspect = of_features and len(values) and (values % 5 == 0).all() and 10 < values.max() <= 35
    return "looks like depth tolerances above the usual 10 %" if suspect else ""


LOOKALIKES: dict[str, Callable[[Unused], str]] = {
    "comment": _damage,
    "depth": _depth,
    "length": _length,
    **PIPE_LOOKALIKES,
    "width": _width,
    "tolerance": _tolerance,
    "type": _type,
    "description": _status,
}
