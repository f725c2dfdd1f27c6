"""The vocabulary file, and what one header cell means by it."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from pipeassess.model.quantities.units import FACTORS, unit_key
from pipeassess.model.text import plain_forms, squash
from pipeassess.readers.columns.words.header_words import fields_named, header_words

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
_OF_DIAMETER = re.compile(r"(?i)%\s*(of\s*)?(o\.?d|i\.?d|diameter)\W*$")
_OF_WALL = re.compile(r"(?i)%\s*(of\s*)?(w\.?t|wall|t\b)")
# A header that is understood by its words ranks after every exact spelling.
BY_WORDS = 100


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


@cache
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
    text = re.sub(r"(?<![\[(])#", " no ", plain_forms(header))
    text = " ".join(text.replace("+/-", "").replace("+", " plus ").split())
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
def _spellings(table: str) -> list[tuple[str, dict[str, int], tuple[str, ...]]]:
    """Each field, the rank of each of its names, and its qualifiers."""
    return [
        (
            field,
            {squash(name): rank for rank, name in reversed(list(enumerate(entry["names"], 1)))},
            tuple(map(squash, entry.get("qualifiers", []))),
        )
        for field, entry in fields_of(table).items()
        if "names" in entry
    ]


def _rank_of(text: str, ranks: dict[str, int], qualifiers: tuple[str, ...]) -> int:
    """The rank of the name that is left once the fewest qualifiers are taken off the ends; 0 if none is."""
    stems = {text}
    while stems:
        if found := [ranks[stem] for stem in stems if stem in ranks]:
            return min(found)
        ends = [stem for stem in stems if stem.startswith(qualifiers) or stem.endswith(qualifiers)]
        shorter = (
            cut
            for stem in ends
            for word in qualifiers
            for cut in (stem.removeprefix(word), stem.removesuffix(word))
            if cut != stem
        )
        stems = set(shorter)
    return 0


def dimension_of(table: str, field: str, unit: str | None) -> str | None:
    """Which of the field's kinds of unit this one is."""
    return next((kind for kind in fields_of(table)[field].get("units", []) if unit in UNITS[kind]), None)


@lru_cache(4096)
def meanings(table: str, header: str) -> list[Meaning]:
    """Every field of `table` that the header could name."""
    if len(header) > 200 or not re.search(r"[^\W\d]", header):
        return []
    # In "Latitude (N)", N is no newton.
    exact = _exact_meanings(table, re.sub(r"[\[(]N[\])]", "(north)", header))
    if table == "listing" and _OF_DIAMETER.search(header) and not _OF_WALL.search(header):
        exact = [one._replace(field="dent_depth") if one.field == "depth" else one for one in exact]
    if table not in ("listing", "title") or (exact and not exact[0].partial):
        return exact
    if header_words(header).ideas & {"other", "average", "tolerance"}:
        # "Depth (mean)" is not the depth, though it would be without its brackets.
        exact = [one for one in exact if one.field not in ("depth", "wall", "length")]
    by_words = _meanings_of_words(table, header)
    return by_words if by_words and not (exact and by_words[0].partial) else exact


def _exact_meanings(table: str, header: str) -> list[Meaning]:
    for reading in readings(header):
        found = [
            Meaning(field, reading.unit, reading.partial, rank)
            for field, ranks, qualifiers in _spellings(table)
            if (rank := _rank_of(reading.name, ranks, qualifiers))
            and (reading.unit is None or dimension_of(table, field, reading.unit))
        ]
        if found:
            return found
    return []


def units_in(header: str) -> list[str]:
    """The different units that a header states, wherever they stand."""
    bracketed = [unit_key(text) for text in _BRACKETS.findall(header)]
    found = [key for key in bracketed if key in _KNOWN_UNITS] + list(header_words(_unitless(header)).units)
    return [unit for at, unit in enumerate(found) if not any(_same_unit(unit, seen) for seen in found[:at])]


def _unitless(header: str) -> str:
    return _BRACKETS.sub(lambda group: " " if is_unit(group[1]) else group[0], header)


def _meanings_of_words(table: str, header: str) -> list[Meaning]:
    words, units = header_words(_unitless(header)), units_in(header)
    unit = units[0] if units else None
    return [
        Meaning(field, unit, bool(words.unknown), BY_WORDS + rank)
        for field, rank in fields_named(words, unit is not None)
        if field in fields_of(table) and len(units) < 2 and (unit is None or dimension_of(table, field, unit))
    ]
