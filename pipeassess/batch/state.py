"""What one batch leaves for the next: each listing's folder and its last row in the fleet."""

from pathlib import Path
from typing import Any

from pipeassess.model.folders import read_json, refuse_newer

STATE = "batch-state.json"
STATE_VERSION = 1


def read_state(out: Path) -> dict[str, dict[str, Any]]:
    """Losing it costs only the record of changes, since each results folder vouches for itself."""
    state = read_json(out / STATE)
    refuse_newer(out / STATE, state.get("version"), STATE_VERSION)
    lines = state.get("lines")
    return lines if isinstance(lines, dict) else {}


def state_record(rows: list[dict[str, Any]]) -> dict[str, Any]:
    kept = sorted((row for row in rows if row["verdict"] != "removed"), key=lambda row: row["listing"])
    return {
        "version": STATE_VERSION,
        "lines": {
            row["listing"]: {k: v for k, v in row.items() if k not in ("rank", "change")} for row in kept
        },
    }
