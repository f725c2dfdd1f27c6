"""What one batch leaves for the next: each listing's folder and its last row in the fleet."""

from pathlib import Path
from typing import Any

from pipeassess._engine.standing import is_assessed
from pipeassess.model.folders import STATE, read_json, refuse_newer

Row = dict[str, Any]
STATE_VERSION = 1


def read_state(out: Path) -> dict[str, Row]:
    """Losing it costs only the record of changes, since each results folder vouches for itself."""
    state = read_json(out / STATE)
    refuse_newer(out / STATE, state.get("version"), STATE_VERSION)
    lines = state.get("lines")
    if not isinstance(lines, dict):
        return {}
    return {name: row for name, row in lines.items() if isinstance(row, dict) and "verdict" in row}


def is_damaged(out: Path) -> bool:
    return (out / STATE).exists() and not isinstance(read_json(out / STATE).get("lines"), dict)


def last_assessed(row: Row | None) -> Row | None:
    """The row of a listing that failed or is waiting carries the last one that had an assessment."""
    return row if row is None or is_assessed(row) else row.get("last_assessed")


def state_record(rows: list[Row]) -> dict[str, Any]:
    kept = sorted((row for row in rows if row["verdict"] != "removed"), key=lambda row: row["listing"])
    return {
        "version": STATE_VERSION,
        "lines": {
            row["listing"]: {k: v for k, v in row.items() if k not in ("rank", "change")} for row in kept
        },
    }
