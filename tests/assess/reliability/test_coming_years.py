"""The probability of failing in each coming year, against a plain Monte Carlo of the same story."""

from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtr

from pipeassess._engine.inputs import read_inputs
from pipeassess.assess import assessment
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.ahead import refinement, shortlist, years
from pipeassess.assess.reliability.ahead.survival import Exposure, failing_within_year
from pipeassess.assess.reliability.models import Jip
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.model.settings.fields import Settings
from pipeassess.readers.side.settings_file import load_settings
from pipeassess.writers.common.probability_text import failure_text
from tests import plain
from tests.assess.reliability.test_reliability import jip_model, sampled_margins
from tests.support import HEADER, PIPE, PIPE_OPTIONS, assess, pits

STD, WALL = 0.078, 12.7
# With every feature detected, the line's probability is that of its listing.
SEEN = {"depth_std": STD, "detection_threshold": "0.1%", "format": "csv"}
STEEL = ((448 / 0.92, 0.04), (531 / 0.88, 0.04), (1, 0.014), (1, 0.04))


def simulated(length, depth, maop, rate=0.0, rate_std=0.0, held=0.0, horizon=5, count=300_000):
    """The share of the survivors that fail in each year."""
    rng, capacity = np.random.default_rng(1), jip_model(length)[0]
    ratio = rng.normal(depth / 100, STD, count)
    growth = (rng.gamma((rate / rate_std) ** 2, rate_std**2 / rate, count) if rate_std else rate) / WALL
    steel = [mean * rng.normal(1, cov, count) for mean, cov in STEEL]
    alive = (ratio < 0.9) & (capacity(np.clip(ratio, 0, 0.9), *steel) > held)
    scale, shares = 0.04 * np.sqrt(6) / np.pi, []
    for _ in range(horizon):
        ratio = ratio + growth
        peak = maop * rng.gumbel(1 - np.euler_gamma * scale, scale, count)
        fails = alive & ((ratio > 0.9) | (capacity(np.clip(ratio, 0, 0.9), *steel) < peak))
        shares.append(fails.sum() / alive.sum())
        alive &= ~fails
    return shares


def forecast(listing, maop, rate, rate_std=0.0, held=None, **options):
    options |= {"operating_pressure": f"{held}MPa"} if held else {}
    growth = {"growth_rate": f"{rate}mm/yr", "growth_std": f"{rate_std}mm/yr", "horizon": 4}
    return assess(listing, maop=f"{maop}MPa", **SEEN | growth | options)["forecast"]


@pytest.mark.parametrize(
    ("length", "depth", "maop", "rate", "rate_std", "held"),
    [
        (20, 72, 10, 0.2, 0, 0),  # leaks
        (20, 68, 10, 0.3, 0.15, 9),
        (400, 55, 12, 0.2, 0, 0),  # bursts
        (400, 55, 12, 0.1, 0.05, 11),
        (400, 60, 13, 0, 0, 13),
        (1500, 40, 14, 0.3, 0, 14.5),
        (120, 68, 13, 0.25, 0.1, 10),  # does either
    ],
)
def test_each_year_agrees_with_monte_carlo(length, depth, maop, rate, rate_std, held):
    found = forecast(pits((0, length, 0, depth)), maop, rate, rate_std, held).pof_in_year
    expected = simulated(length, depth, maop, rate, rate_std, held)
    # The product knows only the mean and deviation of the rate, and takes no survivor for a slow one.
    assert all(0.93 < ratio < (1.25 if rate_std else 1.07) for ratio in found / expected)


@pytest.mark.parametrize("held", [0, 11])
def test_with_no_growth_the_figure_covers_burst_alone(held):
    options = {"operating_pressure": f"{held}MPa"} if held else {}
    risk = assess(pits((0, 400, 0, 55), (9000, 10, 0, 80)), maop="12MPa", **SEEN, **options).summary[
        "probability"
    ]
    assert risk["pof_in_year"] == approx(simulated(400, 55, 12, held=held, horizon=1)[0], rel=0.05)
    assert risk["pof"] > NormalDist().cdf(-0.1 / STD) and risk["held_pressure_mpa"] == (held or None)


def random_pits(seed, count, spacing_mm, deepest=60):
    rng = np.random.default_rng(seed)
    sizes = zip(
        np.cumsum(rng.exponential(spacing_mm, count)),
        rng.lognormal(3.6, 0.7, count),
        rng.normal(180, 25, count),
        np.minimum(8 + rng.exponential(8, count), deepest),
        np.full(count, 40),
        rng.choice(["EXT", "INT"], count, p=[0.95, 0.05]),
        strict=True,
    )
    return pits(*sizes)


@pytest.mark.parametrize("held", [0, 10])
@pytest.mark.parametrize("year", [0, 4])
def test_a_worse_defect_is_never_less_likely_to_fail(year, held):
    axes = np.linspace(0.1, 1, 19), [15, 60, 250, 1500], [0, 0.1, 0.5], [10, 12, 15]
    ratio, length, rate, maop = (grid.ravel() for grid in np.meshgrid(*axes, indexing="ij"))
    defects = Defects(610.0, WALL, 448.0, 531.0, maop, ratio=ratio, std=STD, length_mm=length)
    now, later = (Growth("", rate, 0.05).after(defects, year + step) for step in (0, 1))
    reliability = Reliability(Jip(), Settings(operating_pressure=f"{held}MPa") if held else Settings())
    chance = failing_within_year(reliability, Exposure(now, later, now, later), year)
    chance = np.maximum(chance, 1e-9).reshape([len(axis) for axis in axes])
    for axis in range(4):
        assert np.diff(np.log(chance), axis=axis).min() > -0.01, axis


def test_the_first_screen_says_what_the_figure_covers():
    listing = pits((0, 400, 0, 55))
    bare, full = (
        failure_text(result.summary, result._finished.assessment.units)
        for result in (
            assess(listing, **SEEN),
            assess(listing, growth_rate="0.1mm/yr", horizon=1, operating_pressure="9MPa", **SEEN),
        )
    )
    assert bare.startswith("Chance of a burst") and "--operating-pressure" in bare
    assert (
        full.startswith("Chance of a leak or burst") and "9.00 MPa held" in full and "after the digs" in full
    )


def test_a_defect_that_could_not_have_survived_earns_no_credit():
    through = assess(pits((0, 10, 0, 100))).summary["probability"]
    burst = assess(pits((0, 2000, 0, 80)), depth_std=0.01, operating_pressure="10MPa").summary["probability"]
    assert through["pof_in_year"] == approx(1) and burst["pof_in_year"] == approx(1)


def test_loss_on_both_surfaces_leaks_together():
    both = pits((0, 60, 180, 50, 60, "EXT"), (0, 60, 180, 48, 60, "INT"))
    features = assess(both, method="modb31g", interaction="6t", depth_std=STD).features
    assert list(features.pof_leak) == approx([NormalDist().cdf(0.08 / (STD * 2**0.5))] * 2)


def test_a_digs_share_is_the_risk_that_it_removes():
    boxes = [(0, 400, 0, 55), (450, 100, 0, 30), (20_000, 300, 0, 58), (40_000, 300, 0, 30)]

    def run(*rows):
        return assess(pits(*(boxes[row] for row in rows)), maop="11MPa", **SEEN)

    whole = run(0, 1, 2, 3)
    first, second, left = (run(*rows).summary["probability"]["pof_in_year"] for rows in ((0, 1), (2,), (3,)))
    shares = whole.dig_list.sort_values("start_m").risk_share_pct
    assert list(shares) == approx([100 * part / (first + second + left) for part in (first, second)])
    assert whole.summary["probability"]["pof_in_year_with_repairs"] == approx(left)


def test_correlated_modes_agree_with_sampling_one_pressure_for_all():
    # The formula for the correlation is exact where capacity and demand are lognormal.
    variables = {"bias": {"median": 1, "cov": 0.08}, "pressure": {"median": 1, "cov": 0.12}}
    options = {"reliability_model": "lognormal", "method": "modb31g", "reliability": variables}
    listing = pits(*((9000 * n, 400, 0, 40) for n in range(20)))
    risk = assess(listing, maop="11MPa", **SEEN | options | {"depth_std": 0}).summary["probability"]
    bias = np.random.default_rng(2).lognormal(0, 0.08, (20, 20_000))
    weakest = plain.modified_b31g(400, 0.85 * 0.4) * bias.min(axis=0)
    assert risk["pof_partly_correlated"] == approx(ndtr(np.log(11 / weakest) / 0.12).mean(), rel=0.03)
    assert risk["mode_correlation"] == approx(0.12**2 / (0.12**2 + 0.08**2), abs=0.002)
    assert 2 * risk["pof_correlated"] < risk["pof_partly_correlated"] < risk["pof"] / 1.3


@pytest.mark.parametrize(
    ("spacing_mm", "error"), [(600, 0.03), (45, 0.011)], ids=["scattered", "one channel"]
)
def test_a_shortlist_gives_the_forecast_of_the_whole_line(monkeypatch, spacing_mm, error):
    listing, options = (
        random_pits(3, 1200, spacing_mm, 45),
        {"growth_rate": "0.6mm/yr", "horizon": 3, "format": "csv"},
    )
    with monkeypatch.context() as unsampled:
        unsampled.setattr(refinement, "_FIRST", 10_000)
        whole = assess(listing, **options)["forecast"]
    monkeypatch.setattr(refinement, "_FIRST", 20)
    monkeypatch.setattr(years, "SHORT_LINE", 0)
    monkeypatch.setattr(shortlist, "LARGE_GROUP", 100)
    short = assess(listing, **options)["forecast"]
    for name in whole.filter(like="safe"):
        assert list(short[name]) == approx(list(whole[name]), rel=1e-7)
    for name in whole.filter(like="pof"):
        assert list(short[name]) == approx(list(whole[name]), rel=error)


def drawing(listing, **options):
    settings = load_settings(None, PIPE | options)[0]
    return assessment.assess(read_inputs(listing, settings, None), settings, ["html"]).drawing


def test_the_line_meets_its_target_at_the_pressure_given():
    listing = pits((0, 400, 0, 55), (9000, 300, 0, 40), (20_000, 200, 0, 30))
    curve = drawing(listing, growth_rate="0.05mm/yr", horizon=1).by_pressure
    assert (np.diff(curve.pof_in_year) > 0).all() and curve.target == 1e-4
    assert curve.meets_target_mpa < 10 < curve.meets_target_with_repairs_mpa
    rerun = assess(
        listing, growth_rate="0.05mm/yr", horizon=1, maop=f"{curve.meets_target_mpa}MPa", format="csv"
    )
    assert 0.85e-4 < rerun.summary["probability"]["pof_in_year"] <= 1e-4


def test_no_pressure_meets_the_target_where_a_leak_is_likely():
    curve = drawing(pits((0, 10, 0, 78)), growth_rate="0.2mm/yr", horizon=1).by_pressure
    assert np.isnan(curve.meets_target_mpa)


def test_explain_gives_the_pressure_that_meets_the_target(cli, save):
    path = save(f"{HEADER}\n1,metal loss,,,,55,400\n")
    facts = cli("explain", path, "2", *PIPE_OPTIONS, "--depth-std", "0.078", "--json").json
    capacity, demand, weights = sampled_margins("jip", 400, 55)
    assert weights[capacity < facts["maop_at_target_mpa"] * demand].sum() == approx(1e-4, rel=0.15)
    last = facts["by_pressure"][-1]
    assert last["pof_burst"] == approx(weights[capacity < last["pressure_mpa"] * demand].sum(), rel=0.05)


def test_acceptance_curves_for_later_years_and_for_the_target():
    found = drawing(pits((0, 100, 0, 20)), growth_rate="0.254mm/yr", horizon=4, depth_std=STD)
    (today,), (half, whole, target) = found.curves, found.further_curves
    assert half.basis.startswith("in 2 years") and target.basis == "at a probability of 1e-04"
    assert list(today.depth_pct - whole.depth_pct) == approx([8] * 60, abs=0.02)
    assert target.depth_pct[0] == approx(90 + 100 * STD * NormalDist().inv_cdf(1e-4), abs=0.02)
    capacity, demand, weights = sampled_margins("jip", target.length_mm[-1], target.depth_pct[-1])
    assert weights[capacity < 10 * demand].sum() == approx(1e-4, rel=0.15)


def test_a_pressure_held_must_be_believable():
    def warned(pressure):
        warnings = assess(pits((0, 200, 0, 50)), operating_pressure=pressure).summary["warnings"]
        return any("above the MAOP" in text for text in warnings)

    assert warned("13MPa") and not warned("10MPa")
    with pytest.raises(ValueError, match="hydrotest_pressure is above the burst pressure"):
        assess(pits((0, 200, 0, 50)), hydrotest_pressure="200MPa")
