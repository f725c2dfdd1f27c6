"""The built-in sets against the regulations' tables: the reference cases, and both sides of each limit."""

import pytest
from pytest import approx

from tests.assess.rules.lines import CRACK, DENT, PIT, SMYS, WALL, burst_psi, ln_sec_psi, rows, run
from tests.support import REFERENCE, rows_of

both_systems = pytest.mark.parametrize("system", ["us", "si"])
# From 31 January 2024, a leap year.
DATES = {
    "immediate": "2024-01-31", "60 days": "2024-03-31", "180 days": "2024-07-29",
    "1 year": "2025-01-31", "2 years": "2026-01-31",
}  # fmt: skip
LIQUID, GAS = "195.452(h)(4)", "192.933"


def reference_feature(case):
    context, depth = case["context"], float(case["loss_or_crack_depth_pct_wall"] or 0) or None
    feature = {"metal loss": PIT, "dent": DENT, "crack": CRACK}[case["feature"]] | {"depth": depth}
    if case["feature"] == "dent":
        feature |= {"dent": float(case["dent_depth_in"]), "clock": case["clock_hh_mm"]}
    elif case["feature"] == "metal loss" and float(case["failure_pressure_ratio"]) < 1.5:
        feature |= {"length": 12.0}
    if "girth weld" in context:
        feature |= {"at": 0.02}
    return feature | {"seam": feature["clock"] if "seam" in context else "9:00"}


@both_systems
@pytest.mark.parametrize("case", rows_of(REFERENCE / "response_rule_cases.csv"), ids=lambda c: c["paragraph"])
def test_reference_cases(case, system):
    feature, section, expected = reference_feature(case), case["rule_set"], case["expected"]
    options = {"hca": section != "192.714", "class_location": int(case["class_location"] or 1)}
    if ratio := case["failure_pressure_ratio"]:
        # The Class 2 cases have pipe at under half of SMYS, where the figure still gives a date.
        if options["class_location"] == 2:
            feature["length"] = 20.0
        strength = ln_sec_psi if case["feature"] == "crack" else burst_psi
        options["maop"] = strength(feature["depth"], feature["length"]) / float(ratio)
    result = run(
        "49cfr195" if section == "195.452" else "49cfr192",
        feature,
        system=system,
        od=float(case["od_in"]),
        seam="hf-erw" if "high-frequency" in case["context"] else "lf-erw",
        **options,
    )
    (row,) = rows(result)
    assert not ratio or row.fpr == approx(float(ratio), abs=1e-3)
    if expected == "no listed deadline":
        assert (row.rule, row.respond_by) == (None, None)
        return
    assert row.rule == section + case["paragraph"]
    if expected == "monitored":
        assert (row.status, row.respond_by) == ("review", None) and "monitored" in row.flags
    elif expected == "B31.8S figure":
        assert row.respond_by > DATES["2 years"]
    else:
        assert row.respond_by == DATES[expected]
        assert row.status in (
            ["immediate"] if expected == "immediate" else ["scheduled", "repair", "immediate"]
        )


def dent(depth, clock="12:00", **more):
    return DENT | {"dent": depth, "clock": clock} | more


def pit(depth, **more):
    return PIT | {"depth": depth} | more


AT_WELD, ON_SEAM = {"at": 0.02}, {"seam": "6:00"}
SIZE_LIMITS = {
    ("49cfr195", 24): [
        (pit(80), None), (pit(80.1), "(i)(A)"), (pit(">80"), "(i)(A)"), (pit(81, length=None), "(i)(A)"),
        (dent(0.48), None), (dent(0.481), "(iii)(B)"), (dent(0.72), "(iii)(B)"), (dent(0.721), "(ii)(A)"),
        (dent(1.44), "(ii)(A)"), (dent(1.441), "(i)(D)"),
        (dent(1.44, "6:00"), None), (dent(1.441, "6:00"), "(iii)(C)"),
        (dent(0.48, "6:00", **AT_WELD), None), (dent(0.481, "6:00", **AT_WELD), "(iii)(A)"),
        (dent(0.481, "6:00", **ON_SEAM), "(iii)(A)"),
        (dent(1, "4:00", width=None), "(ii)(A)"), (dent(1, "4:01", width=None), None),
        (dent(1, "8:00", width=None), "(ii)(A)"), (dent(1, "7:59", width=None), None),
        (dent(1, "4:50"), "(ii)(A)"), (dent(1, "5:00"), None), (dent(1, None), "(ii)(A)"),
        (pit(50, **AT_WELD), None), (pit(50.1, **AT_WELD), "(iii)(F)"),
        (pit(51, at=1 / 12), "(iii)(F)"), (pit(51, at=1.01 / 12), None),
        (pit(51, width=18.8, clock="3:00"), None), (pit(51, width=18.9, clock="3:00"), "(iii)(F)"),
        (pit(50, length=2, width=2), None), (pit(50.1, length=1.19, width=1.19), "(iii)(E)"),
        (pit(50.1, length=1.17, width=2), None), (pit(50.1, length=2, width=1.17), None),
        (pit(10, seam="6:14"), "(iii)(H)"), (pit(10, seam="6:15"), None),
        (pit(10, type="mill anomaly", **ON_SEAM), None),
        (pit(12.5, type="gouge"), None), (pit(12.6, type="gouge"), "(iii)(I)"), (CRACK, "(iii)(G)"),
    ],
    ("49cfr195", 10.75): [
        (dent(0.25), None), (dent(0.251), "(ii)(A)"),
        (dent(0.25, "6:00", width=4, **AT_WELD), None), (dent(0.251, "6:00", width=4, **AT_WELD), "(iii)(A)"),
    ],
    ("49cfr195", 12.75): [(dent(0.255), None), (dent(0.256), "(iii)(B)")],
    ("49cfr192", 24): [
        (pit(80, length=0.5), None), (pit(80.1, length=0.5), "(d)(1)(iii)"),
        (dent(1.44), None), (dent(1.441), "(d)(2)(i)"),
        (dent(1.44, "6:00"), None), (dent(1.441, "6:00"), "(d)(3)(i)"),
        (dent(0.48, **AT_WELD), None), (dent(0.481, **AT_WELD), "(d)(2)(ii)"),
        (CRACK | {"depth": 50}, "(d)(3)(vi)"), (CRACK | {"depth": 50.1}, "(d)(1)(v)(A)"),
        (CRACK | {"depth": ">40"}, "(d)(1)(v)(B)"),
    ],
    ("49cfr192", 10.75): [
        (dent(0.5), None), (dent(0.501), "(d)(2)(i)"),
        (dent(0.25, **AT_WELD), None), (dent(0.251, **AT_WELD), "(d)(2)(ii)"),
    ],
}  # fmt: skip


@both_systems
@pytest.mark.parametrize(("rules", "od"), SIZE_LIMITS)
def test_both_sides_of_each_size_limit(rules, od, system):
    features, paragraphs = zip(*SIZE_LIMITS[rules, od], strict=True)
    section = LIQUID if rules == "49cfr195" else GAS
    found = [row.rule for row in rows(run(rules, *features, system=system, od=od, maop=900))]
    assert found == [paragraph and section + paragraph for paragraph in paragraphs]


def of_ratio(feature, ratio, maop):
    """The feature, as long as gives it this failure pressure ratio."""
    strength, (short, long) = ln_sec_psi if feature["type"] == "crack" else burst_psi, (0.1, 200)
    for _ in range(60):
        middle = (short + long) / 2
        short, long = (middle, long) if strength(feature["depth"], middle) > ratio * maop else (short, middle)
    return feature | {"length": short}


DEEP, HALF_CRACK = pit(60), CRACK | {"depth": 50}
SEAM = pit(60, **ON_SEAM)
# The feature, the limit, and the paragraphs just below, at and just above it.
RATIO_LIMITS = [
    ("49cfr195", {}, [
        (DEEP, 1.0, "(i)(B)", "(iii)(D)", "(iii)(D)"), (DEEP, 1 / 0.72, "(iii)(D)", None, None),
    ]),
    ("49cfr192", {}, [
        (DEEP, 1.1, "(d)(1)(i)", "(d)(1)(i)", "(d)(2)(iv)"), (DEEP, 1.39, "(d)(2)(iv)", None, None),
        (DEEP | AT_WELD, 1.39, "(d)(2)(v)", None, None),
        (SEAM, 1.25, "(d)(1)(iv)", "(d)(2)(vi)", "(d)(2)(vi)"),
        (SEAM, 1.39, "(d)(2)(vi)", "(d)(3)(v)", "(d)(3)(v)"),
        (HALF_CRACK, 1.39, "(d)(2)(vii)", "(d)(3)(vi)", "(d)(3)(vi)"),
    ]),
    ("49cfr192", {"class_location": 2}, [
        (DEEP, 1.39, "(d)(2)(iv)", None, None), (DEEP | AT_WELD, 1.5, "(d)(2)(v)", None, None),
        (SEAM, 1.5, "(d)(2)(vi)", "(d)(3)(v)", "(d)(3)(v)"),
    ]),
    ("49cfr192", {"class_location": 2, "uprated": True}, [(DEEP | AT_WELD, 1.39, "(d)(2)(iv)", None, None)]),
    ("49cfr192", {"class_location": 3}, [
        (DEEP, 1.5, "(d)(2)(iv)", None, None), (HALF_CRACK, 1.5, "(d)(2)(vii)", "(d)(3)(vi)", "(d)(3)(vi)"),
    ]),
]  # fmt: skip


@both_systems
@pytest.mark.parametrize(("rules", "options", "limits"), RATIO_LIMITS)
def test_both_sides_of_each_ratio_limit(rules, options, limits, system):
    maop, section = 1170, LIQUID if rules == "49cfr195" else GAS
    features = [of_ratio(one, limit + step, maop) for one, limit, *_ in limits for step in (-1e-3, 0, 1e-3)]
    found = [row.rule for row in rows(run(rules, *features, system=system, maop=maop, **options))]
    assert found == [paragraph and section + paragraph for _, _, *three in limits for paragraph in three]


@both_systems
@pytest.mark.parametrize(
    ("hoop", "points"),
    [
        (0.5, {1.245: "2029-01-30", 1.389: "2034-01-17", 1.39: None}),
        (0.499, {1.4: "2029-01-30", 1.7: "2034-01-30", 2.0: None}),
        (0.3, {1.4: "2029-01-30"}),
        (0.299, {1.65: "2029-01-30", 2.75: "2039-01-30", 3.3: None}),
    ],
)
def test_the_b31_8s_figure(hoop, points, system):
    """Its 5, 10 and 15 year points, in whole days of a 365.25 day year."""
    maop = hoop * SMYS * 2 * WALL / 24
    features = [of_ratio(pit(79), ratio, maop) for ratio in points]
    found = rows(run("b31.8s", *features, system=system, maop=maop, horizon=30))
    assert [row.respond_by for row in found] == list(points.values())


def test_a_figure_date_beyond_the_horizon_is_recorded_but_not_scheduled():
    near, far = rows(run("b31.8s", *(of_ratio(pit(60), ratio, 750) for ratio in (1.65, 1.75)), maop=750))
    assert (near.status, far.status, far.rule) == ("scheduled", "ok", "B31.8S Figure 7.2.1-1")
