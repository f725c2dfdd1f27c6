"""What a quiet run or batch must still tell someone."""

import datetime as dt
from typing import Any

from pipeassess._engine.standing import COUNTED, Standing, change_since, standing_of
from pipeassess.model.results import Assessment
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of

NOTICE_DAYS = 30


def first_notice(name: str, standing: Standing) -> list[str]:
    """For a line with no earlier assessment."""
    if standing["verdict"] == "fit":
        return []
    counts = ", ".join(f"{standing[status]:,} {status}" for status in COUNTED if standing[status])
    verdict = "is not fit" if standing["verdict"] == "not_fit" else "needs review"
    return [f"{name} is new and {verdict}{f' ({counts})' if counts else ''}. Read its results."]


def worse_notice(name: str, particulars: str) -> str:
    return f"{name} is worse than when it was last assessed: {particulars}"


def follows_today(settings: Settings) -> bool:
    return str(settings.given.get("as_of", ("",))[0]).strip().lower() == "today"


def deadline_notice(name: str, standing: Standing, today: dt.date) -> list[str]:
    if not (deadline := standing.get("next_deadline")):
        return []
    days = (dt.date.fromisoformat(deadline) - today).days
    if days > NOTICE_DAYS:
        return []
    if days < 0:
        when = f"is overdue: its deadline passed on {deadline}, {count_of(-days, 'day')} ago"
    else:
        when = f"has its deadline on {deadline}, {'in ' + count_of(days, 'day') if days else 'today'}"
    return [f"{name}: a dig {when}. See the dig list; record finished work with --decisions."]


def news_of_run(assessment: Assessment, earlier_summary: dict[str, Any]) -> list[str]:
    """What a batch would say of this line, going by the results that the run replaced."""
    name, now = assessment.summary["listing"]["name"], standing_of(assessment.summary)
    try:
        before = standing_of(earlier_summary) if earlier_summary["listing"]["name"] == name else None
    except (KeyError, TypeError):
        before = None
    if before is None:
        news = first_notice(name, now)
    else:
        change = change_since(before, now, assessment.units)
        news = [worse_notice(name, change.particulars)] if change.word == "worse" else []
    return news + (deadline_notice(name, now, dt.date.today()) if follows_today(assessment.settings) else [])
