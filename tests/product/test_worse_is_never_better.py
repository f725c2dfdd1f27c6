"""Seeded random lines, each made worse in one way, through the whole product."""

import datetime as dt
import os

import numpy as np
import pandas as pd
import pytest

import pipeassess
from tests.support import THIN_PIPE, feature, line_of

STATUSES = ["immediate", "repair", "scheduled", "review", "ok", "repaired"]
VERDICTS = ["not_fit", "needs_review", "fit"]
CHANGES = [
    "deeper",
    "longer",
    "wider",
    "neighbour",
    "other surface",
    "tolerance",
    "wall",
    "maop",
    "faster",
    "later",
]
SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", "40")))


def random_line(rng):
    pits = [
        {
            "name": f"P{number}",
            "at": round(rng.choice([5.0, 11.7, 29.0]) + rng.uniform(0, 0.6), 3),
            "depth": int(rng.choice([rng.integers(10, 40), rng.integers(30, 75)], p=[0.75, 0.25])),
            "length": int(rng.integers(10, 160)),
            "width": int(rng.integers(10, 120)),
            "clock": f"{rng.integers(5, 8)}:{rng.integers(10, 59)}",
            "surface": rng.choice(["ext", "int"], p=[0.85, 0.15]),
        }
        for number in range(rng.integers(1, 8))
    ]
    options = THIN_PIPE | {
        "method": rng.choice(["dnv", "dnv-b", "modb31g", "rstreng", "api579", "pcorrc", "dnv,modb31g"]),
        "interaction": rng.choice(["dnv", "dnv", "6t", "bs7910", "none"]),
        "add_tolerance": bool(rng.random() < 0.3),
        "depth_tolerance": "10%",
        "inspection_date": "2020-01-01",
        "growth_rate": "0.15mm/yr",
        "as_of": "2020-01-01",
        "horizon": 4,
        "rules": [str(name) for name in rng.choice(["49cfr195", "49cfr192"], int(rng.random() < 0.3))],
    }
    wrap = ["S,28.9,start composite wrap", "E,29.5,end composite wrap"] * (rng.random() < 0.4)
    return {
        "pits": pits,
        "options": options,
        "wrap": wrap,
        "walls": [9.5, 11.1, 9.5, 9.5],
        "profiled": rng.random() < 0.3,
    }


def made_worse(line, change, rng):
    pits, first = [dict(pit) for pit in line["pits"]], line["pits"][0]
    extra = first | {"name": "NEW", "depth": int(rng.integers(10, 50))}
    pits[0] |= {
        "deeper": {"depth": first["depth"] + int(rng.integers(2, 25))},
        "longer": {"length": first["length"] + int(rng.integers(10, 300))},
        "wider": {"width": first["width"] + int(rng.integers(50, 1700))},
    }.get(change, {})
    pits += {
        "neighbour": [extra | {"at": round(first["at"] + rng.uniform(-0.2, 0.2), 3)}],
        "other surface": [extra | {"surface": "int" if first["surface"] == "ext" else "ext"}],
    }.get(change, [])
    options = {
        "tolerance": {"depth_tolerance": "16%"},
        "maop": {"maop": "78bar"},
        "faster": {"growth_rate": "0.4mm/yr"},
        "later": {"as_of": "2023-01-01"},
    }.get(change, {})
    walls = [wall - 1.2 * (change == "wall") for wall in line["walls"]]
    return line | {"pits": pits, "options": line["options"] | options, "walls": walls}


def assessed(line, save, **options):
    first = line["pits"][0]
    if line["profiled"]:
        points = zip((0, 0.3, 0.6, 1), (0, 1, 0.5, 0), strict=True)
        text = "".join(f"P0,{x * first['length']},{share * first['depth']}\n" for x, share in points)
        options["profiles"] = save("feature_id,position_mm,depth_pct\n" + text, "profile.csv")
    path = save(line_of(*(feature(**pit) for pit in line["pits"]), *line["wrap"], walls=line["walls"]))
    return pipeassess.run(path, **line["options"], **options)


def never_rises(before, after, slack=1e-6):
    known = before.notna() & after.notna()
    return (after[known] <= before[known] + slack).all()


def days(dates):
    return pd.Series(
        [day.toordinal() if isinstance(day, dt.date) else np.nan for day in dates], dates.index, float
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_worse_line_never_gets_a_better_answer(seed, save, tmp_path):
    rng, change = np.random.default_rng(seed), CHANGES[seed % len(CHANGES)]
    line, gate = random_line(rng), STATUSES[seed // len(CHANGES) % 4]
    first = assessed(line, save, fail_on=gate, out=tmp_path / "base", format="csv")
    worse = assessed(made_worse(line, change, rng), save, fail_on=gate, baseline=tmp_path / "base")
    before = first.features.set_index("feature_id")
    after = worse.features.set_index("feature_id").loc[before.index]

    ranks = [one.status.map(STATUSES.index) for one in (before, after)]
    assert never_rises(*ranks)
    assert never_rises(*(one.joints.status.map(STATUSES.index) for one in (first, worse)))
    assert VERDICTS.index(worse.summary["verdict"]) <= VERDICTS.index(first.summary["verdict"])
    for name in ("burst_pressure_mpa", "safe_pressure_mpa", "fpr"):
        assert never_rises(before[name], after[name]), name
    assert never_rises(before.years_to_limit, after.years_to_limit, slack=0.004)
    assert never_rises(days(before.due_date), days(after.due_date), slack=2)
    assert never_rises(days(before.respond_by), days(after.respond_by))
    assert worse.summary["line_safe_pressure_mpa"] <= first.summary["line_safe_pressure_mpa"] + 1e-6
    if (held := first.summary["restricted_pressure_mpa"]) is not None and change != "maop":
        assert worse.summary["restricted_pressure_mpa"] <= held + 1e-6
    if (
        before.dig_rank.isna().equals(after.dig_rank.isna())
        and len(first.dig_list) == len(worse.dig_list) == 0
    ):
        dates = [one.summary["growth"]["reinspection"]["years"] for one in (first, worse)]
        assert dates[1] <= dates[0] + 0.004
    if ((ranks[1] < ranks[0]) & (ranks[1] <= STATUSES.index(gate))).any():
        assert worse.gate_failed
    assert first.gate_failed >= (ranks[0] <= STATUSES.index(gate)).any()
