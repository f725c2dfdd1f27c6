"""The line year by year, and its next inspection."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.decision.outlook import YearsAhead
from pipeassess.assess.decision.reinspection import Reinspection
from pipeassess.assess.growth.deepening import dates_after
from pipeassess.assess.line import Line
from pipeassess.model.arrays import table_of

_RELEASED = ("safe_pressure_mpa", "safe_pressure_with_repairs_mpa", "pof", "pof_with_repairs")


def forecast_table(line: Line, ahead: YearsAhead) -> pa.Table:
    years = np.arange(line.settings.horizon + 1)
    due = np.bincount(ahead.due_year[ahead.due_year <= years[-1]].astype(int), minlength=len(years))
    released = {name: ahead.by_year[name] for name in _RELEASED}
    dates = dates_after(line.dates.as_of, years.astype(float))
    counts = {"digs_due": due, "digs_due_total": np.cumsum(due)}
    return table_of({"year": years, "date": dates, **released, **counts} | ahead.by_year)


def reinspection_record(line: Line, again: Reinspection) -> dict[str, Any]:
    def date(years: float) -> str | None:
        return dates_after(line.inspected, np.array([years], float)).cast(pa.string())[0].as_py()

    return {
        "years": again.years,
        "date": date(again.years),
        "set_by": again.cause,
        "intervals": [
            {"years": years, "date": date(years), "digs": digs} for years, digs in again.digs_needed.items()
        ],
    }
