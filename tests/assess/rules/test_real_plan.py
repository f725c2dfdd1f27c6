"""Each pit of the real 2022 run against the regulations, read plainly from the vendor's own columns."""

from math import nan, pi

import numpy as np
import pandas as pd
import pytest

import pipeassess
from tests.plain import modified_b31g
from tests.support import PSI, REAL, needs_real_listings

RUN = REAL / "three_runs_24in_2022.csv"


def minutes(clock):
    parts = str(clock).split(":")
    return int(parts[0]) % 12 * 60 + int(parts[1]) if len(parts) > 1 else nan


def liquid_deadline(depth, fpr, on_seam):
    """Crossings are not given, so each pit may be at one."""
    if depth > 80 or fpr < 1:
        return "2022-02-23"
    return "2022-08-22" if 0.72 * fpr < 1 or depth > 50 or on_seam else ""


def gas_deadline(depth, fpr, on_seam):
    """In Class 4, with the figure's date where it is sooner."""
    if depth > 80 or fpr <= 1.1 or (on_seam is not False and fpr < 1.25):
        return "2022-02-23"
    days = min(365, int((fpr - 1.1) / 0.029 * 365.25))
    return str(pd.Timestamp("2022-02-23") + pd.Timedelta(days=days))[:10] if fpr < 1.5 else ""


@needs_real_listings
@pytest.mark.parametrize(("rules", "deadline"), [("49cfr195", liquid_deadline), ("49cfr192", gas_deadline)])
def test_the_plan_for_2022(rules, deadline):
    features = pipeassess.run(RUN, rules=rules, inspection_date="2022-02-23", interaction="none").features
    features = features[(features.kind == "corrosion") & (features.status != "repaired")]
    features = features[~features["flags"].str.contains("both_surfaces|overlaps_dent|wall_changes")]
    listed = pd.read_csv(RUN).rename(columns=lambda name: " ".join(name.split())).loc[features.source_row - 2]
    differing = []
    for (number, row), found in zip(listed.iterrows(), features.respond_by, strict=True):
        depth, length, wall = row["Metal Loss Depth [%]"], row["Length [in]"], row["WT [in]"]
        burst = modified_b31g(25.4 * length, 0.0085 * depth, 609.6, 25.4 * wall, row["SMYS [PSI]"] * PSI)
        apart = abs(minutes(row["O'clock [hh:mm]"]) - minutes(row["Seam Position [hh:mm]"]))
        by_clock = min(apart, 720 - apart) / 720 * 24 * pi
        gap = np.fmin(by_clock, row["Distance To Seam Weld [in]"]) - row["Width [in]"] / 2
        on_seam = "SW" in row["Comments"] or (None if pd.isna(gap) else bool(gap <= 1))
        if deadline(depth, burst / PSI / 1025, on_seam) != ("" if pd.isna(found) else str(found)[:10]):
            differing.append(number)
    assert len(features) > 2500 and differing == []
