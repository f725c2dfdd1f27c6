"""The rows under a header, read field by field."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, to_numpy
from pipeassess.model.errors import InputError
from pipeassess.model.parallel import in_threads
from pipeassess.readers.columns.cells.values import (
    AmbiguousCellError,
    Numbers,
    decimal_marks,
    matches,
    parse_numbers,
    plain_numbers,
)
from pipeassess.readers.columns.column import VENDOR_FIGURES, Layout
from pipeassess.readers.columns.later_headers import repeated_headers
from pipeassess.readers.columns.words.vocabulary import BLANKS, UNITS, fields_of

_BLANK_SPELLINGS = pa.array(sorted({form for word in BLANKS for form in (word, word.upper(), word.title())}))


class Body:
    def __init__(self, layout: Layout, decimal: str | None = None, also: Iterable[int] = ()) -> None:
        """`also` are unused columns whose cells are wanted too."""
        self.layout = layout
        self.label = layout.grid.label
        self._decimal = decimal
        wanted = sorted({column.index for column in layout.columns.values()}.union(also))
        cells = layout.grid.load(layout.first_row, len(layout.headers), wanted)
        self.rows = cells.rows
        self._raw = {name: cells.columns[column.index] for name, column in layout.columns.items()}
        # A footnote mark on a size is a caveat. On one of these, it mostly points out a failure.
        for name in self._raw.keys() & VENDOR_FIGURES:
            self._raw[name] = pc.utf8_trim(self._raw[name], "*†! ")
        self.unused = {index: cells.columns[index] for index in also}
        self._numbers: dict[str, Numbers] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def raw(self, name: str) -> pa.Array:
        return self._raw[name] if name in self._raw else pa.nulls(len(self), pa.string())

    def text(self, name: str) -> pa.Array:
        """Trimmed, with every spelling of a blank as null."""
        if name not in self._raw:
            return self.raw(name)
        trimmed = pc.utf8_trim_whitespace(self._raw[name])
        return pc.if_else(pc.is_in(trimmed, _BLANK_SPELLINGS), pa.scalar(None, pa.string()), trimmed)

    def texts_of(self, positions: Ints) -> list[str]:
        """Each of these rows as one line, from the columns that are read."""
        names = sorted(self._raw, key=lambda name: self.layout.columns[name].index)
        columns = (self._raw[name].take(positions).to_pylist() for name in names)
        return [" ".join(filter(None, cells)) for cells in zip(*columns, strict=True)]

    def where(self, name: str, position: int) -> str:
        return f"{self.label}, row {self.rows[position]}, column '{self.layout.columns[name].header}'"

    def empty_among(self, candidates: Mask) -> Mask:
        """Which of the candidate rows have nothing in any column that is read."""
        empty = candidates.copy()
        for column in self._raw.values():
            rows = np.flatnonzero(empty)
            empty[rows] = ~matches(column.take(rows), r"[^\s\x{a0}]")
        return empty

    def headers_among(self, candidates: Mask) -> Mask:
        return repeated_headers(self.layout, self._raw, self.rows, candidates)

    @cached_property
    def _plain(self) -> dict[str, Numbers | None]:
        fields = fields_of(self.layout.table)
        names = [
            name
            for name, column in self.layout.columns.items()
            if "clock" not in fields[column.field].get("units", ["clock"])
        ]
        return dict(zip(names, in_threads(lambda name: plain_numbers(self._raw[name]), names), strict=True))

    @cached_property
    def _has_commas(self) -> bool:
        odd = (self._raw[name] for name, plain in self._plain.items() if plain is None)
        return any(matches(column, r"^[^a-z]*,\d").any() for column in odd)

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        return {name: decimal_marks(self._raw[name]) for name in self._plain}

    def _decimal_of(self, name: str) -> str | None:
        """The column's own evidence decides, then the whole file's."""
        if self._decimal or not self._has_commas:
            return self._decimal or "."
        marks = self._marks[name] or set().union(*self._marks.values())
        return next(iter(marks)) if len(marks) == 1 else None

    def numbers(self, name: str) -> Numbers:
        if name not in self._numbers:
            self._numbers[name] = self._parse(name)
        return self._numbers[name]

    def _parse(self, name: str) -> Numbers:
        if name not in self._raw:
            return Numbers(
                np.full(len(self), np.nan), np.zeros(len(self), bool), np.zeros(len(self), np.int8)
            )
        column, typed, decimal = self.layout.columns[name], self.layout.grid.typed, self._decimal_of(name)
        if (plain := self._plain[name]) and (decimal == "." or typed):
            return plain
        kinds = (
            [column.dimension]
            if column.dimension
            else fields_of(self.layout.table)[column.field].get("units", [])
        )
        typed = typed and not matches(self._raw[name], r"\d\.\d{3},\d").any()
        try:
            return parse_numbers(self._raw[name], decimal, UNITS[kinds[0]] if kinds else {}, typed)
        except AmbiguousCellError as error:
            raise InputError(
                f"{self.where(name, error.position)}: '{error.text}' could be a decimal or thousands. "
                "Give --decimal point or --decimal comma."
            ) from None

    def lacks_unit(self, name: str) -> bool:
        return (
            name in self._raw and not self.layout.columns[name].unit and bool(self.numbers(name).bare().any())
        )

    def quantity(self, name: str, example_unit: str = "mm") -> Floats:
        """A column in internal units. One that has no unit is an error, never a guess."""
        if name not in self._raw:
            return self.numbers(name).values
        column = self.layout.columns[name]
        if self.lacks_unit(name):
            raise InputError(
                f"{self.label}: column '{column.header}' has no known unit. Add one to the header"
                + (
                    f', or give --column "{column.field}={column.header} [{example_unit}]".'
                    if self.layout.table == "listing"
                    else "."
                )
            )
        return self.numbers(name).scaled(column.factor or 1.0)

    def filled(self, name: str) -> Mask:
        return to_numpy(self.text(name).is_valid())
