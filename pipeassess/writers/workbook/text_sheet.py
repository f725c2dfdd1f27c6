"""A sheet of labelled text."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from rustpy_xlsxwriter import Format

from pipeassess.model.text import printable
from pipeassess.writers.common.topics import Topic
from pipeassess.writers.workbook.saving import Sheet
from pipeassess.writers.workbook.style import LINE_HEIGHT, LONGEST_TEXT, PAGE, header_format

_TALLEST_ROW = 409


def _wrapped() -> Format:
    return Format().set_text_wrap().set_align("top").set_align("left")


def _value(value: Any) -> Any:
    return printable(value)[:LONGEST_TEXT] if isinstance(value, str) else value


class TextSheet:
    def __init__(self, title: str, heading: str, widths: Sequence[float], colour: str) -> None:
        self._title, self._widths, self._colour = title, widths, colour
        # The library takes the first row from the rows' keys, which must differ.
        self._keys = [_value(heading), *(" " * number for number in range(1, len(widths)))]
        self._rows: list[dict[str, Any]] = []
        self._heights: dict[int, float] = {0: 1.7 * LINE_HEIGHT}
        self._formats: dict[int, Format] = {}

    def rows(self, rows: Iterable[Sequence[Any]], look: Format | None = None) -> None:
        for row in rows:
            self._rows.append(dict(zip_longest(self._keys, map(_value, row), fillvalue="")))
            # Not every program makes a row taller for wrapped text.
            lines = (
                len(str(value)) * 1.05 // width + 1 for value, width in zip(row, self._widths, strict=False)
            )
            self._heights[len(self._rows)] = min(max(lines, default=1) * LINE_HEIGHT, _TALLEST_ROW)
            if look:
                self._formats[len(self._rows)] = look

    def tinted(self, rows: Iterable[Sequence[Any]], colour: str, bold: bool = False) -> None:
        look = _wrapped().set_background_color(colour)
        self.rows(rows, look.set_bold() if bold else look)

    def gap(self) -> None:
        self.rows([()])

    def topic(self, topic: Topic) -> None:
        self.gap()
        self.rows([(topic.title,)], header_format(self._colour).set_align("left"))
        if topic.headings and topic.rows:
            self.rows([topic.headings], _wrapped().set_bold().set_border_bottom("thin"))
        self.rows([*topic.rows, *(("Note", text) for text in topic.notes)])

    def finished(self) -> Sheet:
        options = {
            "header_format": Format().set_bold().set_font_size(16),
            "column_widths": list(self._widths),
            "column_formats": [_wrapped().set_bold(), *(_wrapped() for _ in self._widths[1:])],
            "row_heights": self._heights,
            "row_formats": self._formats,
            "page_setup": PAGE,
            "sheet_view": {"gridlines": False},
        }
        return Sheet(self._title, self._rows, options)
