"""Which column is which field. No choice between two columns is made silently."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import replace

from pipeassess.model.errors import did_you_mean
from pipeassess.model.text import squash
from pipeassess.readers.columns.column import ABSOLUTE, SECOND_COMMENT, SPARE_WALL, Column, Layout, column_of
from pipeassess.readers.columns.contents import are_surfaces, are_types, contradict
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.type_words import ANOMALY_TAGS, tags_in
from pipeassess.readers.columns.words.vocabulary import (
    BY_WORDS,
    Meaning,
    dimension_of,
    fields_of,
    is_unit,
    meanings,
    readings,
    units_in,
)

# Between two columns for one of these the user must choose. For the others, the choice is only stated.
_DECISIVE = {
    *("distance", "type", "depth", "remaining_wall", "dent_depth", "length", "width", "tolerance"),
    *("wall", "od", "smys", "smts", "grade", "maop", "design_factor"),
}
_DECISIVE_IF_EXACT = {"identification", "feature_id", "joint", "clock", "surface", "internal"}
# The ideas that a header may have, if its cells are to say that it is the type or the surface.
_OF_A_ROW = {
    *("filler", "feature", "component", "type", "class", "description", "name", "number", "loss"),
    *("position", "wall", "surface", "internal", "outside", "centre"),
}


def assign_by_headers(layout: Layout, chosen: Mapping[str, str], ignored: set[str]) -> None:
    for name, wanted in chosen.items():
        if wanted.strip():
            _assign_chosen(layout, name, wanted)
    candidates: dict[str, list[Column]] = {}
    for index, header in enumerate(layout.headers):
        for meaning in meanings(layout.table, header):
            if squash(header) in ignored:
                layout.notes.assume(f"Column '{header}' is ignored, and not read as the {meaning.field}.")
            elif meaning.field not in chosen:
                key, column = column_of(layout, index, meaning)
                if _is_plausible(layout, column):
                    candidates.setdefault(key, []).append(column)
    if any(not c.partial for key in ("depth", f"depth{ABSOLUTE}") for c in candidates.get(key, [])):
        # Beside a depth that is plainly named, one with unknown words is only checked.
        for key in candidates.keys() & {"depth", f"depth{ABSOLUTE}"}:
            candidates[key] = [c for c in candidates[key] if not c.partial or c.rank < BY_WORDS]
    order = list(fields_of(layout.table))
    for key in sorted(candidates, key=lambda key: order.index(key.removesuffix(ABSOLUTE))):
        unused = layout.unused()
        if free := [column for column in candidates[key] if column.index in unused]:
            _choose(layout, key, sorted(free, key=lambda column: (*_standing(column), -_year(column))))


def _is_plausible(layout: Layout, column: Column) -> bool:
    # A depth in metres is that of the soil or water above the pipe.
    if column.field == "depth" and column.is_coarse:
        return False
    if {meaning.field for meaning in meanings(layout.table, column.header)} >= {"joint", "weld_offset"}:
        # "Upstream weld" heads its number in some listings, and the way to it in others.
        measured = any(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", cell) for cell in layout.cells(column.index))
        return measured == (column.field == "weld_offset")
    by_words = column.rank >= BY_WORDS
    return layout.table != "listing" or not contradict(column.field, layout.cells(column.index), by_words)


def _standing(column: Column) -> tuple[bool, bool, bool, int]:
    return column.partial, column.unit is None, column.is_coarse, column.rank


def _year(column: Column) -> int:
    return header_words(column.header).year or 0


def _choose(layout: Layout, key: str, ranked: list[Column]) -> None:
    first, *others = ranked
    layout.columns[key] = first
    remedy = f'--column "{first.field}=HEADER"'
    tied = [
        c for c in others if (_standing(c), c.unit, _year(c)) == (_standing(first), first.unit, _year(first))
    ]
    rivals = [c for c in others if len(meanings(layout.table, c.header)) == 1]
    decisive = first.field in _DECISIVE or (first.field in _DECISIVE_IF_EXACT and first.rank < BY_WORDS)
    if first.field == "type" and first.rank >= BY_WORDS and len(tied) == 1:
        # Both are read: the second becomes the identification.
        decisive = False
    if tied and (decisive or layout.table != "listing"):
        names = " and ".join(f"'{column.header}' (#{column.index + 1})" for column in [first, *tied])
        if tied[0].header == first.header:
            remedy = f'its number, as in --column "{first.field}=#{first.index + 1}"'
        layout.problems.append(
            f"{layout.grid.label}: {names} could each be the {first.field}. Choose with {remedy}."
        )
    elif rivals and not first.field.startswith(("vendor", "comment")):
        names = ", ".join(f"'{column.header}'" for column in rivals)
        layout.notes.assume(
            f"Column '{first.header}' is the {first.field}, not {names}; {remedy} changes that."
        )
    elif first.partial:
        layout.notes.assume(f"Column '{first.header}' is read as the {first.field}.")
    if layout.table == "listing":
        _keep_runner_up(
            layout, key, first, [c for c in others if (c.unit or key == "comment") and not c.partial]
        )


def _keep_runner_up(layout: Layout, key: str, first: Column, others: list[Column]) -> None:
    if key in ("wall", "comment") and others:
        layout.columns[SPARE_WALL if key == "wall" else SECOND_COMMENT] = others[0]
    # A depth under a year that is still to come is a forecast.
    earlier = [c for c in others if 0 < _year(c) < (_year(first) or dt.date.today().year + 1)]
    if first.field == "depth" and earlier and "measured" not in header_words(earlier[0].header).ideas:
        layout.columns[f"previous_{key}"] = replace(earlier[0], field="previous_depth")


def settle_weld_distance(layout: Layout) -> None:
    if not layout.has("weld_distance"):
        return
    if layout.has("distance"):
        headers = (layout.columns[name].header for name in ("distance", "weld_distance"))
        own, of_weld = (header_words(header).ideas for header in headers)
        if "chainage" in of_weld - own:
            # The chainage is another scale than the odometer.
            del layout.columns["weld_distance"]
    elif layout.has("weld_offset") or not layout.has("length"):
        # A list of welds, or of features that are placed by their weld and an offset from it.
        layout.columns["distance"] = layout.columns.pop("weld_distance")


def assign_by_cells(layout: Layout, chosen: Mapping[str, str], ignored: set[str]) -> None:
    """Types and surfaces are words that no other column holds, so they need no known header."""
    for index, header in layout.unused().items() if layout.has("distance") else ():
        ideas, cells = header_words(header).ideas, layout.cells(index)
        # One word all the way down describes the run or the pipe, and not the row.
        constant = len(set(cells)) == 1 and len(cells) == len(layout.cells(layout.columns["distance"].index))
        if squash(header) in ignored - {""} or not ideas <= _OF_A_ROW or (constant and layout.has("type")):
            continue
        wanted = ["type", "identification"] if are_types(cells) else ["surface"] * are_surfaces(cells)
        if name := next((n for n in wanted if not layout.has(n) and n not in chosen), None):
            if name == "surface" and (layout.has("internal") or max(map(len, cells)) < 2):
                continue
            if name == "identification" and not _says_more_than_type(layout, index):
                continue
            layout.columns[name] = Column(index, header, name, None, None, partial=True)
            layout.notes.assume(f"Column '{header}' is read as the {name}, from the words in its cells.")


def _says_more_than_type(layout: Layout, index: int) -> bool:
    """Whether the column names an anomaly on some row whose type does not."""
    own = layout.columns["type"].index if layout.has("type") else index
    rows = (row for row in layout.grid.head[layout.first_row :] if max(index, own) < len(row))
    return own == index or any(
        tags_in(row[index]) & ANOMALY_TAGS and not tags_in(row[own]) & ANOMALY_TAGS for row in rows
    )


def _assign_chosen(layout: Layout, name: str, wanted: str) -> None:
    """`wanted` is a header or `#5`. A unit in brackets after it beats the header's own."""

    def unit_in(text: str) -> str | None:
        units = [*(reading.unit for reading in readings(text)), *units_in(text)]
        return next((unit for unit in units if dimension_of(layout.table, name, unit)), None)

    def bare(text: str) -> str:
        return next(
            (r.name for r in readings(text) if dimension_of(layout.table, name, r.unit)), squash(text)
        )

    position = re.match(r"#(\d+)", wanted)
    stem, added = split.groups() if (split := re.fullmatch(r"(.*\S)\s*(\[.*\])\s*", wanted)) else (wanted, "")
    headers = [(index, header) for index, header in enumerate(layout.headers) if header]
    matches = (
        [index for index in range(len(layout.headers)) if position and index + 1 == int(position[1])]
        or [index for index, header in headers if header.casefold() == " ".join(wanted.casefold().split())]
        or [index for index, header in headers if squash(header) == squash(wanted)]
        or [index for index, header in headers if squash(header) == squash(stem) and is_unit(added)]
        or [index for index, header in headers if bare(wanted) in (squash(header), bare(header))]
    )
    if len(matches) != 1:
        fault = "more than one column is" if matches else "no column is"
        hint = (
            f" Give its number, as {name}=#{matches[0] + 1}."
            if matches
            else did_you_mean(wanted, layout.headers)
        )
        layout.problems.append(f"{layout.grid.label}: {fault} headed '{wanted}'.{hint}")
        return
    unit = unit_in(added) or unit_in(wanted) or unit_in(layout.headers[matches[0]])
    key, column = column_of(layout, matches[0], Meaning(name, unit, False, 0))
    layout.columns[key] = column
