"""Choosing the sheet that holds the listing."""

from collections.abc import Sequence
from typing import Any

from pipeassess.model.errors import InputError, did_you_mean
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few
from pipeassess.readers.columns.layout import Layout, find_layout
from pipeassess.readers.forms.files import open_grids
from pipeassess.readers.forms.grid import Grid

DEPTH_FIELDS = ("depth", "depth_absolute", "remaining_wall")
_SUMMARY_BYTES = 300_000


def is_listing(layout: Layout) -> bool:
    return layout.has("distance") and layout.has(*DEPTH_FIELDS, "type", "identification", "description")


def survey_sheets(source: Any, settings: Settings) -> tuple[list[Layout], list[Layout]]:
    """The sheets that could be the listing, likeliest kind only, and the other sheets."""
    grids = open_grids(source, settings.encoding)
    if settings.sheet is not None and grids and grids[0].sheet is not None:
        named = _named_sheet(grids, settings.sheet)
        small = [g for g in grids if g is not named and getattr(g, "unpacked_bytes", 0) < _SUMMARY_BYTES]
        return [find_layout(named, "listing", settings.columns)], [find_layout(g, "listing") for g in small]
    layouts = [find_layout(grid, "listing", settings.columns) for grid in grids]
    if not layouts:
        raise InputError(f"{source.name} has no sheets.")
    listings = [layout for layout in layouts if is_listing(layout)]
    with_depths = [layout for layout in listings if layout.has(*DEPTH_FIELDS)]
    likely = with_depths or listings or [max(layouts, key=lambda layout: len(layout.columns))]
    return likely, [layout for layout in layouts if all(layout is not other for other in likely)]


def _named_sheet(grids: Sequence[Grid], name: str) -> Grid:
    for grid in grids:
        if str(grid.sheet).strip().casefold() == name.strip().casefold():
            return grid
    names = [str(grid.sheet) for grid in grids]
    raise InputError(
        f"{grids[0].name} has no sheet '{name}'.{did_you_mean(name, names)} Its sheets: {', '.join(names)}."
    )


def several_sheets_message(layouts: list[Layout], option: str = "--sheet") -> str:
    names = ", ".join(f"'{layout.grid.sheet}'" for layout in layouts)
    return f"{layouts[0].grid.name} has several listing sheets: {names}. Choose one with {option}."


def layout_problems(layout: Layout) -> list[str]:
    if is_listing(layout) or layout.problems:
        return [" ".join([problem, *layout.grid.assumptions]) for problem in layout.problems]
    if not any(map(any, layout.grid.head)):
        return [f"{layout.grid.label} is empty."]
    missing = "depth or type" if layout.has("distance") else "distance"
    seen = first_few((f"'{header[:40]}'" for header in layout.headers if header), 8) or "none"
    return [
        f"{layout.grid.label}: no header row with a {missing} column was found (headers seen: {seen}). "
        + naming_advice(layout, missing.split()[0])
    ]


def naming_advice(layout: Layout, field: str) -> str:
    """A wrong guess at the encoding spoils headers, so it is named too."""
    advice = f'Name it with --column "{field}=HEADER", or under [columns] in pipeline.toml.'
    return " ".join([advice, *layout.grid.assumptions])
