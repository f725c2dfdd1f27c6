"""The line year by year, and its next inspection."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.decision.reinspection import reinspection
from pipeassess.assess.growth.deepening import Growth, dates_after
from pipeassess.assess.growth.life import life_alone
from pipeassess.assess.line import Line
from pipeassess.assess.reliability.risk import typical_growth
from pipeassess.assess.reliability.years import line_by_year
from pipeassess.model.arrays import pick, table_of, to_numpy


def forecast_table(line: Line, growth: Growth) -> pa.Table:
    """A dig counts as done from the year in which it falls due."""
    years, digs = np.arange(line.settings.horizon + 1), line.decision.digs
    repaired_in = pick(digs.due_year, digs.of_feature)
    values = line_by_year(
        line.features, line.methods, line.geometry, growth, line.joints.hidden, line.joint_risk, repaired_in
    )
    due = np.bincount(digs.due_year.astype(int), minlength=len(years))
    dates = dates_after(line.inspected, years.astype(float))
    return table_of(
        {"year": years, "date": dates, **values, "digs_due": due, "digs_due_total": np.cumsum(due)}
    )


def reinspection_record(line: Line, growth: Growth, forecast: pa.Table) -> dict[str, Any]:
    hiding = Growth(growth.basis, typical_growth(line.features, growth, line.settings).rate, 0.0)
    hidden = line.joints.hidden.but(ratio=np.full(len(line.joints.safe), line.joints.hidden.ratio))
    years, cause = reinspection(
        line.features,
        line.decision,
        float(life_alone(line.methods, hidden, hiding).min()),
        to_numpy(forecast["pof_with_repairs"]),
        float(np.min(line.risk.reliability.target(line.features.joint_pipe))),
        line.settings.horizon,
    )
    day = dates_after(line.inspected, np.array([years])).cast(pa.string())[0].as_py()
    return {"years": years, "date": day, "set_by": cause}
