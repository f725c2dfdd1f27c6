"""CSV, Parquet and JSON."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import one_chunk
from pipeassess.model.parallel import blocks, in_threads
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import SUMMARY_VERSION
from pipeassess.writers.common.columns import in_units, unit_name

_SAMPLE = 1000
_SPECIAL_BYTES = np.zeros(256, bool)
_SPECIAL_BYTES[[*range(32), *b'",=+-@\x7f\xc2']] = True


def _number_field(column: pa.Array) -> pa.Array:
    """Printing a number is slow, so a column that repeats its values prints each once."""
    if pa.types.is_floating(column.type) and len(column[:_SAMPLE].unique()) < _SAMPLE / 2:
        encoded = column.dictionary_encode()
        return encoded.dictionary.cast(pa.string()).take(encoded.indices)
    return column.cast(pa.string())


def _as_field(column: pa.Array) -> pa.Array:
    if not pa.types.is_string(column.type):
        return _number_field(column)
    if not _SPECIAL_BYTES[np.frombuffer(_bytes_of(column), np.uint8)].any():
        return column
    encoded = column.dictionary_encode()
    text = pc.replace_substring_regex(encoded.dictionary, r"[\x00-\x08\x0b-\x1f\x7f-\x{9f}]", " ")
    # A spreadsheet would run these as formulas; a leading apostrophe keeps them text.
    risky = pc.and_not(
        pc.match_substring_regex(text, r"^\s*[=+\-@]"), pc.match_substring_regex(text, r"^-?[\d.]+$")
    )
    text = pc.if_else(risky, pc.binary_join_element_wise("'", text, ""), text)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(text, r'[",;\t\n]'), quoted, text).take(encoded.indices)


def _bytes_of(text: pa.Array) -> pa.Buffer:
    _, offsets, data = text.buffers()
    if not len(text) or data is None:
        return pa.py_buffer(b"")
    ends = np.frombuffer(offsets, np.int32)[[text.offset, text.offset + len(text)]]
    return data.slice(ends[0], ends[1] - ends[0])


def write_csv(path: Path, table: pa.Table, units: UnitSystem) -> None:
    def lines(part: slice) -> pa.Buffer:
        fields: list[Any] = []
        for column in in_units(table[part], units, rounded=True).columns:
            if column.null_count < len(column) or not fields:
                fields.append(_as_field(one_chunk(column)))
            elif isinstance(fields[-1], str):
                fields[-1] += ","  # empty columns side by side are joined as one
            else:
                fields.append("")
        last = fields[-1]
        fields[-1] = (
            last + "\n"
            if isinstance(last, str)
            else pc.binary_join_element_wise(last.fill_null(""), "\n", "")
        )
        return _bytes_of(pc.binary_join_element_wise(*fields, ",", null_handling="replace"))

    with path.open("wb") as file:
        file.write((",".join(unit_name(name, units) for name in table.column_names) + "\n").encode())
        for text in in_threads(lines, blocks(table.num_rows)):
            file.write(text)


def write_parquet(path: Path, table: pa.Table) -> None:
    import pyarrow.parquet

    pyarrow.parquet.write_table(table.replace_schema_metadata({"schema_version": str(SUMMARY_VERSION)}), path)


def json_text(content: Any) -> str:
    return json.dumps(content, indent=2, allow_nan=False, default=str) + "\n"
