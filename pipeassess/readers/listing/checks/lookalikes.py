"""What an unused column's cells look like. A test speaks only if the result would be worse."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Mask, or_else, to_numpy
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.text import first_few
from pipeassess.readers.columns.values import matches
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.vocabulary import UNITS, WORDS
from pipeassess.readers.listing.remarks import without
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

_FIELD_SCATTER, _ROUNDING = 0.10, 0.02
_MILL_TOLERANCE = 0.125
_DESIGN_FACTORS = (0.3, 0.4, 0.5, 0.6, 0.67, 0.72, 0.8)


@dataclass(frozen=True)
class Unused:
    header: str
    subject: str
    unit: str | None
    cells: pa.Array
    values: Floats  # NaN on the rows that are not data
    rows: Rows
    run: Rows
    # What holds where no column says otherwise, by the names of `Rows`. NaN where it overrides any column.
    line: dict[str, float]

    def factor(self, dimension: str) -> float | None:
        return UNITS[dimension].get(self.unit or "")

    def few(self) -> Floats:
        """Its distinct values, if it has as few as a property of the pipe would."""
        filled = self.values[self.values > 0]
        found = to_numpy(pc.unique(pa.array(filled)))
        return found if len(found) <= min(max(3, len(filled) / 4), 40) else found[:0]

    def on_rows(self, chosen: Mask) -> str:
        return f"on row {first_few(self.rows.source_row[chosen], 3)}" if chosen.any() else ""


def numbers_in(cells: pa.Array) -> Floats:
    try:
        return to_numpy(cells.cast(pa.float64()))
    except pa.ArrowInvalid:
        found = pc.extract_regex(cells, r'^\s*[<>]?(?P<number>-?\d+(?:[.,]\d+)?)\s*(?:%|mm|in|")?\s*$')
        return to_numpy(pc.replace_substring(pc.struct_field(found, 0), ",", ".").cast(pa.float64()))


def _damage(column: Unused) -> str:
    if not np.isnan(column.values).all():
        return ""
    encoded = column.cells.fill_null("").dictionary_encode()
    if len(encoded.dictionary) == 1 and len(column.rows) > 2:
        # One text all the way down describes the run, as "MFL and deformation" does.
        return ""
    named = matches(without(encoded.dictionary, "denial"), WORDS["comments"]["comment_names_damage"])
    unsuspected = column.rows.is_metal_loss | (column.rows.classes == Row.UNRECOGNISED)
    where = column.on_rows(named[to_numpy(encoded.indices)] & unsuspected)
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
    margin = _FIELD_SCATTER if "measured" in header_words(column.header).ideas else _ROUNDING
    of_loss = rows.is_metal_loss | (rows.classes == Row.UNRECOGNISED)
    where = column.on_rows(of_loss & (ratio > np.nan_to_num(listed) + margin) & (ratio <= 1.5))
    return where and f"gives a greater depth than the one assessed {where}"


def _rise_together(first: Floats, second: Floats) -> bool:
    return bool(first.std() > 0 and second.std() > 0 and np.corrcoef(first, second)[0, 1] > 0.8)


def _wall(column: Unused) -> str:
    named, has_column = column.subject == "wall", column.run.has("wall_mm")
    if not (named or (column.subject == "anything" and not has_column)) or (
        column.unit and not column.factor("length")
    ):
        return ""
    values = column.values[column.values > 0] if named and not has_column else column.few()
    if not len(values):
        return ""
    per_mm = column.factor("length") or (25.4 if values.max() < 2 else 1.0)
    walls, used = values * per_mm, column.line["wall_mm"]
    if not (walls.min() >= 2 and walls.max() <= 80):
        return ""
    if has_column:
        is_minimum = "minimum" in header_words(column.header).ideas
        thinner = (column.values > 0) & (
            column.values * per_mm < (1 - _MILL_TOLERANCE) * column.rows["wall_mm"]
        )
        where = "" if is_minimum else column.on_rows(thinner)
        return where and f"gives a thinner wall than the one assessed {where}"
    same = np.abs(walls / used - 1) < _ROUNDING
    like_walls = bool(column.unit) or same.any() or (values % 1 > 0).any()
    suspect = not same.all() if named else like_walls and 0.3 * used < walls.min() < (1 - _ROUNDING) * used
    return (
        f"looks like wall thicknesses ({first_few(f'{v:g}' for v in np.unique(values))})" if suspect else ""
    )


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


def _design_factor(column: Unused) -> str:
    if column.subject != "anything" or column.unit or column.run.has("design_factor"):
        return ""
    values = column.few()
    lower = (
        len(values) and np.isin(values, _DESIGN_FACTORS).all() and values.min() < column.line["design_factor"]
    )
    return "looks like design factors below the one used" if lower else ""


def _weaker_than_title(name: str, dimension: str, sign: int) -> Callable[[Unused], str]:
    """A column that gives the title block's value for some pipe, and a worse one for other pipe."""

    def test(column: Unused) -> str:
        if column.subject != "anything" or column.run.has(name) or np.isnan(used := column.line[name]):
            return ""
        values = column.few()
        for factor in set(UNITS[dimension].values()):
            excess = sign * (values * factor / used - 1)
            if (np.abs(excess) < 0.005).any() and (excess > _ROUNDING).any() and (np.abs(excess) < 1).all():
                return "agrees with the title block on some rows, and is worse on others"
        return ""

    return test


def _grade(column: Unused) -> str:
    if (
        column.run.has("smys_mpa")
        or np.isnan(used := column.line["smys_mpa"])
        or not np.isnan(column.values).all()
    ):
        return ""
    weaker = "|".join(name for name, (smys, _) in GRADES.items() if smys < 0.98 * used and len(name) > 2)
    where = column.on_rows(matches(column.cells, rf"^(api ?5l ?)?({weaker})$")) if weaker else ""
    return where and f"names a weaker grade than the title block {where}"


LOOKALIKES: dict[str, Callable[[Unused], str]] = {
    "comment": _damage,
    "depth": _depth,
    "wall": _wall,
    "width": _width,
    "tolerance": _tolerance,
    "design_factor": _design_factor,
    "od": _weaker_than_title("od_mm", "length", 1),
    "maop": _weaker_than_title("maop_mpa", "pressure", 1),
    "smys": _weaker_than_title("smys_mpa", "pressure", -1),
    "grade": _grade,
}
