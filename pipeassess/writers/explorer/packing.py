"""Tables as the page's script reads them: by column, in the run's units."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, distinct, table_of
from pipeassess.model.drawing import Footprints
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.text import printable
from pipeassess.writers.common.columns import decimals, heading, in_units, is_probability


def pack(table: pa.Table, units: UnitSystem) -> dict[str, Any]:
    """Columns keep their SI names. Text is a list of `words` and each row's place in it."""
    columns = {}
    for name, column in zip(table.column_names, in_units(table, units, rounded=True).columns, strict=True):
        packed: dict[str, Any] = {"heading": heading(name, units)}
        if column.null_count == len(column):
            packed["values"] = []
        elif pa.types.is_integer(column.type):
            packed["values"] = column.to_pylist()
        elif is_probability(name):
            values = [value and float(f"{value:.3g}") for value in column.to_pylist()]
            packed |= {"values": values, "probability": True}
        elif pa.types.is_floating(column.type):
            packed |= {"values": column.to_pylist(), "decimals": decimals(name, units)}
        else:
            words, codes = distinct(column.cast(pa.string()))
            packed |= {"values": codes.tolist(), "words": [printable(word) for word in words]}
        columns[name] = packed
    return {"length": table.num_rows, "columns": columns}


def joined(*parts: pa.Table | dict[str, Any]) -> pa.Table:
    """Tables and loose columns, side by side."""
    columns: dict[str, Any] = {}
    for part in parts:
        columns |= part if isinstance(part, dict) else dict(zip(part.column_names, part.columns, strict=True))
    return table_of(columns)


def box_columns(boxes: Footprints) -> dict[str, Floats]:
    return {
        "box_start_m": boxes.start_m,
        "box_end_m": boxes.end_m,
        "box_centre": np.round(boxes.centre_deg % 360, 2),
        "box_half": np.round(boxes.half_deg, 2),
    }
