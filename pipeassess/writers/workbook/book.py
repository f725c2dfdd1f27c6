"""report.xlsx."""

import datetime as dt
import io
import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from openpyxl import Workbook
from openpyxl.writer.excel import ExcelWriter

from pipeassess.model.arrays import to_numpy
from pipeassess.model.flags import Status
from pipeassess.model.results import Assessment
from pipeassess.writers.common import answers as findings_text
from pipeassess.writers.common.columns import heading
from pipeassess.writers.common.templates import STATUS_TINTS, template_data
from pipeassess.writers.workbook.sheets import TextSheet, table_sheet

_SHEETS = {"Dig list": "dig_list", "Review": "review", "Joints": "joints", "Features": "features"}
_VERDICT_STATUS = {"not_fit": "immediate", "needs_review": "repair", "fit": "repaired"}
# A fixed time, so that the same results give the same file.
_EPOCH = dt.datetime(1980, 1, 1)


def _worst_rows(name: str, table: pa.Table, most: int) -> pa.Table:
    if table.num_rows <= most or name in ("dig_list", "review"):
        return table[:most]
    status = to_numpy(pc.index_in(table["status"], pa.array(Status.names())))
    margin = np.nan_to_num(to_numpy(table["safe_pressure_mpa"]) / to_numpy(table["maop_mpa"]))
    return table.take(np.argsort(status * 1e6 + margin, kind="stable")[:most])


def _footnote(name: str, assessment: Assessment, most: int) -> str:
    count = assessment.tables[name].num_rows
    written = (f"{name}.{form}" for form in ("csv", "parquet") if form in assessment.settings.format)
    whole = next(written, f"{name}.csv, with --format csv")
    return f"Only the worst {most:,} of {count:,} rows are here. All are in {whole}." if count > most else ""


def _summary_sheet(book: Workbook, assessment: Assessment, footnotes: dict[str, str]) -> None:
    sheet, summary, units = TextSheet(book, "Summary", (30, 120)), assessment.summary, assessment.units
    sheet.title(findings_text.title_of(assessment))
    sheet.rows([("Listing", findings_text.source_of(summary))])
    if client := assessment.settings.report.client:
        sheet.rows([("Client", client)])
    sheet.gap()
    sheet.rows([findings_text.verdict_text(assessment)], STATUS_TINTS[_VERDICT_STATUS[summary["verdict"]]])
    sheet.rows(findings_text.key_facts(assessment).items())
    sheet.rows((("Warning", text) for text in summary["warnings"]), STATUS_TINTS["repair"])
    sheet.gap()
    sheet.rows(
        (heading(name, units), round(summary[name] / units.pressure.size, units.pressure.shown_decimals))
        for name in ("line_safe_pressure_mpa", "allowed_pressure_mpa")
    )
    sheet.rows((f"Features: {status}", count) for status, count in summary["counts"].items())
    sheet.gap()
    sheet.rows((f"{title} sheet", text) for title, text in footnotes.items() if text)
    sheet.rows([("Caution", findings_text.CAUTION)])


def _basis_sheet(book: Workbook, assessment: Assessment) -> None:
    sheet, summary = TextSheet(book, "Basis", (26, 90, 82)), assessment.summary
    sections: dict[str, list[tuple[Any, ...]]] = {
        "Inputs": [
            *(
                (one["role"], one["name"], one["sha256"] and f"SHA-256 {one['sha256']}")
                for one in summary["inputs"]
            ),
            ("rows", findings_text.row_account_text(summary["row_account"])),
            ("product", f"pipeassess {summary['product_version']}"),
        ],
        "Assumptions": [("assumed", text) for text in summary["assumptions"]],
        "Data quality": list(summary["data_quality"].items()) or [("findings", "none")],
        "Methods": [
            (
                method["name"],
                f"{method['source']}: {method['equation']}",
                f"Depth to {method['depth_limit_pct']} %; {method['limits']}. Check: {method['checked']}.",
            )
            for method in summary["methods"]
        ],
        "Settings": list(findings_text.setting_rows(assessment)),
    }
    for title, rows in sections.items():
        sheet.rows([(title, None, None)], STATUS_TINTS["scheduled"])
        sheet.rows(rows)
        sheet.gap()


def write_workbook(path: Path, assessment: Assessment) -> None:
    layout, book = template_data("workbook.toml", assessment.settings.template), Workbook(write_only=True)
    footnotes = {title: _footnote(name, assessment, layout["most_rows"]) for title, name in _SHEETS.items()}
    _summary_sheet(book, assessment, footnotes)
    for title, name in _SHEETS.items():
        table = _worst_rows(name, assessment.tables[name], layout["most_rows"])
        table_sheet(book, title, table, assessment.units, layout, footnotes[title])
    _basis_sheet(book, assessment)
    book.properties.creator, book.properties.created, book.properties.modified = "pipeassess", _EPOCH, _EPOCH
    packed = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(packed, "w")).save()
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
