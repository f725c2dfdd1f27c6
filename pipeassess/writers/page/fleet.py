"""fleet.csv and fleet.html."""

from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow as pa

from pipeassess.model.folders import fleet_note
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.writers.common.folder import Writer
from pipeassess.writers.common.templates import render
from pipeassess.writers.data.formats import write_csv
from pipeassess.writers.page.tables import table_view

FLEET_SCHEMA = pa.schema(
    [("rank", pa.int64())]
    + [(name, pa.string()) for name in ("listing", "verdict", "status", "change", "inspection_date")]
    + [(name, pa.float64()) for name in ("maop_mpa", "line_safe_pressure_mpa", "allowed_pressure_mpa", "pof")]
    + [(name, pa.int64()) for name in ("immediate", "repair", "scheduled", "review", "digs", "warnings")]
    + [(name, pa.string()) for name in ("reinspect_by", "results", "message", "next_deadline")]
)
_SHOWN = (
    "rank",
    "listing",
    "verdict",
    "line_safe_pressure_mpa:safe_mpa",
    "maop_mpa",
    "digs",
    "next_deadline",
    "immediate",
    "review",
    "pof",
    "reinspect_by",
    "change",
    "message",
)


def fleet_writers(
    rows: list[dict[str, Any]],
    headline: str,
    passed_over: dict[str, str],
    units: UnitSystem,
    template: Path | None,
) -> dict[str, Writer]:
    table = pa.Table.from_pylist(rows, FLEET_SCHEMA)
    links = {
        "listing": {
            row["listing"]: "./" + quote(f"{row['results']}/{row['opens']}")
            for row in rows
            if row.get("opens")
        }
    }
    lines = table_view(table, _SHOWN, len(rows), units)
    page = render(
        "fleet.html.j2",
        template,
        title="Fleet",
        headline=headline,
        lines=lines,
        links=links,
        passed_over=passed_over,
    )
    return {
        "fleet.csv": lambda path: write_csv(path, table, units),
        "fleet.html": lambda path: path.write_bytes(page + fleet_note(path.with_name("fleet.csv"))),
    }
