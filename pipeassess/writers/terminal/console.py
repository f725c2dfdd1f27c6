"""The terminal. Nothing printed here is ever read as markup or as an escape code."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.text import printable
from pipeassess.writers.common.columns import cell_text, heading

STYLES = {
    "immediate": "bold red", "repair": "yellow", "scheduled": "cyan", "review": "magenta",
    "not_fit": "bold red", "needs_review": "bold yellow", "fit": "bold green", "failed": "bold red",
}  # fmt: skip


def open_console() -> Console:
    return Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 120)


def plain(value: object, style: str = "") -> Text:
    return Text(printable(value), style)


def labelled(rows: Iterable[tuple[str, str]]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for label, text in rows:
        table.add_row(plain(label), plain(text, "yellow" if label == "Warning" else ""))
    return table


def notes_table(warnings: Iterable[str], assumptions: Iterable[str]) -> Table:
    return labelled([*(("Warning", text) for text in warnings), *(("Assumed", text) for text in assumptions)])


def data_table(rows: Sequence[Mapping[str, Any]], names: Mapping[str, str], units: UnitSystem) -> Table:
    """`names` maps each SI column to a shorter column name for its heading, or to ''.

    Empty columns are left out.
    """
    shown = [name for name in names if any(row.get(name) is not None for row in rows)]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name in shown:
        numeric = any(isinstance(row.get(name), int | float) for row in rows)
        table.add_column(
            plain(heading(names[name] or name, units).replace(" [", "\n[")),
            justify="right" if numeric else "left",
            overflow="fold",
        )
    for row in rows:
        table.add_row(
            *(
                plain(
                    cell_text(n, row.get(n), units),
                    STYLES.get(row[n], "") if n in ("status", "verdict") else "",
                )
                for n in shown
            )
        )
    return table
