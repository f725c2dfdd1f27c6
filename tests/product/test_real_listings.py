import numpy as np
import pandas as pd
import pytest
from pytest import approx

import pipeassess
from tests.support import PSI, REAL, SAMPLES, needs_real_listings

RUNS = REAL / "three_runs_24in.xlsx"
LACKING = {"2007": {"od": "24in", "grade": "X65", "maop": "1025psi"}, "2015": {"od": "24in"}, "2022": {}}


def sheet(year, **options):
    return pipeassess.run(RUNS, sheet=year, **LACKING[year], **options)


def test_line_25():
    result = pipeassess.run(SAMPLES / "line25_rosen_2001.csv")
    assert result.features.kind.isin(["corrosion", "manufacturing"]).sum() == 56
    assert list(result.review.type) == ["WEFE"]


@needs_real_listings
@pytest.mark.parametrize(
    ("year", "metal_loss", "dents"), [("2007", 711, 0), ("2015", 1768, 6), ("2022", 2636, 8)]
)
def test_every_sheet_reads_without_a_mapping(year, metal_loss, dents):
    features = sheet(year).features
    assert features.kind.isin(["corrosion", "manufacturing"]).sum() == metal_loss
    found = features.query("kind == 'dent'")
    assert len(found) == dents and found.depth_pct.isna().all() and found.dnv_safe_mpa.isna().all()


@needs_real_listings
@pytest.mark.parametrize("year", ["2015", "2022"])
def test_the_csv_exports_equal_the_sheets(year):
    exported = pipeassess.run(REAL / f"three_runs_24in_{year}.csv", **LACKING[year])
    pd.testing.assert_frame_equal(exported.features, sheet(year).features)


@needs_real_listings
@pytest.mark.parametrize(
    ("column", "options", "within"),
    [
        ("Mod B31G Pburst [PSI]", {}, 0.01),
        (
            "Mod B31G Pburst Pressure with Tolerance\n[PSI]",
            {"depth_tolerance": "15%", "add_tolerance": True},
            0.015,
        ),
    ],
)
def test_modified_b31g_matches_the_vendor(column, options, within):
    features = sheet("2022", method="modb31g", **options).features.dropna(subset="modb31g_burst_mpa")
    rows = pd.read_csv(REAL / "three_runs_24in_2022.csv").iloc[features.source_row - 2]
    share = features.modb31g_burst_mpa.to_numpy() / PSI / rows[column].to_numpy()
    added = (rows["Metal Loss Depth + Tolerance\n[%]"] - rows["Metal Loss Depth \n[%]"]).round().to_numpy()
    compared = (added == 15) & ~np.isnan(share) if options else np.ones(len(rows), bool)
    # The vendor rates three features in the thick joint where they start, though most is in thin pipe.
    crossing = features["flags"].str.contains("wall_changes").to_numpy() & (share < 1 - within)
    assert len(features) == 2636 and compared.sum() > 2500 and crossing.sum() == 3
    assert np.abs(share - 1)[compared & ~crossing].max() < within


@needs_real_listings
@pytest.mark.parametrize(
    "options", [{}, {"method": "modb31g", "depth_tolerance": "15%", "add_tolerance": True}]
)
def test_the_deepest_pit_of_2022_is_in_the_dig_list(options):
    assert sheet("2022", **options).dig_list.deepest_pct.max() == approx(79)


@needs_real_listings
def test_the_vendors_effective_area_credits_the_shape_of_the_first_dig():
    features = sheet("2022", method="vendor,modb31g").features
    weakest = features.set_index("feature_id").loc["2433"]
    assert (weakest.modb31g_burst_mpa / PSI, weakest.vendor_burst_mpa / PSI) == approx((1139, 1828), rel=0.01)


@needs_real_listings
@pytest.mark.parametrize(("tolerance", "failing"), [("10%", 156), ("20%", 1481)])
def test_wide_tolerances_condemn_much_of_the_2022_run(tolerance, failing):
    features = sheet("2022", safety_class="high", depth_tolerance=tolerance).features
    # An independent count, which took 2,625 of the 2,636 rows.
    assert 0 <= (features.dnv_safe_mpa < features.maop_mpa).sum() - failing <= 11


@needs_real_listings
def test_the_deepest_features_of_2015_head_the_dig_list():
    assert sorted(sheet("2015", method="modb31g").dig_list.depth_pct[:2].round()) == [83, 85]


@needs_real_listings
@pytest.mark.parametrize(("year", "previous", "drift_ft"), [("2015", "2007", 90), ("2022", "2015", 130)])
def test_welds_align(year, previous, drift_ft):
    comparison = sheet(year, previous_sheet=previous, horizon=1).summary["comparison"]
    assert comparison["welds_aligned"] >= 0.99 * comparison["previous_welds"]
    assert comparison["odometer_difference_m"] / 0.3048 == approx(drift_ft, abs=5)
