"""A result table as a sheet."""

import math
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from rustpy_xlsxwriter import Format

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.responses.decisions import DECISIONS
from pipeassess.model.text import CONTROL_CHARACTERS
from pipeassess.writers.common.columns import decimals, heading, in_units, is_probability
from pipeassess.writers.common.templates import STATUS_TINTS
from pipeassess.writers.workbook.saving import Sheet
from pipeassess.writers.workbook.style import LINE_HEIGHT, LONGEST_TEXT, PAGE, header_format

_BLOCK_ROWS = 20_000
# The characters that fit across a landscape page in print that can still be read.
_WIDTH_OF_A_PAGE = 200
# The columns that the engineer fills in, and their widths.
TO_FILL_IN = {"decision": 12, "by": 16, "date": 12, "expires": 12}
_DECISION_LIST = {
    "type": "list",
    "values": list(DECISIONS),
    "input_title": "Your decision",
    "input_message": "Also give your own Reason, By and Date. Then pass a copy of this file as --decisions.",
}


def _column_format(name: str, kind: pa.DataType, units: UnitSystem) -> Format:
    if is_probability(name):
        return Format().set_num_format("0.0E+00")
    if pa.types.is_floating(kind):
        return Format().set_num_format(("#,##0." + "0" * decimals(name, units)).rstrip("."))
    if pa.types.is_date(kind) or name in ("date", "expires"):
        return Format().set_num_format("yyyy-mm-dd")
    if pa.types.is_string(kind):
        return Format().set_num_format("@").set_align("left").set_indent(1)
    return Format().set_num_format("0")


def _width(title: str, column: pa.ChunkedArray) -> float:
    values = column.drop_null()[:300].to_pylist() if len(column) <= _BLOCK_ROWS else column[:300].to_pylist()
    lengths = (len(value) if isinstance(value, str) else 9 for value in values if value is not None)
    return max(max(lengths, default=0) + 3, max(map(len, title.split())) + 4, len(title) / 3 + 4)


def _fit_for_a_cell(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if not pa.types.is_string(column.type):
        return column
    return pc.utf8_slice_codeunits(
        pc.replace_substring_regex(column, CONTROL_CHARACTERS, " "), 0, LONGEST_TEXT
    )


def _batches(
    table: pa.Table, units: UnitSystem, schema: pa.Schema, footnote: str
) -> Iterator[pa.RecordBatch]:
    for first in range(0, table.num_rows, _BLOCK_ROWS):
        columns = in_units(table.slice(first, _BLOCK_ROWS), units).columns
        yield from pa.table(list(map(_fit_for_a_cell, columns)), schema=schema).to_batches()
    if footnote:
        text_column = next(field.name for field in schema if pa.types.is_string(field.type))
        yield pa.RecordBatch.from_pylist([{}, {text_column: footnote}], schema)


def table_sheet(
    title: str, table: pa.Table, units: UnitSystem, layout: dict[str, Any], footnote: str
) -> Sheet:
    names = table.column_names
    schema = pa.schema([(heading(field.name, units), field.type) for field in table.schema])
    widths = [
        max(min(_width(text, table[name]), layout["widest_column"]), TO_FILL_IN.get(name, 0))
        for name, text in zip(names, schema.names, strict=True)
    ]
    pages_across = math.ceil(sum(widths) / _WIDTH_OF_A_PAGE)
    options: dict[str, Any] = {
        "header_format": header_format(layout["header_colour"]).set_align("center"),
        "row_heights": {0: 3.3 * LINE_HEIGHT},
        "column_widths": widths,
        "column_formats": [_column_format(field.name, field.type, units) for field in table.schema],
        "freeze_panes": {"row": 1, "col": 2},
        "autofilter": True,
        "ignore_errors": [field.name for field in schema if pa.types.is_string(field.type)],
        "page_setup": PAGE | {"repeat_rows": 0, "repeat_columns": (0, 1), "fit_to_pages": (pages_across, 0)},
    }
    if "status" in names:
        tints = [
            {
                "type": "text",
                "criteria": "ends_with",
                "value": status,
                "format": Format().set_background_color(tint),
            }
            for status, tint in STATUS_TINTS.items()
        ]
        options["conditional_formats"] = {"Status": tints}
    if "decision" in names:
        options["data_validations"] = {"Decision": _DECISION_LIST}
    return Sheet(
        title, pa.RecordBatchReader.from_batches(schema, _batches(table, units, schema, footnote)), options
    )
