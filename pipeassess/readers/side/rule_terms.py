"""The conditions and periods of a rule file. They are parsed, and never run as code."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import product
from math import prod
from typing import Any

from pipeassess.model.errors import did_you_mean
from pipeassess.model.quantities.numbers import split_number
from pipeassess.model.quantities.units import parse_quantity
from pipeassess.model.responses.rules import FACTS, Condition, Period
from pipeassess.model.settings.setting_types import choose

Alternatives = list[tuple[Condition, ...]]
Place = tuple[str | int, ...]
_MOST_ALTERNATIVES = 256
_ONLY_SHARES = ("dent_strain", "hoop_stress")
_EXAMPLES = {"size": "> 50%", "length": "> 100mm", "years": "< 5 years", "number": "< 1.25"}


class RuleFileError(ValueError):
    """A fault, and the keys that lead to it."""

    def __init__(self, cause: str, place: Place = ()) -> None:
        super().__init__(cause)
        self.place = place


@contextmanager
def under(*keys: str | int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise RuleFileError(str(error), (*keys, *getattr(error, "place", ()))) from None


def parse_period(value: object) -> Period:
    match = re.fullmatch(r"([0-9]{1,5}) ?(day|month|year|yr)s?", str(value).strip().lower())
    if not match:
        raise ValueError(f'\'{value}\' is not a whole period such as "60 days", "18 months" or "2 years"')
    count = int(match[1])
    period = Period(count) if match[2] == "day" else Period(0, count * (1 if match[2] == "month" else 12))
    if period.months > 1200:
        raise ValueError(f"'{value}' is more than 100 years")
    return period


def fact_named(name: str, terms: Mapping[str, Alternatives]) -> str:
    if name not in FACTS:
        hint = did_you_mean(name, [*FACTS, *terms]) or f" The conditions are {', '.join(FACTS)}."
        raise ValueError(f"'{name}' is not a condition.{hint}")
    return name


def all_of(*parts: Alternatives) -> Alternatives:
    if prod(map(len, parts)) > _MOST_ALTERNATIVES:
        raise ValueError(f"this makes more than {_MOST_ALTERNATIVES} alternatives; split the rule")
    return [tuple(dict.fromkeys(sum(chosen, ()))) for chosen in product(*parts)]


def parse_when(value: Any, terms: Mapping[str, Alternatives]) -> Alternatives:
    """A table of conditions that must all hold, or a list of such tables of which one must."""
    tables = value if isinstance(value, list) else [value]
    if not tables or not all(isinstance(table, dict) and table for table in tables):
        raise ValueError('must hold conditions, such as { kind = "dent", dent_depth = "> 2%" }')
    found = []
    for number, table in enumerate(tables):
        parts = []
        for name, wanted in table.items():
            with under(*[number][: isinstance(value, list)], name):
                if name in terms and wanted is not True:
                    raise ValueError("a term can only be asked to be true")
                parts.append(terms.get(name) or [_conditions(fact_named(name, terms), wanted)])
        found += all_of(*parts)
    return found


def _conditions(name: str, wanted: Any) -> tuple[Condition, ...]:
    fact = FACTS[name]
    if fact.form == "yes-no":
        if not isinstance(wanted, bool):
            raise ValueError("must be true or false, without quotes")
        return (Condition(name, "is", float(wanted)),)
    items = wanted if isinstance(wanted, list) else [wanted]
    if not items:
        raise ValueError("the list is empty")
    if fact.form == "choice":
        return (Condition(name, "in", tuple(fact.choices.index(choose(one, fact.choices)) for one in items)),)
    found = tuple(_comparison(name, str(one)) for one in items)
    for low, high in product(found, found):
        if (low.test[0], high.test[0], low.in_mm) == (">", "<", high.in_mm) and low.limit > high.limit:  # type: ignore[operator]
            raise ValueError("no value lies within these limits")
    return found


def _comparison(name: str, text: str) -> Condition:
    form = FACTS[name].form
    match = re.fullmatch(r"\s*([<>]=?)\s*([0-9.].*)", text.replace("≤", "<=").replace("≥", ">="))
    number = split_number(match[2], ".") if match else None
    if not match or not number or (form == "number" and number[1]):
        raise ValueError(f"'{text}' is not a comparison such as \"{_EXAMPLES[form]}\"")
    if form == "number":
        if name == "probability" and number[0] > 1:
            raise ValueError("a probability is at most 1")
        return Condition(name, match[1], number[0])
    sizes = ("percent",) if name in _ONLY_SHARES else ("percent", "length")
    limit, dimension = parse_quantity(match[2], *(sizes if form == "size" else (form,)))
    if dimension == "percent" and limit > 1:
        raise ValueError(f"'{text}' is more than 100 %")
    return Condition(name, match[1], limit, dimension == "length")
