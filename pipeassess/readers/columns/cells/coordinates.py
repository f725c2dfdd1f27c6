"""Latitudes and longitudes as signed degrees, however they are written."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Mask, to_numpy
from pipeassess.model.notes import Notes
from pipeassess.model.text import count_of, words
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.column import Layout

# The positive hemisphere, then the negative.
_HEMISPHERES = {"latitude": ("north", "south"), "longitude": ("east", "west")}
_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = (
    rf"(?i)^\s*(?P<before>[a-z]*)\s*(?P<sign>[-+−]?)(?P<degrees>{_NUMBER})"
    rf"(?:(?:deg|[°º˚d:\s-])+(?P<minutes>{_NUMBER})(?:['′’m:\s-]+(?P<seconds>{_NUMBER}))?)?"
    rf"(?:deg|[°º˚'′’\"″”\s])*(?P<after>[a-z]*)\s*$"
)


def read_coordinate(body: Body, name: str, is_data: Mask, notes: Notes) -> Floats:
    """A hemisphere in a cell, or in the column beside it, beats one in the header."""
    numbers, header = body.numbers(name), body.layout.columns[name].header
    degrees, has_side = numbers.values.copy(), np.zeros(len(body), bool)
    if len(spelt := np.flatnonzero(numbers.unreadable & is_data)):
        degrees[spelt], has_side[spelt] = _spelt_out(body.raw(name).take(spelt), _HEMISPHERES[name])
        if len(lost := spelt[np.isnan(degrees[spelt])]):
            notes.warn(
                f"The {name} in column '{header}' could not be read on {count_of(len(lost), 'row')}, such as "
                f"'{body.raw(name)[lost[0]]}' on row {body.rows[lost[0]]}. Give it in decimal degrees."
            )
    if (beside := _hemisphere_column(body.layout, name)) is not None:
        positive, negative = _sides_named(pc.utf8_trim_whitespace(body.unused[beside]), _HEMISPHERES[name])
        degrees[negative & ~has_side] = -np.abs(degrees[negative & ~has_side])
        has_side |= positive | negative
    # A column that is negative throughout has its sign already.
    if _names_negative_side(header, name) and (degrees[~has_side] > 0).any():
        notes.assume(f"Column '{header}' is read as degrees {_HEMISPHERES[name][1]}.")
        degrees[~has_side] *= -1
    return degrees


def hemisphere_columns(layout: Layout) -> list[int]:
    """The unused columns whose cells `read_coordinate` needs."""
    found = (_hemisphere_column(layout, name) for name in filter(layout.has, _HEMISPHERES))
    return [index for index in found if index is not None]


def _hemisphere_column(layout: Layout, name: str) -> int | None:
    index = layout.columns[name].index + 1
    cells = [cell.strip() for cell in layout.cells(index)] if index in layout.unused() else []
    return (
        index if cells and np.logical_or(*_sides_named(pa.array(cells), _HEMISPHERES[name])).all() else None
    )


def _names_negative_side(header: str, name: str) -> bool:
    """Unless the header only explains the signs, as "N/S" and "west negative" do."""
    if re.search(r"(?i)neg|minus|-ve|[(\[ ]-\s?[sw]|[sw]\w*\s?=?\s?-\s?[)\]]", re.sub(r" - ", " ", header)):
        return False
    said = set(words(re.sub(r"(?<=[a-z])(?=[A-Z])|º|(?i:\bd\W*m\W*s\b|wgs)", " ", header)).split())
    positive, negative = (bool(said & {side, side[0]}) for side in _HEMISPHERES[name])
    return negative and not positive


def _sides_named(cells: pa.Array, sides: tuple[str, str]) -> list[Mask]:
    return [matches(cells, f"^({word}|{word[0]})$") for word in sides]


def _spelt_out(cells: pa.Array, sides: tuple[str, str]) -> tuple[Floats, Mask]:
    """Cells such as `50.1 S` or `50°06'00"S`, and which of them name their hemisphere."""
    # In 50d06m00s, the s is for seconds.
    parts = pc.extract_regex(pc.replace_substring_regex(cells, r"(\dm\s*[\d.,]+)s", r"\1"), _ANGLE)

    def number(part: str) -> Floats:
        text = pc.replace_substring(pc.struct_field(parts, part), ",", ".")
        return to_numpy(pc.if_else(pc.equal(text, ""), "0", text).cast(pa.float64()))

    side = pc.binary_join_element_wise(pc.struct_field(parts, "before"), pc.struct_field(parts, "after"), "")
    positive, negative = _sides_named(side, sides)
    minus = matches(pc.struct_field(parts, "sign"), "[-−]")
    minutes, seconds = number("minutes"), number("seconds")
    is_valid = (minutes < 60) & (seconds < 60) & (negative | (positive & ~minus) | matches(side, "^$"))
    degrees = np.where(negative | minus, -1, 1) * (number("degrees") + minutes / 60 + seconds / 3600)
    return np.where(is_valid, degrees, np.nan), positive | negative
