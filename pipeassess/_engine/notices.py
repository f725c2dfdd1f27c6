"""What a quiet run or batch must still tell someone."""

import datetime as dt
from typing import Any

from pipeassess._engine.standing import COUNTED, Standing, change_since, has_open_findings, standing_of
from pipeassess.model.results import Assessment
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of

NOTICE_DAYS = 30
_RECORD = "record finished work with --decisions"
_VERDICTS = {"not_fit": "is not fit", "needs_review": "needs review", "fit": "has digs scheduled"}


def notices(name: str, before: Standing | None, now: Standing, worse: bool) -> list[str]:
    """What is news besides being worse. `before` is None for a line with no earlier assessment."""
    counts = ", ".join(f"{now[status]:,} {status}" for status in COUNTED if now[status])
    state = f"{_VERDICTS[now['verdict']]}{f' ({counts})' if counts else ''}. Read its results."
    messages = []
    if before is None and now["verdict"] != "fit":
        messages.append(f"{name} is new and {state}")
    # Fewer findings than before may still be other findings, at other places.
    if before and not worse and has_open_findings(now) and _is_another_listing(before, now):
        messages.append(f"{name} has changed and {state}")
    if (unused := now["decisions_not_applied"]) > (before or {}).get("decisions_not_applied", 0):
        messages.append(f"{name}: {count_of(unused, 'decision')} not applied. See decision_log.csv.")
    return messages


def _is_another_listing(before: Standing, now: Standing) -> bool:
    return any(before.get(key, now[key]) != now[key] for key in ("listing_sha256", "inspection_date"))


def worse_notice(name: str, particulars: str) -> str:
    return f"{name} is worse than when it was last assessed: {particulars}"


def follows_today(settings: Settings) -> bool:
    return str(settings.given.get("as_of", ("",))[0]).strip().lower() == "today"


def deadline_notice(name: str, standing: Standing, today: dt.date) -> list[str]:
    messages, dig, inspection = [], standing.get("next_deadline"), standing.get("reinspect_by")
    if dig and (days := _days_until(dig, today)) <= NOTICE_DAYS:
        what = "is overdue: its deadline passed" if days < 0 else "has its deadline"
        messages.append(f"{name}: a dig {what} on {dig}, {_when(days)}. See the dig list; {_RECORD}.")
    if not dig and (standing.get("immediate") or standing.get("repair")):
        messages.append(f"{name}: a dig is needed now. See the dig list; {_RECORD}.")
    # Once it has passed it is a doubt about the line, and is told as that.
    if inspection and 0 <= (days := _days_until(inspection, today)) <= NOTICE_DAYS:
        messages.append(f"{name}: the next inspection is due by {inspection}, {_when(days)}.")
    return messages


def _days_until(day: str, today: dt.date) -> int:
    return (dt.date.fromisoformat(day) - today).days


def _when(days: int) -> str:
    if days < 0:
        return f"{count_of(-days, 'day')} ago"
    return f"in {count_of(days, 'day')}" if days else "today"


def news_of_run(assessment: Assessment, earlier_summary: dict[str, Any]) -> list[str]:
    """What a batch would say of this line, going by the results that the run replaced."""
    name, now = assessment.summary["listing"]["name"], standing_of(assessment.summary)
    try:
        before = standing_of(earlier_summary) if earlier_summary["listing"]["name"] == name else None
    except (KeyError, TypeError, StopIteration):
        before = None
    news = []
    if before and (change := change_since(before, now, assessment.units)).word == "worse":
        news.append(worse_notice(name, change.particulars))
    news += notices(name, before, now, worse=bool(news))
    return news + (deadline_notice(name, now, dt.date.today()) if follows_today(assessment.settings) else [])
