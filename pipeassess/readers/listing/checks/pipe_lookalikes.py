"""Whether an unused column seems to describe weaker pipe than was assessed."""

import re
from collections.abc import Callable

import numpy as np

from pipeassess.model.arrays import or_else
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.text import first_few
from pipeassess.readers.columns.cells.pipe import FACTOR_OF_CLASS, grade_in, wall_of_size_mm
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.vocabulary import UNITS
from pipeassess.readers.listing.checks.unused_column import ROUNDING, Unused
from pipeassess.readers.listing.sheets.rows import WEAKER_IF_LARGER

_MILL_TOLERANCE = 0.125
_DESIGN_FACTORS = (0.3, 0.4, 0.5, 0.6, 0.67, 0.72, 0.8)


def _wall(column: Unused) -> str:
    named, has_column = column.subject == "wall", column.run.has("wall_mm")
    if not (named or (column.subject == "anything" and not has_column)) or (
        column.unit and not column.factor("length")
    ):
        return ""
    values = column.values[column.values > 0] if named else column.few()
    if not len(values):
        return ""
    per_mm = column.factor("length") or (25.4 if values.max() < 2 else 1.0)
    walls, used = values * per_mm, column.line["wall_mm"]
    if not (walls.min() >= 2 or (named and has_column)) or walls.max() > 80:
        return ""
    if has_column:
        is_minimum = header_words(column.header).ideas & {"minimum", "design"}
        thinner = (column.values > 0) & (
            column.values * per_mm < (1 - _MILL_TOLERANCE) * column.rows["wall_mm"]
        )
        # Some vendors measure the wall at the bottom of the feature.
        lost = or_else(column.rows["depth_ratio"], column.rows["depth_mm"] / column.rows["wall_mm"])
        thinner &= ~(np.abs(column.values * per_mm / column.rows["wall_mm"] - (1 - lost)) < 2 * ROUNDING)
        where = "" if is_minimum else column.on_rows(thinner)
        return where and f"gives a thinner wall than the one assessed {where}"
    same = np.abs(walls / used - 1) < ROUNDING
    like_walls = bool(column.unit) or same.any() or (values % 1 > 0).any()
    suspect = not same.all() if named else like_walls and 0.3 * used < walls.min() < (1 - ROUNDING) * used
    return (
        f"looks like wall thicknesses ({first_few(f'{v:g}' for v in np.unique(values))})" if suspect else ""
    )


def _design_factor(column: Unused) -> str:
    named = "factor" in header_words(column.header).ideas
    if not (named or (column.subject == "anything" and not column.unit)) or column.run.has("design_factor"):
        return ""
    values = column.few() / (100 if column.unit else 1)
    lower = (
        len(values) and np.isin(values, _DESIGN_FACTORS).all() and values.min() < column.line["design_factor"]
    )
    return "looks like design factors below the one used" if lower else ""


def _class_location(column: Unused) -> str:
    if column.subject != "class_location" or column.run.has("design_factor"):
        return ""
    by_text = column.by_text(lambda text: float(found[0]) if (found := re.search(r"[1-4]", text)) else np.nan)
    lower = [number for number, factor in FACTOR_OF_CLASS.items() if factor < column.line["design_factor"]]
    where = column.on_rows(np.isin(or_else(column.values, by_text), lower))
    return where and f"gives a class whose design factor is below the one used {where}"


def _weaker_than_title(name: str, dimension: str) -> Callable[[Unused], str]:
    """A column that gives the title block's value for some pipe, and a worse one for other pipe."""
    sign = 1 if name in WEAKER_IF_LARGER else -1

    def test(column: Unused) -> str:
        if (
            column.subject not in ("anything", "pipe")
            or column.run.has(name)
            or np.isnan(used := column.line[name])
        ):
            return ""
        values = column.few()
        if column.unit and not column.factor(dimension):
            return ""
        for factor in set(UNITS[dimension].values()):
            excess = sign * (values * factor / used - 1)
            if (np.abs(excess) < 0.005).any() and (excess > ROUNDING).any() and (np.abs(excess) < 1).all():
                return "agrees with the title block on some rows, and is worse on others"
        return ""

    return test


def _grade(column: Unused) -> str:
    if column.run.has("smys_mpa") or np.isnan(used := column.line["smys_mpa"]):
        return ""

    def smys_mpa(text: str) -> float:
        # Under any other header, a lone A or B is a class of something else.
        grade = grade_in(text) if len(text) > 1 or column.subject == "pipe" else None
        return GRADES[grade][0] if grade else np.nan

    where = column.on_rows(column.by_text(smys_mpa) < (1 - ROUNDING) * used)
    return where and f"names a weaker grade than the title block {where}"


def _size(column: Unused) -> str:
    if column.run.has("wall_mm"):
        return ""
    where = column.on_rows(column.by_text(wall_of_size_mm) < (1 - ROUNDING) * column.line["wall_mm"])
    return where and f"names a thinner wall than the one assessed {where}"


PIPE_LOOKALIKES: dict[str, Callable[[Unused], str]] = {
    "wall": _wall,
    "size": _size,
    "design_factor": _design_factor,
    "class_location": _class_location,
    "od": _weaker_than_title("od_mm", "length"),
    "maop": _weaker_than_title("maop_mpa", "pressure"),
    "smys": _weaker_than_title("smys_mpa", "pressure"),
    "grade": _grade,
}
