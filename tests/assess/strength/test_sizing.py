"""Tolerances, depths past the limit, and calibration. Expected values are from tests/plain.py."""

import pytest
from pytest import approx

import pipeassess
from tests import plain
from tests.support import PIPE, THIN_OPTIONS, feature, flags, line_of


@pytest.mark.parametrize(
    ("depth", "tolerance", "plain_status", "with_tolerance"),
    [
        (79, 15, "review", "immediate"),
        (74, 15, "review", "immediate"),
        (80, "", "review", "immediate"),
        (65, 15, "ok", "ok"),
    ],
)
def test_depth_plus_tolerance_past_the_limit_is_never_ok(
    judge, depth, tolerance, plain_status, with_tolerance
):
    pit = feature("P", 5, depth, 20, 20, tolerance=tolerance)
    result = judge(pit, method="modb31g")
    assert result.features.status[0] == plain_status
    assert ("tolerance_past_limit" in flags(result.features.iloc[0])) == (plain_status == "review")
    assert any("no allowance for sizing" in text for text in result.summary["assumptions"])
    assert judge(pit, method="modb31g", add_tolerance=True).features.status[0] == with_tolerance


@pytest.mark.parametrize(("tolerance", "added"), [("15%", 0.15), ("0.95mm", 0.1)])
def test_add_tolerance_assesses_depth_plus_tolerance(judge, tolerance, added):
    options = {"method": "modb31g,dnv", "depth_tolerance": tolerance}
    row = judge(feature("P", 5, 40, 200), add_tolerance=True, **options).features.iloc[0]
    assert row.modb31g_burst_mpa == approx(
        plain.modified_b31g(200, 0.85 * (0.4 + added), wall=9.5, smys=448.16), rel=1e-4
    )
    assert row.dnv_safe_mpa == judge(feature("P", 5, 40, 200), **options).features.dnv_safe_mpa[0]


def test_add_tolerance_reaches_combinations_and_profiles(judge, save):
    profile = save("feature_id,position_mm,depth_pct\nC,0,30\nC,100,30\n", "profile.csv")
    rows = feature("A", 5, 30, 100), feature("B", 5.1, 30, 100), feature("C", 17, 30, 100)
    burst = judge(*rows, method="rstreng", add_tolerance=True, profiles=profile).features.burst_pressure_mpa
    expected = [
        plain.modified_b31g(length, loss, wall=9.5, smys=448.16) for length, loss in ((200, 0.34), (100, 0.4))
    ]
    assert [burst[0], burst[2]] == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("depth", "length"), [(95, ""), (">80", 40), (102, 40)])
@pytest.mark.parametrize("method", ["modb31g", "dnv"])
def test_a_depth_past_the_limit_is_immediate_whatever_else_is_missing(cli, save, depth, length, method):
    path = save(line_of(feature("P", 5, depth, length)))
    ran = cli(
        "run", path, *THIN_OPTIONS, "--method", method, "--fail-on", "immediate", "--json", "--format", "csv"
    )
    assert (ran.code, ran.json["counts"]["immediate"], ran.json["review_items"]) == (1, 1, 1)
    assert ran.json["line_safe_pressure_mpa"] == 0 and ran.json["restricted_pressure_mpa"] <= 0.8 * 7 + 1e-9


def test_a_depth_of_zero_is_a_placeholder(judge):
    assert judge(feature("P", 5, 0, 220)).features.status[0] == "review"


def _overcalled(save, depths, by):
    rows = [feature(f"B{n}", 2 + 5.3 * n, depth, 30, 30) for n, depth in enumerate(depths)]
    digs = "".join(f"B{n},{depth - by + (-1) ** n}\n" for n, depth in enumerate(depths))
    return rows, save("feature_id,field_depth_pct\n" + digs, "digs.csv")


def test_calibration_relaxes_nothing_outside_the_dug_range(judge, save):
    rows, digs = _overcalled(save, range(15, 25), by=5)
    rows += [feature("DEEP", 55, 78, 30, tolerance=20), feature("INSIDE", 57, 20, 30)]
    before, after = (judge(*rows, digs=digs, calibrate=chosen) for chosen in (False, True))
    assert after.features.iloc[-2][["depth_pct", "safe_pressure_mpa", "pof_leak"]].tolist() == approx(
        before.features.iloc[-2][["depth_pct", "safe_pressure_mpa", "pof_leak"]].tolist()
    )
    assert after.features.depth_pct.iloc[-1] == approx(15) and after.summary["verdict"] == "not_fit"
    assert any("relaxes nothing" in text for text in after.summary["warnings"])


def test_calibration_does_not_hide_growth(judge, save):
    old, _ = _overcalled(save, range(20, 30), by=8)
    new, digs = _overcalled(save, range(30, 40), by=8)
    options = {
        "previous": save(line_of(*old), "old.csv"),
        "previous_date": "2021-06-01",
        "inspection_date": "2026-06-01",
    }
    comparison = judge(*new, digs=digs, calibrate=True, **options).summary["comparison"]
    assert comparison["mean_rate_mm_yr"] == approx(0.1 * 9.5 / 5, rel=0.01)


def test_the_vendor_method_takes_the_listed_pressure_and_is_not_part_of_all(save):
    path = save(
        "distance [m],type,depth [%],length [mm],Effective Area Pburst [MPa]\n"
        "1,metal loss,60,400,17.5\n1.45,metal loss,20,30,21\n9,metal loss,60,400,\n"
    )
    features = pipeassess.run(path, **PIPE, method="vendor").features
    assert list(features.burst_pressure_mpa) == approx([17.5, 21, plain.modified_b31g(400, 0.51)])
    assert "no_vendor_pressure" in flags(features.iloc[2])
    assert "vendor_safe_mpa" not in pipeassess.run(path, **PIPE, method="all").features
    with pytest.raises(pipeassess.InputError, match="has none"):
        pipeassess.run(save(line_of(feature("P", 5, 30, 30))), **PIPE, method="vendor")
