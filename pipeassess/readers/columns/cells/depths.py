"""Depth columns, whose scale is decided once for the whole column."""

import numpy as np

from pipeassess.model.arrays import Floats, Mask, distinct, or_else
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import MM_PER_INCH, unit_key
from pipeassess.model.text import count_of
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.words.vocabulary import UNITS

_SCALES = {"percent": 0.01, "fraction": 1.0, "mm": 1.0, "in": MM_PER_INCH}


def read_depths(body: Body, metal_loss: Mask, given: str | None, notes: Notes) -> tuple[Floats, Floats]:
    """Depths as shares of the wall and in mm. `given` is --depth-unit, which only a listing has."""
    if not body.layout.has("depth"):
        column = body.layout.columns.get("depth_absolute")
        if column and given and (given in ("percent", "fraction") or _SCALES[given] != column.factor):
            notes.warn(f"--depth-unit {given} is not used: column '{column.header}' states its own unit.")
        return np.full(len(body), np.nan), body.quantity("depth_absolute")
    column, numbers = body.layout.columns["depth"], body.numbers("depth")
    if body.layout.has("depth_unit") and not column.unit and body.filled("depth_unit").any():
        return _by_unit_column(body, metal_loss)
    unitless = numbers.bare() & metal_loss
    # A bound such as <10 is typed text, so it says nothing of the scale of the stored numbers.
    bare = numbers.values[unitless & (numbers.bound == 0)]
    remedy = "Give --depth-unit" if body.layout.table == "listing" else "End its header with"
    if given in ("mm", "in"):
        if column.unit:
            raise InputError(
                f"{body.label}: column '{column.header}' is a share of the wall, not --depth-unit {given}."
            )
        lengths = np.where(numbers.bare(), numbers.values * _SCALES[given], np.nan)
        return numbers.scaled(np.nan), lengths
    if not given and not column.unit and unitless.any():
        raise InputError(
            f"{body.label}: column '{column.header}' has no unit. {remedy} percent, fraction, mm or in."
        )
    if not given and column.factor != 1 and len(bare) and 0 < bare.max() <= 1:
        raise InputError(
            f"{body.label}: no metal-loss depth in column '{column.header}' is above 1, so {bare.max():g} "
            f"could be {bare.max():g} % or {bare.max() * 100:g} % of the wall. {remedy} percent or fraction."
        )
    # A listing has the check `depth_scale` for this.
    is_side_file = body.layout.table != "listing"
    if is_side_file and not given and column.factor != 1 and (slight := int(((bare > 0) & (bare < 1)).sum())):
        notes.warn(
            f"Column '{column.header}' has metal loss below 1 % in {count_of(slight, 'row')}; "
            "check for fractions."
        )
    ratio = numbers.scaled(_SCALES[given] if given else column.factor or 0.01)
    per_cent_bound = numbers.bare() & (numbers.bound != 0) & (numbers.values > 1)
    ratio[per_cent_bound] = numbers.values[per_cent_bound] / 100
    return ratio, body.quantity("depth_absolute")


def _by_unit_column(body: Body, metal_loss: Mask) -> tuple[Floats, Floats]:
    """Each row names the unit of its own depth."""
    numbers, (texts, codes) = body.numbers("depth"), distinct(body.text("depth_unit"))
    share, length = (
        np.array([UNITS[kind].get(unit_key(text), np.nan) for text in texts])[codes]
        for kind in ("percent", "length")
    )
    if (unknown := numbers.bare() & metal_loss & np.isnan(share) & np.isnan(length)).any():
        row = int(np.argmax(unknown))
        raise InputError(
            f"{body.where('depth_unit', row)}: '{texts[codes[row]]}' is not a unit of depth, such as % or mm."
        )
    bare = np.where(numbers.bare(), numbers.values, np.nan)
    return or_else(numbers.scaled(np.nan), bare * share), bare * length
