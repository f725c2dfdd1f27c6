"""report.xlsx: every row, the same bytes, and its way back as decisions. The listings are synthetic."""

import datetime as dt
import zipfile

import pytest
from openpyxl import load_workbook

from pipeassess import InputError
from pipeassess.writers.workbook import book, table_sheet
from tests.support import HEADER, assess

DOUBTFUL = (
    f"id,{HEADER}\nW,0,weld\n007,1234.5,lamination,,,6:00,,30,30,,decision\n"
    "=2+2,1240,crack,,,3:00,,45.5,20\nP,1250,metal loss,,,9:00,20,30,30\n"
)


def pits(count):
    return f"{HEADER}\n" + "".join(f"{n},metal loss,,,6:00,{10 + n % 50},30,30\n" for n in range(count))


def column(sheet, title):
    return next(cells[1:] for cells in sheet.iter_cols(values_only=True) if cells[0] == title)


def fill_in(source, target, feature_id):
    filled = load_workbook(source)
    sheet = filled["Review"]
    row = sheet[column(sheet, "Feature ID").index(feature_id) + 2]
    typed = {"Decision": "accept", "Reason": "Seen in 2020", "By": "Integrity", "Date": dt.date(2024, 3, 4)}
    for title, cell in zip(sheet[1], row, strict=True):
        if title.value in typed:
            cell.value = typed[title.value]
    filled.save(target)
    return target


def test_every_row_is_there_in_order(save, tmp_path, monkeypatch):
    monkeypatch.setattr(table_sheet, "_BLOCK_ROWS", 2000)
    assess(save(pits(5100)), out=tmp_path / "out", format="xlsx")
    rows = load_workbook(tmp_path / "out/report.xlsx", read_only=True)["Features"].values
    place = next(rows).index("Distance [m]")
    assert [row[place] for row in rows] == list(range(5100))


def test_past_the_limit_it_says_what_is_left_out(save, tmp_path, monkeypatch):
    monkeypatch.setattr(book, "MOST_ROWS", 3)
    assess(save(pits(10)), out=tmp_path / "out", format="xlsx,csv")
    saved = load_workbook(tmp_path / "out/report.xlsx")
    note = "Only the worst 3 of 10 rows are here. All are in features.csv."
    assert column(saved["Features"], "Depth [%]") == (19, 18, 17, None, None)
    assert column(saved["Features"], "Feature ID")[-1] == note
    assert ("Features sheet", note) in [row[:2] for row in saved["Summary"].values]


def test_the_file_is_whole_and_holds_no_time(save, tmp_path):
    assess(save(DOUBTFUL), out=tmp_path / "out", format="xlsx")
    path = tmp_path / "out/report.xlsx"
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None and len(set(archive.namelist())) == len(archive.namelist())
        assert {part.date_time[0] for part in archive.infolist()} == {1980}
        assert path.read_bytes().count(b"docProps/core.xml") == 2  # its header, and the directory's
    properties = load_workbook(path).properties
    assert properties.created.year == properties.modified.year == 1980


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_review_sheet_comes_back_as_decisions(save, tmp_path, units):
    listing, options = save(DOUBTFUL), {"format": "xlsx", "units": units}
    assert assess(listing, out=tmp_path / "a", **options).summary["review_items"] == 2
    (choice,) = load_workbook(tmp_path / "a/report.xlsx")["Review"].data_validations.dataValidation
    assert choice.formula1 == '"accept,repaired,dig"'
    first = fill_in(tmp_path / "a/report.xlsx", tmp_path / "first.xlsx", "007")
    assert assess(listing, out=tmp_path / "b", decisions=first, **options).summary["review_items"] == 1
    # The next workbook carries the first decision along with the second.
    second = fill_in(tmp_path / "b/report.xlsx", tmp_path / "second.xlsx", "=2+2")
    summary = assess(listing, out=tmp_path / "c", decisions=second, **options).summary
    assert (summary["verdict"], summary["decisions"]["applied"]) == ("fit", 2)
    assert column(load_workbook(tmp_path / "c/report.xlsx")["Decisions"], "Reason") == ("Seen in 2020",) * 2
    # The sizes come back in the right unit, so a feature that has grown is open again.
    grown = save(DOUBTFUL.replace("45.5", "145.5"))
    assert assess(grown, decisions=second).summary["review_items"] == 1
    # So is one that had no depth when it was accepted, and now has.
    sized = save(DOUBTFUL.replace("3:00,,45.5", "3:00,60,45.5"))
    assert assess(sized, decisions=second).summary["review_items"] == 1


def test_a_temporary_folder_that_cannot_be_used_is_named(save, tmp_path, monkeypatch):
    for name in ("TMPDIR", "TMP"):
        monkeypatch.setenv(name, str(tmp_path / "absent"))
    with pytest.raises(InputError, match="set TMPDIR"):
        assess(save(DOUBTFUL), out=tmp_path / "out", format="xlsx")
    assert not (tmp_path / "out/report.xlsx").exists()


def test_the_figures_give_the_same_pressure_to_hold_as_the_deadlines(save, tmp_path):
    assess(save(f"{HEADER}\n3,metal loss,,,6:00,75,10,10\n"), out=tmp_path / "out", format="xlsx")
    rows = [row[:2] for row in load_workbook(tmp_path / "out/report.xlsx")["Summary"].values]
    assert {("Now", "Hold the line at 8.00 MPa or less"), ("Hold at [MPa]", 8)} <= set(rows)
    assert "Allowed pressure [MPa]" not in dict(rows)


def test_a_wide_sheet_prints_across_pages_that_each_name_the_row(save, tmp_path):
    assess(save(pits(50)), out=tmp_path / "out", format="xlsx")
    sheet = load_workbook(tmp_path / "out/report.xlsx")["Features"]
    assert sheet.page_setup.fitToWidth > 1 and sheet.print_title_cols == "$A:$B"
