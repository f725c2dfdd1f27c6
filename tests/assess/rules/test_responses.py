import re
from itertools import product

import numpy as np
import pytest
from pytest import approx

from pipeassess import InputError
from tests.assess.rules.lines import CRACK, DENT, PIT, burst_psi, listing, ln_sec_psi, rows, run
from tests.support import PSI, ROOT

ORDER = ["immediate", "repair", "scheduled", "review", "ok"]
TOP_DENT, WEAK = DENT | {"dent": 0.8}, PIT | {"depth": 70, "length": 12.0}
UNSTATED = dict.fromkeys(("hca", "class_location", "uprated", "crossing", "seam"))


def own_rule(save, when, response='"scheduled"\ndeadline = "1 month"'):
    return save(f'[[rules]]\nparagraph = "7"\nwhen = {when}\nresponse = {response}\n', "own.toml")


@pytest.mark.parametrize(
    ("rules", "stated"),
    [
        *product(["49cfr195", "49cfr192"], [{}, UNSTATED]),
        ("49cfr192", {"hca": False, "class_location": 3}),
        ("b31.8s", {}),
    ],
)
def test_a_worse_feature_never_gets_a_later_deadline(rules, stated):
    random, features = np.random.default_rng(15), []
    for _ in range(250):
        feature = (PIT, PIT, CRACK, DENT)[random.integers(4)] | {
            "length": random.uniform(0.5, 25),
            "width": random.choice([0.3, 2.0, 8.0]),
            "clock": f"{random.integers(1, 13)}:00",
        }
        is_dent = feature["type"] == "dent"
        size, value = ("dent", random.uniform(0.1, 1.6)) if is_dent else ("depth", random.uniform(10, 82))
        feature[size] = value
        changes = [
            {size: value * random.uniform(1, 1.2)},
            {"at": 0.0},
            {"seam": feature["clock"]},
            {"clock": None},
        ]
        changes += [{"comment": "with gouge"} if is_dent else {"length": feature["length"] * 1.1}]
        change = changes[random.integers(len(changes))]
        features += [feature | {"seam": "9:30" if "clock" not in change else None}]
        features += [features[-1] | change]
    found = rows(run(rules, *features, maop=1000, **stated))
    assert len({row.respond_by for row in found}) > 2
    for better, worse in zip(found[::2], found[1::2], strict=True):
        assert (worse.respond_by or "9") <= (better.respond_by or "9"), (better, worse)
        assert ORDER.index(worse.status) <= ORDER.index(better.status), (better, worse)


def test_a_feature_that_just_misses_immediate_is_not_due_sooner():
    maop = burst_psi(70, 12) / 1.1
    dates = [rows(run("b31.8s", WEAK, maop=maop * share))[0].respond_by for share in (1, 0.9999)]
    assert dates == ["2024-02-05"] * 2


@pytest.mark.parametrize(
    ("rules", "discovery", "due"),
    [("49cfr195", "2024-02-29", "2024-04-29"), ("49cfr192", "2024-02-29", "2025-02-28")],
)
def test_deadlines_run_from_discovery_by_the_calendar(rules, discovery, due):
    feature = DENT | {"dent": 0.1, "depth": 10, "clock": "6:00"}
    assert rows(run(rules, feature, discovery_date=discovery))[0].respond_by == due


def test_doubtful_dates_are_reported():
    undated = run("49cfr195", TOP_DENT, inspection_date=None)
    assert (rows(undated)[0].status, rows(undated)[0].respond_by) == ("scheduled", None)
    assert "no date to run from" in str(undated.summary["warnings"])
    assert "no date" not in str(run("49cfr195", PIT, inspection_date=None).summary["warnings"])
    assert "181 days after" in str(run("49cfr195", TOP_DENT, discovery_date="2024-07-30").summary["warnings"])
    with pytest.raises(InputError, match="before the run"):
        run("49cfr195", TOP_DENT, discovery_date="2024-01-30")


def test_sections_choose_the_paragraph_and_repairs_meet_none():
    stretches = {
        "sections": [{"start": "0ft", "end": "40ft", "hca": False}],
        "repairs": [{"start": "80ft", "end": "120ft"}],
    }
    found = rows(run("49cfr192", *[DENT | {"dent": 1.5}] * 3, hca=None, **stretches))
    assert [row.rule for row in found] == ["192.714(d)(2)(i)", "192.933(d)(2)(i)", None]


def test_a_listing_with_no_anomalies_meets_no_rule():
    result = run(["49cfr195", "49cfr192"], [], [])
    assert [one["paragraphs"] for one in result.summary["rules"]["sets"]] == [[], []]


def test_the_most_urgent_of_several_sets_governs():
    assert rows(run(["49cfr192", "49cfr195"], DENT | {"dent": 1.5}))[0].rule == "195.452(h)(4)(i)(D)"


@pytest.mark.parametrize("method", ["dnv", "b31g"])
def test_the_us_sets_judge_by_modified_b31g_whatever_the_method(method):
    assert rows(run("49cfr195", WEAK, method=method))[0].fpr == approx(burst_psi(70, 12) / 800, abs=1e-3)


def test_tolerance_is_added_only_on_request():
    plain, added = (rows(run("49cfr195", PIT | {"depth": 71}, add_tolerance=add))[0] for add in (False, True))
    assert (plain.rule, added.rule) == (None, "195.452(h)(4)(i)(A)")
    assert added.fpr == approx(burst_psi(81, 1) / 800, abs=1e-3)


def test_missing_inputs_are_taken_at_their_worst_and_counted():
    unlocated = [PIT | {"depth": depth, "seam": None} for depth in (20, 30, 55)]
    result = run("49cfr195", *unlocated, TOP_DENT, **UNSTATED)
    assert [row.rule and row.rule[13:] for row in rows(result)] == [None, None, "(iii)(F)", "(ii)(A)"]
    account = result.summary["rules"]
    counts = {one["settled_by"]: one["results"] for one in account["taken_at_worst"]}
    assert counts == {"hca": 2, "crossing": 1, "discovery_date": 2}
    assert [(one["input"], one["features"]) for one in account["not_checked"]] == [("seam position", 2)]
    assert run("49cfr195", *unlocated, seam="seamless").summary["rules"]["not_checked"] == []


def test_a_missing_size_holds_a_feature_for_review():
    result = run("49cfr195", DENT)
    assert (rows(result)[0].status, rows(result)[0].rule) == ("review", None)
    assert "cannot be checked without a dent depth (1 feature in review)" in str(result.summary["warnings"])


def test_a_groove_in_the_seam_is_taken_as_a_crack():
    wide = PIT | {"depth": 30, "length": 6.0, "seam": "6:00"}
    found = rows(run("49cfr192", wide, wide | {"width": 0.2}, wide | {"comment": "selective"}, maop=900))
    assert [row.rule[7:] for row in found] == ["(d)(3)(v)", "(d)(1)(iv)", "(d)(1)(iv)"]
    assert found[1].fpr == approx(ln_sec_psi(30, 6, 4) / 900, abs=1e-3)


@pytest.mark.parametrize(
    ("rules", "feature", "options", "psi"),
    [
        ("49cfr195", WEAK, {"maop": 1100}, burst_psi(70, 12) * 0.72),
        ("49cfr192", WEAK, {"maop": 1000}, burst_psi(70, 12) * 0.72),
        ("49cfr195", DENT | {"dent": 1.5}, {}, 640),
        ("49cfr192", PIT | {"depth": 81}, {"operating_pressure": "700psi"}, 560),
        ("49cfr195", TOP_DENT, {"as_of": "2024-04-01", "growth_rate": "0mm/yr"}, 640),
    ],
)
def test_the_pressure_to_hold(rules, feature, options, psi):
    assert run(rules, feature, **options).summary["restricted_pressure_mpa"] / PSI == approx(psi, rel=1e-3)


def test_the_manuals_own_rule_file(save):
    text = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "rule-files.md").read_text("utf-8"), re.DOTALL)[1]
    features = [*(PIT | {"depth": depth} for depth in (70, 69, 45)), DENT | {"dent": 0.24, "at": 0.0}]
    found = rows(run(save(text, "company.toml"), *features, method="modb31g"))
    assert [(row.rule, row.status, row.respond_by) for row in found] == [
        ("4.1", "immediate", "2024-01-31"), (None, "ok", None),
        ("4.3", "ok", None), ("4.2", "scheduled", "2024-07-31"),
    ]  # fmt: skip


def test_rules_on_life_and_probability(save):
    pits, life = (PIT | {"depth": 20}, PIT | {"depth": 60}), own_rule(save, '{ life = "< 30 years" }')
    options = {"method": "modb31g", "horizon": 1}
    assert [row.status for row in rows(run(life, *pits, growth_rate="0.1mm/yr", **options))] == [
        "ok",
        "scheduled",
    ]
    assert [row.status for row in rows(run(life, *pits, **options))] == ["review", "review"]
    likely = own_rule(save, '{ probability = "> 1e-5" }')
    assert [row.respond_by for row in rows(run(likely, *pits, **options))] == [None, "2024-02-29"]


def test_a_rule_never_improves_a_status(save):
    lenient = own_rule(save, '{ kind = ["metal-loss", "crack", "other"] }', '"monitored"')
    found = rows(run(lenient, PIT | {"depth": 90}, CRACK, PIT | {"type": "lamination"}))
    assert [(row.rule, row.status) for row in found] == [("7", "immediate"), ("7", "review"), ("7", "review")]


def test_explain_shows_the_working(cli, tmp_path):
    listing([TOP_DENT]).to_csv(tmp_path / "a.csv", index=False)
    pipe = ("--od", "24in", "--wall", "0.375in", "--grade", "X52", "--maop", "800psi")
    text = cli(
        "explain", "a.csv", "row:3", *pipe, "--rules", "49cfr195", "--inspection-date", "2024-01-31"
    ).text
    assert "Met: respond within 60 days, by 2024-03-31" in text
    assert "dent depth: 3.333 % (the rule asks > 3 %): holds" in text
    assert "dent depth: 3.333 % (the rule asks > 6 %): does not hold" in text
