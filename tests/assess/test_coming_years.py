"""The probability of failing in each coming year, against a plain Monte Carlo of the same story."""

from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from tests.assess.test_reliability import jip_model
from tests.support import assess, pits

STD, WALL = 0.078, 12.7
# With every feature detected, the line's probability is that of its listing.
SEEN = {"depth_std": STD, "detection_threshold": "0.1%"}


def simulated(length, depth, maop, rate=0.0, rate_std=0.0, held=0.0, years=6, count=500_000):
    """The share of the survivors that fail in each year."""
    rng, capacity = np.random.default_rng(1), jip_model(length)[0]
    ratio = rng.normal(depth / 100, STD, count)
    growth = (rng.gamma((rate / rate_std) ** 2, rate_std**2 / rate, count) if rate_std else rate) / WALL
    steel = [
        mean * rng.normal(1, cov, count)
        for mean, cov in ((448 / 0.92, 0.04), (531 / 0.88, 0.04), (1, 0.014), (1, 0.04))
    ]
    alive = (ratio < 0.9) & (capacity(np.clip(ratio, 0, 0.9), *steel) > held)
    scale, shares = 0.04 * np.sqrt(6) / np.pi, []
    for _ in range(years):
        ratio = ratio + growth
        peak = maop * rng.gumbel(1 - np.euler_gamma * scale, scale, count)
        fails = alive & ((ratio > 0.9) | (capacity(np.clip(ratio, 0, 0.9), *steel) < peak))
        shares.append(fails.sum() / alive.sum())
        alive &= ~fails
    return shares


def forecast(listing, maop, rate, rate_std=0.0, held=None, **options):
    options |= {"operating_pressure": f"{held}MPa"} if held else {}
    growth = {"growth_rate": f"{rate}mm/yr", "growth_std": f"{rate_std}mm/yr", "horizon": 5}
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
    assert risk["pof_in_year"] == approx(simulated(400, 55, 12, held=held, years=1)[0], rel=0.05)
    assert risk["pof"] > NormalDist().cdf(-0.1 / STD) and risk["held_pressure_mpa"] == (held or None)
