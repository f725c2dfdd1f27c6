"""A run's answers on one screen."""

from pathlib import Path

from pipeassess.model.results import Assessment
from pipeassess.writers.common.answers import key_facts, source_of, verdict_text
from pipeassess.writers.terminal.console import STYLES, data_table, labelled, notes_table, open_console, plain

_FIRST_DIGS = 5
_DIG_COLUMNS = {
    "rank": "dig", "status": "", "joint": "", "start_m": "", "worst_feature_id": "feature", "clock": "",
    "depth_pct": "", "safe_pressure_mpa": "safe_mpa", "line_safe_pressure_after_mpa": "line_after_mpa",
}  # fmt: skip


def print_summary(assessment: Assessment, folder: Path) -> None:
    console, summary, digs = open_console(), assessment.summary, assessment.tables["dig_list"]
    verdict, detail = verdict_text(assessment)
    console.print(plain(source_of(summary), "dim"))
    console.print(plain(verdict.upper() + ".", STYLES[summary["verdict"]]), plain(detail))
    console.print(labelled(key_facts(assessment).items()))
    if digs.num_rows:
        console.print()
        console.print(data_table(digs[:_FIRST_DIGS].to_pylist(), _DIG_COLUMNS, assessment.units))
    if digs.num_rows > _FIRST_DIGS:
        console.print(f"... and {digs.num_rows - _FIRST_DIGS:,} more in the dig list.")
    console.print()
    console.print(
        notes_table(summary["warnings"], [" ".join(summary["assumptions"])] if summary["assumptions"] else [])
    )
    console.print(plain(f"Results are in {folder}"), soft_wrap=True)
