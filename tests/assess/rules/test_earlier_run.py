"""What the rules demanded after one run still stands after the next. The listings are synthetic."""

import pytest

from tests import plain
from tests.support import feature, flags, line_of

PIT = feature("A", 5, 56, 20)
ONLY_DEEP = '[[rules]]\nparagraph = "1"\nwhen = { depth = "> 80%" }\nresponse = "immediate"\n'
CARRIED, AFRESH = "2019-06-30", "2024-06-29"  # 180 days from each run


@pytest.fixture
def after(judge, save):
    def run(earlier, *rows, ordered=None, **options):
        options["previous"] = save(line_of(*earlier), "earlier.csv")
        if ordered:
            record = f"feature_id,decision,reason,by,date\nA,dig,planned,engineer,{ordered}\n"
            options["decisions"] = save(record, "record.csv")
        dates = {"previous_date": "2019-01-01", "inspection_date": "2024-01-01"}
        return judge(*rows, **dates | {"rules": "49cfr195", "crossing": True, "target_pof": 0.5} | options)

    return run


@pytest.mark.parametrize(
    ("earlier_depth", "ordered", "due"),
    [(55, None, CARRIED), (48, None, AFRESH), (55, "2024-02-01", AFRESH), (55, "2019-02-01", CARRIED)],
)
def test_a_new_run_does_not_restart_a_deadline(after, earlier_depth, ordered, due):
    summary = after([feature("A", 5, earlier_depth, 20)], PIT, ordered=ordered).summary
    assert (summary["next_deadline"], summary["verdict"]) == (due, "fit" if due == AFRESH else "needs_review")
    # An overdue dig takes a fifth off the MAOP of 7 MPa.
    assert summary["restricted_pressure_mpa"] == (None if due == AFRESH else pytest.approx(5.6))


def test_a_feature_that_became_immediate_keeps_the_earlier_deadline(after):
    assert after([feature("A", 5, 55, 20)], feature("A", 5, 82, 20)).summary["next_deadline"] == CARRIED


def test_a_deadline_by_failure_pressure_stands_though_the_earlier_listing_has_no_maop(after, save):
    rules = '[[rules]]\nparagraph = "1"\nwhen = { fpr = "< 1.7" }\n'
    rules += 'response = "scheduled"\ndeadline = "180 days"\n'
    assert 1 / 0.72 < plain.modified_b31g(400, 0.85 * 0.4, wall=9.5) / 7 < 1.7
    pit = feature("A", 5, 40, 400)
    result = after([pit], pit, rules=save(rules, "own.toml"), method="modb31g")
    assert result.summary["next_deadline"] == CARRIED


def test_merged_pits_keep_the_earliest_of_their_deadlines(after):
    earlier = [feature("A", 5, 20, 20, comment="on seam weld"), feature("C", 5.05, 40, 20)]
    merged = feature("M", 5, 56, 70)
    assert after(earlier, merged).summary["next_deadline"] == CARRIED


def test_an_immediate_call_that_now_meets_no_rule_is_a_review_item(after, save):
    rules, pit = save(ONLY_DEEP, "own.toml"), feature("A", 5, 69, 20)
    eased, known = (after([feature("A", 5, depth, 20)], pit, rules=rules) for depth in (81, 79))
    assert "runs_disagree" in flags(eased.review.iloc[0]) and known.review.empty


@pytest.mark.parametrize(("comment", "items"), [("with crack", ["previous D"]), ("", [])])
def test_an_immediate_call_that_vanishes_is_a_review_item(after, comment, items):
    dent = feature("D", 5, "", 300, 300, "dent", clock="12:00", dent=1.5, comment=comment)
    result = after([dent, feature("B", 30, 15, 20)], feature("B", 30, 15, 20))
    assert list(result.review.feature_id) == items
    assert result.summary["verdict"] == ("needs_review" if items else "fit")
