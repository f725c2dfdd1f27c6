"""Headers by their words, columns by their cells, and welds by their spacing. All data is synthetic."""

import numpy as np
import pytest
from pytest import approx

from pipeassess import InputError
from pipeassess.model.flags import Kind, Surface, flag_names
from pipeassess.readers.columns.words.vocabulary import meanings
from tests.readers.test_vendors import failed, read
from tests.support import assess, cells, workbook

SIZES = "Depth (%),Length (mm)"


def flags_of(listing):
    return [set(flag_names(int(value))) for value in listing.column("flags")]


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("peak_depth_percent_of_wall", "depth", "%"),
        ("MaxDepthPct", "depth", "%"),
        ("Depth (% OD)", "dent_depth", "%"),
        ("Prev. Depth (%)", "previous_depth", "%"),
        ("Wall Thick (mm)", "wall", "mm"),
        ("Feature #", "feature_id", None),
        ("Item Number", "feature_id", None),
        ("GWNUM", "joint", None),
        ("Distance (m) to U/S GW", "weld_offset", "m"),
        ("UpstreamWeldOdometer", "weld_distance", None),
        ("Grade (MPa)", "smys", "mpa"),
        ("mod_b31g_psafe_bar", "vendor_safe", "bar"),
        ("Burst Pressure (RSTRENG 0.85dL) kPa", "vendor_burst", "kpa"),
        ("Effective Area Pburst [PSI]", "vendor_area_burst", "psi"),
        *(
            (header, None, None)
            for header in (
                "d (mean) [%]", "Effective Length (in)", "Pipe Type", "Class Location", "Psw DNV [bar]",
                "Coating Thickness (mm)", "Internal Diameter (mm)", "Distance to road (m)", "P2 Burst / MOP",
            )
        ),
    ],
)  # fmt: skip
def test_headers_by_their_words(header, field, unit):
    assert [found[:2] for found in meanings("listing", header)][:1] == [(field, unit)] * bool(field)


def test_database_headers(save):
    headers = "odometer_m,feature_type,nom_wall_mm,peak_depth_percent_of_wall,axial_len_mm,side_int_ext"
    listing = read(save(f"{headers},mod_b31g_psafe_bar\n3.2,Metal loss,9.5,24,20,Internal,115.3\n"))
    names = ("wall_mm", "depth_ratio", "length_mm", "surface", "vendor_safe_mpa")
    assert [listing.column(name)[0] for name in names] == approx([9.5, 0.24, 20, Surface.INTERNAL, 11.53])


def test_a_numbered_feature_column_is_the_id_and_not_the_type(save):
    text = f"Feature #,Feature Type Description,Distance (m),{SIZES}\n"
    text += "7,GWD,0,,\n8,Metal Loss,3,20,20\n9,Dent,8,,90\n"
    for header in ("Feature #", "Item Number"):
        found = read(save(text.replace("Feature #", header))).anomalies.to_pydict()
        assert (found["feature_id"], found["kind"]) == (["8", "9"], [Kind.CORROSION, Kind.DENT])


@pytest.mark.parametrize("header", ["Object_Code_T", "Feature ID", "Qwxz"])
def test_type_words_make_a_type_column(save, header):
    listing = read(save(f"Distance (m),{header},{SIZES}\n2,Corrosion,18,30\n5,Dent,7,260\n8,Crack,30,60\n"))
    assert list(listing.column("kind")) == [Kind.CORROSION, Kind.DENT, Kind.CRACK]


def test_a_word_that_describes_the_whole_run_is_no_type(save):
    listing = read(save(f"Distance (m),Type,Qwxz,{SIZES}\n0,Weld,Corrosion,,\n2,Gouge,Corrosion,18,30\n"))
    assert list(listing.column("type")) == ["Gouge"]


def test_depths_of_two_years_are_this_runs_and_the_previous(save):
    listing = read(save("Distance (m),Depth 2015 (%),Depth 2022 (%),Length (mm)\n1,20,30,40\n"))
    assert (listing.column("depth_ratio")[0], listing.column("previous_depth_ratio")[0]) == approx((0.3, 0.2))


def test_each_row_may_name_the_unit_of_its_depth(save):
    text = "Distance (m),Depth,Depth unit,Length (mm)\n2,18,%,30\n5,5.6,mm,120\n"
    assert list(assess(save(text), wall="6.4mm", depth_unit="percent").features.depth_pct) == approx(
        [18, 87.5]
    )
    with pytest.raises(InputError, match=r"row 3.*'fathoms'"):
        read(save(text.replace(",mm,", ",fathoms,")))


def test_a_bound_does_not_settle_the_scale_of_a_column(save):
    path = save(f"Distance (m),{SIZES}\n1,0.84,30\n9,<10,30\n")
    with pytest.raises(InputError, match="--depth-unit"):
        read(path)
    assert list(read(path, depth_unit="fraction").column("depth_ratio")) == approx([0.84, 0.1])


def test_other_forms_of_size_and_a_unit_that_overrules_the_header(save):
    path = save("Distance (m),Remaining Wall (%),Length (mm),Width (deg),Pipe Size (in)\n1,70,2,90,12\n")
    listing = read(path, column="length=Length (mm) [in]")
    names = ("depth_ratio", "length_mm", "od_mm", "width_mm")
    assert [listing.column(name)[0] for name in names] == approx([0.3, 50.8, 323.85, np.pi * 323.85 / 4])


def test_a_nominal_wall_fills_the_gaps_of_the_local_one(save):
    rows = "0,weld,9.5,,,\n1,corrosion,9.5,9.1,20,30\n12,weld,6.4,,,\n"
    listing = read(save(f"Distance (m),Type,Nominal t [mm],Reference t [mm],{SIZES}\n{rows}"))
    assert list(listing.joint_column("wall_mm")) == [9.1, 6.4]


def test_a_missing_header_names_the_guessed_encoding(save):
    with pytest.raises(InputError, match="--encoding"):
        read(save("Größe [m];Tiefe [%]\n1,5;40\n", encoding="cp1252"))


JOINTS = ((10, 0, 11), (20, 11, 12), (30, 23, 10), (40, 33, 12))


@pytest.mark.parametrize(
    ("header", "weld", "pit"),
    [
        (
            "Type,Joint,Joint Length (m),To US Weld (m)",
            "Joint,{joint},{length},{back}",
            "Metal Loss,30,10,4.5",
        ),
        ("Comments,Joint,Pipe length (m)", "seamed pipe section,{joint},{length}", "metal loss,30,10"),
        ("Type,Joint Length (m)", "Rundnaht,{back}", "Metal Loss,"),
        ("Type,Relative distance (m)", "Rundnaht,", "Metal Loss,4.5\n13,20,30,Metal Loss,2"),
        ("Type,US Weld", "Weld,{joint}", "Metal Loss,30"),
        ("Type,Joint", "Weld,{joint}\n{middle},,,Joint,{joint}", "Metal Loss,30"),
        ("Type,Joint", "Rundnaht,{joint}", "Metal Loss,30"),
        ("Type,US Weld Distance (m)", "Weld,", "Metal Loss,23\n44,20,30,Metal Loss,33"),
    ],
)
def test_welds_by_any_evidence(save, header, weld, pit):
    rows = [
        f"{at},,,"
        + weld.format(joint=joint, length=length, middle=at + 5, back=JOINTS[n - 1][2] if n else "")
        for n, (joint, at, length) in enumerate(JOINTS)
    ]
    listing = read(save("\n".join([f"Distance (m),{SIZES},{header}", *rows, f"27.5,58,220,{pit}", ""])))
    assert list(listing.joint_column("start_m")) == [0, 11, 23, 33] and listing.joint_column("at_weld").all()
    assert listing.column("joint_index")[0] == 2 and failed(listing) == [] and listing.findings.num_rows == 0


@pytest.mark.parametrize(("unit", "per_metre"), [("m", 1), ("ft", 1 / 0.3048)])
def test_joint_lengths_give_the_unit_of_distance(save, unit, per_metre):
    rows = "".join(f"{at * per_metre},weld,{length},,\n" for _, at, length in JOINTS)
    listing = read(save(f"log dist,event,joint length [m],{SIZES}\n{rows}"))
    assert list(listing.joint_column("start_m")) == approx([0, 11, 23, 33])
    assert f"in {unit}, its weld spacings" in listing.notes.assumptions[0]


@pytest.mark.parametrize(
    ("kind", "comment", "expected"),
    [
        ("Metal Loss", "possible mechanical damage", {"comment_names_damage"}),
        ("Metal Loss", "within a deformation", {"comment_names_damage"}),
        ("Metal Loss", "within a wrinkle", {"comment_names_damage"}),
        ("Metal Loss", "touches SWD", {"on_weld", "on_seam"}),
        ("Metal Loss", "GWD", {"on_weld", "on_girth_weld"}),
        ("Metal Loss", "near girth weld", {"on_girth_weld"}),
        ("Metal Loss", "no dent; 3 m from GW 120; not on the seam", set()),
        ("Seam Weld Dent", "", {"not_metal_loss", "on_seam"}),
        ("LWFE-MIFE", "", {"weld_zone", "manufacturing", "on_seam", "on_weld"}),
        ("GWFE-COFE", "", {"weld_zone", "manufacturing", "on_girth_weld", "on_weld"}),
        ("MELO-GWFE", "", {"on_girth_weld", "on_weld"}),
    ],
)
def test_what_types_and_comments_say_of_welds_and_damage(save, kind, comment, expected):
    path = save(f"Distance (m),Type,{SIZES},Comment\n0,weld,,,\n2,{kind},40,60,{comment}\n")
    assert flags_of(read(path)) == [expected]


def test_a_depth_of_zero_is_a_placeholder(save):
    assert assess(save(f"Distance (m),Type,{SIZES}\n8,Metal Loss,0,220\n")).features.status[0] == "review"


def test_an_unreadable_wall_is_flagged_on_all_that_would_take_it(save):
    rows = "0,weld,12.7,,\n1,corrosion,,20,30\n12,weld,#ERROR,,\n13,corrosion,,20,30\n24,weld,9.5,,\n"
    listing = read(save(f"Distance (m),Type,WT (mm),{SIZES}\n{rows}#ERROR,#ERROR,#ERROR,#ERROR,#ERROR\n"))
    assert list(listing.column("wall_mm")[:2]) == [12.7, 9.5]
    assert flags_of(listing) == [set(), {"wall_unreadable"}, {"wall_unreadable", "unknown_type"}]


def test_a_design_factor_that_leaves_no_margin_is_not_adopted(save, tmp_path):
    text = f"Distance (m),{SIZES},Design Factor\n1,20,30,1\n30,20,30,0.5\n"
    listing = read(workbook(tmp_path / "a.xlsx", Header=[["Design Factor", 1]], Listing=cells(text)))
    assert "design_factor" not in listing.stated
    assert list(np.nan_to_num(listing.column("design_factor"))) == [0, 0.5]
    assert ["--design-factor" in warning for warning in listing.notes.warnings] == [True, True]


def test_a_marker_column_with_signed_offsets_places_its_markers(save):
    rows = "90,20,30,AGM 1,10\n130,20,30,AGM 1,-30\n480,20,30,AGM 2,20\n"
    markers = read(save(f"Distance (m),{SIZES},Nearest Marker,Distance to marker (m)\n{rows}")).markers
    assert (markers["name"].to_pylist(), markers["distance_m"].to_pylist()) == (
        ["AGM 1", "AGM 2"],
        [100, 500],
    )


def test_a_row_of_totals_is_a_footer(save):
    listing = read(
        save(f"ID,Distance (m),Type,{SIZES}\nTotal,1,Dent,2,30\nB,2,Corrosion,20,30\nTotal,3,,22,60\n")
    )
    assert len(listing) == 2 and listing.row_account["skipped_reasons"] == {"note or footer": 1}


def test_a_weld_and_an_offset_place_a_feature(save):
    listing = read(save(f"US Weld Odometer (m),To US Weld (m),{SIZES}\n100,-4.5,20,30\n"))
    assert (listing.column("distance_m")[0], listing.joint_column("start_m")[0]) == (104.5, 100)


def test_a_second_column_of_remarks_is_read_too(save):
    listing = read(save(f"Distance (m),Type,{SIZES},Comments,Notes\n1,Corrosion,20,30,checked,in a dent\n"))
    assert flags_of(listing) == [{"comment_names_damage"}] and failed(listing) == []
