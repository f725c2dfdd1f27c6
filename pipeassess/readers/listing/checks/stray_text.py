"""What a title block, a footnote or a weld's comment says in passing, where it is worse than what is used."""

import re
from collections.abc import Iterable, Iterator
from textwrap import shorten

import numpy as np
import pyarrow.compute as pc

from pipeassess.model.arrays import distinct
from pipeassess.model.checks import Check
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.settings.fields import Settings
from pipeassess.readers.columns.cells.pipe import FACTOR_OF_CLASS, grade_in, walls_named_mm
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.listing.checks.pipe import UNDER_SECTIONS
from pipeassess.readers.listing.checks.unused_column import ROUNDING
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.workbook import Run

_PATTERNS = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in WORDS["stray_text"].items()}
_LESS, _LOWEST_FACTOR, _LONGEST_QUOTE = 1 - ROUNDING, 0.25, 90


def check_stray_text(
    run: Run, summaries: list[list[str]], rows: Rows, line: dict[str, float], settings: Settings
) -> Iterator[Check]:
    """`summaries` are the rows of the sheets that list nothing. `line` is NaN for what the user has given."""
    titles = [text for one in run.sheets for text in _joined(one.layout.grid.head[: one.layout.header_row])]
    footnotes = [text for sheet in run.sheets for text in sheet.footnotes]
    remarks = footnotes + _weld_comments(rows)
    everywhere = titles + remarks + _joined(summaries)
    factor, smys, wall = _least_used(rows, line, settings)
    tolerance = np.nan if rows.has("tolerance_ratio") else line["tolerance_ratio"]
    # A stated factor answers for the class location.
    is_stated = rows.has("design_factor") or any(np.isfinite(_design_factor(text)) for text in everywhere)
    factor_in = _design_factor if is_stated else _factor_of_class

    yield from _doubt(
        (text for text in everywhere if factor_in(text) < _LESS * factor),
        f"implies a design factor below the {factor:g} that is used",
        "Give --design-factor",
    )
    yield from _doubt(
        (text for text in titles + footnotes if _LESS * _tolerance(text) > tolerance),
        "gives a wider depth tolerance than is used",
        "Give --depth-tolerance",
    )
    yield from _doubt(
        (text for text in remarks if _smys_mpa(text) < _LESS * smys),
        "names a weaker grade than is used",
        f"Give that pipe's grade {UNDER_SECTIONS}",
    )
    yield from _doubt(
        (text for text in remarks if _wall_mm(text) < _LESS * wall),
        "names a thinner wall than is used",
        f"Give that pipe's wall {UNDER_SECTIONS}",
    )
    yield from _doubt(
        filter(_PATTERNS["leak"].search, titles + footnotes),
        "tells of a leak",
        "Put that in the comment of its feature",
    )
    yield from _doubt(
        filter(_PATTERNS["no_data"].search, titles + footnotes),
        "says that part of the line has no data",
        "Mark that stretch with rows of type 'no data start' and 'no data end'",
    )


def _doubt(texts: Iterator[str], fault: str, remedy: str) -> Iterator[Check]:
    if text := next(texts, ""):
        detail = f"The listing says '{shorten(text, _LONGEST_QUOTE)}', which {fault}."
        yield Check("stray_text", "failed", detail, f"{remedy}, or give --ignore stray_text.")


def _least_used(rows: Rows, line: dict[str, float], settings: Settings) -> Iterator[float]:
    """The design factor, SMYS and wall. Where sections give one, the user has seen to it, and it is NaN."""
    given_smys = settings.smys_mpa or (GRADES[settings.grade][0] if settings.grade else None)
    for name, given in (
        ("design_factor", settings.design_factor),
        ("smys_mpa", given_smys),
        ("wall_mm", None),
    ):
        if any(getattr(one, name) or (name == "smys_mpa" and one.grade) for one in settings.sections):
            yield np.nan
        else:
            yield given or (float(np.fmin.reduce(rows[name])) if rows.has(name) else line[name])


def _joined(rows: Iterable[list[str]]) -> list[str]:
    return [" ".join(filter(None, cells)) for cells in rows]


def _weld_comments(rows: Rows) -> list[str]:
    """A fitting's comment gives its own wall and grade."""
    texts = rows.text("comment").filter(rows.classes == Row.WELD)
    return distinct(
        texts.filter(pc.match_substring_regex(texts, WORDS["stray_text"]["any"], ignore_case=True))
    )[0]


def _numbers(name: str, text: str) -> list[float]:
    """Those that follow the label, as in `0.72 / 0.5`."""
    after = " ".join(
        value for found in _PATTERNS[name].finditer(text) for value in found.groupdict("").values()
    )
    return [float(number.replace(",", ".")) for number in re.findall(r"\d*[.,]?\d+", after)]


def _design_factor(text: str) -> float:
    """A safety factor may be its reciprocal."""
    stated = (1 / number if number > 1 else number for number in _numbers("design_factor", text))
    return min((factor for factor in stated if factor >= _LOWEST_FACTOR), default=np.inf)


def _factor_of_class(text: str) -> float:
    return FACTOR_OF_CLASS.get(max(_numbers("class_location", text), default=1), np.inf)


def _tolerance(text: str) -> float:
    return next((number / 100 if number >= 1 else number for number in _numbers("tolerance", text)), 0.0)


def _smys_mpa(text: str) -> float:
    grade = grade_in(text) if len(text) > 1 and not text.isdigit() else None
    return GRADES[grade][0] if grade else np.inf


def _wall_mm(text: str) -> float:
    after = " ".join(found["values"] for found in _PATTERNS["wall"].finditer(text))
    return min(walls_named_mm(after), default=np.inf)
