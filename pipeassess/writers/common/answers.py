"""An assessment's answers in plain words, the same in the terminal and in both reports."""

import datetime as dt
from typing import Any

import pyarrow.compute as pc

from pipeassess.model.results import Assessment
from pipeassess.model.text import count_of

VERDICTS = {"not_fit": "Not fit for MAOP", "needs_review": "Needs review", "fit": "Fit for MAOP"}
CAUTION = (
    "These results support an engineer's judgement and do not replace it. They rest on the vendor's "
    "sizing, cover blunt metal loss only, and are not certified against any standard. Real pipes have "
    "burst below such predictions."
)


def title_of(assessment: Assessment) -> str:
    listing = assessment.summary["listing"]
    return assessment.settings.report.title or listing["pipeline"] or listing["name"]


def source_of(summary: dict[str, Any]) -> str:
    listing = summary["listing"]
    sheet, day = listing["sheet"], listing["inspection_date"]
    return listing["name"] + (f", sheet {sheet}" if sheet else "") + (f", run of {day}" if day else "")


def verdict_text(assessment: Assessment) -> tuple[str, str]:
    summary = assessment.summary
    dated = f" as of {summary['as_of']}" if summary["as_of"] else " on the day of the run"
    return VERDICTS[summary["verdict"]] + dated, " ".join(
        filter(None, [_cause(summary), _scheduled_text(assessment)])
    )


def _cause(summary: dict[str, Any]) -> str:
    counts, digs = summary["counts"], summary["digs"]
    if summary["verdict"] == "fit":
        rated = counts["ok"] + counts["scheduled"]
        return (
            "All assessed metal loss holds the MAOP." if rated else "The listing has no unrepaired anomalies."
        )
    if summary["verdict"] == "needs_review":
        doubt = (
            "there is a doubt about the whole result" if summary["doubts"] else "some of the line has no data"
        )
        if items := summary["review_items"]:
            doubt = f"{count_of(items, 'item')} cannot be judged by these methods"
        return f"No assessed metal loss fails at MAOP, but {doubt}."
    causes = []
    if urgent := digs["immediate"] + digs["repair"]:
        causes.append(
            f"{count_of(urgent, 'dig')} needed now"
            + (f", {digs['immediate']:,} immediate." if digs["immediate"] else ".")
        )
    if collapsing := (summary["subsea"] or {}).get("joints_failing_collapse"):
        causes.append(f"The collapse check fails in {count_of(collapsing, 'joint')}.")
    return " ".join(causes) or "A defect small enough to be missed would not hold the MAOP."


def scheduled_dates(assessment: Assessment) -> list[dt.date | None]:
    digs = assessment.tables["dig_list"]
    return digs["due_date"].filter(pc.equal(digs["status"], "scheduled")).to_pylist()


def _scheduled_text(assessment: Assessment) -> str:
    if not (due := scheduled_dates(assessment)):
        return ""
    first = min(filter(None, due), default=None)
    return f"{count_of(len(due), 'dig')} scheduled" + (
        f", {'the first ' * (len(due) > 1)}by {first}." if first else "."
    )


def row_account_text(account: dict[str, Any]) -> str:
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in account["skipped_reasons"].items())
    return (
        f"{account['rows_read']:,} rows = {account['anomalies']:,} anomalies + {account['welds']:,} welds + "
        f"{account['fittings_and_markers']:,} fittings and markers + {account['skipped']:,} skipped"
        + (f" ({reasons})" if reasons else "")
    )


def setting_rows(assessment: Assessment) -> list[tuple[str, str, str]]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{key} = {text(item)}" for key, item in value.items())
        return "; ".join(map(text, value)) if isinstance(value, list) else str(value)

    return [
        (key, text(entry["value"]), entry["source"])
        for key, entry in assessment.shown_settings.items()
        if entry["value"] not in (None, [], {})
    ]
