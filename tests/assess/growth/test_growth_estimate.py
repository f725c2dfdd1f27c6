"""The estimate of growth, on synthetic pits whose true growth is known."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks import growth_study
from pipeassess.assess.growth.comparison.rates.estimate import Depths, estimate_deepening

STD = 0.078


def depths(count, seed=0, fast=0.05, mean_growth=0.02):
    rng = np.random.default_rng(seed)
    before = 0.1 + rng.gamma(1.4, 0.06, count)
    growth = np.where(rng.random(count) < fast, 0.3, rng.exponential(mean_growth, count))
    now, before = (np.clip(true + rng.normal(0, STD, count), 0.01, 1) for true in (before + growth, before))
    sure, joint = np.ones(count), rng.integers(0, count // 6 + 1, count)
    return Depths(now, before, sure * STD * 2**0.5, sure > 0, sure, sure, joint), growth


def but(pits, row, **values):
    changed = {name: getattr(pits, name).copy() for name in values}
    for name, value in values.items():
        changed[name][row] = value
    return replace(pits, **changed)


@pytest.mark.parametrize("count", [1, 4, 15, 60, 600])
def test_a_worse_pit_never_gets_a_lower_planning_rate(count):
    pits, rng = depths(count, count)[0], np.random.default_rng(count)
    planned = estimate_deepening(pits).planned
    for row in rng.integers(0, count, 4):
        step = rng.uniform(0.01, 0.2)
        for worse in (
            but(pits, row, now=pits.now[row] + step),
            but(pits, row, before=max(pits.before[row] - step, 0)),
            but(pits, row, confidence=0.3),
        ):
            # A pit also moves the pool that it is judged against, by a hundredth of a per cent of the wall.
            assert estimate_deepening(worse).planned[row] >= planned[row] - 1e-4
    assert (estimate_deepening(replace(pits, std=pits.std * 1.5)).planned >= planned).all()


def test_the_bound_covers_the_true_growth_and_the_best_estimate_is_unbiased():
    pits, growth = depths(5000)
    found = estimate_deepening(pits)
    assert (growth <= found.planned).mean() > 0.93
    assert found.best.mean() == approx(growth.mean(), abs=0.005)
    assert np.sqrt(np.mean((found.best - growth) ** 2)) == approx(np.sqrt(np.mean(found.std**2)), rel=0.25)


def test_a_handful_of_pits_are_taken_at_their_word():
    pits = depths(5)[0]
    assert (estimate_deepening(pits).planned >= np.maximum(pits.now - pits.before, 0) + pits.std - 1e-9).all()


@pytest.mark.parametrize("count", [20, 100, 2000])
def test_one_fast_pit_stands_out_of_a_noisy_line(count):
    pits = but(depths(count, fast=0, mean_growth=0)[0], 0, before=0.12, now=0.6)
    assert estimate_deepening(pits).planned[0] > 0.4


def test_doubtful_matches_say_less_about_their_joint():
    pits = depths(600)[0]
    pits = but(but(pits, slice(6), joint=999, before=0.2, now=0.4), 0, now=0.25)
    sure, doubted = (estimate_deepening(but(pits, slice(1, 6), weight=w)).planned[0] for w in (1, 0.1))
    assert sure > doubted + 0.03


@pytest.mark.parametrize("method", ["modb31g", "dnv"])
def test_the_plan_digs_most_pits_that_will_fail_and_not_many_more(method):
    mix = replace(growth_study.Mix(), lone_pits=0.03)
    score = growth_study.score(mix, 4000, 0, method, horizon=5)
    assert score.failing >= 40 and score.caught >= 0.8 * score.failing and score.dug <= 3 * score.failing


def test_a_line_with_no_growth_gets_few_digs():
    assert growth_study.score(growth_study.MIXES["no growth"], 3000, 0, "dnv", horizon=10).dug <= 15
