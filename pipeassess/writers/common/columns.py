"""Result columns in the user's units, and their names and values as people read them."""

import datetime as dt
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, table_of, to_numpy
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.text import printable

_WORDS = {
    "erf": "ERF",
    "fpr": "FPR",
    "maop": "MAOP",
    "pof": "PoF",
    "pod": "POD",
    "id": "ID",
    "dnv": "DNV",
    "od": "OD",
    "cov": "CoV",
}


def is_probability(name: str) -> bool:
    return "pof" in name.split("_")


def unit_name(name: str, units: UnitSystem) -> str:
    stem, unit = units.for_column(name)
    return f"{stem}_{unit.suffix}" if unit else name


def in_units(table: pa.Table, units: UnitSystem, rounded: bool = False) -> pa.Table:
    """Rounding removes the noise of unit conversion, and makes text shorter."""
    columns = {}
    for name in table.column_names:
        column, unit = table[name], units.for_column(name)[1]
        if pa.types.is_floating(column.type) and column.null_count < len(column):
            column = to_numpy(column) / unit.size if unit else to_numpy(column)
            if rounded and is_probability(name):
                column = _significant(column)
            elif rounded:
                places = (
                    unit.stored_decimals
                    if unit
                    else 8
                    if name in ("latitude", "longitude")
                    else 3
                    if "_pct" in name
                    else 6
                )
                column = np.round(np.clip(column, -1e15, 1e15), places) + 0.0
        columns[unit_name(name, units)] = column
    return table_of(columns)


def _significant(values: Floats) -> Floats:
    """Six digits, which single precision prints exactly. Below 1e-30 is zero."""
    values = np.where(values < 1e-30, 0, values)
    scale = (10.0 ** np.arange(37))[(5 - np.floor(np.log10(np.fmax(values, 1e-30)))).astype(np.intp)]
    return (np.rint(values * scale) / scale).astype(np.float32)


def heading(name: str, units: UnitSystem) -> str:
    stem, unit = units.for_column(name)
    label = (
        unit.label
        if unit
        else "% of OD"
        if name.endswith("_pct_od")
        else "%"
        if name.endswith("_pct")
        else ""
    )
    text = " ".join(
        _WORDS.get(word, word) for word in stem.removesuffix("_pct_od").removesuffix("_pct").split("_")
    )
    return text[0].upper() + text[1:] + (f" [{label}]" if label else "")


def decimals(name: str, units: UnitSystem) -> int:
    if unit := units.for_column(name)[1]:
        return unit.shown_decimals
    return (
        6
        if name in ("latitude", "longitude")
        else 1
        if "_pct" in name or name.startswith(("years", "age"))
        else 3
    )


def probability_text(value: float | None) -> str:
    if value is None:
        return "not known"
    return "< 1e-12" if value < 1e-12 else f"{value:.1e}" if value < 0.01 else f"{value:.2f}"


def cell_text(name: str, value: Any, units: UnitSystem) -> str:
    """One SI value as a table shows it, under `heading`."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        unit = units.for_column(name)[1]
        return (
            probability_text(value)
            if is_probability(name)
            else f"{value / (unit.size if unit else 1):,.{decimals(name, units)}f}"
        )
    return value.isoformat() if isinstance(value, dt.date) else printable(value)
