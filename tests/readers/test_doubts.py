"""Listings that say something worse in a second place, and harmless ones like them. All data is synthetic."""

import pytest
from pytest import approx

from pipeassess import InputError
from pipeassess.model.flags import Kind, bits
from tests.readers.test_vendors import failed, read
from tests.support import cells, workbook

HEADER = "Distance [m],Type,WT [mm],Depth [%],Length [mm],Width [mm]"
ROWS = ("5,Metal loss,9.5,15,30,30", "9,Metal loss,9.5,20,30,30", "20,Metal loss,9.5,30,40,40")
TALLY = "\n".join([HEADER, *ROWS, ""])
NO_WALL = TALLY.replace("WT [mm],", "").replace("9.5,", "")
TITLE = "Grade,X52\nMAOP,70 bar\nRun date,2024-03-15\n"
WORSE = "30,Metal loss,9.5,48,220,40\n"


def beside(header, usual, last, tally=TALLY):
    lines = zip(tally.splitlines(), (header, usual, usual, last), strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in lines)


def column(listing, name):
    return listing.anomalies[name].to_pylist()


@pytest.fixture
def book(tmp_path):
    def write(name, text, tally=TALLY):
        return workbook(tmp_path / "book.xlsx", Tally=cells(tally), **{name: cells(text)})

    return write


@pytest.mark.parametrize(
    ("old", "new"),
    [("h [mm],W", "h [in],W"), ("[%]", "[mm]"), ("[%]", "[%OD]"), ("Length [mm],Width", "Width [mm],Length")],
)
def test_a_second_header_must_say_what_the_first_does(save, old, new):
    assert len(read(save(f"{TALLY}{HEADER.replace('WT', 'Wall')}\n{WORSE}")).anomalies) == 4
    with pytest.raises(InputError, match="row 5: another table"):
        read(save(f"{TALLY}{HEADER.replace(old, new)}\n{WORSE}"))


@pytest.mark.parametrize(
    ("name", "comment", "kind"),
    [
        ("Type B steel sleeve", "installed 2019", "repair"), ("Composite wrap", "", "wrap"),
        ("Leak clamp", "", "repair"), ("Proposed sleeve", "", "recoat"), ("Road sleeve", "", "recoat"),
        ("Buoyancy clamp", "", "recoat"), ("Composite coating", "", "recoat"), ("Qwxz sleeve", "", "recoat"),
        ("Sleeve", "removed 2019", "recoat"),
    ],
)  # fmt: skip
def test_only_a_known_repair_that_exists_gets_credit(save, name, comment, kind):
    text = beside("Comment", "", "") + f"19,{name} start,,,,,{comment}\n21,{name} end,,,,,\n"
    assert [zone.kind for zone in read(save(text)).zones] == [kind]


def test_a_planned_repair_gets_no_credit(book, save):
    sleeve = "Distance [m],Type\n19,Sleeve start\n21,Sleeve end\n"
    assert read(book("Repairs", sleeve)).zones and not read(book("Repair Plan", sleeve)).zones
    text = beside("Status", "", "") + "19,Sleeve start,,,,,Proposed\n21,Sleeve end,,,,,Proposed\n"
    assert failed(read(save(text))) and not failed(read(save(text.replace("Proposed", "Installed"))))


@pytest.mark.parametrize(
    ("text", "is_used"),
    [
        ("Wall thickness [mm],9.5,7.1", False), ("Wall thickness,9.5 mm\n,7.1 mm", False),
        ("Grade,X52,B", False), ("MAOP,70,bar,93,bar", False), ("MAOP,70 bar,1015 psi", True),
        ("Grade,X52,L360", True), ("Wall thickness,9.5 mm,Coating,3 mm", True),
    ],
)  # fmt: skip
def test_a_title_label_with_several_values_gives_none(save, text, is_used):
    listing = read(save(f"{text}\n{TALLY}"))
    assert bool(listing.stated) == is_used != any("several values" in w for w in listing.notes.warnings)


@pytest.mark.parametrize(
    ("header", "usual", "worse", "tally"),
    [
        ("Tipo", "Picadura", "Grieta", TALLY.replace("Type,", "").replace("Metal loss,", "")),
        ("MAOP", "1015", "1350", TALLY), ("SMYS", "52000", "35000", TALLY), ("Grade", "X52", "St 37", TALLY),
        ("Material", "API 5L X52", "API 5L Gr. B", TALLY), ("Design Factor (%)", "72", "50", TALLY),
        ("Measured WT [mm]", "9.4", "7.9", TALLY), ("Pipe Spec", "324 x 9.5 X52", "324 x 7.1 X52", NO_WALL),
        ("Peak [%]", "15", "48", TALLY), ("Cluster Depth [%]", "15", "48", TALLY),
        ("Depth 2024 [%]", "15", "48", TALLY), ("Interacted Length [mm]", "30", "220", TALLY),
    ],
    ids=lambda text: text[:20],
)  # fmt: skip
def test_a_worse_value_in_a_column_that_is_not_used(save, header, usual, worse, tally):
    assert failed(read(save(TITLE + beside(header, usual, usual, tally)), wall="9.5mm")) == []
    path = save(TITLE + beside(header, usual, worse, tally))
    (check,) = failed(read(path, wall="9.5mm"))
    assert f'--ignore "{header}"' in check.remedy and not failed(read(path, wall="9.5mm", ignore=header))


def test_pipe_columns_are_used_where_they_can_be_and_yield_to_an_option(save):
    assert column(read(save(beside("Grade", "359", "241"))), "smys_mpa")[2] == approx(241, abs=1)
    assert column(read(save(beside("Design Factor", "72%", "50%"))), "design_factor") == [0.72, 0.72, 0.5]
    assert column(read(save(beside("Max. Op. Press. (bar)", "70", "93"))), "maop_mpa")[2] == approx(9.3)
    assert failed(read(save(TITLE + beside("Grade", "X52", "St 37")), grade="B")) == []


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Joint Max Depth (%)", "48"), ("Max Depth in Joint (%)", "48"), ("Depth in 5 yrs (%)", "48"),
        ("Action", "No dent or crack found"), ("Criterion", '"ML < 50%, no dent"'), ("Depth 2019 [%]", "48"),
        ("Crack Tool", "Yes"), ("In Dent", "N"),
    ],
)  # fmt: skip
def test_a_harmless_column_changes_nothing(save, header, cell):
    listing, plain = (read(save(TITLE + text)) for text in (beside(header, cell, ""), TALLY))
    assert failed(listing) == []
    assert all(column(listing, name) == column(plain, name) for name in ("kind", "flags", "depth_ratio"))


def test_a_clusters_size_is_no_doubt_beside_its_listed_members(save):
    text = TALLY.replace("9,Metal", "5.1,Metal")
    assert failed(read(save(beside("Cluster Length [mm]", "130", "", text)))) == []
    assert failed(read(save(beside("Cluster Depth [%]", "20", "", text)))) == []


def test_an_extra_column_does_not_overrule_a_plain_type(save):
    listing = read(save(beside("Criterion", *["Metal loss <50% or dent <2%"] * 2)))
    assert column(listing, "kind") == [Kind.CORROSION] * 3


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        (beside("Dent?", "N", "Y"), "overlaps_dent"),
        (beside("Associated Dent ID", "", "D-12"), "overlaps_dent"),
        (beside("SSWC", "0", "1", beside("Gouge Flag", "N", "N")), "comment_names_damage"),
        (TALLY.replace("20,Metal loss", "20,Selective seam weld corrosion"), "comment_names_damage"),
    ],
    ids=range(4),
)
def test_damage_beside_metal_loss_is_flagged(save, text, flag):
    assert [bool(flags & bits(flag)) for flags in column(read(save(text)), "flags")] == [False, False, True]


@pytest.mark.parametrize(("name", "count"), [("Leak", 4), ("DNT", 4), ("Geometry", 4), ("Leak detector", 3)])
def test_damage_with_no_size_is_still_a_feature(save, name, count):
    assert len(read(save(f"{TALLY}25,{name},,,,\n")).anomalies) == count


def test_a_change_to_a_thinner_wall_needs_a_wall_column(save):
    path = save(beside("Comment", "", "", NO_WALL) + "12,Wall thickness change,,,,9.5 mm to 7.1 mm\n")
    assert [check.name for check in failed(read(path, wall="9.5mm"))] == ["wall_changes"]
    assert failed(read(path, wall="7.1mm")) == []


@pytest.mark.parametrize(
    ("name", "text", "is_doubt"),
    [
        ("Dents", "Joint no,Dist to US weld [m],Depth [%OD],Length [mm]\n10,5,7.2,150", True),
        ("Worst", "Joint no,Dist to US weld [m],Depth [%],Length [mm]\n10,5,30,40", False),
        ("Beulen", "Distanz [m],Merkmal,Tiefe [%],Länge [mm]\n66.1,Beule,7.2,150", True),
        ("Priority Digs", f"{HEADER}\n{WORSE}", True),
        ("Dig List", f"{HEADER}\n20.3,Metal loss,9.5,30,40,40", False),
        ("Repair History", f"{HEADER}\n{WORSE}", False),
        ("Pipe Data", "From [m],To [m],Grade\n0,10,X52\n10,30,B", True),
        ("Pipe Data", "From [m],To [m],MAOP [bar]\n0,10,70\n10,30,93", True),
        ("Pipe Data", "From [m],To [m],Grade\n0,10,X52\n10,30,X60", False),
        (
            "Joint Summary",
            "Joint no,Distance [m],No. of anomalies,Max depth [%]\n10,0,2,20\n20,12,1,30",
            False,
        ),
    ],
    ids=range(10),
)
def test_a_sheet_with_worse_data_is_not_dropped_silently(book, name, text, is_doubt):
    path = book(name, text, TITLE + TALLY)
    assert [check.name for check in failed(read(path))] == ["sheets"] * is_doubt
    assert failed(read(path, ignore=name)) == []


def test_of_two_sheets_the_thinner_wall_is_used(book):
    listing = read(book("Metal Loss", TALLY.replace("9.5", "7.1"), TALLY + "0,Weld,9.5\n"))
    assert column(listing, "wall_mm") == [7.1] * 3 and "weaker" in listing.notes.warnings[0]


@pytest.mark.parametrize("name", ["Seam Weld Anomalies", "Linear Anomalies", "ID Anomalies", "Clusters"])
def test_a_sheet_named_for_its_kind_joins_the_run(book, name):
    assert len(read(book(name, "Distance [m],Depth [%],Length [mm]\n12,17,150")).anomalies) == 4


def test_a_copy_in_other_units_that_differs_in_surface_is_counted_once(book):
    tally = beside("Clock", "3:00", "6:00", beside("Surface", "INT", "EXT"))
    copy = (
        "Odometer (ft),Type,Depth (%),Length (in),Width (in),Orientation (deg)\n"
        "16.404,External ML,15,1.181,1.181,90\n65.617,External ML,30,1.575,1.575,180\n"
    )
    assert len(read(book("Imperial", copy, tally)).anomalies) == 3


def test_a_header_of_three_rows_keeps_its_units(save):
    head = (
        "Pipe Tally,Feature,Wall,Remaining,Axial\nStation,Type,Thickness,Wall,Length\n(ft),,(mm),(%),(in)\n"
    )
    listing = read(save(head + "100,Metal loss,7.1,52,2\n"))
    found = [column(listing, name)[0] for name in ("distance_m", "depth_ratio", "length_mm")]
    assert found == approx([30.48, 0.48, 50.8])


def test_every_missing_column_is_asked_for_at_once(save):
    with pytest.raises(InputError, match=r"distance=HEADER.*depth=HEADER.*length=HEADER.*type or wall"):
        read(save("Distanz [m],Merkmal,Wanddicke [mm],Tiefe [%],Länge [mm]\n5,Korrosion,7.1,15,30\n"))
