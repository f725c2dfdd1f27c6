"""Columns of text to columns of numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, to_numpy
from pipeassess.model.quantities.numbers import AmbiguousNumberError, split_number
from pipeassess.model.quantities.units import unit_key
from pipeassess.model.text import plain_forms
from pipeassess.readers.columns.words.vocabulary import BLANKS

_PREFIX = r"^[\s<>=≤≥~±+-]*"
_BOUNDS = {"<": -1, "≤": -1, ">": 1, "≥": 1}


class AmbiguousCellError(ValueError):
    def __init__(self, position: int, text: str) -> None:
        self.position = position
        self.text = text


@dataclass(frozen=True)
class Numbers:
    """`own_factor` converts a cell that carries its unit; `bound` is -1 for `<10` and 1 for `>80`."""

    values: Floats
    unreadable: Mask
    bound: Ints
    own_factor: Floats | None = None

    def bare(self) -> Mask:
        """Numbers that depend on the column for their unit."""
        return ~np.isnan(self.values) & (True if self.own_factor is None else np.isnan(self.own_factor))

    def scaled(self, factor: float) -> Floats:
        if self.own_factor is None:
            return self.values * factor
        return self.values * np.where(np.isnan(self.own_factor), factor, self.own_factor)


def matches(column: pa.Array, pattern: str) -> Mask:
    return to_numpy(pc.match_substring_regex(column, pattern, ignore_case=True).fill_null(False))


def plain_numbers(column: pa.Array) -> Numbers | None:
    """The fast way, for a column of nothing but numbers with decimal points."""
    try:
        values = to_numpy(column.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
    if np.isinf(values).any():
        return None
    return Numbers(values, np.zeros(len(values), bool), np.zeros(len(values), np.int8))


def decimal_marks(column: pa.Array) -> set[str]:
    """The marks that some value in the column proves to be decimal; 1,234 proves nothing."""
    proofs = {
        mark: rf"{_PREFIX}((0|\d{{4,}})?[{mark}]\d|[\d ']*\d[{mark}](\d{{1,2}}|\d{{4,}})([^\d.,]|$)"
        rf"|\d{{1,3}}([{other} '\x{{a0}}\x{{202f}}]\d{{3}})+[{mark}]\d|\d{{1,3}}([{other}]\d{{3}}){{2,}}$)"
        for mark, other in (".,", ",.")
    }
    return {mark for mark, proof in proofs.items() if matches(column, proof).any()}


def parse_numbers(column: pa.Array, decimal: str | None, units: Mapping[str, float], typed: bool) -> Numbers:
    """`decimal` settles 1,234 and 1.234. In a `typed` source a lone point is always decimal."""
    point_is_decimal = decimal == "." or typed
    marks = "." * point_is_decimal + "," * (decimal == ",")
    simple = matches(column, r"^ *-?\d{1,15}" + (rf"([{marks}]\d+)?" if marks else "") + " *$")
    values = np.full(len(column), np.nan)
    cleaned = pc.replace_substring(pc.ascii_trim_whitespace(column.filter(simple)), ",", ".")
    values[simple] = to_numpy(cleaned.cast(pa.float64()))

    rest = np.flatnonzero(~simple & to_numpy(column.is_valid()))
    texts, codes = distinct(column.take(rest))
    parsed = np.zeros((len(texts), 4))
    for code, text in enumerate(texts):
        try:
            parsed[code] = _parse_cell(text, decimal, units)
        except AmbiguousNumberError:
            raise AmbiguousCellError(int(rest[np.argmax(codes == code)]), text) from None
    unreadable, bound = np.zeros(len(column), bool), np.zeros(len(column), np.int8)
    own_factor = np.full(len(column), np.nan)
    values[rest], unreadable[rest], bound[rest], own_factor[rest] = parsed[codes].T
    return Numbers(values, unreadable, bound, own_factor)


def _parse_cell(text: str, decimal: str | None, units: Mapping[str, float]) -> tuple[float, bool, int, float]:
    text = plain_forms(text).strip().strip("\u200b\ufeff").removeprefix("'")
    if text.casefold() in BLANKS:
        return np.nan, False, 0, np.nan
    if wrapped := re.fullmatch(r'="(.*)"', text):
        text = wrapped[1]
    bound = _BOUNDS.get(text[:1], 0)
    text = re.sub(r"^([<>≤≥]=?|±|\+/-|~)\s*", "", text)
    # Survey stations: 12+34.5 is 1234.5.
    text = re.sub(r"^(\d+)\+(\d{2,3}([.,]\d+)?)$", r"\1\2", text)
    if decimal is None and re.match(r"[-+]?[1-9]\d{0,2}\.\d{3}(?![\d.,eE])", text):
        raise AmbiguousNumberError(text)
    parts = split_number(text, decimal)
    if parts is None or (parts[1] and unit_key(parts[1]) not in units):
        return np.nan, True, 0, np.nan
    return parts[0], False, bound, units[unit_key(parts[1])] if parts[1] else np.nan
