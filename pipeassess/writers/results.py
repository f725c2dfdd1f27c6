"""Which files an assessment gives."""

from functools import partial
from importlib.util import find_spec
from pathlib import Path

from pipeassess.model.drawing import Coordinates
from pipeassess.model.errors import InputError
from pipeassess.model.folders import SUMMARY
from pipeassess.model.results import Assessment
from pipeassess.model.settings.fields import Settings
from pipeassess.writers.common.folder import Writer, replace_results
from pipeassess.writers.data.formats import json_text, write_csv, write_parquet


def check_formats(settings: Settings) -> None:
    if "explorer" in settings.format and find_spec("bokeh") is None:
        raise InputError(
            "--format explorer needs Bokeh. Install pipeassess with its explorer extra, "
            "or run: pip install 'bokeh<4'"
        )


def write_results(assessment: Assessment, folder: Path, fingerprint: str | None = None) -> list[Path]:
    """Adds the files and the maps' warnings to the summary. Returns the copies kept of edited results."""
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
    if scenery := assessment.drawing.scenery:
        from pipeassess.writers.explorer.page import write_explorer

        writers["explorer.html"] = partial(write_explorer, assessment=assessment, scenery=scenery)
    if coordinates := assessment.drawing.coordinates:
        writers |= _map_writers(assessment, coordinates)
    assessment.summary["files"] = [*writers, SUMMARY]
    checksums: dict[str, str] = {}
    assessment.summary["checksums"] = checksums
    writers[SUMMARY] = lambda path: path.write_bytes(json_text(assessment.summary).encode())
    return replace_results(folder, writers, fingerprint, checksums)


def _map_writers(assessment: Assessment, coordinates: Coordinates) -> dict[str, Writer]:
    from pipeassess.writers.maps.content import plan_map
    from pipeassess.writers.maps.geojson import write_geojson
    from pipeassess.writers.maps.kml import write_kml

    content, warnings = plan_map(assessment, coordinates)
    assessment.summary["warnings"] += [
        text for text in warnings if text not in assessment.summary["warnings"]
    ]
    return {
        f"map.{name}": partial(write, content=content)
        for name, write in (("geojson", write_geojson), ("kml", write_kml))
        if content and name in assessment.settings.format
    }
