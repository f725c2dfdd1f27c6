"""Response rules as data: what a rule may ask about a feature, and what follows when it is met."""

import calendar
import datetime as dt
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from pipeassess.model.settings.setting_types import SEAMS

RULES_VERSION = 1
DAYS_PER_YEAR = 365.25
KINDS = ("metal-loss", "corrosion", "manufacturing", "dent", "crack", "gouge", "other")


class Fact(NamedTuple):
    """`form` is yes-no, choice, number, years, length, or size: a share or a length."""

    form: str
    meaning: str
    choices: tuple[str, ...] = ()


FACTS = {
    "kind": Fact("choice", "kind", KINDS),
    "depth": Fact("size", "depth"),
    "depth_with_tolerance": Fact("size", "depth with tolerance"),
    "length": Fact("length", "length"),
    "width": Fact("size", "width"),
    "beyond_sizing": Fact("yes-no", "larger than the tool can size"),
    "general": Fact("yes-no", "general corrosion"),
    "fpr": Fact("number", "FPR"),
    "seam_fpr": Fact("number", "FPR on the seam"),
    "erf": Fact("number", "ERF"),
    "dent_depth": Fact("size", "dent depth"),
    "dent_strain": Fact("size", "dent strain"),
    "stress_riser": Fact("yes-no", "metal loss, crack or stress riser in the dent"),
    "top": Fact("yes-no", "on top of the pipe"),
    "on_girth_weld": Fact("yes-no", "at a girth weld"),
    "on_seam": Fact("yes-no", "at the seam"),
    "probability": Fact("number", "probability of failure"),
    "life": Fact("years", "remaining life"),
    "diameter": Fact("length", "diameter"),
    "hoop_stress": Fact("size", "hoop stress / SMYS"),
    "hca": Fact("yes-no", "in a high consequence area"),
    "class_location": Fact("choice", "class location", ("1", "2", "3", "4")),
    "uprated": Fact("yes-no", "uprated"),
    "crossing": Fact("yes-no", "at a crossing"),
    "seam": Fact("choice", "seam type", SEAMS),
}


class Response(IntEnum):
    """Worst first."""

    IMMEDIATE = 0
    SCHEDULED = 1
    REVIEW = 2
    MONITORED = 3


class Condition(NamedTuple):
    """`test` is <, <=, >, >=, `is` with a truth value, or `in` with indexes into the fact's choices."""

    fact: str
    test: str
    limit: float | tuple[int, ...]
    in_mm: bool = False


class Period(NamedTuple):
    days: int = 0
    months: int = 0

    def days_from(self, start: dt.date | None) -> int:
        """By the calendar, where there is a date to start from."""
        if start is None:
            return self.days + int(self.months * DAYS_PER_YEAR / 12)
        year, month = divmod(start.year * 12 + start.month - 1 + self.months, 12)
        day = min(start.day, calendar.monthrange(year, month + 1)[1])
        return self.days + (dt.date(year, month + 1, day) - start).days

    def __str__(self) -> str:
        years, months = divmod(self.months, 12)
        count, unit = (self.months, "month") if months else (years, "year") if years else (self.days, "day")
        return f"{count} {unit}{'' if count == 1 else 's'}"


class Sliding(NamedTuple):
    """A deadline that lengthens with the failure pressure ratio, and is none from the cap on."""

    from_fpr: float
    fpr_per_year: float
    cap: Period


@dataclass(frozen=True)
class Rule:
    """Met when all the conditions of any one alternative hold."""

    paragraph: str
    text: str
    alternatives: tuple[tuple[Condition, ...], ...]
    response: Response
    deadline: Period | Sliding | None
    only_if_known: tuple[str, ...]  # facts that are not taken at their worst here

    def asks(self, *facts: str) -> bool:
        return any(condition.fact in facts for conditions in self.alternatives for condition in conditions)


class Reduction(NamedTuple):
    """The pressure to hold until a repair. A `safety_factor` of None means the design factor."""

    paragraph: str
    safety_factor: float | None
    share_of_operating: float


@dataclass(frozen=True)
class RuleSet:
    name: str
    edition: str
    how_sure: str
    method: str | None  # None for the run's own methods
    discovery_within: Period | None
    reduction: Reduction | None
    rules: tuple[Rule, ...]


class ConditionWorking(NamedTuple):
    """`holds` is yes, no, assumed (a missing input at its worst) or unknown (a missing measurement)."""

    condition: str
    value: str
    limit: str
    holds: str


class RuleWorking(NamedTuple):
    """One rule checked against one feature."""

    paragraph: str
    text: str
    outcome: str
    conditions: list[ConditionWorking]

    @property
    def met(self) -> bool:
        return self.outcome.startswith("met")
