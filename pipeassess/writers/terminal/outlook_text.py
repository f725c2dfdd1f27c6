"""What `forecast` prints and writes."""

from pathlib import Path

from pipeassess.model.errors import InputError
from pipeassess.model.folders import SUMMARY
from pipeassess.model.results import SUMMARY_VERSION, Outlook
from pipeassess.writers.common.folder import Writer, replace_results
from pipeassess.writers.data.formats import json_text, write_csv
from pipeassess.writers.terminal.console import data_table, labelled, notes_table, open_console

_COLUMNS = {
    "year": "",
    "age": "",
    "depth_mm": "",
    "depth_std_mm": "deviation_mm",
    "depth_pct": "",
    "safe_pressure_mpa": "safe_mpa",
    "pof_burst": "",
    "pof_leak": "",
    "status": "",
}


def outlook_json(outlook: Outlook) -> str:
    return json_text(
        {"schema_version": SUMMARY_VERSION, **outlook.summary, "years": outlook.table.to_pylist()}
    )


def write_outlook(outlook: Outlook, folder: Path) -> None:
    if (folder / SUMMARY).exists():
        raise InputError(f"{folder} holds the results of a run. Give another --out.")
    writers: dict[str, Writer] = {
        "forecast.csv": lambda path: write_csv(path, outlook.table, outlook.units),
        "forecast.json": lambda path: path.write_text(outlook_json(outlook)),
    }
    replace_results(folder, writers)


def print_outlook(outlook: Outlook) -> None:
    console, summary = open_console(), outlook.summary

    def when(year: int | None) -> str:
        return "not within the horizon" if year is None else f"from year {year}" if year else "already"

    facts = {
        "Model": summary["model"],
        f"Below the MAOP of {outlook.units.pressure.show(summary['maop_mpa'])}": when(
            summary["first_year_below_maop"]
        ),
        f"Above the target of {summary['target_pof']:.0e}": when(summary["first_year_above_target"]),
    }
    console.print(
        labelled(facts.items()), "", data_table(outlook.table.to_pylist(), _COLUMNS, outlook.units), ""
    )
    console.print(notes_table(summary["warnings"], summary["assumptions"]))
