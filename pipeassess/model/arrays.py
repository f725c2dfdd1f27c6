"""Array types, and the few moves between numpy and Arrow that every layer makes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def to_numpy(column: pa.Array | pa.ChunkedArray) -> NDArray[Any]:
    return column.to_numpy(zero_copy_only=False)


def one_chunk(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def table_of(columns: dict[str, Any]) -> pa.Table:
    """A result table, in which NaN becomes an empty cell."""
    return pa.table(
        {
            name: pa.array(values, from_pandas=True) if isinstance(values, np.ndarray) else values
            for name, values in columns.items()
        }
    )


def take(column: Any, index: Ints) -> Any:
    """Rows of an Arrow column; a negative index gives an empty cell."""
    missing = index < 0
    return column.take(pa.array(index, mask=missing if missing.any() else None))


def pick(values: Floats, index: Ints) -> Floats:
    """Entries of an array; a negative index gives NaN."""
    return np.append(values, np.nan)[np.where(index < 0, -1, index)]


def labels(names: Sequence[str], codes: Ints) -> pa.Array:
    return take(pa.array(names, pa.string()), codes)


def distinct(column: pa.Array | pa.ChunkedArray) -> tuple[list[str], Ints]:
    """A text column's distinct values, with empty cells as '', and each row's index into them."""
    encoded = one_chunk(column).fill_null("").dictionary_encode()
    return encoded.dictionary.to_pylist(), to_numpy(encoded.indices)


def factorize(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """A row that holds each distinct combination of values, and each row's combination."""
    codes = np.zeros(len(columns[0]), np.int64)
    count = min(len(codes), 1)
    for column in columns:
        if not count or (column == column[0]).all():
            continue
        encoded = pa.array(column).dictionary_encode()
        if count > 1:
            encoded = pa.array(
                codes * len(encoded.dictionary) + to_numpy(encoded.indices)
            ).dictionary_encode()
        codes, count = to_numpy(encoded.indices).astype(np.int64), len(encoded.dictionary)
    example = np.zeros(count, np.int64)
    example[codes[::-1]] = np.arange(len(codes))[::-1]
    return example, codes


def last_marked(marked: Mask) -> Ints:
    """For each position, the latest marked position at or before it; -1 before the first."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), -1))


def changes(values: NDArray[Any]) -> Mask:
    """True where a value differs from the one before it, and at the start."""
    changed = np.ones(len(values), bool)
    changed[1:] = values[1:] != values[:-1]
    return changed


def ranges(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, j) with first[i] <= j < stop[i]."""
    counts = np.maximum(stop - first, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts - first)[owner]


def lowest_by(owner: Ints, values: NDArray[Any], size: int, empty: float = np.inf) -> NDArray[Any]:
    """The least value of each owner, ignoring NaN."""
    lowest = np.full(size, empty, values.dtype)
    known = values == values
    np.minimum.at(lowest, owner[known], values[known])
    return lowest


def highest_by(owner: Ints, values: NDArray[Any], size: int, empty: float = -np.inf) -> NDArray[Any]:
    return -lowest_by(owner, -values, size, -empty)


def first_by(owner: Ints, *keys: NDArray[Any]) -> Ints:
    """The position of each owner's entry that sorts first by the keys."""
    order = np.lexsort((*keys[::-1], owner))
    return order[changes(owner[order])]


def or_else(values: Floats, fallback: Floats | float) -> Floats:
    return np.where(np.isnan(values), fallback, values)


def turn_between(first_deg: Floats | float, second_deg: Floats | float) -> Floats:
    """The signed shortest turn from the second angle to the first, across 12 o'clock too."""
    turn = np.subtract(first_deg, second_deg)
    return turn - 360 * np.rint(turn / 360)
