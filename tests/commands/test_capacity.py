"""`capacity`: the equations of Bea et al. beside those of DNV."""

from math import acos, cos, exp, hypot, pi, sqrt

import pytest
from pytest import approx

from tests.assess.strength.test_subsea import numbers, plain_collapse
from tests.support import REFERENCE, rows_of

PIPE = ["--od", "323.9mm", "--wall", "12.7mm", "--smys", "448MPa", "--smts", "531MPa"]
LOADS = ["--tension", "900kN", "--bending-moment", "200kNm", "--external-pressure", "4MPa"]


@pytest.mark.parametrize("row", numbers("collapse_intact.csv"))
def test_the_computed_capacities(cli, row):
    def capacities(options, smys=row["smys_mpa"]):
        pipe = f"--od {row['od_mm']}mm --wall {row['wall_mm']}mm --smys {smys}MPa --smts {row['smts_mpa']}MPa"
        return cli("capacity", "--json", *pipe.split(), *options.split()).json["capacities"]

    columns = ("tension_kn", "moment_mean_diameter_knm", "seamless_smys_mpa", "bea_propagation_mpa")
    *seamless, unused = capacities("--fabrication seamless")["bea"].values()
    assert seamless == approx([row[name] for name in columns], rel=1e-5) and unused is None
    # The table's DNV values take the yield strength whole, where the command takes 96 % of it.
    whole = row["smys_mpa"] / 0.96
    round_pipe = capacities("--fabrication seamless --ovality 0.5%", whole)["dnv"]
    assert round_pipe["collapse_mpa"] == approx(row["dnv_fab1_oval0.005_mpa"], rel=1e-5)
    assert round_pipe["propagation_mpa"] == approx(row["dnv_propagation_mpa"], rel=1e-5)
    welded = capacities("--fabrication uoe --ovality 2%", whole)
    assert welded["dnv"]["collapse_mpa"] == approx(row["dnv_fab0.85_oval0.02_mpa"], rel=1e-5)
    assert welded["bea"]["welded_form_collapse_mpa"] == approx(row["fabricated_mpa"], rel=1e-5)
    assert welded["bea"]["collapse_mpa"] < min(
        row["fabricated_mpa"], 2 * whole * row["wall_mm"] / row["od_mm"]
    )


def test_the_published_laying_factors(cli):
    found = {
        row["load"]: row
        for row in cli("capacity", *PIPE, "--json").json["factors"]
        if row["phase"] == "laying"
    }
    for row in rows_of(REFERENCE / "laying_factors.csv"):
        ours = found[row["load"]]
        assert ours["allowable_factor"] == approx(float(row["f_printed"]), abs=0.007)
        assert ours["resistance_factor"] == approx(float(row["phi_printed"]), abs=0.007)
        # The paper's 1.14 and 1.15 do not follow from its own formula.
        assert ours["load_factor"] == approx(float(row["gamma_recomputed"]), abs=0.0005)


@pytest.mark.parametrize(
    ("options", "beta"), [("", 3.7190), ("--safety-class high", 4.2649), ("--target-pof 1e-3", 3.0902)]
)
def test_service_factors_follow_the_target(cli, options, beta):
    rows = cli("capacity", *PIPE, "--json", *options.split()).json["factors"]
    found = next(row for row in rows if (row["phase"], row["load"]) == ("service", "collapse"))
    assert found["allowable_factor"] == approx(1 / (0.98 * exp(beta * hypot(0.02, 0.12))), rel=1e-4)


def test_combined_loads_by_hand(cli):
    found = cli(
        "capacity", *PIPE, *LOADS, "--fabrication", "seamless", "--min-internal-pressure", "1MPa", "--json"
    )
    usage = {row["check"]: row for row in found.json["usage"]}
    t, m, p = 900 / 6118.77, 200 / 591.261, 3 / 23.295
    expected = [t, m, p, 3 / 5.31893, hypot(t, m), t + p, hypot(m, p), hypot(t, m, p)]
    assert [row["unfactored"] for row in usage.values()][:-1] == approx(expected, rel=1e-4)
    assert usage["all three"]["laying"] == approx(hypot(t, m, p) / 0.794, rel=1e-3)
    g, fy, b = 1.15 * 1.14, 0.96 * 448, (60 - 323.9 / 12.7) / 90
    strength = fy * (1 - b + b * 531 / 448)
    axial = g * 200e6 / (strength * 311.2**2 * 12.7) + (g * 900e3 / (strength * pi * 311.2 * 12.7)) ** 2
    assert usage["combined"]["dnv"] == approx(hypot(axial, g * 3 / plain_collapse(323.9, 12.7, fy, 0.015)))


def test_the_working_can_be_followed_by_hand(cli):
    record, checked = cli("capacity", *PIPE, *LOADS, "--temperature", "90C", "--json").json, 0
    for working in record["working"]:
        known = {"sqrt": sqrt, "acos": acos, "cos": cos, "pi": pi}
        for step in record["inputs"] + working["steps"]:
            if step["formula"]:
                assert eval(step["formula"].replace("^", "**"), known) == approx(step["value"]), step
                checked += 1
            known[step["symbol"]] = step["value"]
    assert checked > 35


def test_us_units_and_the_ranges_of_the_equations(cli):
    text = cli(
        "capacity", "--od", "24in", "--wall", "0.25in", "--grade", "X60", "--water-depth", "400ft"
    ).text
    pounds = 1.1 * 60_000 * pi * 23.75 * 0.25
    assert f"{pounds / 1000:,.0f} kip" in text and f"{pounds:.6g} lbf" in text
    assert "D/t is 96" in text and "up to 100 m" in text and "above 1 by DNV-ST-F101, for: collapse" in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([*PIPE, "--tension", "5"], "needs a unit"),
        ([*PIPE, "--tension", "5kN", "--axial-stress", "9MPa"], "either --tension or --axial-stress"),
        (PIPE[:4], "--grade"),
        ([*PIPE, "--target-pof", "0.9"], "below 0.5"),
    ],
)
def test_bad_input_names_its_cause(cli, options, cause):
    ran = cli("capacity", *options)
    assert ran.code == 2 and cause in ran.err
