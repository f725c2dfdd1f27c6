"""`validate` by depth and length, and on a user's own tests, which here are synthetic."""

from statistics import mean

import pytest
from pytest import approx

from tests import plain
from tests.support import ROOT, rows_of

NO_TENSILE = "id,OD_mm,t_mm,yield_MPa,L_mm,d_mm,burst_MPa\nT1,323.9,6.4,400,60,3,17\n"


def test_the_bands_agree_with_the_published_predictions(cli):
    tests = [
        {key: float(value) for key, value in row.items() if key != "defect" and value}
        for row in rows_of(ROOT / "pipeassess" / "readers" / "side" / "kiefner_2002.csv")
    ]
    found = cli("validate", "--method", "pcorrc", "--json").json
    for split, band, holds in (
        ("by_depth", "0 to 40", lambda t: round(t["depth_in"] / t["wall_in"], 6) <= 0.4),
        ("by_length", "over 50", lambda t: t["length_in"] ** 2 > 50 * t["od_in"] * t["wall_in"]),
    ):
        row, held = next(row for row in found[split] if row["band"] == band), list(filter(holds, tests))
        assert row["tests"] == len(held) and sum(row["tests"] for row in found[split]) == 124
        assert row["mean"] == approx(mean(t["burst_psi"] / t["pcorrc_psi"] for t in held), abs=0.002)


def test_only_the_strengths_that_the_methods_use_are_asked_for(cli, save):
    path = save(NO_TENSILE)
    expected = 17 / plain.modified_b31g(60, 0.85 * 3 / 6.4, 323.9, 6.4, 400)
    assert cli("validate", path, "--method", "modb31g", "--json").json["results"][0]["mean"] == approx(
        expected
    )
    assert "40 to 60" in cli("validate", path, "--method", "modb31g").out
    assert cli("validate", save(NO_TENSILE.replace("yield", "tensile")), "--method", "dnv").code == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "tensile [unit] (--method b31g does without it)"),
        ("--method modb31g --flow-stress mean", "tensile"),
        ("--method b31g,Vendor", "burst tests cannot check it"),
    ],
)
def test_what_cannot_be_validated_is_refused(cli, save, options, cause):
    ran = cli("validate", save(NO_TENSILE), *options.split())
    assert ran.code == 2 and cause in ran.err


def test_a_length_is_asked_for_only_by_methods_that_use_it(cli, save):
    path = save("od_mm,wall_mm,tensile_mpa,depth_mm,burst_mpa\n323.9,12.7,548,5,30\n")
    expected = 30 / (2 * 12.7 * 548 / (311.2 * (1 + 2 * (2 * 5 / 311.2) ** 0.5)))
    found = cli("validate", path, "--method", "ram3", "--json").json
    assert found["results"][0]["mean"] == approx(expected) and not found["by_length"]
    assert cli("validate", path, "--method", "ram3").code == 0
    assert "length" in cli("validate", path, "--method", "ram3,dnv").err
