"""The line year by year, and when to inspect it again."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.decision.digs import Digs
from pipeassess.assess.decision.joints import JointRating
from pipeassess.assess.growth.deepening import Growth, dates_after
from pipeassess.assess.growth.life import LONGEST_LIFE, life_alone
from pipeassess.assess.line import Line
from pipeassess.assess.reliability.probability import either, from_hazard, hazard
from pipeassess.assess.reliability.risk import Events, feature_probabilities, typical_growth
from pipeassess.assess.strength.pressures import Profiled, find_strength
from pipeassess.model.arrays import Floats, pick, table_of, to_numpy


def _features_after(line: Line, growth: Growth, year: int) -> tuple[Floats, Floats]:
    """Each feature's safe pressure and probability of failure."""
    if not year:
        return line.safe, either(line.pof_burst, line.pof_leak)
    later, profiled = growth.after(line.defects, float(year)), line.profiled
    if profiled:
        profiled = Profiled(
            profiled.rows, profiled.traces.deepened((later.ratio - line.defects.ratio)[profiled.rows])
        )
    strength = find_strength(line.rater, later, line.runs, profiled, line.rater.governing)
    return np.where(line.features.rated, strength.safe, np.nan), either(
        *feature_probabilities(line.reliability, later, strength, tested=False)
    )


def forecast_table(line: Line, growth: Growth, joints: JointRating, digs: Digs) -> pa.Table:
    """A dig counts as done from the year in which it falls due."""
    years = np.arange(line.settings.horizon + 1)
    events, typical = (
        Events.of(line.features.counted, line.group),
        typical_growth(line.features, growth, line.settings),
    )
    due_year = np.ceil(digs.life - 1e-9)
    repaired_in = pick(due_year, digs.of_feature)
    # The hidden defect keeps no sizing error, as today.
    hiding = Growth(typical.basis, typical.rate, 0.0)
    rows = []
    for year in years.tolist():
        safe, failing = _features_after(line, growth, year)
        undetected = float(np.min(line.rater.lowest(hiding.after(joints.hidden, float(year)))[1]))
        missed = hazard(
            np.minimum(joints.expected_missed * joints.population.mean_probability(typical, year), 1)
        ).sum()
        left = ~(repaired_in <= year)
        rows.append(
            [np.fmin.reduce(values, initial=undetected) for values in (safe, safe[left])]
            + [
                from_hazard(hazard(events.worst(values)).sum() + missed)
                for values in (failing, np.where(left, failing, 0))
            ]
        )
    due = np.bincount(due_year.astype(int), minlength=len(years))
    values = dict(
        zip(
            ("safe_pressure_mpa", "safe_pressure_with_repairs_mpa", "pof", "pof_with_repairs"),
            np.array(rows).T,
            strict=True,
        )
    )
    return table_of(
        {
            "year": years,
            "date": dates_after(line.inspected, years.astype(float)),
            **values,
            "digs_due": due,
            "digs_due_total": np.cumsum(due),
        }
    )


def reinspection(
    line: Line, growth: Growth, joints: JointRating, digs: Digs, forecast: pa.Table
) -> dict[str, Any]:
    """The earliest of several bounds, all of which take the digs as done when due."""
    bounds = [(float(line.settings.horizon), "the horizon")]
    left = np.where(digs.of_feature < 0, line.life, np.nan)
    if np.fmin.reduce(left, initial=LONGEST_LIFE) < LONGEST_LIFE:
        row = int(np.nanargmin(left))
        name = line.features.listing.anomalies["feature_id"][row].as_py()
        bounds.append(
            (float(left[row]) / 2, f"half the life of feature {name}, the shortest that no dig repairs")
        )
    hiding = Growth(growth.basis, typical_growth(line.features, growth, line.settings).rate, 0.0)
    hidden = joints.hidden.but(ratio=np.full(joints.table.num_rows, joints.hidden.ratio))
    bounds.append(
        (
            float(life_alone(line.rater, hidden, hiding).min()) / 2,
            "half the life of a defect that the tool could have missed",
        )
    )
    start, end = line.features.listing.extent_m
    target = float(np.min(line.reliability.target(line.features.joint_pipe)))
    above = to_numpy(forecast["pof_with_repairs"]) / max((end - start) / 1000, 1) > target
    if above.any() and not above[0]:
        bounds.append(
            (
                max(float(np.argmax(above)) - 1, 1),
                f"the probability of failure per km passing the target of {target:g}",
            )
        )
    years, cause = min(bounds, key=lambda bound: bound[0])
    return {
        "years": years,
        "date": dates_after(line.inspected, np.array([years])).cast(pa.string())[0].as_py(),
        "set_by": cause,
    }
