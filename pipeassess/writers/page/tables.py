"""Tables as the HTML templates take them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import review_groups
from pipeassess.writers.common.columns import cell_text, heading
from pipeassess.writers.common.topics import MOST_TYPES

_LONGEST_TEXT = 600
_LEAST_OF_A_TYPE = 10


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def rows_of(table: pa.Table) -> list[dict[str, Any]]:
    """A number that is not known is None, whether it was stored as empty or as NaN."""
    return [
        {name: value if value == value else None for name, value in row.items()} for row in table.to_pylist()
    ]


def table_view(
    source: pa.Table | list[dict[str, Any]], names: Sequence[str], most: int, units: UnitSystem
) -> dict[str, Any]:
    """A table ready to print. A name may be `column:other_name`. Empty columns are left out."""
    rows = source[:most] if isinstance(source, list) else rows_of(source[:most])
    columns = [(name.split(":")[0], name.split(":")[-1]) for name in names]
    columns = [(name, short) for name, short in columns if any(row.get(name) is not None for row in rows)]
    return {
        "columns": [
            {
                "name": name,
                "heading": heading(short, units),
                "numeric": any(isinstance(row[name], int | float) for row in rows),
            }
            for name, short in columns
        ],
        "rows": [[_shortened(cell_text(name, row[name], units)) for name, _ in columns] for row in rows],
        "total": len(source),
    }


def rows_by_type(review: pa.Table, most: int) -> dict[str, list[dict[str, Any]]]:
    """The most pressing items under their types, with the first few of any type that they crowd out."""
    types, listed = review_groups(review), np.arange(review.num_rows) < most
    for name in types.unique()[:MOST_TYPES]:
        listed[np.flatnonzero(pc.equal(types, name))[:_LEAST_OF_A_TYPE]] = True
    groups: dict[str, list[dict[str, Any]]] = {}
    for name, row in zip(types.filter(listed).to_pylist(), rows_of(review.filter(listed)), strict=True):
        groups.setdefault(name, []).append(row)
    return groups
