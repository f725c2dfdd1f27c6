"""Line-wide facts from the rows above a header, or from a summary sheet."""

import datetime as dt
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from pipeassess.model.inputs import Stated
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import GRADES, parse_grade
from pipeassess.model.quantities.units import MM_PER_INCH, parse_quantity
from pipeassess.model.text import words
from pipeassess.readers.columns.cells.pipe import grade_by_number
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.words.vocabulary import (
    BLANKS,
    WORDS,
    Meaning,
    dimension_of,
    fields_of,
    meanings,
)
from pipeassess.readers.forms.grid import Grid

# Below 14 in, a pipe is wider than its nominal size.
_OD_OF_NOMINAL_IN = {2: 2.375, 3: 3.5, 4: 4.5, 5: 5.563, 6: 6.625, 8: 8.625, 10: 10.75, 12: 12.75}
_RANK_OF_PLAIN_DATE = fields_of("title")["inspection_date"]["names"].index("date") + 1
HIGHEST_DESIGN_FACTOR = 0.8
NO_MARGIN = (
    f"is above {HIGHEST_DESIGN_FACTOR}, the most that any code allows; give --design-factor if it is right"
)
_NOT_OF_THE_PIPE = ("name", "inspection_date")
_DATE_FORMS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y", "%d %m %Y", "%m %d %Y")


def read_title(
    layout: Layout, summaries: Sequence[Grid], decimal: str | None, notes: Notes
) -> dict[str, Stated]:
    """The listing's own title block wins over a summary sheet."""
    stated: dict[str, Stated] = {}
    blocks = [(layout.grid.head[: layout.header_row], "title block")]
    settled: set[str] = set()
    for rows, place in blocks + [(grid.head, f"sheet '{grid.sheet}'") for grid in summaries]:
        found: dict[str, list[tuple[int, Stated]]] = {}
        for meaning, label, (text, *more) in _labelled_values(rows):
            if meaning.field in settled or (meaning.field == "inspection_date" and _is_of_other_days(place)):
                continue
            try:
                value = _parse(meaning, label, text, decimal, notes)
                first = Stated(value, text, place)
                entries = [first, *_rivals(first, meaning, label, more, decimal)]
                found.setdefault(meaning.field, []).extend((meaning.rank, entry) for entry in entries)
            except ValueError as error:
                # A title that sums up a column, as "9.5 / 12.7 mm" does, is not needed.
                if re.search(r"\d", text) and not (meaning.field == "wall" and layout.has("wall")):
                    notes.warn(f"'{label}' in the {place} is not used: {str(error).rstrip('.')}.")
        for name, ranked in found.items():
            best = [entry for rank, entry in ranked if rank == min(rank for rank, _ in ranked)]
            if name == "inspection_date":
                best = [entry for entry in best if str(entry.value.year) in (layout.grid.sheet or "")] or best
            if len({entry.value for entry in best}) == 1:
                stated[name] = best[0]
                if name == "inspection_date" and min(rank for rank, _ in ranked) == _RANK_OF_PLAIN_DATE:
                    notes.assume(f"The date in the {place}, {best[0].value}, is taken as that of the run.")
            elif name != "name":
                values = ", ".join(dict.fromkeys(entry.text for entry in best))
                notes.warn(f"The {place} gives several values of {name} ({values}), so none is used.")
        settled |= stated.keys() | (found.keys() - set(_NOT_OF_THE_PIPE))
    return stated


def _is_of_other_days(place: str) -> bool:
    return bool(re.search(WORDS["sheets"]["other_days"], words(place)))


def _rivals(
    first: Stated, meaning: Meaning, label: str, texts: list[str], decimal: str | None
) -> Iterator[Stated]:
    """The other values under one label, without those that give the first again in another unit."""
    unit = re.sub(r"^[\d\s.,]*", "", first.text)
    for text in texts if meaning.field not in _NOT_OF_THE_PIPE else ():
        with suppress(ValueError):
            is_bare = meaning.field != "grade" and text[-1].isdigit()
            value = _parse(meaning, label, f"{text} {unit}".strip() if is_bare else text, decimal, Notes())
            low, high = sorted(GRADES[v][0] if meaning.field == "grade" else v for v in (value, first.value))
            if 1.01 * low < high < 4 * low:
                yield Stated(value, text, first.where)


def _labelled_values(rows: list[list[str]]) -> Iterator[tuple[Meaning, str, list[str]]]:
    for number, cells in enumerate(rows):
        for index, cell in enumerate(cells):
            label, *inline = (part.strip() for part in re.split(r"[:=]", cell, maxsplit=1))
            meaning = next((m for m in meanings("title", label) if not m.partial), None)
            if meaning is None:
                continue
            if values := _values_in(meaning, inline + cells[index + 1 :]):
                at = index if any(inline) else next(i for i in range(index + 1, len(cells)) if cells[i])
                yield meaning, label, [*values, *_continued(meaning, rows[number + 1 :], index, at)]
            elif not inline and sum(map(bool, cells)) > 1 and meaning.field != "name":
                # A table with its labels across the top.
                for below in rows[number + 1 :]:
                    if index >= len(below) or not below[index] or not _is_value(meaning, below[index]):
                        break
                    yield meaning, label, [below[index]]


def _values_in(meaning: Meaning, cells: list[str]) -> list[str]:
    """The values up to the next label, each with the unit that a cell beside it may hold."""
    texts = [text for text in cells if text.casefold() not in BLANKS and text != ":"]
    values: list[str] = []
    unit_ahead = ""
    for text in texts:
        if dimension_of("title", meaning.field, text.strip("[]().").casefold()):
            if values:
                values[-1] += f" {text.strip('[]')}" * values[-1][-1].isdigit()
            else:
                unit_ahead = f" {text.strip('[]()')}"
        elif _is_value(meaning, text):
            values.append(text + unit_ahead * text[-1].isdigit())
        else:
            break
    return values


def _continued(meaning: Meaning, rows: list[list[str]], label_index: int, value_index: int) -> Iterator[str]:
    """Values below a label's own, on rows that have no label."""
    for cells in rows:
        if any(cells[label_index:value_index]) or not any(cells[value_index : value_index + 1]):
            return
        if not (values := _values_in(meaning, cells[value_index:])):
            return
        yield from values


def _is_value(meaning: Meaning, text: str) -> bool:
    if meanings("title", re.split(r"[:=]", text)[0]):
        return False
    return meaning.field in ("name", "grade") or bool(re.search(r"\d", text))


def _parse(meaning: Meaning, label: str, text: str, decimal: str | None, notes: Notes) -> Any:
    if meaning.field == "name":
        return text
    if meaning.field == "grade":
        return grade_by_number(text) or parse_grade(text)
    if meaning.field == "inspection_date":
        return parse_date(text)
    if meaning.field == "design_factor":
        if not re.fullmatch(r"0?[.,]\d*[1-9]\d*|1([.,]0*)?", text):
            raise ValueError(f"'{text}' is not a factor between 0 and 1")
        if (factor := float(text.replace(",", "."))) > HIGHEST_DESIGN_FACTOR:
            raise ValueError(f"{factor:g} {NO_MARGIN}")
        return factor
    if meaning.field == "od" and (inches := _nominal_size_in(text)):
        return outside_diameter_mm(inches * MM_PER_INCH, "Pipe size", notes)
    dimension = fields_of("title")[meaning.field]["units"][0]
    # "610 mm (24 in)" gives the same value twice.
    text = re.sub(r"(?<=[^\d\s])\s*\(\s*\d.*\)$", "", text)
    unit = meaning.unit or ("in" if label.casefold() == "nps" else "")
    value = _quantity(
        f"{text} {unit}" if text[-1].isdigit() and "/" not in text else text, dimension, decimal
    )
    return outside_diameter_mm(value, label, notes) if meaning.field == "od" else value


def _nominal_size_in(text: str) -> float | None:
    """`NPS 20` and `DN 500` are both 20 in. Either may be followed by the same size in brackets."""
    size = re.fullmatch(r"(?i)(NPS|DN) ?([1-9]\d*)(\s*\([^/,;]*\))?", text.strip())
    if not size:
        return None
    inches = int(size[2]) / (25 if size[1].upper() == "DN" else 1)
    return inches if inches in _OD_OF_NOMINAL_IN or (inches >= 14 and inches % 2 == 0) else None


def outside_diameter_mm(listed_mm: float, label: str, notes: Notes) -> float:
    inches = round(listed_mm / MM_PER_INCH, 6)
    if inches not in _OD_OF_NOMINAL_IN or re.search(r"(?i)(\b|_)o\.?d(\b|_)|out|ext", label):
        return listed_mm
    actual = _OD_OF_NOMINAL_IN[int(inches)]
    notes.assume(f"'{label}' of {inches:g} in is a nominal size, whose outside diameter is {actual:g} in.")
    return actual * MM_PER_INCH


def _quantity(text: str, dimension: str, decimal: str | None) -> float:
    # 65,000 psi cannot be 65 psi, nor 6,000 kPa 6 kPa; any other 1,234 stays ambiguous.
    thousands = re.fullmatch(r"(?i)[1-9]\d{0,2}([.,])\d{3} ?(psi|kpa)g?", text.strip())
    value = parse_quantity(
        text, dimension, decimal={",": ".", ".": ","}[thousands[1]] if thousands else decimal
    )[0]
    if value <= 0:
        raise ValueError(f"'{text}' is not above zero")
    return value


def parse_date(text: str) -> dt.date:
    plain = " ".join(re.findall(r"[^\W_]+", re.sub(r"[ T]\d\d?:\d\d.*", "", text)))
    forms = _DATE_FORMS[:-1] if "." in text else _DATE_FORMS
    days = set()
    for form in forms:
        with suppress(ValueError):
            days.add(dt.datetime.strptime(plain, form).date())
    if len(days) != 1 or not 1900 < min(days).year < 2200:
        fault = "could be day/month or month/day" if len(days) > 1 else "is not a date"
        raise ValueError(f"'{text}' {fault}; give --inspection-date")
    return days.pop()
