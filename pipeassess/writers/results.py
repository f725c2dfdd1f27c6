"""Which files an assessment gives."""

from functools import partial
from pathlib import Path

from pipeassess.model.folders import SUMMARY
from pipeassess.model.results import Assessment
from pipeassess.writers.common.folder import Writer, replace_results
from pipeassess.writers.data.formats import json_text, write_csv, write_parquet


def write_results(assessment: Assessment, folder: Path, fingerprint: str | None = None) -> list[Path]:
    """Adds the list of files to the summary. Returns the copies kept of edited earlier results."""
    formats = assessment.settings.format
    writers: dict[str, Writer] = {}
    for name, table in assessment.tables.items():
        if "csv" in formats:
            writers[f"{name}.csv"] = partial(write_csv, table=table, units=assessment.units)
        if "parquet" in formats:
            writers[f"{name}.parquet"] = partial(write_parquet, table=table)
    # The report libraries are slow to load, so they load only when wanted.
    if "xlsx" in formats:
        from pipeassess.writers.workbook.book import write_workbook

        writers["report.xlsx"] = partial(write_workbook, assessment=assessment)
    if "html" in formats:
        from pipeassess.writers.page.report import write_report

        writers["report.html"] = partial(write_report, assessment=assessment)
    assessment.summary["files"] = [*writers, SUMMARY]
    writers[SUMMARY] = lambda path: path.write_bytes(json_text(assessment.summary).encode())
    return replace_results(folder, writers, fingerprint)
