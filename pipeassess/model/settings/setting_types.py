"""How each kind of setting is typed by a user and checked."""

import datetime as dt
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, PlainValidator

from pipeassess.model.errors import did_you_mean
from pipeassess.model.quantities.grades import parse_grade
from pipeassess.model.quantities.numbers import split_number
from pipeassess.model.quantities.units import parse_quantity


class WallRelative(NamedTuple):
    """A size given either in mm or as a multiple of the wall."""

    value: float
    absolute: bool

    def in_mm(self, wall_mm: Any) -> Any:
        return self.value + 0 * wall_mm if self.absolute else self.value * wall_mm


class Spacing(NamedTuple):
    """The greatest edge-to-edge gaps at which a box rule joins two features."""

    axial: WallRelative
    circumferential: WallRelative


def quantity(dimension: str) -> BeforeValidator:
    return BeforeValidator(lambda value: parse_quantity(value, dimension)[0])


def must_be(wording: str, test: Callable[[Any], bool]) -> AfterValidator:
    def check(value: Any) -> Any:
        if not test(value):
            raise ValueError(f"must be {wording}")
        return value

    return AfterValidator(check)


def choose(value: object, choices: tuple[str, ...]) -> str:
    word = re.sub(r"[\s_]+", "-", str(value).strip().lower())
    if word not in choices:
        raise ValueError(f"'{value}' is not one of {', '.join(choices)}.{did_you_mean(word, choices)}")
    return word


def one_of(*choices: str) -> BeforeValidator:
    return BeforeValidator(lambda value: choose(value, choices))


def word_list(value: object) -> tuple[str, ...]:
    """Words given as a list, separated by commas, or both."""
    items = value if isinstance(value, list | tuple) else [value]
    found = [word.strip().lower() for item in items for word in str(item).split(",") if word.strip()]
    if not found:
        raise ValueError("must name at least one")
    return tuple(dict.fromkeys(found))


def _bare_number(value: object) -> float | None:
    parts = split_number(str(value), ".")
    return parts[0] if parts and not parts[1] else None


def number_or(dimension: str) -> BeforeValidator:
    """For values that are natural without their unit: a share, or a number of years."""
    return BeforeValidator(
        lambda value: parse_quantity(value, dimension)[0] if (bare := _bare_number(value)) is None else bare
    )


def _depth_size(value: object) -> WallRelative:
    size, dimension = parse_quantity(str(value).removeprefix("±"), "percent", "length")
    if size < 0 or (dimension == "percent" and size > 1):
        raise ValueError("must lie between 0 and the whole wall")
    return WallRelative(size, dimension == "length")


def _depth_deviation(value: object) -> WallRelative:
    ratio = _bare_number(value)
    if ratio is not None and not 0 <= ratio <= 0.5:
        raise ValueError("must be a fraction of the wall such as 0.08, or carry a unit such as 8%")
    return _depth_size(value) if ratio is None else WallRelative(ratio, False)


def _interaction(value: object) -> str | Spacing:
    text = re.sub(r"\s", "", str(value).lower())
    if text in ("dnv", "bs7910", "none"):
        return text
    sides = text.split("x")
    if len(sides) > 2 or not all(re.fullmatch(r"\d*\.?\d+[a-z]+", side) for side in sides):
        raise ValueError(f"'{value}' is not dnv, bs7910, none, 6t, 3t or AXIALxCIRC such as 1inx6t")
    gaps = [
        WallRelative(float(side[:-1]), False)
        if re.fullmatch(r"[\d.]+t", side)
        else WallRelative(parse_quantity(side, "length")[0], True)
        for side in sides
    ]
    return Spacing(gaps[0], gaps[-1])


def _date(value: object) -> dt.date:
    try:
        day = dt.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        raise ValueError(f"'{value}' is not a date such as 2022-02-23") from None
    if not 1850 <= day.year <= 2200:
        raise ValueError(f"'{value}' is not a plausible date")
    return day


def _date_or_today(value: object) -> dt.date:
    return dt.date.today() if str(value).strip().lower() == "today" else _date(value)


def rule_sources(value: object) -> tuple[str | Path, ...]:
    """Built-in sets stay names; anything else is a file."""
    found: list[str | Path] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        names = [name.strip().lower() for name in str(item).split(",")]
        found += names if set(names) <= set(RULE_SETS) else [Path(str(item))]
    return tuple(dict.fromkeys(found))


def _date_or_year(value: object) -> dt.date:
    # Year's end gives the shortest age, and so the faster, safer rate.
    return _date(f"{value}-12-31" if re.fullmatch(r"\d{4}", str(value)) else value)


def _celsius(value: object) -> float:
    parts = split_number(str(value))
    scale = parts[1].lower().removeprefix("deg").strip(" °") if parts else ""
    if not parts or scale not in ("c", "f"):
        raise ValueError(f"'{value}' is not a temperature such as 75C or 167F")
    return parts[0] if scale == "c" else (parts[0] - 32) / 1.8


POSITIVE = must_be("above zero", lambda value: value > 0)
NOT_NEGATIVE = must_be("zero or more", lambda value: value >= 0)
RULE_SETS = ("49cfr195", "49cfr192", "b31.8s")
SEAMS = ("seamless", "dsaw", "hf-erw", "flash", "lf-erw")  # the more doubtful, the later
SAFETY_CLASSES = ("low", "normal", "high", "very-high")

Length = Annotated[float, quantity("length"), POSITIVE]
Distance = Annotated[float, quantity("distance")]
Pressure = Annotated[float, quantity("pressure"), POSITIVE]
Stress = Annotated[float, quantity("pressure")]
Rate = Annotated[float, quantity("rate"), NOT_NEGATIVE]
Share = Annotated[float, number_or("percent"), must_be("between 0% and 100%", lambda value: 0 < value < 1)]
Percent = Annotated[float, quantity("percent"), must_be("between 0% and 100%", lambda value: 0 < value <= 1)]
Multiple = Annotated[float, must_be("between 0.2 and 5", lambda value: 0.2 <= value <= 5)]
Years = Annotated[float, number_or("years"), NOT_NEGATIVE]
DepthSize = Annotated[WallRelative, PlainValidator(_depth_size)]
DepthDeviation = Annotated[WallRelative, PlainValidator(_depth_deviation)]
Interaction = Annotated[str | Spacing, PlainValidator(_interaction)]
Date = Annotated[dt.date, PlainValidator(_date)]
DateOrToday = Annotated[dt.date, PlainValidator(_date_or_today)]
DateOrYear = Annotated[dt.date, PlainValidator(_date_or_year)]
Celsius = Annotated[float, PlainValidator(_celsius), must_be("at most 200 C", lambda value: value <= 200)]
Grade = Annotated[str, PlainValidator(parse_grade)]
Text = Annotated[str, BeforeValidator(str)]
SafetyClass = Annotated[
    str,
    one_of(*SAFETY_CLASSES, "medium"),
    AfterValidator(lambda name: "normal" if name == "medium" else name),
]
