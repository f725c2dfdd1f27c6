"""A header as a set of ideas and a unit, whatever the order and spelling of its words."""

import re
import tomllib
from collections.abc import Iterator
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from pipeassess.model.quantities.units import FACTORS
from pipeassess.model.text import plain_forms

_RULES: dict[str, Any] = tomllib.loads(files(__package__).joinpath("header_words.toml").read_text("utf-8"))
_IDEA_OF = {word.replace(" ", ""): idea for idea, words in _RULES["words"].items() for word in words}
_UNIT_OF = {
    unit: unit for kind in ("length", "pressure", "angle") for unit in FACTORS[kind] if unit.isalpha()
} | {
    **dict.fromkeys(("percent", "percentage", "pct", "perc", "pc"), "%"),
    **dict.fromkeys(("hhmm", "hmm", "hrmin", "hrsmins", "hhmmss", "hr", "hrs", "hours"), "hh:mm"),
    **{word: word for word in ("fraction", "frac", "ratio")},
}
_LONGEST_PHRASE = 5
# Words that a field tolerates, but that lose to a header without them.
_SECOND_BEST = frozenset({"measured", "average", "start", "year", "chainage", "dent"})
_SHORTEST_GLUED = 4


class HeaderWords(NamedTuple):
    ideas: frozenset[str]
    units: tuple[str, ...]
    unknown: tuple[str, ...]
    year: int | None

    @property
    def is_strange(self) -> bool:
        """Nothing in it says what the column holds."""
        return self.ideas <= set(_RULES["anywhere"])


def _tokens(header: str) -> list[str]:
    text = re.sub(r"(?i)(?<![a-z])([km])pa(?![a-z])", r"\1pa", plain_forms(header))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])(?!Pa\b)|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).casefold()
    for sign, word in (
        ("+/-", ""),
        ("+", "plus"),
        ("%", "percent"),
        ("#", "no"),
        ("°", "deg"),
        ('"', "inch"),
    ):
        text = text.replace(sign, f" {word} ")
    return [part for token in re.findall(r"[^\W\d_]+|\d+", text) for part in _unglued(token) or [token]]


def _is_known(word: str) -> bool:
    return word in _IDEA_OF or word in _UNIT_OF


def _singular(word: str) -> str:
    return word[:-1] if len(word) > 3 and word[-1] == "s" and not _is_known(word) else word


def _unglued(token: str, shortest: int = _SHORTEST_GLUED) -> list[str]:
    """`gwnum` as `gw` and `num`; nothing unless known words make up all of it."""
    if _is_known(_singular(token)):
        return [_singular(token)]
    for cut in range(len(token) - 2, 1, -1) if shortest <= len(token) <= 30 else ():
        if _is_known(token[:cut]) and (rest := _unglued(token[cut:], 0)):
            return [token[:cut], *rest]
    return []


def _phrases(tokens: list[str]) -> Iterator[str]:
    """The longest known phrase at each place, without its spaces."""
    while tokens:
        count = next((n for n in range(_LONGEST_PHRASE, 1, -1) if _is_known("".join(tokens[:n]))), 1)
        yield "".join(tokens[:count])
        tokens = tokens[count:]


@lru_cache(4096)
def header_words(header: str) -> HeaderWords:
    phrases = list(_phrases(_tokens(header)))
    units = [_UNIT_OF[word] for word in phrases if word in _UNIT_OF]
    # "in" is a unit only where it ends the header or stands in brackets.
    if not re.search(r"(?i:[\[(]\s*in\b\W*[\])]|[\W_]in\W*$)|[a-z]In$", header):
        units = [unit for unit in units if unit != "in"]
    years = [word for word in phrases if re.fullmatch(r"(19|20)\d\d", word)]
    ideas = {_IDEA_OF[word] for word in phrases if word in _IDEA_OF} | ({"year"} if years else set())
    unknown = tuple(word for word in phrases if not _is_known(word) and word not in years)
    return HeaderWords(
        frozenset(ideas), tuple(dict.fromkeys(units)), unknown, int(years[0]) if years else None
    )


def fields_named(words: HeaderWords, has_unit: bool) -> Iterator[tuple[str, int]]:
    """Each field that the words name, and how well: 0 is best."""
    for field, rule in _RULES["fields"].items():
        if not has_unit and (rule.get("needs_unit") or words.unknown):
            continue
        if words.unknown and not rule.get("loose"):
            continue
        # "Distance to feature" is a place on the line; "distance to" anything unknown is not.
        if words.unknown and "to" in words.ideas:
            continue
        spare = words.ideas.difference(rule.get("with", ()), _RULES["anywhere"])
        for rank, ideas in enumerate(map(str.split, rule["means"] + rule.get("with_unit", []) * has_unit)):
            if words.ideas.issuperset(ideas) and spare.issubset(ideas):
                yield field, rank + 10 * len(words.ideas & _SECOND_BEST)
                break
