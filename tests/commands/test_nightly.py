"""When a quiet job speaks, and when it does not. All listings are synthetic."""

import datetime as dt
import json
import time
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeassess._engine.notices import deadline_notice
from pipeassess._engine.standing import change_since
from pipeassess.model.quantities.units import SI
from tests.support import LISTING, PIPE_TOML, rows_of

SOUND = "".join(LISTING.splitlines(keepends=True)[:4])
UNSIZED = SOUND.replace("23.5", "")
GROWING = PIPE_TOML + 'inspection_date = "2020-01-01"\ngrowth_rate = "0.4mm/yr"\nas_of = "today"\n'
SILENT = (0, "", "")
LINE = {
    "verdict": "not_fit", "status": "repair", "maop_mpa": 10.0, "line_safe_pressure_mpa": 9.0,
    "immediate": 0, "repair": 2, "scheduled": 5, "review": 1,
    "next_deadline": "2030-06-01", "as_of": "2030-01-01", "product_version": "7", "inputs_digest": "a",
    "doubts": [], "review_items": 1, "collapsing_joints": 0, "restricted_pressure_mpa": 8.0,
}  # fmt: skip


@pytest.fixture
def night(cli, save, in_process):
    """Puts a listing in place, if one is given, and runs the quiet batch."""
    save(PIPE_TOML, "lines/pipeline.toml")

    def run(listing=None, *options):
        if listing is not None:
            save(listing, "lines/a.csv")
        return cli("batch", "lines", "--out", "out", "--format", "csv", "--settle", "0", "--quiet", *options)

    return run


@pytest.fixture
def set_today(monkeypatch):
    """Moves the product's calendar. `date.today()` asks `time.time`, so that is what moves."""

    def set_to(day):
        ahead = dt.datetime.fromisoformat(f"{day} 12:00").timestamp() - real_time()
        monkeypatch.setattr(time, "time", lambda: real_time() + ahead)

    real_time = time.time
    return set_to


def line():
    return rows_of("out/fleet.csv")[0]


@pytest.mark.parametrize(("listing", "said"), [(LISTING, "is not fit"), (UNSIZED, "needs review")])
def test_a_new_line_that_is_not_fit_is_told_once(night, listing, said):
    assert f"a.csv is new and {said}" in night(listing).err
    assert night() == SILENT


def test_a_line_first_assessed_after_a_failure_is_told(night):
    assert night("").code == 2
    assert "a.csv is new and is not fit" in night(LISTING).err


@pytest.mark.parametrize("gap", ["failed", "waiting"])
def test_worse_is_measured_from_the_last_assessment(night, monkeypatch, gap):
    assert night(SOUND) == SILENT
    with monkeypatch.context() as patch:
        if gap == "waiting":
            patch.setattr("pipeassess.batch.plan.still_changing", lambda paths, settle_s: set(paths))
        assert bool(night("").err) == (gap == "failed")
        assert night().err and line()["verdict"] == gap
    assert "a.csv is worse" in night(LISTING).err and line()["change"] == "worse"
    assert "verdict fit to not_fit" in line()["message"]


def test_a_line_that_comes_back_the_same_is_not_news(night):
    night(LISTING)
    night("")
    assert night(LISTING) == SILENT and line()["change"] == "changed"


def test_a_replaced_listing_with_open_findings_is_told_though_it_has_fewer(night):
    night(LISTING)
    assert "a.csv has changed and is not fit" in night(LISTING.replace("9:15,88", "9:15,20")).err
    assert line()["change"] == "better" and night() == SILENT
    assert night(SOUND) == SILENT


def test_a_decision_that_is_not_applied_is_told_once(night, save):
    night(SOUND)
    save(PIPE_TOML + 'decisions = "record.csv"\n', "lines/pipeline.toml")
    save("feature_id,decision,reason,by,date\n99,dig,leak report,engineer,2024-01-01\n", "lines/record.csv")
    assert "a.csv: 1 decision not applied" in night().err
    assert night() == SILENT


def test_a_line_that_vanishes_with_open_findings_is_told(night, save):
    save(SOUND, "lines/b.csv")
    night(LISTING)
    Path("lines/a.csv").unlink()
    assert "a.csv is gone" in night().err and night() == SILENT


def test_a_damaged_state_is_told_once(night):
    night(SOUND)
    Path("out/batch-state.json").write_text('{"version": 1, "lin')
    assert "cannot tell what got worse" in night().err
    assert night() == SILENT


def test_a_link_to_a_folder_that_is_not_there_fails(night):
    Path("lines/north").symlink_to("../unmounted")
    ran = night(SOUND)
    assert ran.code == 2 and "north failed: The link leads to ../unmounted" in ran.err


def test_news_waits_for_a_batch_that_can_record_it(night, save):
    night(SOUND)
    Path("out/fleet.html").unlink()
    Path("out/fleet.html").mkdir()
    assert night(LISTING).code == 2
    Path("out/fleet.html").rmdir()
    assert "a.csv is worse" in night().err


def test_a_quiet_run_speaks_as_a_batch_does(cli, save):
    def run(listing, out="out"):
        return cli("run", save(listing), "--format", "csv", "--quiet", "--out", out)

    save(PIPE_TOML, "pipeline.toml")
    assert run(SOUND) == SILENT
    assert "listing.csv is worse" in run(LISTING).err
    assert run(LISTING) == SILENT
    assert "listing.csv is new and is not fit" in run(LISTING, "elsewhere").err


@pytest.mark.parametrize("key", ["as_of", "discovery_date"])
@pytest.mark.parametrize("in_file", [False, True])
def test_today_counts_as_the_date_that_it_is(night, save, set_today, key, in_file):
    settings = GROWING.replace('as_of = "today"\n', f'{key} = "today"\n' if in_file else "")
    save(settings, "lines/pipeline.toml")
    options = ["--json"] if in_file else ["--json", f"--{key.replace('_', '-')}", "today"]
    redone = []
    for day in ("2024-03-01", "2024-03-01", "2024-03-02"):
        set_today(day)
        redone.append(night(SOUND, *options).json["counts"]["assessed"])
    assert redone == [1, 0, 1]


def test_a_decision_that_expires_is_told_though_no_file_changed(night, save, set_today):
    save(PIPE_TOML + 'decisions = "record.csv"\n', "lines/pipeline.toml")
    record = "feature_id,decision,reason,by,date,expires\n3,accept,mill mark,engineer,2024-01-01,2024-06-01\n"
    save(record, "lines/record.csv")
    set_today("2024-05-01")
    assert night(UNSIZED) == SILENT
    set_today("2024-07-01")
    assert "a.csv is worse" in night().err


def test_growth_is_silent_until_a_deadline_nears(night, cli, save, set_today):
    save(GROWING, "lines/pipeline.toml")
    set_today("2024-03-01")
    night(SOUND.replace("23.5,40.5", "15,200"))
    first = line()
    deadline = dt.date.fromisoformat(first["next_deadline"])
    assert first["next_deadline"] in Path("out/fleet.html").read_text("utf-8")
    set_today(str(deadline - dt.timedelta(43)))
    night()  # re-inspection has fallen due meanwhile, which is news
    first = line()
    set_today(str(deadline - dt.timedelta(40)))
    assert night() == SILENT
    assert float(line()["line_safe_pressure_mpa"]) < float(first["line_safe_pressure_mpa"])
    set_today(str(deadline - dt.timedelta(20)))
    assert "a.csv: a dig has its deadline" in night().err and line()["change"] != "worse"
    assert "a dig has its deadline" in cli("run", "lines/a.csv", "--format", "csv", "--quiet").err
    set_today(str(deadline + dt.timedelta(5)))
    assert "a.csv is worse" in night().err
    assert "a dig is overdue" in night().err and "a dig is overdue" in night("").err


def test_the_deadlines_of_a_run_that_a_later_one_overtook_are_not_told(night, save):
    save(GROWING, "lines/pipeline.toml")
    assert "a.csv: a dig is overdue" in night(LISTING).err
    save(
        GROWING.replace("2020", "2023") + 'previous = "a.csv"\nprevious_date = "2020-01-01"\n', "lines/b.toml"
    )
    save(LISTING, "lines/b.csv")
    told = night().err
    assert "b.csv: a dig is overdue" in told and "a.csv:" not in told


@pytest.mark.parametrize(
    ("deadline", "said"),
    [
        ("2030-02-01", None),
        ("2030-01-31", "in 30 days"),
        ("2030-01-01", "today"),
        ("2029-12-31", "1 day ago"),
    ],
)
def test_a_deadline_is_told_from_thirty_days_before(deadline, said):
    told = deadline_notice("a", {"next_deadline": deadline}, dt.date(2030, 1, 1))
    assert said in told[0] if said else not told


@pytest.mark.parametrize(("due", "told"), [("2030-02-01", 0), ("2030-01-31", 1), ("2030-01-01", 1)])
def test_the_next_inspection_is_told_from_thirty_days_before(due, told):
    messages = deadline_notice("a", {"reinspect_by": due}, dt.date(2030, 1, 1))
    assert [f"next inspection is due by {due}" in message for message in messages] == [True] * told


@pytest.mark.parametrize(
    ("difference", "word"),
    [
        ({"as_of": "2030-01-02", "line_safe_pressure_mpa": 8.9, "scheduled": 6}, "changed"),
        ({"as_of": "2030-01-02", "repair": 3, "scheduled": 4}, "worse"),
        ({"as_of": "2030-01-02", "review": 2}, "worse"),
        ({"as_of": "2030-01-02", "doubts": ["one"]}, "worse"),
        ({"as_of": "2030-01-02", "line_safe_pressure_mpa": 8.9, "inputs_digest": "b"}, "worse"),
        ({"as_of": "2030-01-02", "line_safe_pressure_mpa": 8.998, "inputs_digest": "b"}, "changed"),
        ({"line_safe_pressure_mpa": 8.998, "inputs_digest": "b"}, "worse"),
        ({"inputs_digest": "b", "collapsing_joints": 41}, "worse"),
        ({"inputs_digest": "b", "restricted_pressure_mpa": 4.8}, "worse"),
        ({"as_of": "2030-01-02", "restricted_pressure_mpa": 7.9, "line_safe_pressure_mpa": 8.9}, "changed"),
        ({"as_of": "2030-01-02", "review_items": 2}, "worse"),
        ({"inputs_digest": "b", "next_deadline": "2030-05-01"}, "worse"),
        ({"inputs_digest": "b", "repair": 1, "scheduled": 6}, "better"),
    ],
)
def test_what_counts_as_worse(difference, word):
    assert change_since(LINE, LINE | difference, SI).word == word


@given(st.sampled_from(["immediate", "repair"]), st.floats(0, 20), st.integers(0, 9), st.booleans())
def test_one_more_failing_feature_is_worse_whatever_else_improves(status, pressure, others, next_day):
    now = LINE | {status: LINE[status] + 1, "line_safe_pressure_mpa": pressure, "scheduled": others}
    assert change_since(LINE, now | {"as_of": "2030-01-02"} if next_day else now, SI).word == "worse"


def test_a_line_made_worse_by_an_upgrade_says_so(night):
    night(LISTING)
    state = json.loads(Path("out/batch-state.json").read_text())
    del state["lines"]["a.csv"]["product_version"]
    state["lines"]["a.csv"] |= {"verdict": "fit", "status": "ok"}
    Path("out/batch-state.json").write_text(json.dumps(state))
    assert "pipeassess itself changed from 0.1.0 to" in night().err


@pytest.mark.parametrize(("counts", "told"), [({"repair": 1}, 1), ({"immediate": 2}, 1), ({"review": 1}, 0)])
def test_a_dig_that_is_needed_now_is_told_though_the_run_has_no_date(counts, told):
    messages = deadline_notice("a", {"next_deadline": None} | counts, dt.date(2030, 1, 1))
    assert ["needed now" in message for message in messages] == [True] * told
