"""explorer.html, with the plotting library's script taken from the installed Bokeh."""

import json
from pathlib import Path

from pipeassess.model.drawing import Scenery
from pipeassess.model.results import Assessment
from pipeassess.writers.common.answers import source_of, title_of, verdict_text
from pipeassess.writers.common.key_facts import pressure_facts
from pipeassess.writers.common.templates import render
from pipeassess.writers.explorer.content import left_out_text, page_data, worst_first


def write_explorer(path: Path, assessment: Assessment, scenery: Scenery) -> None:
    rows = worst_first(assessment)
    page = render(
        "explorer/page.html.j2",
        assessment.settings.template,
        title=title_of(assessment),
        source=source_of(assessment.summary),
        summary=assessment.summary,
        verdict=verdict_text(assessment),
        pressure=pressure_facts(assessment),
        left_out=left_out_text(assessment, scenery, rows),
        library=_library(),
        data=json.dumps(page_data(assessment, scenery, rows), separators=(",", ":"), allow_nan=False)
        # So that no text from a listing can end the script element that holds it.
        .replace("<", "\\u003c"),
    )
    path.write_bytes(page)


def _library() -> list[str]:
    from bokeh.settings import settings

    folder = Path(settings.bokehjs_path()) / "js"
    return [(folder / name).read_text("utf-8") for name in ("bokeh.min.js", "bokeh-api.min.js")]
