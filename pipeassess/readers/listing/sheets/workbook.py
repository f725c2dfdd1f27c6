"""The sheets of one run, read as one list of rows."""

from dataclasses import dataclass, field

import numpy as np

from pipeassess.model.checks import Check
from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.sheets import DEPTH_FIELDS, Sheets, are_of_other_runs, continues, is_named
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.listing.checks.sheets import (
    gives_walls,
    may_add_anomalies,
    unknown_sheets,
    unread_sheet,
)
from pipeassess.readers.listing.sheets.matching import (
    OTHER_METAL_LOSS,
    adds_anomalies,
    disagreement,
    same_rows,
)
from pipeassess.readers.listing.sheets.merging import count_other_pipe_data, merged
from pipeassess.readers.listing.sheets.row_types import Row, class_of_sheet
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.sheet import Sheet, read_sheet


class SeveralRunsError(InputError):
    def __init__(self, layouts: list[Layout], option: str) -> None:
        names = ", ".join(f"'{layout.grid.sheet}'" for layout in layouts)
        super().__init__(
            f"{layouts[0].grid.name} has several listing sheets: {names}. Choose one with {option}. "
            "They do not seem to be of one run. To read one run's several sheets, --ignore the others."
        )
        self.layouts = layouts


@dataclass
class Run:
    """The first sheet is the fullest; `rows` are those of all."""

    sheets: list[Sheet]
    rows: Rows
    left_out: list[str]  # hidden, ignored or of another run
    checks: list[Check] = field(default_factory=list)
    unread: list[Layout] = field(default_factory=list)  # of this run, and not yet doubted

    def headers(self) -> dict[str, str]:
        """Each field's header, on the first sheet that has it."""
        return {name: c.header for sheet in reversed(self.sheets) for name, c in sheet.layout.columns.items()}


def read_run(found: Sheets, settings: Settings, sheet_option: str = "--sheet") -> Run:
    with_depths = [
        layout for layout in found.wanted if layout.has(*DEPTH_FIELDS) and not _is_side_list(layout)
    ]
    if any(are_of_other_runs(with_depths[0], layout) for layout in with_depths[1:]):
        raise SeveralRunsError(with_depths, sheet_option)
    sheets, failures = _read_each(found.wanted, settings)
    main = max(sheets, key=_fullness, default=None)
    for layout, error in failures:
        if main is None or (layout.has(*DEPTH_FIELDS) and _outranks(layout, main)):
            raise error
    assert main
    run = Run([main], main.rows, list(found.left_out))
    left = _merge(run, [sheet for sheet in sheets if sheet is not main])
    if rivals := [sheet.layout for sheet, _ in left if _may_be_another_run(sheet)]:
        places = [layout.grid for layout in (main.layout, *rivals)]
        raise SeveralRunsError([layout for layout in found.wanted if layout.grid in places], sheet_option)
    unread = [(sheet.layout, adds_anomalies(run.rows, sheet.rows), reason) for sheet, reason in left]
    unread += [
        (layout, may_add_anomalies(layout, main.layout, run.rows), str(error)) for layout, error in failures
    ]
    for layout, has_anomalies, reason in unread:
        if (has_anomalies or gives_walls(layout, run.rows)) and _is_current(layout, main):
            what = "anomalies" if has_anomalies else "wall thicknesses"
            run.checks.append(
                unread_sheet(layout, f"lists {what}, but cannot be used ({reason.rstrip('.')})")
            )
    run.checks += _left_out_by_option(main, found.unwanted, settings, sheet_option)
    run.checks += unknown_sheets(
        [one for one in found.others if _is_current(one, main)], main.layout, run.rows
    )
    read = [sheet.layout.grid for sheet in run.sheets]
    run.unread = [
        one
        for one in (*found.wanted, *found.others)
        if one.grid not in read and _is_current(one, main) and not gives_walls(one, run.rows)
    ]
    run.left_out += [str(one.grid.sheet) for one in (*found.wanted, *found.unwanted) if one.grid not in read]
    return run


def _is_current(layout: Layout, main: Sheet) -> bool:
    """A list of repairs or digs is of the past if its name says so, or if it dates them."""
    is_dated = any("date" in header_words(header).ideas for header in layout.headers)
    is_record = is_named(layout, "repairs") and is_dated and not is_named(layout, "work_to_do")
    is_of_other_days = is_named(layout, "past") or is_named(layout, "forecast") or is_record
    return not (are_of_other_runs(main.layout, layout) or is_of_other_days)


def _is_side_list(layout: Layout) -> bool:
    """Such a sheet may list features that the run does not, without being a rival for it."""
    return any(is_named(layout, subject) for subject in ("past", "forecast", "repairs"))


def _may_be_another_run(sheet: Sheet) -> bool:
    """A list of the worst features may round its distances too far for its rows to be matched."""
    return bool(sheet.rows.is_metal_loss.any()) and not (
        _is_side_list(sheet.layout) or is_named(sheet.layout, "extract")
    )


def _outranks(unreadable: Layout, main: Sheet) -> bool:
    """Whether the sheet that cannot be read is likelier to be the listing than the one that can."""
    ours, theirs = (
        (not _is_side_list(one), len(one.grid.head) - one.first_row, one.grid.unpacked_bytes)
        for one in (main.layout, unreadable)
    )
    return theirs >= ours or not main.rows.is_metal_loss.any()


def _fullness(sheet: Sheet) -> tuple[bool, bool, bool, int]:
    rows = sheet.rows
    has_header = sheet.layout.first_row > sheet.layout.header_row
    return (
        bool(rows.is_metal_loss.any()),
        has_header,
        not _is_side_list(sheet.layout),
        int(rows.is_data.sum()),
    )


def _read_each(
    layouts: list[Layout], settings: Settings
) -> tuple[list[Sheet], list[tuple[Layout, InputError]]]:
    sheets, failures = [], []
    for layout in layouts:
        try:
            sheets.append(read_sheet(layout, settings))
        except InputError as error:
            failures.append((layout, error))
    return sheets, failures


def _merge(run: Run, sheets: list[Sheet]) -> list[tuple[Sheet, str]]:
    """Adds each sheet that fits, and returns the others with the reason. One sheet may bridge two."""
    main, left = run.sheets[0], []
    count = len(run.sheets)
    for sheet in sheets:
        if not sheet.rows.is_data.any() or are_of_other_runs(main.layout, sheet.layout):
            continue
        match = same_rows(run.rows, sheet.rows)
        follows = any(continues(one.layout, sheet.layout) for one in run.sheets)
        reason = disagreement(run.rows, sheet.rows, match, follows)
        if reason and not (reason == OTHER_METAL_LOSS and _adds_clusters(run.rows, sheet)):
            left.append((sheet, reason))
        elif _is_side_list(sheet.layout) and (sheet.rows.is_anomaly & (match < 0)).any():
            left.append((sheet, "it has features that the listing lacks"))
        else:
            if differing := count_other_pipe_data(run.rows, sheet.rows, match):
                sheet.notes.warn(
                    f"Sheet '{sheet.name}' gives other pipe data for {count_of(differing, 'row')} "
                    "that it repeats. The weaker values are used; ask the vendor which are right."
                )
            run.rows = merged(run.rows, sheet.rows, match, sheet.name)
            run.sheets.append(sheet)
    return _merge(run, [sheet for sheet, _ in left]) if left and len(run.sheets) > count else left


def _adds_clusters(rows: Rows, sheet: Sheet) -> bool:
    return class_of_sheet(sheet.name, True) == Row.CLUSTER and Row.CLUSTER not in rows.classes


def _left_out_by_option(main: Sheet, layouts: list[Layout], settings: Settings, option: str) -> list[Check]:
    """Sheets of the same run that hold anomalies which the named sheet lacks."""
    sheets, failures = _read_each([layout for layout in layouts if _is_current(layout, main)], settings)
    faults = [
        (layout, "may list anomalies of the same run")
        for layout, _ in failures
        if not layout.has(*DEPTH_FIELDS) and may_add_anomalies(layout, main.layout, main.rows)
    ]
    for sheet in sheets:
        match = same_rows(main.rows, sheet.rows)
        unread = int(np.sum(sheet.rows.is_anomaly & (match < 0)))
        what = (
            count_of(unread, "feature")
            if unread
            else "wall thicknesses" * gives_walls(sheet.layout, main.rows)
        )
        if what and not disagreement(main.rows, sheet.rows, match, continues(main.layout, sheet.layout)):
            faults.append((sheet.layout, f"is of the same run, and lists {what} that '{main.name}' lacks"))
    return [
        unread_sheet(one, fault, f"Leave out {option} to read the whole workbook") for one, fault in faults
    ]
