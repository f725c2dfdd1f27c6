"""The days that a rule allows, and the dates that they come to."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa

from pipeassess.assess.growth.deepening import as_dates, day_number
from pipeassess.model.arrays import Floats
from pipeassess.model.errors import InputError
from pipeassess.model.responses.rules import DAYS_PER_YEAR, Period, Response, Rule, RuleSet
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Calendar:
    """Days are counted from discovery."""

    discovery: dt.date | None
    inspected: int  # the run's day, which is never after discovery
    today: int  # the day on which the features are judged
    horizon: float

    @classmethod
    def of(cls, inspected: dt.date | None, settings: Settings) -> Self:
        discovery = settings.discovery_date or inspected
        if inspected and discovery and discovery < inspected:
            raise InputError(f"The discovery date, {discovery}, is before the run, {inspected}. Check both.")
        run, today = (
            (day - discovery).days if day and discovery else 0
            for day in (inspected, settings.as_of or inspected)
        )
        return cls(discovery, run, today, today + settings.horizon * DAYS_PER_YEAR)

    def days_allowed(self, rule: Rule, rule_set: RuleSet, fpr: Floats) -> Floats:
        """For features of these ratios. Infinite where the rule sets no date."""
        deadline = rule.deadline
        if deadline is None or isinstance(deadline, Period):
            return np.full(len(fpr), deadline.days_from(self.discovery) if deadline else np.inf, float)
        years = np.round(np.nan_to_num(fpr - deadline.from_fpr) / deadline.fpr_per_year, 6)
        # A feature that just misses being immediate must not be due sooner than one that is.
        immediate = (one.deadline for one in rule_set.rules if one.response == Response.IMMEDIATE)
        least = max(
            (one.days_from(self.discovery) for one in immediate if isinstance(one, Period)), default=0
        )
        cap_years = deadline.cap.months / 12 + deadline.cap.days / DAYS_PER_YEAR
        return np.where(years < cap_years, np.maximum(np.floor(years * DAYS_PER_YEAR), least), np.inf)

    def years_from_run(self, days: Floats) -> Floats:
        return np.where(np.isfinite(days), (days - self.inspected) / DAYS_PER_YEAR, np.nan)

    def dates(self, days: Floats) -> pa.Array:
        return as_dates(day_number(self.discovery) + np.where(np.isfinite(days), days, np.nan))
