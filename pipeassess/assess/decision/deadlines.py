"""By when each feature must be dug."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.growth.ageing import Dates
from pipeassess.assess.growth.deepening import days_after
from pipeassess.assess.growth.search import LONGEST_LIFE
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import Status, has_flag

# With one of these open, the feature may be worse than its sizes say, so its life is only an upper bound.
_LIFE_DOUBTS = (
    "distance_missing", "size_lower_bound", "overlaps_dent", "comment_names_damage",
    "weld_zone", "wall_unreadable", "wide_groove", "runs_disagree",
)  # fmt: skip


@dataclass(frozen=True)
class Deadlines:
    """By feature, with NaN for none. Days count from 1970."""

    life: Floats  # years from the date of the verdict; 0 for what fails then
    limit_day: Floats  # when it reaches, or reached, a limit
    years: Floats  # from the run to the earlier of that and a rule's deadline, for features to dig
    day: Floats
    untrusted: Mask


def find_deadlines(
    status: Ints, life: Floats, doubts: Ints, rule_years: Any, rule_day: Any, dates: Dates, horizon: int
) -> Deadlines:
    """`life` counts from the run, so that a date which has passed stays where it was."""
    failing = status <= Status.REPAIR
    life = np.where(failing, np.minimum(life, dates.elapsed), life)
    limit_day = days_after(dates.inspected, np.where(life < LONGEST_LIFE, life, np.nan))
    by_limit = np.where(failing, np.nan_to_num(life), np.where(life <= dates.elapsed + horizon, life, np.nan))
    return Deadlines(
        life=np.where(life < LONGEST_LIFE, np.maximum(life - dates.elapsed, 0), life),
        limit_day=limit_day,
        years=np.fmin(by_limit, rule_years),
        day=np.fmin(days_after(dates.inspected, by_limit), rule_day),
        untrusted=~failing & has_flag(doubts, *_LIFE_DOUBTS) & ~(rule_years <= life),
    )
