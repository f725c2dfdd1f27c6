"""A decision stays with the feature that it was made for, however the later runs number theirs."""

import pytest

import pipeassess
from tests.support import THIN_PIPE, feature, line_of

QUIET = [feature(f"Q{n}", 1 + 2.3 * n, 15 + n % 5, 30, clock="03:00") for n in range(24)]
DATES = ("2016-01-01", "2020-01-01", "2024-01-01")
HEADER = "feature_id,type,decision,reason,by,date,expires\n"
REPAIRED = "A,,repaired,sleeve,QA,2016-06-01"


@pytest.fixture
def last_run(save):
    """Assesses each run after the first in turn. Each takes the log of the one before as its decisions."""

    def run(decisions, *runs, **options):
        paths = [save(line_of(*QUIET, *rows), f"run{number}.csv") for number, rows in enumerate(runs)]
        record = HEADER + decisions + "\n"
        for number in range(1, len(runs)):
            dates = {"previous_date": DATES[number - 1], "inspection_date": DATES[number]}
            given = {"previous": paths[number - 1], "decisions": save(record, "record.csv")} | dates
            result = pipeassess.run(
                paths[number], **THIN_PIPE, **given, method="modb31g", horizon=1, **options
            )
            record = result["decision_log"].to_csv(index=False)
        return result

    return run


def status(result, name):
    return result.features.set_index("feature_id").status[name]


def test_a_repair_and_an_accept_follow_their_features_through_three_runs(last_run):
    runs = (
        [feature(pit, 18, 60, 400), feature(dent, 30, "", 300, 200, "dent", dent=1)]
        for pit, dent in ("AD", "DA", "XY")
    )
    result = last_run(REPAIRED + "\nD,,accept,plain,QA,2016-06-01", *runs)
    assert (status(result, "X"), status(result, "Y"), result.summary["verdict"]) == ("repaired", "ok", "fit")


def test_the_repair_of_a_pit_that_was_cut_out_never_passes_to_its_namesake(last_run):
    other = feature("A", 42, 60, 400)
    result = last_run(REPAIRED, [feature("A", 18, 60, 400)], [other], [other])
    assert (status(result, "A"), result.summary["verdict"]) == ("repair", "not_fit")


def test_a_repair_that_has_lapsed_does_not_come_back(last_run):
    runs = ([feature("A", 18, depth, 400)] for depth in (55, 70, 70))
    assert last_run(REPAIRED, *runs).summary["verdict"] == "not_fit"


def test_an_accept_that_has_lapsed_does_not_come_back(last_run):
    runs = ([feature("D", 18, "", 300, 200, kind, dent=1)] for kind in ("dent", *["dent with gouge"] * 2))
    assert status(last_run("D,,accept,plain,QA,2016-06-01", *runs), "D") == "review"


def test_an_accept_of_a_type_never_comes_to_cover_a_later_feature(last_run):
    seen, later = feature("K", 18, 15, 20, kind="crack"), feature("L", 42, 20, 20, kind="crack")
    assert status(last_run(",crack,accept,dug,QA,2016-06-01", [seen], *[[seen, later]] * 2), "L") == "review"


@pytest.mark.parametrize("decision", ["repaired", "dig"])
@pytest.mark.parametrize("options", [{}, {"previous_date": DATES[0]}], ids=["alone", "earlier depths"])
def test_an_earlier_runs_id_names_nothing_without_that_run(save, decision, options):
    listing = save("id,distance [m],depth [%],previous depth [%],length [mm]\nA,5,30,30,40\n")
    record = save(HEADER + REPAIRED.replace("repaired", decision), "record.csv")
    options = options | {"decisions": record, "inspection_date": DATES[1], "wall": "9.5mm", "horizon": 1}
    result = pipeassess.run(listing, **THIN_PIPE | options)
    assert (status(result, "A"), result["decision_log"].state[0]) == ("ok", "unmatched")


@pytest.mark.parametrize(("comment", "expected"), [("dent (possible)", "ok"), ("dent; leaking", "review")])
def test_an_accept_outlasts_new_wording_but_not_new_damage(last_run, comment, expected):
    runs = ([feature("A", 18, 20, 30, comment=text)] for text in ("possible dent", comment, comment))
    assert status(last_run("A,,accept,dug,QA,2016-06-01", *runs), "A") == expected


@pytest.mark.parametrize(("at", "expected"), [(18.02, "repaired"), (18.55, "repair")])
def test_a_repair_does_not_follow_a_doubtful_match(last_run, at, expected):
    result = last_run(REPAIRED, [feature("A", 18, 79, 150)], [feature("B", at, 79, 150)])
    assert status(result, "B") == expected
    assert ("doubtful" in str(result["decision_log"].detail[0])) == (expected == "repair")


@pytest.mark.parametrize(
    ("sizes", "expected"),
    [
        ([(63, 420), (58, 390)], "repaired"),
        ([(63, 400), (68, 400)], "repair"),
        ([(55, 420), (55, 440)], "repair"),
    ],
)
def test_a_repair_outlasts_sizing_noise_which_cannot_add_up(last_run, sizes, expected):
    runs = ([feature("A", 18, depth, length)] for depth, length in [(55, 400), *sizes])
    assert status(last_run(REPAIRED, *runs), "A") == expected


@pytest.mark.parametrize(
    ("decisions", "verdict"),
    [
        ("A,,dig,check,QA,2016-06-01", "needs_review"),
        ("Q1,,dig,check,QA,2016-06-01,2017-06-01", "needs_review"),
        ("A,,dig,check,QA,2016-06-01\nA,,repaired,cut out,QA,2016-09-01", "fit"),
        ("A,,dig,check,QA,2016-06-01\nA,,accept,shallow,QA,2016-03-01", "needs_review"),
    ],
)
def test_an_ordered_dig_is_not_forgotten(last_run, decisions, verdict):
    assert last_run(decisions, [feature("A", 18, 25, 30)], []).summary["verdict"] == verdict


@pytest.mark.parametrize("dated", [{}, {"inspection_date": DATES[0]}])
def test_an_undated_run_says_that_an_id_could_be_an_earlier_runs(judge, save, dated):
    result = judge(feature("A", 18, 60, 400), decisions=save(HEADER + REPAIRED, "record.csv"), **dated)
    assert any("only an ID" in text for text in result.summary["warnings"]) == (not dated)


@pytest.mark.parametrize(("comment", "verdict"), [("leaking", "not_fit"), ("under sleeve, no leak", "fit")])
def test_a_repair_lapses_when_its_feature_is_said_to_leak(last_run, comment, verdict):
    runs = ([feature("A", 18, 60, 400, comment=f'"{text}"')] for text in ("", comment))
    assert last_run(REPAIRED, *runs).summary["verdict"] == verdict


@pytest.mark.parametrize(("before", "expected"), [("", "review"), ("Immediate", "ok")])
def test_an_accept_does_not_answer_a_later_call_of_immediate(last_run, before, expected):
    runs = ([feature("D", 18, "", 300, 200, "dent", dent=1, comment=text)] for text in (before, "Immediate"))
    assert status(last_run("D,,accept,plain,QA,2016-06-01", *runs), "D") == expected


@pytest.mark.parametrize("now", [[], [feature("A", 18, 30, 40)]])
@pytest.mark.parametrize(
    ("comment", "verdict"), [("crack in corrosion", "needs_review"), ("no crack", "fit")]
)
def test_a_crack_in_a_comment_is_not_forgotten(last_run, now, comment, verdict):
    runs = [feature("A", 18, 30, 40, comment=comment)], now
    assert last_run("Q1,,accept,seen,QA,2016-06-01", *runs).summary["verdict"] == verdict


@pytest.mark.parametrize(("before", "expected"), [("", "review"), ("Immediate", "repaired")])
def test_a_repair_does_not_answer_a_later_call_of_immediate(last_run, before, expected):
    runs = ([feature("A", 18, 30, 40, comment=text)] for text in (before, "Immediate"))
    assert status(last_run(REPAIRED, *runs), "A") == expected
