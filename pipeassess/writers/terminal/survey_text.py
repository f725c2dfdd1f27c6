"""What `inspect` prints."""

from typing import Any

from rich.console import Console

from pipeassess.model.quantities.units import SI
from pipeassess.writers.common.answers import row_account_text
from pipeassess.writers.terminal.console import data_table, labelled, notes_table, open_console, plain

_MOST_TYPES = 60


def print_survey(survey: dict[str, Any]) -> None:
    console = open_console()
    for sheet in survey["sheets"]:
        _print_sheet(console, survey["file"], sheet)
    if survey["other_sheets"]:
        console.print(plain(f"Other sheets: {', '.join(survey['other_sheets'])}"))
    for problem in survey["problems"]:
        for number, line in enumerate(problem.splitlines()):
            console.print(plain(line if number else f"To do: {line}", "yellow"), soft_wrap=True)
    doubts = [check for check in survey["sheets"][0]["reading_checks"] if check["outcome"] == "failed"]
    if survey["ready"] and doubts:
        for check in doubts:
            console.print(plain(f"To do: {check['detail']} {check['remedy']}", "yellow"), soft_wrap=True)
        console.print(
            plain("'pipeassess run' works, but cannot find the line fit until then.", "bold yellow")
        )
    elif survey["ready"]:
        console.print(plain("Ready for 'pipeassess run'.", "bold green"))


def _merged_text(other: dict[str, Any], main: dict[str, Any]) -> str:
    """A sheet's name, with the columns that the main sheet does not have."""
    seen = {*(column["header"] for column in main["columns"]), *main["ignored_columns"]}
    meanings = {column["header"]: column["field"] for column in other["columns"]}
    meanings |= dict.fromkeys(other["ignored_columns"], "ignored")
    own = ", ".join(f"{header} = {field}" for header, field in meanings.items() if header not in seen)
    return f"'{other['sheet']}'" + (f" with {own}" if own else "")


def _print_sheet(console: Console, name: str, sheet: dict[str, Any]) -> None:
    form = ", ".join(f"{key} {value!r}" for key, value in sheet["form"].items() if key != "format")
    place = f"{name}, sheet {sheet['sheet']}" if sheet["sheet"] else name
    console.print(
        plain(place, "bold"), plain(f"header in row {sheet['header_row']}" + (f"; {form}" if form else ""))
    )
    tables = (
        (sheet["columns"], ("header", "field", "unit")),
        (sheet["row_types"][:_MOST_TYPES], ("type", "count", "class")),
        (
            [{"pipe_data": key, **entry} for key, entry in sheet["pipe"].items()],
            ("pipe_data", "value", "source"),
        ),
    )
    for rows, names in tables:
        if rows:
            console.print()
            console.print(data_table(rows, dict.fromkeys(names, ""), SI))
    if sheet["reading_checks"]:
        checks = [
            {"check": check["name"], "outcome": check["outcome"].replace("_", " "), "detail": check["detail"]}
            for check in sheet["reading_checks"]
        ]
        console.print()
        console.print(data_table(checks, dict.fromkeys(checks[0], ""), SI))
    facts = {
        "More types": f"{len(sheet['row_types']) - _MOST_TYPES:,}; --json lists all"
        if len(sheet["row_types"]) > _MOST_TYPES
        else "",
        "Ignored": "; ".join(sheet["ignored_columns"]),
        "Also read": "; ".join(_merged_text(other, sheet) for other in sheet["merged_sheets"]),
        "Rows": row_account_text(sheet["row_account"]) if sheet["row_account"] else "",
        "Findings": ", ".join(f"{count:,} {kind}" for kind, count in sheet["data_quality"].items()),
        "Missing": ", ".join(sheet["missing"]),
    }
    console.print()
    console.print(labelled((label, text) for label, text in facts.items() if text))
    console.print(notes_table(sheet["warnings"], sheet["assumptions"]))
    console.print()
