"""report.xlsx."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import to_numpy
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Status
from pipeassess.model.responses.decisions import RECORDED_SIZES
from pipeassess.model.results import Assessment
from pipeassess.writers.common import answers, topics
from pipeassess.writers.common.columns import heading
from pipeassess.writers.common.key_facts import key_facts
from pipeassess.writers.common.templates import STATUS_TINTS, template_data
from pipeassess.writers.common.topics import Topic
from pipeassess.writers.workbook.saving import Sheet, save
from pipeassess.writers.workbook.table_sheet import TO_FILL_IN, table_sheet
from pipeassess.writers.workbook.text_sheet import TextSheet

# Excel's rows, less the heading and the two of a footnote.
MOST_ROWS = 1_048_576 - 3
_SHEETS = {
    "Dig list": "dig_list", "Review": "review", "Decisions": "decision_log",
    "Joints": "joints", "Features": "features",
}  # fmt: skip
# What is acted on comes first, and the status second, where it stays in view.
_FIRST_COLUMNS = {
    "dig_list": ("rank", "status", "due_date", "rule"),
    "review": ("feature_id", "status", "priority", "type", *TO_FILL_IN, "reason"),
    "decision_log": ("feature_id", "type"),
    "joints": ("joint", "status"),
    "features": ("feature_id", "status"),
}
# A decision is made in these, or lapses by them, even where they are blank.
_READ_BACK = (
    *TO_FILL_IN,
    "type",
    "reason",
    "source_row",
    "distance_m",
    "flags",
    "decisions_version",
    *RECORDED_SIZES,
)
_VERDICT_STATUS = {"not_fit": "immediate", "needs_review": "repair", "fit": "repaired"}


def _layout(template: Path | None) -> dict[str, Any]:
    layout = template_data("workbook.toml", template)
    if not (colour := re.search("[0-9A-Fa-f]{6}$", str(layout["header_colour"]))):
        raise InputError('--template: workbook.toml: header_colour must be a colour such as "#1C3A57".')
    return layout | {"header_colour": f"#{colour[0]}", "most_rows": min(layout["most_rows"], MOST_ROWS)}


def _shown_columns(name: str, table: pa.Table, leave_out: list[str]) -> pa.Table:
    """Empty columns are left out, but for those that come back as decisions."""
    first = _FIRST_COLUMNS[name]
    needed = {"status", first[0], *(_READ_BACK if "decision" in table.column_names else ())}
    return table.select(
        [
            column
            for column in dict.fromkeys([*first, *table.column_names])
            if column in needed
            or (column not in leave_out and (table[column].null_count < len(table) or not len(table)))
        ]
    )


def _worst_rows(name: str, table: pa.Table, most: int) -> pa.Table:
    if table.num_rows <= most or name not in ("joints", "features"):
        return table[:most]
    status = to_numpy(pc.index_in(table["status"], pa.array(Status.names())))
    margin = np.nan_to_num(to_numpy(table["safe_pressure_mpa"]) / to_numpy(table["maop_mpa"]))
    return table.take(np.argsort(status * 1e6 + margin, kind="stable")[:most])


def _footnote(name: str, assessment: Assessment, most: int) -> str:
    count = assessment.tables[name].num_rows
    written = (f"{name}.{form}" for form in ("csv", "parquet") if form in assessment.settings.format)
    whole = next(written, f"{name}.csv, with --format csv")
    return f"Only the worst {most:,} of {count:,} rows are here. All are in {whole}." if count > most else ""


def _summary_sheet(assessment: Assessment, footnotes: dict[str, str], colour: str) -> Sheet:
    summary, units = assessment.summary, assessment.units
    sheet = TextSheet("Summary", answers.title_of(assessment), (42, 105, 14, 15), colour)
    sheet.rows([("Listing", answers.source_of(summary))])
    if client := assessment.settings.report.client:
        sheet.rows([("Client", client)])
    sheet.tinted(
        [answers.verdict_text(assessment)], STATUS_TINTS[_VERDICT_STATUS[summary["verdict"]]], bold=True
    )
    if (due := topics.deadlines(assessment)).rows:
        sheet.topic(due._replace(headings=()))
    sheet.topic(Topic("Findings", (), list(key_facts(assessment).items())))
    sheet.tinted((("Warning", text) for text in summary["warnings"]), STATUS_TINTS["repair"])
    sheet.tinted(
        ((f"{title} sheet", text) for title, text in footnotes.items() if text), STATUS_TINTS["repair"]
    )
    sheet.rows(("Assumed", text) for text in summary["decisive_assumptions"])
    pressures = [
        (heading(name, units), round(summary[name] / units.pressure.size, units.pressure.shown_decimals))
        for name in ("line_safe_pressure_mpa", "allowed_pressure_mpa")
    ]
    if (held := summary["restricted_pressure_mpa"]) is not None:
        # Beside a pressure to hold, an allowed pressure of 0 would read as an order to shut in.
        scale = 10**units.pressure.shown_decimals
        pressures[1] = (heading("hold_at_mpa", units), int(held / units.pressure.size * scale + 1e-9) / scale)
    counts = [(f"Features: {status}", count) for status, count in summary["counts"].items()]
    sheet.topic(Topic("Figures", (), [*pressures, *counts, ("Items for review", summary["review_items"])]))
    by_type = [topics.review_types(assessment)] if summary["review_items"] else []
    for topic in (*by_type, *topics.intervals(assessment), *topics.subsea(assessment)):
        sheet.topic(topic)
    sheet.gap()
    sheet.rows([("Caution", answers.CAUTION)])
    return sheet.finished()


def _basis_sheet(assessment: Assessment, colour: str) -> Sheet:
    sheet, summary = TextSheet("Basis", "Basis", (42, 90, 76, 12), colour), assessment.summary
    inputs = [
        *(
            (one["role"], one["name"], one["sha256"] and f"SHA-256 {one['sha256']}")
            for one in summary["inputs"]
        ),
        ("rows", answers.row_account_text(summary["row_account"])),
        ("product", f"pipeassess {summary['product_version']}"),
    ]
    methods = [
        (
            method["name"],
            f"{method['source']}: {method['equation']}",
            f"Depth to {method['depth_limit_pct']} %; {method['limits']}. Check: {method['checked']}.",
        )
        for method in summary["methods"]
    ]
    for topic in (
        Topic("Inputs", (), inputs),
        Topic("Assumptions", (), [("assumed", text) for text in summary["assumptions"]]),
        *topics.check_topics(assessment),
        *topics.rule_topics(assessment),
        Topic("Data quality", (), list(summary["data_quality"].items()) or [("findings", "none")]),
        Topic("Methods", (), methods),
        Topic("Settings", (), answers.setting_rows(assessment)),
    ):
        sheet.topic(topic)
    return sheet.finished()


def write_workbook(path: Path, assessment: Assessment) -> None:
    layout = _layout(assessment.settings.template)
    most, colour = layout["most_rows"], layout["header_colour"]
    names = {title: name for title, name in _SHEETS.items() if name in assessment.tables}
    footnotes = {title: _footnote(name, assessment, most) for title, name in names.items()}
    sheets = []
    for title, name in names.items():
        table = _shown_columns(name, _worst_rows(name, assessment.tables[name], most), layout["leave_out"])
        sheets.append(table_sheet(title, table, assessment.units, layout, footnotes[title]))
    save(path, [_summary_sheet(assessment, footnotes, colour), *sheets, _basis_sheet(assessment, colour)])
