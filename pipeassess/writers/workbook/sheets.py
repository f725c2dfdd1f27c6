"""The two kinds of sheet in the workbook: a table, and labelled text."""

from collections.abc import Iterable, Sequence
from typing import Any

import pyarrow as pa
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.text import printable
from pipeassess.writers.common.columns import decimals, heading, in_units, is_probability
from pipeassess.writers.common.templates import STATUS_TINTS

_LINE_HEIGHT = 15
_TEXT = Alignment(horizontal="left", indent=1)


def _font(size: int = 11, **style: Any) -> Font:
    return Font(name="Calibri", size=size, family=2, **style)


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


class TextSheet:
    def __init__(self, book: Workbook, title: str, widths: Sequence[float]) -> None:
        self._sheet, self._widths, self._rows = _new_sheet(book, title, widths), widths, 0

    def _append(self, cells: list[Any], lines: float) -> None:
        self._rows += 1
        self._sheet.row_dimensions[self._rows].height = lines * _LINE_HEIGHT
        self._sheet.append(cells)

    def title(self, text: str) -> None:
        self._append([_cell(self._sheet, text, font=_font(16, bold=True))], 1.6)

    def gap(self) -> None:
        self._append([], 1)

    def rows(self, rows: Iterable[tuple[Any, ...]], colour: str | None = None) -> None:
        style: dict[str, Any] = {"alignment": Alignment(wrap_text=True, vertical="top", horizontal="left")}
        style |= {"fill": _fill(colour)} if colour else {}
        for row in rows:
            # Not every program makes a row taller for wrapped text.
            lines = max(
                len(str(value)) * 1.1 // width + 1 for value, width in zip(row, self._widths, strict=False)
            )
            self._append(
                [_cell(self._sheet, value, font=_font(bold=not n), **style) for n, value in enumerate(row)],
                lines,
            )


def _column_style(name: str, kind: pa.DataType, units: UnitSystem) -> dict[str, Any]:
    if is_probability(name):
        return {"number_format": "0.0E+00"}
    if pa.types.is_floating(kind):
        return {"number_format": ("#,##0." + "0" * decimals(name, units)).rstrip(".")}
    if pa.types.is_string(kind):
        return {"number_format": "@", "alignment": _TEXT}
    return {"number_format": "yyyy-mm-dd" if pa.types.is_date(kind) else "0"}


def _width(title: str, values: list[Any]) -> float:
    lengths = (len(value) if isinstance(value, str) else 9 for value in values[:300] if value is not None)
    return max(max(lengths, default=0) + 3, max(map(len, title.split())) + 4, len(title) / 3 + 4)


def table_sheet(
    book: Workbook, title: str, table: pa.Table, units: UnitSystem, layout: dict[str, Any], footnote: str
) -> None:
    """Empty columns are left out, and the status comes second, where it stays in view."""
    names = [name for name in table.column_names if name not in (*layout["leave_out"], "status")]
    names = [name for name in names if table[name].null_count < len(table) or not len(table)]
    names.insert(1, "status")
    columns = [column.to_pylist() for column in in_units(table.select(names), units).columns]
    headings = [heading(name, units) for name in names]
    sheet = _new_sheet(
        book, title, (min(width, layout["widest_column"]) for width in map(_width, headings, columns))
    )
    sheet.freeze_panes, sheet.print_title_rows = "C2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(names))}{table.num_rows + 1}"
    sheet.row_dimensions[1].height = 3.3 * _LINE_HEIGHT
    look = {
        "font": _font(bold=True, color="FFFFFF"),
        "fill": _fill(layout["header_colour"]),
        "alignment": Alignment(wrap_text=True, vertical="top", horizontal="center"),
    }
    sheet.append([_cell(sheet, text, **look) for text in headings])
    # Each row is written at once, so one styled cell serves a whole column.
    cells = [_cell(sheet, **_column_style(name, table[name].type, units)) for name in names]
    by_status = {
        status: _cell(sheet, status, fill=_fill(tint), alignment=_TEXT)
        for status, tint in STATUS_TINTS.items()
    }
    for row in zip(*columns, strict=True):
        cells[1] = by_status[row[1]]
        sheet.append(
            [None if value is None else _filled(cell, value) for cell, value in zip(cells, row, strict=True)]
        )
    if footnote:
        sheet.append([])
        sheet.append([_cell(sheet, footnote, font=_font(italic=True))])
