"""Which sheets of a file hold the listing, by their headers and names."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few, squash, words
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.contents import are_numbers, are_types
from pipeassess.readers.columns.layout import find_layout
from pipeassess.readers.columns.title import read_title
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.forms.files import open_grids
from pipeassess.readers.forms.grid import Grid

DEPTH_FIELDS = ("depth", "depth_absolute", "remaining_wall")
# A tool may travel for days, and one inspection may take several tools.
LONGEST_RUN = dt.timedelta(days=90)
_SUMMARY_BYTES = 300_000
_SEQUEL = r"\b(cont(d|inued|inuation)?|part|page)\b|\d+"


@dataclass(frozen=True)
class Sheets:
    wanted: list[Layout]  # to be read; never empty
    unwanted: list[Layout]  # they list pipeline items too, but --sheet names another
    others: list[Layout]  # summaries, and whatever else has no known header
    names: list[str]
    left_out: list[str]  # hidden, or named in --ignore


def is_listing(layout: Layout) -> bool:
    return layout.has("distance") and layout.has(*DEPTH_FIELDS, "type", "identification", "description")


def lists_items(layout: Layout) -> bool:
    """A listing, or a list of welds, walls, dents or markers that may go with one."""
    if is_listing(layout) or not (layout.has("distance") and layout.grid.sheet):
        return is_listing(layout)
    named = tags_in(layout.grid.sheet) - {"unknown", "start", "end"}
    return bool(named) or layout.has("joint", "joint_length", "dent_depth", "dent_depth_absolute")


def is_named(layout: Layout, subject: str) -> bool:
    """Whether the sheet's name has one of the vocabulary's words for the subject."""
    return bool(re.search(WORDS["sheets"][subject], words(layout.grid.sheet or "")))


def has_counts(layout: Layout) -> bool:
    """Whether some column counts anomalies, in all or in a band of depths."""
    return any(re.search(WORDS["counts"], header) for header in layout.headers)


def survey_sheets(source: Any, settings: Settings) -> Sheets:
    every = open_grids(source, settings.encoding)
    if not every:
        raise InputError(f"{source.name} has no sheets.")
    names = [grid.sheet for grid in every if grid.sheet]
    named = _named_sheet(every, settings.sheet) if settings.sheet is not None and names else None
    left_out = {
        squash(name)
        for name in (*settings.ignore, "" if settings.previous else settings.previous_sheet or "")
    }
    grids = [
        grid
        for grid in every
        if grid is named or not (grid.hidden or (grid.sheet and squash(grid.sheet) in left_out - {""}))
    ]
    if not grids:
        raise InputError(
            f"{every[0].name} has only hidden or ignored sheets: {', '.join(names)}. Name one with --sheet."
        )
    unseen = [str(grid.sheet) for grid in every if grid not in grids]
    if named:
        grids = [g for g in grids if g.unpacked_bytes < _SUMMARY_BYTES or not _differ_in_year(g, named)]
    layouts = _layouts(grids, named, settings)
    listings = [layout for layout in layouts if lists_items(layout)]
    others = [layout for layout in layouts if not lists_items(layout)]
    if named:
        wanted = [layout for layout in layouts if layout.grid is named]
    elif any(map(is_listing, listings)):
        return Sheets(listings, [], others, names, unseen)
    else:
        wanted = [max(layouts, key=lambda layout: len(layout.columns))]
    unwanted, others = ([one for one in some if one is not wanted[0]] for some in (listings, others))
    return Sheets(wanted, unwanted, others, names, unseen)


def _layouts(grids: Sequence[Grid], named: Grid | None, settings: Settings) -> list[Layout]:
    """The user's --column must fit the named or the best sheet. The others take what fits them."""
    layouts = [find_layout(grid, "listing", settings.columns, settings.ignore) for grid in grids]
    best = max(
        layouts, key=lambda one: (one.grid is named, not one.problems, is_listing(one), len(one.columns))
    )
    for position, layout in enumerate(layouts):
        found = {column.field for column in layout.columns.values()}
        fitting = {
            name: header
            for name, header in settings.columns.items()
            if (name in found and not header.startswith("#")) or not header.strip()
        }
        if layout.headers != best.headers and len(fitting) < len(settings.columns):
            layouts[position] = find_layout(layout.grid, "listing", fitting, settings.ignore)
        if not layouts[position].has("distance"):
            earlier = (
                _as_sequel(one, layout.grid) for one in reversed(layouts[:position]) if is_listing(one)
            )
            layouts[position] = next(filter(None, earlier), layouts[position])
    for layout in filter(_sums_up_joints, layouts if len(layouts) > 1 else ()):
        del layout.columns["length"]
    return layouts


def _sums_up_joints(layout: Layout) -> bool:
    """On such a sheet, the length beside a joint's greatest depth is not that feature's."""
    length = layout.columns.get("length")
    if not (length and is_named(layout, "joints")) or layout.has("type", "clock"):
        return False
    return has_counts(layout) and (length.is_coarse or "peak" in header_words(length.header).ideas)


def _as_sequel(layout: Layout, grid: Grid) -> Layout | None:
    """The layout for a sheet that goes on where another ended, with no header of its own."""
    filled = [row for row in grid.head if any(row)]
    width = max((index + 1 for row in filled for index, cell in enumerate(row) if cell), default=0)
    columns = {
        name: column for name, column in layout.columns.items() if filled and column.index < len(filled[0])
    }
    sequel = replace(
        layout, grid=grid, header_row=0, first_row=0, columns=columns, problems=[], notes=Notes(),
        headers=layout.headers[: len(filled[0]) if filled else 0],
    )  # fmt: skip
    if width > len(layout.headers) or not is_listing(sequel):
        return None
    distances = [row[columns["distance"].index] for row in filled]
    if not (are_numbers(distances[:1]) and are_numbers(distances)):
        return None
    if sequel.has("type"):
        types = sequel.cells(columns["type"].index)
        return sequel if are_types(types) or set(types) & set(layout.cells(columns["type"].index)) else None
    sizes = (sequel.cells(column.index) for column in columns.values() if column.unit)
    return sequel if sequel.has("length") and all(are_numbers(cells) for cells in sizes if cells) else None


def _named_sheet(grids: Sequence[Grid], name: str) -> Grid:
    for grid in grids:
        if str(grid.sheet).strip().casefold() == name.strip().casefold():
            return grid
    names = [str(grid.sheet) for grid in grids]
    raise InputError(
        f"{grids[0].name} has no sheet '{name}'.{did_you_mean(name, names)} Its sheets: {', '.join(names)}."
    )


def _differ_in_year(*grids: Grid) -> bool:
    first, second = (set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", grid.sheet or "")) for grid in grids)
    return bool(first and second and first.isdisjoint(second))


def are_of_other_runs(first: Layout, second: Layout) -> bool:
    """By the years in the sheets' names, or the dates and line names in their title rows."""
    ours, theirs = (read_title(layout, [], None, Notes()) for layout in (first, second))
    both = {key: (ours[key].value, theirs[key].value) for key in ours.keys() & theirs.keys()}
    days, names = both.get("inspection_date"), both.get("name", ("", ""))
    far_apart = bool(days and abs(days[0] - days[1]) > LONGEST_RUN)
    return _differ_in_year(first.grid, second.grid) or far_apart or squash(names[0]) != squash(names[1])


def continues(first: Layout, second: Layout) -> bool:
    """Whether the second has no header, or is named like "Tally (2)" after "Tally"."""
    stems = {squash(re.sub(_SEQUEL, "", words(layout.grid.sheet or ""))) for layout in (first, second)}
    numbers_a_whole = any(re.search("line$|run$|segment$|section$|^sheet$|^$", stem) for stem in stems)
    return second.first_row == second.header_row or (len(stems) == 1 and not numbers_a_whole)


def layout_problems(layout: Layout) -> list[str]:
    if lists_items(layout) or layout.problems:
        return [" ".join([problem, *layout.grid.assumptions]) for problem in layout.problems]
    if not any(map(any, layout.grid.head)):
        return [f"{layout.grid.label} is empty."]
    missing = "depth or type" if layout.has("distance") else "distance"
    seen = first_few((f"'{header[:40]}'" for header in layout.headers if header), 8) or "none"
    return [
        f"{layout.grid.label}: no header row with a {missing} column was found (headers seen: {seen}). "
        + naming_advice(layout, ["distance"] * (not layout.has("distance")) + missing_sizes(layout))
    ]


def missing_sizes(layout: Layout) -> list[str]:
    return ["depth"] * (not layout.has(*DEPTH_FIELDS)) + ["length"] * (not layout.has("length"))


def naming_advice(layout: Layout, fields: list[str]) -> str:
    """Asks for every missing field at once. A wrong encoding spoils headers, so it is named too."""
    options = " ".join(f'--column "{field}=HEADER"' for field in fields)
    advice = f"Name {'them' if fields[1:] else 'it'} with {options}, or under [columns] in pipeline.toml."
    others = [field for field in ("type", "wall", "width") if not layout.has(field)]
    if others and len(layout.unused_headers()) > len(fields):
        advice += f" Name any column of the {' or '.join(others)} too."
    return " ".join([advice, *layout.grid.assumptions])
