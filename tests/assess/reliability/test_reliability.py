"""Probabilities against independent integration, OpenTURNS sampling and published values."""

import math
from statistics import NormalDist

import numpy as np
import openturns as ot
import pytest
from pytest import approx

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.registry import CRITERIA
from pipeassess.assess.reliability.models import Jip
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.model.settings.fields import Settings
from tests import plain
from tests.support import HEADER, PIPE_OPTIONS, REFERENCE, assess, flags, pits, rows_of

SHELL = math.sqrt(610 * 12.7)
BIAS = {"bias": {"mean": 1.2, "cov": 0.12}, "pressure": {"mean": 1.0, "cov": 0.05}}


def beta(probability):
    return -NormalDist().inv_cdf(probability)


def normal(mean, cov):
    return ot.Normal(mean, mean * cov)


def lognormal(mean, cov):
    return ot.LogNormalMuSigma(mean, mean * cov).getDistribution()


def jip_model(length):
    def capacity(r, y, u, a, b):
        x, q = length / SHELL, y / u
        folias, short = 1 + 0.09 * x**1.8 * (1 - r) ** 0.14, min(x / 10, 1)
        geometry = (1 - r) / (1 - r / folias) * (1 - 0.1 * (1 - short) * (1 - short**2) * r**0.14)
        return 2 * 12.7 * u / 597.3 * geometry * (1.25 - 0.7 * q + 0.7 * q * q) * a * b

    return (
        capacity,
        [normal(448 / 0.92, 0.04), normal(531 / 0.88, 0.04), normal(1, 0.014), normal(1, 0.04)],
        ot.GumbelMuSigma(1, 0.04).getDistribution(),
    )


def netto_model(length):
    def capacity(r, od, wall, y, bias):
        return 1.1 * y * 2 * wall / od * np.maximum(1 - 1.12 * r**1.15 * (length / od) ** 0.3, 0) * bias

    return (
        capacity,
        [normal(610, 0.03), normal(12.7, 0.05), lognormal(1.1 * 448, 0.08), normal(1.1, 0.05)],
        normal(0.9, 0.1),
    )


def lognormal_model(length):
    return (
        lambda r, bias: plain.modified_b31g(length, 0.85 * r) * bias,
        [lognormal(1.2, 0.12)],
        lognormal(1, 0.05),
    )


MODELS = {"jip": jip_model, "netto-fe": netto_model, "lognormal": lognormal_model}


def sampled_margins(model, length, depth, std=0.078, count=400_000, spread=1.7):
    """Capacity and demand over MAOP, drawn by OpenTURNS from a widened normal space, with their weights."""
    capacity, variables, demand = MODELS[model](length)
    joint = ot.JointDistribution([ot.Normal(depth / 100, std), *variables, demand])
    ot.RandomGenerator.SetSeed(7)
    z = np.array(ot.Normal(joint.getDimension()).getSample(count)) * spread
    weights = np.prod(spread * np.exp(-z * z / 2 * (1 - spread**-2)), axis=1) / count
    values = np.array(joint.getInverseIsoProbabilisticTransformation()(np.clip(z, -7.5, 7.5))).T
    return capacity(np.clip(values[0], 0, 0.9), *values[1:-1]), values[-1], weights


def burst_probability(length, depth, maop, **options):
    return assess(
        pits((0, length, 0, depth)), maop=f"{maop}MPa", **{"depth_std": 0.078} | options
    ).features.pof_burst[0]


@pytest.mark.parametrize(
    "row", rows_of(REFERENCE / "burst_probability.csv"), ids=lambda row: row["pof_burst"]
)
def test_reference_integrals(row):
    found = burst_probability(
        float(row["length_mm"]), float(row["depth_pct"]), row["maop_mpa"], depth_std=row["depth_std"]
    )
    assert 1 / 1.3 < found / float(row["pof_burst"]) < 1.3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("length", "depth"), [(15, 80), (30, 70), (120, 55), (400, 35), (1500, 20)])
def test_beta_agrees_with_openturns_sampling(model, length, depth):
    capacity, demand, weights = sampled_margins(model, length, depth)
    order = np.argsort(capacity / demand)
    bursting_maop, probability = (capacity / demand)[order], np.cumsum(weights[order])
    options = {
        "reliability_model": model,
        "method": "modb31g",
        "reliability": BIAS if model == "lognormal" else {},
    }
    compared = 0
    for target in 10.0 ** -np.arange(1, 7):
        maop = bursting_maop[np.searchsorted(probability, target)]
        if 0.5 < maop < 22.5:
            assert beta(burst_probability(length, depth, maop, **options)) == approx(beta(target), abs=0.1)
            compared += 1
    assert compared >= 3


def test_hydrotest_and_relief_agree_with_sampling():
    capacity, demand, weights = sampled_margins("jip", 300, 55)
    survived = capacity > 14.5
    tested = weights[survived & (capacity < 14 * demand)].sum() / weights[survived].sum()
    relieved = weights[capacity < 14 * np.minimum(demand, 1.0)].sum()
    assert burst_probability(300, 55, 14, hydrotest_pressure="14.5MPa") == approx(tested, rel=0.1)
    assert burst_probability(300, 55, 14, relief_pressure="14MPa") == approx(relieved, rel=0.1)
    assert max(tested, relieved) < 0.85 * burst_probability(300, 55, 14)


@pytest.mark.parametrize(("safety_class", "low", "high"), [(2, 3.56, 4.40), (1, 2.98, 3.66), (0, 2.18, 2.72)])
def test_a_pipe_at_the_acceptance_pressure_lands_near_its_target(safety_class, low, high):
    ratio, slenderness = (grid.ravel() for grid in np.meshgrid([0.2, 0.4, 0.6], [1, 2, 5, 10, 20]))
    defects = Defects(
        610.0,
        12.7,
        448.0,
        531.0,
        safety_class=safety_class,
        ratio=ratio,
        std=0.08,
        length_mm=slenderness * SHELL,
    )
    accepted = CRITERIA["dnv-jip"].pressures(defects, Settings(), unrecorded)[1]
    betas = [beta(p) for p in Reliability(Jip(), Settings()).burst(defects.but(maop_mpa=accepted))]
    # The short deep corner is too rare for plain sampling, so it is compared with importance sampling.
    capacity, demand, weights = sampled_margins("jip", SHELL, 60, std=0.08)
    assert betas.pop(2) == approx(beta(weights[capacity < accepted[2] * demand].sum()), abs=0.1)
    assert min(betas) == approx(low, abs=0.05) and max(betas) < high


def test_the_published_lognormal_example():
    # Bea et al.: capacity 5,674 psi, demand 6,033 psi, log deviations 0.481 and 0.1 give 0.5497.
    median = 5674 / 6033 * 10 / plain.modified_b31g(200, 0.34)
    variables = {
        "bias": {"median": median, "cov": math.sqrt(math.expm1(0.481**2))},
        "pressure": {"median": 1, "cov": math.sqrt(math.expm1(0.01))},
    }
    found = burst_probability(
        200, 40, 10, depth_std=0, method="modb31g", reliability_model="lognormal", reliability=variables
    )
    assert found == approx(0.5497, abs=0.0005)


def test_an_integral_that_does_not_converge_gives_a_flag_and_no_number():
    # With no scatter but the depth's, burst is a step in depth, which Simpson's rule cannot follow
    # everywhere.
    certain = {name: {"cov": 0} for name in Jip().variables}
    listing = pits(*((9000 * n, 300, 0, depth) for n, depth in enumerate(np.arange(20, 75, 0.5))))
    result = assess(listing, reliability=certain, depth_std=0.04, maop="12MPa")
    failed = result.features.pof_burst.isna()
    assert failed.any() and list(failed) == ["pof_not_converged" in text for text in result.features["flags"]]
    assert result.summary["probability"]["pof"] is None and result.joints.pof.isna().all()


def test_a_group_counts_once_and_both_bounds_are_given(save):
    rows = [
        "0,weld,1",
        "1,corrosion,,,6:00,40,200,50",
        "1.25,corrosion,,,6:00,40,200,50",
        "8,corrosion,,,6:00,70,150,50",
        "12,weld,2",
        "2000,weld,3",
    ]
    result = assess(save("\n".join([HEADER, *rows, ""])))
    features, joint, line = result.features, result.joints.iloc[0], result.summary["probability"]
    assert features.pof_leak[2] == approx(NormalDist().cdf(-0.2 / 0.07803), rel=1e-3)
    each = 1 - (1 - features.pof_burst) * (1 - features.pof_leak)
    group, lone = max(each[:2]), each[2]
    assert joint.pof_detected == approx(1 - (1 - group) * (1 - lone))
    assert joint.pof == approx(1 - (1 - joint.pof_detected) * (1 - joint.pof_undetected))
    assert line["pof_correlated"] == approx(max(group, lone)) and line["per_km"] == approx(
        (group + lone) / 2, rel=1e-3
    )
    run = burst_probability(450, 40 * 400 / 450, 10, depth_std=0.0780304 * 400 / 450)
    assert features.pof_burst[0] == approx(run, rel=1e-3) and run > burst_probability(200, 40, 10)
    assert "above_target_pof" in flags(features.iloc[2]) and "above_target_pof" in flags(joint)


def test_undetected_probability_is_the_missed_count_times_their_mean():
    result = assess(pits((0, 900, 0, 12), (9000, 400, 0, 25)), maop="17MPa")
    features = result.features
    assert result.joints.pof_undetected[0] == approx(
        (features.missed_like_this * features.pof_burst).sum(), rel=1e-3
    )


def test_shares_of_the_risk_agree_with_openturns_form(cli, save):
    capacity, variables, demand = jip_model(400)
    inputs = ot.JointDistribution([ot.Normal(0.4, 0.078), *variables, demand])
    reserve = ot.PythonFunction(6, 1, lambda x: [capacity(*list(x)[:5]) - 13 * x[5]])
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(inputs.getMean())
    form = ot.FORM(
        solver, ot.ThresholdEvent(ot.CompositeRandomVector(reserve, ot.RandomVector(inputs)), ot.Less(), 0.0)
    )
    form.run()
    path = save(f"{HEADER}\n1,metal loss,,,,40,400\n")
    shares = cli(
        "explain", path, "2", *PIPE_OPTIONS, "--maop", "13MPa", "--depth-std", "0.078", "--json"
    ).json["risk_shares"]
    ours = [shares[name] for name in ("depth", "yield", "tensile", "fe_fit", "model", "pressure")]
    assert ours == approx(list(form.getResult().getImportanceFactors()), abs=0.01)


def test_a_product_head_is_a_load():
    def pof(**options):
        return assess(pits((0, 200, 0, 50)), dnv_edition=2019, **options).features.pof_burst[0]

    assert pof(maop="10MPa", product_head="3MPa") == approx(pof(maop="13MPa"))
    assert pof(maop="10MPa", product_head="3MPa", external_pressure="5MPa") == approx(pof(maop="10MPa"))
