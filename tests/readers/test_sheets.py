"""Workbooks of several sheets. All data is synthetic."""

import pytest
from openpyxl import load_workbook
from pytest import approx

from pipeassess import InputError
from pipeassess.model.flags import Kind
from tests.readers.test_vendors import failed, read
from tests.support import cells, workbook

HEADER = "Distance (m),Type,Joint,Depth (%),Length (mm),Surface\n"
WELDS = "0,Weld,10\n12,Weld,20\n24,Weld,30\n"
LOSS = "4.5,Metal Loss,10,20,30,EXT\n15.5,Metal Loss,20,15,20,EXT\n"
DENT = "4.5,Dent,10,,200\n"
TALLY = HEADER + WELDS + LOSS


@pytest.fixture
def book(tmp_path):
    def write(**sheets):
        return workbook(
            tmp_path / "book.xlsx", **{name.replace("_", " "): cells(text) for name, text in sheets.items()}
        )

    return write


@pytest.mark.parametrize(
    ("sheets", "features"),
    [
        ({"Loss": HEADER + LOSS, "Tally": TALLY + DENT, "Dents": HEADER + DENT}, 3),
        ({"Tally": TALLY, "Deepest": "Odometer (ft),Depth (%),Length (in)\n14.76,20,1.18\n"}, 2),
        ({"Welds": "Weld No,Weld Odometer (m)\n10,0\n20,12\n30,24\n", "Loss": HEADER + LOSS}, 2),
        ({"Tally": TALLY, "Geometry": "Distance (m),Depth (%),Length (mm)\n9,0.8,200\n"}, 3),
        ({"Outside": TALLY, "Inside": HEADER + LOSS.replace("EXT", "INT")}, 4),
        ({"Tally": TALLY, "More": "28.5,Metal Loss,30,84,40\n"}, 3),
        ({"Tally": TALLY, "Tally_(2)": HEADER + "128.5,Metal Loss,130,84,40\n"}, 3),
        ({"Tally": TALLY, "Previous_run": HEADER + LOSS.replace(".5,", ".9,")}, 2),
        ({"Tally": TALLY, "Summary": "Type,Count,Peak,Share\nMetal loss,2,20.5,66.7\nDent,1,1.5,33.3\n"}, 2),
        ({"Tally": TALLY, "Worst": "Distance (m),Joint,Depth (%)\n4.5,10,20\n"}, 2),
        ({"Tally": TALLY, "Bends": "Distance (m),Type,Length (mm)\n7,Cold,900\n"}, 2),
        ({"Welds": HEADER + WELDS, "To_repair": HEADER + LOSS}, 2),
        ({"MFL": "Run date,2022-05-03\n" + TALLY, "Caliper": "Run date,2022-05-01\n" + HEADER + DENT}, 3),
        ({"Tally": TALLY, "Tool": "Kind,Depth (%),Length (mm),Width (mm)\nPit,10,9,9\nPit,15,5,9\n"}, 2),
    ],
)  # fmt: skip
def test_sheets_of_one_run_are_one_listing(book, sheets, features):
    listing = read(book(**sheets))
    assert (len(listing), failed(listing), listing.notes.warnings) == (features, [], [])
    assert list(listing.joint_column("start_m")[:3]) == [0, 12, 24]
    assert len(set(listing.column("feature_id"))) == features


def test_twins_on_one_sheet_both_count(book):
    twice = LOSS.splitlines(True)[0] * 2
    assert len(read(book(Tally=TALLY, Loss=HEADER + twice))) == 3


def test_an_extract_adds_what_only_it_has(book):
    extract = "Distance (m),Depth (%),Length (mm),Previous Depth (%),Comment\n15.5,15,20,11,field coated\n"
    listing = read(book(Tally=TALLY + DENT, Loss=extract, Dents="Distance (m),Dent Depth (%)\n4.5,1.5\n"))
    found = listing.anomalies.to_pandas()
    assert (found.previous_depth_ratio[1], found.comment[1]) == (approx(0.11), "field coated")
    assert (found.kind[2], found.dent_ratio[2]) == (Kind.DENT, approx(0.015))


def test_a_sheet_of_walls_is_carried_down(book):
    listing = read(book(Tally=TALLY, Wall_Thickness="From (m),To (m),WT (mm)\n0,12,9.5\n12,36,6.4\n"))
    assert list(listing.column("wall_mm")) == [9.5, 6.4]


@pytest.mark.parametrize(
    "sheets",
    [
        {"A": TALLY, "B": TALLY.replace("12,Weld", "12.4,Weld")},
        {"A": TALLY, "B": TALLY.replace(",20,30,", ",27,30,")},
        {"A": HEADER + LOSS, "B": HEADER + LOSS.replace(".5,", ".9,")},
        {"Line_1": HEADER + LOSS, "Line_2": HEADER + "128.5,Metal Loss,130,84,40\n"},
        {"Run_2015": TALLY, "Run_2022": TALLY},
        {"A": "Run date,2015-05-01\n" + TALLY, "B": "Run date,2022-05-01\n" + TALLY},
    ],
)
def test_other_runs_ask_for_a_sheet_and_then_stay_silent(book, sheets):
    path = book(**sheets)
    with pytest.raises(InputError, match="--sheet"):
        read(path)
    first, second = (name.replace("_", " ") for name in sheets)
    for option in ({"sheet": first}, {"ignore": second}):
        listing = read(path, **option)
        assert (len(listing), failed(listing)) == (2, [])


@pytest.mark.parametrize(
    ("other", "options"),
    [
        (HEADER + DENT, {"sheet": "Tally"}),
        ("Distanz,Art,Tiefe,Lang\n4.5,Dent,2,200\n9.1,Dent,3,150\n20.3,Dent,2,90\n", {}),
        ("Distance,Type,Depth (%),Length (mm)\n9,Dent,3,150\n", {}),
        ("Distance (m),Joint,WT (mm)\n0,10,9.5\n12,20,6.4\n", {"sheet": "Tally"}),
        ("Joint No,WT (mm)\n10,9.5\n20,6.4\n", {}),
    ],
)
def test_an_unread_sheet_that_matters_is_a_doubt(book, other, options):
    path = book(Tally=TALLY, Other=other)
    (check,) = failed(read(path, **options))
    assert "'Other'" in check.detail and '--ignore "Other"' in check.remedy
    assert failed(read(path, ignore="Other", **options)) == []


def test_hidden_sheets_are_used_only_when_named(book):
    path = book(Tally=TALLY, Example=HEADER + "7,Metal Loss,10,50,60\n", Template="MAOP,40 bar\n")
    saved = load_workbook(path)
    saved["Example"].sheet_state, saved["Template"].sheet_state = "hidden", "veryHidden"
    saved.save(path)
    listing = read(path)
    assert (len(listing), listing.stated, failed(listing)) == (2, {}, [])
    assert len(read(path, sheet="Example")) == 1


def test_a_named_column_need_only_be_on_one_sheet(book):
    path = book(Tally=TALLY.replace("Depth", "Tiefe"), Dents="Distance (m),Dent Depth (%)\n9,1.5\n")
    assert list(read(path, column="depth=Tiefe (%)").column("kind")) == [0, 0, Kind.DENT]


def test_the_title_rows_of_any_sheet_of_the_run_give_pipe_data(book):
    listing = read(book(Welds="MAOP,70 bar\n" + HEADER + WELDS, Loss=HEADER + LOSS))
    assert listing.stated["maop"].value == approx(7)
