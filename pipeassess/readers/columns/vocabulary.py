"""The vocabulary file, and what one header cell means by it."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from pipeassess.model.quantities.units import FACTORS, unit_key
from pipeassess.model.text import plain_forms, squash

WORDS: dict[str, Any] = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8"))
BLANKS = frozenset(WORDS["blanks"])
UNITS: dict[str, dict[str, float]] = {
    **FACTORS,
    "percent": FACTORS["percent"] | dict.fromkeys(WORDS["fraction_units"], 1.0),
    "clock": dict.fromkeys(WORDS["clock_units"], 30.0),
}
_KNOWN_UNITS = {unit for table in UNITS.values() for unit in table}
_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_TITLE_FIELDS = ("wall", "grade", "smys", "smts", "maop")


class Reading(NamedTuple):
    """One way to read a header: its name, its unit, and whether words in brackets were set aside."""

    name: str
    unit: str | None
    partial: bool


class Meaning(NamedTuple):
    field: str
    unit: str | None
    partial: bool
    rank: int


def fields_of(table: str) -> dict[str, dict[str, Any]]:
    inherited = {name: WORDS["listing"][name] for name in _TITLE_FIELDS} if table == "title" else {}
    return inherited | WORDS[table]


def is_unit(text: str) -> bool:
    """Whether the text is a unit, or stands where one would."""
    key = unit_key(text.strip("[]"))
    return key in _KNOWN_UNITS or key in WORDS["non_units"]


def _same_unit(first: str, second: str) -> bool:
    return any(first in table and table[first] == table.get(second) for table in UNITS.values())


def readings(header: str) -> list[Reading]:
    """The ways to split a header into name and unit, the most literal first."""
    text = " ".join(plain_forms(header).replace("+/-", "").replace("+", " plus ").split())
    stated = [group for group in _BRACKETS.finditer(text) if is_unit(group[1])]
    for group in stated:
        text = text.replace(group[0], " ")
    keys = [key for group in stated if (key := unit_key(group[1])) in _KNOWN_UNITS]
    if not all(_same_unit(keys[0], key) for key in keys):
        return [Reading(squash(text), None, True)]
    unit = keys[0] if keys else None
    found = []
    for partial, name in ((False, text.strip()), (True, _BRACKETS.sub(" ", text).strip())):
        if unit is None:
            for cut in re.finditer(r"[\s,_/]+(?:in\s+(?=\S))?|(?=[%°])", name):
                if cut.start() and (key := unit_key(name[cut.end() :])) in _KNOWN_UNITS:
                    found.append(Reading(squash(name[: cut.start()]), key, partial))
        found.append(Reading(squash(name), unit or ("%" if name.startswith("%") else None), partial))
    return found


@cache
def _patterns(table: str) -> dict[str, re.Pattern[str]]:
    patterns = {}
    for field, entry in fields_of(table).items():
        qualifiers = "(?:" + "|".join(map(squash, entry.get("qualifiers", ["_"]))) + "){0,4}?"
        patterns[field] = re.compile(
            qualifiers + "(?:" + "|".join(f"({squash(n)})" for n in entry["names"]) + ")" + qualifiers
        )
    return patterns


def dimension_of(table: str, field: str, unit: str | None) -> str | None:
    """Which of the field's kinds of unit this one is."""
    return next((kind for kind in fields_of(table)[field].get("units", []) if unit in UNITS[kind]), None)


def meanings(table: str, header: str) -> list[Meaning]:
    """Every field of `table` that the header could name."""
    if len(header) > 200 or not re.search(r"[^\W\d]", header):
        return []
    for reading in readings(header):
        found = [
            Meaning(field, reading.unit, reading.partial, match.lastindex or 0)
            for field, pattern in _patterns(table).items()
            if (match := pattern.fullmatch(reading.name))
            and (reading.unit is None or dimension_of(table, field, reading.unit))
        ]
        if found:
            return found
    return []
