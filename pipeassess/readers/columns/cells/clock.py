"""Clock positions to degrees clockwise from the top of the pipe."""

import re

import numpy as np

from pipeassess.model.arrays import Floats, Mask, distinct
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.numbers import split_number
from pipeassess.model.quantities.units import FACTORS, unit_key
from pipeassess.model.text import plain_forms
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.words.vocabulary import BLANKS, UNITS

# An Excel time arrives with a date in front.
_TIME = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ t]|\d days?,? )?(\d\d?) ?[:h] ?([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?"
    r" ?(?:[ap]\.?m\.?|h|hrs?|o'?clock)?",
    re.ASCII,
)


def read_clock(body: Body, data_rows: Mask, notes: Notes, name: str = "clock") -> tuple[Floats, Mask]:
    """Each row's angle, and whether its cell was unreadable."""
    texts, codes = distinct(body.raw(name))
    angles, bare = np.full(len(texts), np.nan), np.full(len(texts), np.nan)
    blank = np.zeros(len(texts), bool)
    for code in np.flatnonzero(np.bincount(codes[data_rows], minlength=len(texts))):
        text = plain_forms(texts[code]).strip().casefold().removeprefix("'")
        blank[code] = text in BLANKS
        if time := _TIME.fullmatch(text):
            hours = int(time[1]) + int(time[2]) / 60 + float(time[3] or 0) / 3600
            angles[code] = hours * 30 if hours <= 24 else np.nan
        elif parts := split_number(text.replace(",", "."), "."):
            if unit_key(parts[1]) in FACTORS["angle"]:
                angles[code] = parts[0]
            elif not parts[1] or unit_key(parts[1]) in UNITS["clock"]:
                bare[code] = parts[0]
    numeric = ~np.isnan(bare)
    if numeric.any():
        column = body.layout.columns[name]
        angles[numeric], reading = _bare_angles(
            bare[numeric], column.dimension, bool(np.isfinite(angles).any())
        )
        if reading:
            notes.assume(f"Numbers in column '{column.header}' are read as {reading}.")
    angles[np.abs(angles) > 720] = np.nan
    return np.round(angles % 360, 9)[codes] % 360, (np.isnan(angles) & ~blank)[codes] & data_rows


def _bare_angles(numbers: Floats, dimension: str | None, among_times: bool) -> tuple[Floats, str]:
    if dimension == "angle":
        return np.where(np.abs(numbers) <= 360, numbers, np.nan), ""
    if dimension is None and not among_times and (numbers >= 13).mean() > 0.1:
        return np.where(np.abs(numbers) <= 360, numbers, np.nan), "degrees"
    hours = np.where((numbers >= 0) & (numbers < 13), numbers, np.nan)
    hundredths = np.round(hours % 1 * 100, 6)
    finer_than_minutes = (hundredths % 1 > 0).any()
    if finer_than_minutes and (numbers <= 1).all():
        return hours * 720, "Excel times (fractions of a day)"
    if finer_than_minutes or (hundredths >= 60).any():
        return hours * 30, "decimal hours (5.30 is 5:18)"
    return (np.floor(hours) + hundredths / 60) * 30, "hours and minutes (5.30 is 5:30)"
