"""What `batch` prints."""

from pathlib import Path
from typing import Any

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.writers.terminal.console import data_table, labelled, open_console, plain

_WORST_LINES = 20
_COLUMNS = {
    "rank": "",
    "listing": "",
    "verdict": "",
    "line_safe_pressure_mpa": "safe_mpa",
    "maop_mpa": "",
    "digs": "",
    "next_deadline": "",
    "review": "",
    "change": "",
}


def print_plan(actions: dict[str, str]) -> None:
    open_console().print(labelled(actions.items()))


def print_fleet(rows: list[dict[str, Any]], headline: str, units: UnitSystem, out: Path) -> None:
    console = open_console()
    if rows:
        console.print(data_table(rows[:_WORST_LINES], _COLUMNS, units))
    console.print(plain(f"{headline} The whole fleet is in {out / 'fleet.html'}"), soft_wrap=True)
