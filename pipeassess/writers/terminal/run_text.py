"""A run's answers on one screen."""

import datetime as dt
from pathlib import Path

from pipeassess.model.results import Assessment
from pipeassess.model.text import count_of
from pipeassess.writers.common.answers import VERDICTS, scheduled_dates, source_of, verdict_text
from pipeassess.writers.common.key_facts import key_facts
from pipeassess.writers.terminal.console import STYLES, data_table, labelled, notes_table, open_console, plain

_FIRST_DIGS = 5
_DIG_COLUMNS = {
    "rank": "dig", "status": "", "worst_joint": "joint", "start_m": "", "worst_feature_id": "feature",
    "clock": "", "depth_pct": "", "lowest_burst_mpa": "burst_mpa", "safe_pressure_mpa": "safe_mpa",
    "due_date": "due", "rule": "",
}  # fmt: skip


def print_summary(assessment: Assessment, folder: Path) -> None:
    console, summary, digs = open_console(), assessment.summary, assessment.tables["dig_list"]
    verdict, detail = verdict_text(assessment)
    name = VERDICTS[summary["verdict"]]
    console.print(plain(source_of(summary), "dim"))
    console.print(plain(verdict.replace(name, name.upper()) + ".", STYLES[summary["verdict"]]), plain(detail))
    console.print(labelled(key_facts(assessment).items()))
    if digs.num_rows:
        console.print()
        # A method's zero is no pressure to act on.
        rows = [
            row | {"safe_pressure_mpa": row["safe_pressure_mpa"] or None}
            for row in digs[:_FIRST_DIGS].to_pylist()
        ]
        console.print(data_table(rows, _DIG_COLUMNS, assessment.units))
    if digs.num_rows > _FIRST_DIGS:
        console.print(f"... and {digs.num_rows - _FIRST_DIGS:,} more in the dig list.")
    console.print()
    console.print(notes_table([*_passed_dates(assessment), *summary["warnings"]], _assumed(assessment)))
    console.print(plain(f"Results are in {folder}"), soft_wrap=True)


def _assumed(assessment: Assessment) -> list[str]:
    summary = assessment.summary
    where = "report.html" if "html" in assessment.settings.format else "summary.json"
    count = len(summary["assumptions"])
    return [
        *summary["decisive_assumptions"],
        *[f"{count_of(count, 'assumption')} listed in {where}."] * bool(count),
    ]


def _passed_dates(assessment: Assessment) -> list[str]:
    """Only the terminal knows today's date, so that result files stay the same from day to day."""
    if assessment.settings.as_of:
        return []
    growth, today = assessment.summary["growth"], dt.date.today()
    passed = []
    if late := sum(day < today for day in scheduled_dates(assessment) if day):
        passed.append(f"the due date of {count_of(late, 'scheduled dig')}")
    again = growth and growth["reinspection"]["date"]
    if again and again < today.isoformat():
        passed.append(f"the re-inspection date ({again})")
    if not passed:
        return []
    return [f"Already passed: {' and '.join(passed)}. Give --as-of today to judge the line now."]
