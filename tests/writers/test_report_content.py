"""What both reports must say. The listings are synthetic."""

import datetime as dt
import html
import re
from types import SimpleNamespace

import pyarrow as pa
from openpyxl import load_workbook

from pipeassess.model.quantities.units import UnitSystem
from pipeassess.writers.common.topics import deadlines
from pipeassess.writers.page.pictures.depths import matched_depths
from pipeassess.writers.page.tables import rows_by_type
from tests.support import HEADER, assess

SI = UnitSystem.named("si")


def page_of(rows, save, tmp_path, **options):
    """The words of the page for one 12 m joint."""
    assess(save(f"id,{HEADER}\nW,0,weld\n{rows}X,12,weld\n"), out=tmp_path / "out", format="html", **options)
    page = (tmp_path / "out/report.html").read_text("utf-8")
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def test_both_reports_give_the_grounds_of_the_answer(save, tmp_path):
    listing = save(
        f"id,{HEADER}\nW,0,weld\nA,3,metal loss,,,6:00,85,200,30\nB,7,lamination,,,3:00,,30,30\n"
        "C,9,gouge,,,3:00,,30,30\nX,12,weld\n"
    )
    decisions = save(
        "feature_id,decision,reason,by,date\nB,accept,Mid-wall and flat,Integrity,2024-03-04\n", "d.csv"
    )
    options = {"rules": "49cfr195", "inspection_date": "2024-01-01", "growth_rate": "0.1mm/yr"}
    summary = assess(listing, out=tmp_path / "out", decisions=decisions, water_depth="50m", **options).summary
    page = html.unescape(re.sub("<[^>]*>", " ", (tmp_path / "out/report.html").read_text("utf-8")))
    book = load_workbook(tmp_path / "out/report.xlsx")
    cells = " ".join(str(value) for sheet in book for row in sheet.values for value in row)
    (rules,) = summary["rules"]["sets"]
    for text in (
        "Not fit for MAOP as of 2024-01-01", "Make 1 immediate dig", "Review items by type", "gouge",
        "Mid-wall and flat", "Max collapse usage", "re-inspection interval", "Risk share [%]",
        rules["edition"], rules["how_sure"], rules["paragraphs"][0]["text"], summary["rules"]["caution"],
        summary["rules"]["taken_at_worst"][0]["taken_as"], summary["reading_checks"][0]["detail"],
        *summary["assumptions"], *summary["warnings"],
    ):  # fmt: skip
        assert text in page and text in cells


def test_a_date_that_many_digs_share_is_not_lost_among_the_others():
    days = [dt.date(2029, 5, 1)] + [dt.date(2030, month, 1) for month in (1, 2, 3, *[6] * 10, 9, 10)]
    summary = dict.fromkeys(("restricted_pressure_mpa", "minimum_internal_pressure_mpa", "review_items")) | {
        "digs": {"immediate": 0, "repair": 1},
        "doubts": [],
        "as_of": "2029-12-31",
        "growth": {"reinspection": {"date": "2030-07-01"}},
    }
    digs = pa.table({"due_date": [None, *days], "status": ["repair"] + ["scheduled"] * len(days)})
    assert deadlines(SimpleNamespace(summary=summary, tables={"dig_list": digs}, units=SI)).rows == [
        ("Now", "Make 1 repair dig"),
        ("Now", "Make 1 scheduled dig, overdue since 2029-05-01"),
        ("By 2030-01-01", "Make 1 scheduled dig"),
        ("From 2030-02-01", "2 scheduled digs fall due, the last on 2030-03-01"),
        ("By 2030-06-01", "Make 10 scheduled digs"),
        ("By 2030-07-01", "Inspect the line again"),
        ("From 2030-09-01", "2 scheduled digs fall due, the last on 2030-10-01"),
    ]


def test_merged_and_split_pits_are_drawn_once_by_their_deepest():
    # Row 2 is three old pits merged, rows 3 and 4 are one old pit split, and row 5 is new.
    matches = {
        "source_row": [2, 2, 2, 3, 4, 5, None],
        "previous_source_row": [7, 8, 9, 10, 10, None, 11],
        "previous_depth_pct": [10.0, 55, 12, 30, 30, None, 20],
        "depth_pct": [60.0, 60, 60, 11, 33, 15, None],
    }
    tables = {"matches": pa.table(matches), "features": pa.table({"source_row": [2, 3, 4, 5]})}
    drawn = matched_depths(SimpleNamespace(tables=tables, units=SI))
    assert sorted(zip(*drawn, strict=True)) == [(0, 55, 60), (2, 30, 33)]


def test_a_common_type_does_not_crowd_a_rare_one_off_the_page():
    review = pa.table({"type": ["mill"] * 50 + ["dent"], "flags": [""] * 51, "priority": range(1, 52)})
    listed = {name: [row["priority"] for row in rows] for name, rows in rows_by_type(review, 20).items()}
    assert listed == {"mill": list(range(1, 21)), "dent": [51]}


def test_a_dig_sheet_places_a_deepest_feature_that_the_dig_would_miss(save, tmp_path):
    groove, note = "A,3,metal loss,,,6:00,50,900,30\n", "not wholly within the length to expose"
    page = page_of(groove + "B,9,metal loss,,,3:00,55,10,10\n", save, tmp_path)
    assert f"B, at 55 % of the wall. It lies at 9.00 m, 03:00, and is {note}" in page
    assert note not in page_of(groove + "B,3.4,metal loss,,,12:00,55,10,10\n", save, tmp_path)


def test_a_dig_sheet_names_a_feature_that_bursts_before_the_worst(save, tmp_path):
    pit = "A,3,metal loss,,,6:00,75,10,10\n"
    page = page_of(pit + "B,9,metal loss,,,3:00,50,900,30\n", save, tmp_path)
    assert "Worst feature A" in page and re.search(r"Lowest burst [\d.]+ MPa, at feature B", page)
    assert "Lowest burst" not in page_of(pit, save, tmp_path)


def test_the_page_says_why_the_hold_is_above_the_safe_pressure(save, tmp_path):
    note = "Hold at is a temporary limit"
    assert note in page_of("A,3,metal loss,,,6:00,50,900,30\n", save, tmp_path)
    assert note not in page_of("A,3,metal loss,,,6:00,20,30,30\n", save, tmp_path)


def test_the_digs_of_each_interval_say_what_they_leave_out(save, tmp_path):
    page = page_of("A,3,metal loss,,,6:00,60,30,30\n", save, tmp_path, growth_rate="0.3mm/yr")
    assert "by life alone: 0 for 1 year, 1 for 3 years" in page
    assert "do not lift a limit that the probability of failure sets" in page


def test_the_probabilities_of_a_growing_line_can_be_compared(save, tmp_path):
    page = page_of("A,3,metal loss,,,6:00,60,30,30\n", save, tmp_path, growth_rate="0.3mm/yr")
    assert "With no further growth, but counting limits that may be passed already" in page
    assert "line's target" in page.partition("Forecast: probability of failure")[2]


def test_a_risk_share_that_leaves_out_leaks_says_so(save, tmp_path):
    pit, note = "A,3,metal loss,,,6:00,75,10,10\n", "it leaves out leaks"
    assert note in page_of(pit, save, tmp_path)
    assert note not in page_of(pit, save, tmp_path, growth_rate="0.1mm/yr")
