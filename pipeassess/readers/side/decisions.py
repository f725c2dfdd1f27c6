"""The engineer's decisions: review.csv or the workbook filled in, or a file of the same form."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from pathlib import Path

import pyarrow as pa

from pipeassess.model.errors import InputError
from pipeassess.model.quantities.numbers import split_number
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.responses.decisions import DECISIONS, DECISIONS_VERSION, RECORDED_SIZES, Entry
from pipeassess.model.settings.setting_types import choose
from pipeassess.model.text import squash
from pipeassess.readers.forms.files import open_grids
from pipeassess.readers.forms.grid import Grid

_NAMES = ("feature_id", "type", "decision", "reason", "by", "date", "expires")
_WRITTEN_TEXTS = ("flags", "comment", "decisions_version")
_DAY_FIRST_OR_SECOND = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d{2})(?: [\d:]+)?")
Row = dict[str, str]


def _columns() -> dict[str, tuple[str, float]]:
    """Each header, as a CSV file or the workbook spells it, with its name and the size of its unit."""
    found = {squash(name): (name, 1.0) for name in (*_NAMES, *_WRITTEN_TEXTS, "source_row", "collapse_usage")}
    for name in ("distance_m", *RECORDED_SIZES):
        for units in (UnitSystem.named("si"), UnitSystem.named("us")):
            stem, unit = units.for_column(name)
            headers = (
                [stem + unit.suffix]
                if unit
                else [name, name.replace("_pct_od", " of OD").replace("_pct", "")]
            )
            found |= {squash(header): (name, unit.size if unit else 1.0) for header in headers}
    return found


def read_decisions(path: Path) -> list[Entry]:
    """From every sheet that has them: report.xlsx holds new decisions in one, and earlier ones in another."""
    known = _columns()
    sheets = [_of_sheet(grid, known) for grid in open_grids(path) if not grid.hidden]
    if all(entries is None for entries in sheets):
        raise InputError(
            f"{path.name} has no column named 'decision'. A decisions file needs feature_id or type, "
            "decision, reason, by and date; review.csv has them ready to fill in."
        )
    return [entry for entries in sheets for entry in entries or []]


def _of_sheet(grid: Grid, known: dict[str, tuple[str, float]]) -> list[Entry] | None:
    for number, header in enumerate(grid.head):
        keys = list(map(squash, header))
        columns = {index: known[key] for index, key in enumerate(keys) if key in known}
        # A cell that only happens to say "decision" has no other heading beside it.
        if "decision" in keys and (len(set(columns.values())) > 1 or not grid.sheet):
            return _entries(grid, number, len(header), columns)
    return None


def _entries(grid: Grid, header_row: int, width: int, columns: dict[int, tuple[str, float]]) -> list[Entry]:
    cells, sizes = grid.load(header_row + 1, width, list(columns)), dict(columns.values())
    if len(sizes) < len(columns):
        raise InputError(f"{grid.label}, line {header_row + 1}: a column appears twice.")
    table = pa.table({columns[index][0]: column for index, column in cells.columns.items()})
    rows = {
        line: {name: (text or "").strip().removeprefix("'") for name, text in row.items()}
        for line, row in zip(cells.rows.tolist(), table.to_pylist(), strict=True)
    }
    day_first = _day_first(row.get(name, "") for row in rows.values() for name in ("date", "expires"))
    entries = []
    for line, row in rows.items():
        try:
            if row["decision"]:
                entries.append(_entry(line, row, sizes, day_first))
            elif row.get("by") or row.get("date"):
                raise ValueError(
                    f"the row is signed, but has no decision. Write {', '.join(DECISIONS)}, or clear it"
                )
        except ValueError as error:
            raise InputError(
                f"{grid.label}, line {line}: {str(error).rstrip('.')}.".replace("?.", "?")
            ) from None
    return entries


def _entry(line: int, row: Row, sizes: dict[str, float], day_first: bool | None) -> Entry:
    if (version := row.get("decisions_version")) and version.removesuffix(".0") != str(DECISIONS_VERSION):
        raise ValueError(f"it has version {version}; this pipeassess reads version {DECISIONS_VERSION}")
    decision, feature_id = choose(row["decision"], DECISIONS), row.get("feature_id", "")
    if not (feature_id or row.get("type")):
        raise ValueError("it names neither a feature_id nor a type")
    if decision == "repaired" and not feature_id:
        raise ValueError("a repair is recorded for a feature_id, not for a whole type")
    if missing := [name for name in ("reason", "by", "date") if not row.get(name)]:
        raise ValueError(f"a decision needs its {' and '.join(repr(name) for name in missing)}")
    date = _date(row["date"], day_first)
    expires = _date(row["expires"], day_first) if row.get("expires") else None
    if expires and expires < date:
        raise ValueError(f"it expires ({expires}) before it was made ({date})")
    recorded = {
        name: _number(name, row[name]) * size
        for name, size in sizes.items()
        if name not in _NAMES + _WRITTEN_TEXTS and row[name] and feature_id
    }
    if "distance_m" in recorded:
        # In a row that describes its feature, a blank size records that the feature had none.
        recorded = {name: math.nan for name in RECORDED_SIZES if name in sizes} | recorded
    flags = row["flags"].split(";") if row.get("flags") else None
    return Entry(
        line,
        feature_id,
        row.get("type", ""),
        decision,
        row["reason"],
        row["by"],
        date,
        expires,
        recorded,
        flags,
        # In a file of the engineer's own, such a column is not the vendor's.
        row.get("comment") if flags and "distance_m" in recorded else None,
    )


def _number(name: str, text: str) -> float:
    # These columns are written with no thousands separator, so a lone comma is a decimal mark.
    parts = split_number(text, "," if "," in text and "." not in text else ".")
    if not parts or parts[1] not in ("", "%"):
        raise ValueError(f"{name} is '{text}', which is not a number")
    if parts[1] and "_pct" not in name:
        raise ValueError(f"{name} is '{text}', but is no percentage. Write it as a plain number")
    return parts[0]


def _day_first(texts: Iterable[str]) -> bool | None:
    """The order of dates that a spreadsheet has rewritten, where one of them shows it."""
    found = [match for text in texts if (match := _DAY_FIRST_OR_SECOND.fullmatch(text))]
    orders = {True for match in found if int(match[1]) > 12 or match[2] == "."}
    orders |= {False for match in found if int(match[3]) > 12}
    return orders.pop() if len(orders) == 1 else None


def _date(text: str, day_first: bool | None) -> dt.date:
    match = _DAY_FIRST_OR_SECOND.fullmatch(text)
    if match and day_first is None and int(match[1]) != int(match[3]):
        raise ValueError(f"the date '{text}' could have its day or its month first. Write it as 2026-03-04")
    try:
        if not match:
            return dt.datetime.fromisoformat(text).date()
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        return dt.date(int(match[4]) + 2000 * (len(match[4]) == 2), int(month), int(day))
    except ValueError:
        raise ValueError(f"'{text}' is not a date such as 2026-03-04") from None
