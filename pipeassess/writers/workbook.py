"""report.xlsx."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from pipeassess.model.arrays import to_numpy
from pipeassess.model.flags import Status
from pipeassess.model.results import Assessment
from pipeassess.model.text import printable
from pipeassess.model.units import UnitSystem
from pipeassess.writers.columns import decimals, heading, in_units, is_probability
from pipeassess.writers.findings_text import (
    CAUTION,
    key_facts,
    row_account_text,
    setting_rows,
    source_of,
    title_of,
    verdict_text,
)
from pipeassess.writers.templates import STATUS_TINTS, workbook_layout

_SHEETS = {"Dig list": "dig_list", "Review": "review", "Joints": "joints", "Features": "features"}
_VERDICT_STATUS = {"not_fit": "immediate", "needs_review": "repair", "fit": "repaired"}
# A fixed time, so that the same results give the same file.
_EPOCH = dt.datetime(1980, 1, 1)


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", fgColor=colour.removeprefix("#"))


def _cell(sheet: Any, value: Any = None, **style: Any) -> Any:
    cell = WriteOnlyCell(sheet)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return _filled(cell, value)


def _filled(cell: Any, value: Any) -> Any:
    cell.value = printable(value) if isinstance(value, str) else value
    if isinstance(value, str):
        # Left alone, openpyxl stores =1+1 as a formula.
        cell.data_type = "s"
    return cell


def _new_sheet(book: Workbook, title: str, widths: Iterable[float]) -> Any:
    sheet = book.create_sheet(title)
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    return sheet


def _worst_rows(table: pa.Table, most: int) -> pa.Table:
    if (
        table.num_rows <= most
        or "rank" in table.column_names
        or "safe_pressure_mpa" not in table.column_names
    ):
        return table[:most]
    status = to_numpy(pc.index_in(table["status"], pa.array(Status.names())))
    margin = np.nan_to_num(to_numpy(table["safe_pressure_mpa"]) / to_numpy(table["maop_mpa"]))
    return table.take(np.argsort(status * 1e6 + margin, kind="stable")[:most])


def _table_sheet(
    book: Workbook, title: str, table: pa.Table, units: UnitSystem, layout: dict[str, Any], footnote: str
) -> None:
    names = [
        name
        for name in table.column_names
        if name not in layout["leave_out"] and (table[name].null_count < len(table) or not len(table))
    ]
    table = table.select(names)
    columns = [column.to_pylist() for column in in_units(table, units).columns]
    headings = [heading(name, units) for name in names]
    widths = []
    for text, column in zip(headings, columns, strict=True):
        longest = max(
            (len(value) if isinstance(value, str) else 9 for value in column[:300] if value is not None),
            default=0,
        )
        widths.append(
            min(max(longest + 2, max(map(len, text.split())) + 4, len(text) / 3 + 4), layout["widest_column"])
        )
    sheet = _new_sheet(book, title, widths)
    sheet.freeze_panes, sheet.print_title_rows = "B2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(names))}{table.num_rows + 1}"
    sheet.row_dimensions[1].height = 48
    look = {
        "font": Font(bold=True, color="FFFFFF"),
        "fill": _fill(layout["header_colour"]),
        "alignment": Alignment(wrap_text=True, vertical="top"),
    }
    sheet.append([_cell(sheet, text, **look) for text in headings])
    # Each row is written at once, so one styled cell serves a whole column.
    cells = [_cell(sheet, **_column_style(name, table[name].type, units)) for name in names]
    by_status = {status: _cell(sheet, status, fill=_fill(tint)) for status, tint in STATUS_TINTS.items()}
    for row in zip(*columns, strict=True):
        sheet.append(
            [
                None if value is None else by_status[value] if name == "status" else _filled(cell, value)
                for name, cell, value in zip(names, cells, row, strict=True)
            ]
        )
    if footnote:
        sheet.append([])
        sheet.append([_cell(sheet, footnote, font=Font(italic=True))])


def _column_style(name: str, kind: pa.DataType, units: UnitSystem) -> dict[str, Any]:
    if pa.types.is_floating(kind):
        return {
            "number_format": "0.0E+00"
            if is_probability(name)
            else ("#,##0." + "0" * decimals(name, units)).rstrip(".")
        }
    if pa.types.is_string(kind):
        return {"number_format": "@", "alignment": Alignment(horizontal="left", indent=1)}
    return {"number_format": "yyyy-mm-dd" if pa.types.is_date(kind) else "0"}


def _text_rows(sheet: Any, rows: Iterable[tuple[Any, ...]], **style: Any) -> None:
    top = Alignment(wrap_text=True, vertical="top", horizontal="left")
    for label, *values in rows:
        sheet.append(
            [
                _cell(sheet, label, font=Font(bold=True), alignment=top, **style),
                *(_cell(sheet, v, alignment=top, **style) for v in values),
            ]
        )


def _summary_sheet(book: Workbook, assessment: Assessment, footnotes: dict[str, str]) -> None:
    sheet, summary, pressure = (
        _new_sheet(book, "Summary", (30, 120)),
        assessment.summary,
        assessment.units.pressure,
    )
    sheet.append([_cell(sheet, title_of(assessment), font=Font(bold=True, size=16))])
    client = assessment.settings.report.client
    _text_rows(sheet, [("Listing", source_of(summary)), *[("Client", client)] * bool(client), ("",)])
    _text_rows(
        sheet, [verdict_text(assessment)], fill=_fill(STATUS_TINTS[_VERDICT_STATUS[summary["verdict"]]])
    )
    _text_rows(
        sheet, [*key_facts(assessment).items(), *(("Warning", text) for text in summary["warnings"]), ("",)]
    )
    for name in ("line_safe_pressure_mpa", "allowed_pressure_mpa"):
        _text_rows(
            sheet,
            [
                (
                    heading(name, assessment.units),
                    round(summary[name] / pressure.size, pressure.shown_decimals),
                )
            ],
        )
    for status, count in summary["counts"].items():
        _text_rows(sheet, [(f"Features: {status}", count)])
    _text_rows(
        sheet,
        [
            ("",),
            *((f"{title} sheet", text) for title, text in footnotes.items() if text),
            ("Caution", CAUTION),
        ],
    )


def _basis_sheet(book: Workbook, assessment: Assessment) -> None:
    sheet, summary = _new_sheet(book, "Basis", (26, 90, 60)), assessment.summary
    sections: dict[str, list[tuple[Any, ...]]] = {
        "Inputs": [
            (file["role"], file["name"], f"SHA-256 {file['sha256']}" if file["sha256"] else None)
            for file in summary["inputs"]
        ]
        + [
            ("rows", row_account_text(summary["row_account"])),
            ("product", f"pipeassess {summary['product_version']}"),
        ],
        "Assumptions": [("assumed", text) for text in summary["assumptions"]],
        "Data quality": list(summary["data_quality"].items()) or [("findings", "none")],
        "Methods": [
            (
                m["name"],
                f"{m['source']}: {m['equation']}",
                f"Depth to {m['depth_limit_pct']} %; {m['limits']}. Check: {m['checked']}.",
            )
            for m in summary["methods"]
        ],
        "Settings": list(setting_rows(assessment)),
    }
    for title, rows in sections.items():
        _text_rows(sheet, [(title, None, None)], fill=_fill(STATUS_TINTS["scheduled"]))
        _text_rows(sheet, [*rows, ("",)])


def write_workbook(path: Path, assessment: Assessment) -> None:
    layout, book = workbook_layout(assessment.settings.template), Workbook(write_only=True)
    most, footnotes = layout["most_rows"], {}
    for title, name in _SHEETS.items():
        count = assessment.tables[name].num_rows
        whole = next(
            (f"{name}.{form}" for form in ("csv", "parquet") if form in assessment.settings.format),
            f"{name}.csv, with --format csv",
        )
        footnotes[title] = (
            f"Only the worst {most:,} of {count:,} rows are here. All are in {whole}." if count > most else ""
        )
    _summary_sheet(book, assessment, footnotes)
    for title, name in _SHEETS.items():
        _table_sheet(
            book,
            title,
            _worst_rows(assessment.tables[name], most),
            assessment.units,
            layout,
            footnotes[title],
        )
    _basis_sheet(book, assessment)
    book.properties.creator, book.properties.created, book.properties.modified = "pipeassess", _EPOCH, _EPOCH
    packed = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(packed, "w")).save()
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
