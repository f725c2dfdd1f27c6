"""An .xls workbook: its sheets, and its percent cells. No cell of it can lie very far out."""

import io

import xlrd

from pipeassess.readers.forms.sheet_facts import Sheet, SheetFacts, is_percent


class Xls:
    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,
        )

    def sheets(self) -> list[Sheet]:
        # The public way to a sheet's visibility would load all its cells.
        states = zip(self._book.sheet_names(), self._book._sheet_visibility, strict=True)
        return [Sheet(name, state != 0) for name, state in states]

    def facts(self, sheet: str, label: str) -> SheetFacts:
        codes = {key: entry.format_str for key, entry in self._book.format_map.items() if entry.format_str}
        styles = {
            index
            for index, style in enumerate(self._book.xf_list)
            if not style.is_style and is_percent(style.format_key, codes)
        }
        facts = SheetFacts()
        if not styles:
            return facts
        cells = self._book.sheet_by_name(sheet)
        for row in range(cells.nrows):
            for column, kind in enumerate(cells.row_types(row)):
                if kind == xlrd.XL_CELL_NUMBER and cells.cell_xf_index(row, column) in styles:
                    facts.percents.setdefault(column, []).append(row)
        self._book.unload_sheet(sheet)
        return facts
