"""Headers, title blocks and values."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

import pipeassess
from pipeassess import InputError
from pipeassess.model.quantities.units import parse_quantity
from pipeassess.readers.columns.cells.values import AmbiguousCellError, parse_numbers
from pipeassess.readers.columns.words.vocabulary import meanings
from tests.support import LISTING, assess, cells, flags, workbook

SIZES = "distance [m],depth [%],length [mm]"


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("S-LOG DISTANCE [ft.]", "distance", "ft"),
        ("ILI Wheel Count \n[ft.]", "distance", "ft"),
        ("Chainage (km)", "distance", "km"),
        ("Absolute distance, m", "distance", "m"),
        ("odometer_ft", "distance", "ft"),
        ("Abs. Dist. (m)", "distance", "m"),
        ("event / comment", "type", None),
        ("Feature identification", "identification", None),
        ("Girth weld number", "joint", None),
        ("WELD LOG DISTANCE", "weld_distance", None),
        ("to u/s w. [m]", "weld_offset", "m"),
        ("Distance to U/S GW [ft]", "weld_offset", "ft"),
        ("Nominal wall thickness (mm)", "wall", "mm"),
        ("Reference t [mm]", "wall", "mm"),
        ("WT [in]", "wall", "in"),
        ("MAX. DEPTH [%.]", "depth", "%"),
        ("wl [%]", "depth", "%"),
        ("Peak Depth (% WT)", "depth", "%"),
        ("Depth, %WT/OD", "depth", "%"),
        ("wt nom [mm]", "wall", "mm"),
        ("Orientation, hrs : mins", "clock", "hrs:mins"),
        ("Depth in mm", "depth", "mm"),
        ("Dent Depth\n [%]", "dent_depth", "%"),
        ("S-POS. [hr.]", "clock", "hr"),
        ("Orientation (deg)", "clock", "deg"),
        ("AT INT. PIPEWALL", "internal", None),
        ("ID/OD", "surface", None),
        ("Distance to D/S GW [ft]", "next_weld_offset", "ft"),
        ("Seam Position [hh:mm]", "seam_clock", "hh:mm"),
        ("Mod B31G Psafe [PSI]", "vendor_safe", "psi"),
        ("Distance To Seam Weld [in]", "seam_distance", "in"),
        ("Pipe Diameter (O.D.) \n[in.]", "od", "in"),
        ("Evaluation Pressure [PSI]", "maop", "psi"),
        ("Metal Loss Depth Tolerance [%] (includes seamless)", "tolerance", "%"),
    ],
)
def test_headers_match_on_meaning(header, field, unit):
    assert meanings("listing", header)[0][:2] == (field, unit)


@pytest.mark.parametrize(
    "header",
    [
        "Metal Loss Depth + Tolerance [%]",
        "Magnetization [kA/m] or Actual WT [in] for UT",
        "Length Tolerance [in]",
        "Mod B31G Psafe Pressure with Tolerance [PSI]",
        "Depth of cover [m]",
    ],
)
def test_lookalike_headers_match_nothing(header):
    assert meanings("listing", header) == []


def test_an_rpr_is_no_erf():
    assert [meaning.field for meaning in meanings("listing", "RPR")] == ["vendor_rpr"]


def test_two_columns_for_one_field_ask_and_the_option_settles_it(save):
    path = save(f"{SIZES},max depth [%]\n1,20,30,40\n")
    with pytest.raises(InputError, match="could each be the depth"):
        assess(path)
    assert assess(path, column="depth=max depth [%]").features.depth_pct[0] == 40
    assert assess(path, column=["depth=#2"]).features.depth_pct[0] == 20


def test_a_unit_row_that_contradicts_the_header_asks(save):
    with pytest.raises(InputError, match="no known unit"):
        assess(save(f"{SIZES}\nm,%,in\n1,20,2\n"))


def test_sizes_in_metres_are_not_taken_for_the_features(save):
    text = (
        "distance [m],event,Length [m],Depth [m],length [mm],depth [%]\n"
        "0,weld,12,1.5,,\n1,corrosion,,1.5,30,20\n"
    )
    assert assess(save(text)).features[["length_mm", "depth_pct"]].to_numpy().tolist() == [[30, 20]]


def test_a_unit_is_borrowed_only_where_certain(save):
    assert assess(save("distance [m],depth [%],length [in],width\n1,20,1,2\n")).features.width_mm[0] == 50.8
    path = save("distance [m],depth [%],length\n1,20,2\n")
    with pytest.raises(InputError, match=r"'length' has no known unit.*--column"):
        assess(path)
    assert assess(path, column="length=length [in]").features.length_mm[0] == 50.8


@pytest.mark.parametrize(
    ("header", "values", "unit", "expected"),
    [
        ("depth [%]", (0.5, 30), None, (0.5, 30)),
        ("depth [%]", (0.2, 0.5), "fraction", (20, 50)),
        ("depth [%]", (0.2, 0.5), "percent", (0.2, 0.5)),
        ("depth [mm]", (1.27, 6.35), None, (10, 50)),
        ("depth", (0.05, 0.25), "in", (10, 50)),
        ("depth", ("10%", "0.5%"), None, (10, 0.5)),
        ("remaining wall [mm]", (11.43, 6.35), None, (10, 50)),
        ("depth [%]", ("<10", 30), None, (10, 30)),
    ],
)
def test_depth_scale_is_decided_for_the_column(save, header, values, unit, expected):
    path = save(f"distance [m],{header},length [mm]\n1,{values[0]},30\n9,{values[1]},30\n")
    assert list(assess(path, depth_unit=unit).features.depth_pct) == approx(expected)


@pytest.mark.parametrize(("header", "value"), [("depth [%]", 0.23), ("depth", 23)])
def test_an_ambiguous_depth_asks_for_its_unit(save, header, value):
    with pytest.raises(InputError, match="--depth-unit"):
        assess(save(f"distance [m],{header},length [mm]\n1,{value},30\n"))


def test_excel_percent_time_and_error_cells(tmp_path):
    rows = [
        [*SIZES.split(","), "clock"],
        [1, (0.23, "0%"), 30, dt.time(3, 30)],
        [9, (0.005, "0.0 %"), 30, dt.time(0, 0)],
        [19, (45, '0"%"'), 30, (0.25, "[h]:mm")],
        [29, "#DIV/0!", 30, None],
    ]
    result = assess(workbook(tmp_path / "cells.xlsx", Tally=rows))
    assert (
        list(result.features.depth_pct[:3]) == approx([23, 0.5, 45]) and result.features.status[3] == "review"
    )
    assert list(result.features.clock[:3]) == ["03:30", "12:00", "06:00"]


@pytest.mark.parametrize(
    ("header", "values", "expected", "said"),
    [
        ("clock", ("6:55", "00:00"), ("06:55", "12:00"), None),
        ("clock", ("5.30", '"3,17"'), ("05:30", "03:17"), "hours and minutes"),
        ("clock", ("5.30", "3.75"), ("05:18", "03:45"), "decimal hours"),
        ("orientation [deg]", ("90", "360"), ("03:00", "12:00"), None),
        ("orientation", ("270", "10"), ("09:00", "12:20"), "degrees"),
        ("clock", ("0.145833333", "0.5"), ("03:30", "12:00"), "Excel times"),
        ("clock", ("3:15 PM", "15:15"), ("03:15", "03:15"), None),
    ],
)
def test_clock_spellings(save, header, values, expected, said):
    result = assess(save(f"{SIZES},{header}\n1,20,30,{values[0]}\n9,20,30,{values[1]}\n"))
    assert tuple(result.features.clock) == expected
    assert said is None or any(said in text for text in result.summary["assumptions"])


@pytest.mark.parametrize(
    ("row", "status", "flag"),
    [
        ("1,,30,30", "review", "depth_missing"),
        ("1,deep,30,30", "review", "depth_missing"),
        ("1,20,,30", "review", "length_missing"),
        ("1,120,30,30", "immediate", "impossible_size"),
        ("1,-5,30,30", "review", "impossible_size"),
        ("1,20,-30,30", "review", "impossible_size"),
        ("1,20,30,-1", "review", "impossible_size"),
        ("1,inf,30,30", "review", "depth_missing"),
        (",20,30,30", "review", "distance_missing"),
        (",90,30,30", "immediate", "distance_missing"),
        ("1,>40,30,30", "review", "size_lower_bound"),
        ("1,<10,30,30", "ok", "size_upper_bound"),
        ("1,20,30,", "ok", "width_assumed"),
    ],
)
def test_missing_and_impossible_sizes(save, row, status, flag):
    result = assess(save(f"type,{SIZES},width [mm]\ncorrosion,50,20,30,30\ncorrosion,{row}\n"))
    feature = result.features.iloc[1]
    assert (feature.status, feature.source_row) == (status, 3) and flag in flags(feature)
    assert list(result.review.source_row) == [3] * (status != "ok")


def test_the_title_block_gives_pipe_data(tmp_path):
    title = [
        ["Pipe diameter:", None, "12 in"],
        ["Grade: API 5L X-52"],
        ["MAOP [bar]", 70],
        ["Run date", dt.date(2020, 3, 4)],
        [],
    ]
    summary = pipeassess.run(workbook(tmp_path / "title.xlsx", Tally=title + cells(LISTING))).summary
    pipe = {name: span["min"] for name, span in summary["pipe"].items()}
    assert pipe == approx(
        {"od_mm": 323.85, "wall_mm": 12.7, "smys_mpa": 358.53, "smts_mpa": 455.05, "maop_mpa": 7}, abs=0.01
    )
    assert (
        summary["listing"]["inspection_date"] == "2020-03-04"
        and summary["settings"]["maop"]["source"] == "title block"
    )


def test_a_summary_sheet_gives_pipe_data_but_no_ambiguous_date(tmp_path):
    about = [
        ["OD", 24, "in"],
        ["SMYS", "65,000 psi"],
        ["MOP", "1,025 psi"],
        ["Inspection date", "01/02/2020"],
    ]
    summary = pipeassess.run(workbook(tmp_path / "summary.xlsx", Summary=about, Tally=cells(LISTING))).summary
    assert summary["pipe"]["maop_mpa"]["max"] == approx(7.067, abs=0.001)
    assert summary["listing"]["inspection_date"] is None and any(
        "day/month" in text for text in summary["warnings"]
    )


def test_a_date_that_does_not_say_what_it_is_of_is_a_stated_assumption(save):
    summary = assess(save("Date,14.05.2024\n" + LISTING)).summary
    assert any("2024-05-14, is taken as that of the run" in text for text in summary["assumptions"])


def test_distance_and_clock_may_refer_to_other_points(save):
    path = save(f"{SIZES}\n1.0,40,400\n1.3,40,100\n")
    as_starts, as_ends = (
        assess(path, distance_reference=point, interaction="3t").features for point in ("start", "end")
    )
    assert as_starts.group_id.notna().all() and as_ends.group_id.isna().all()
    path = save(f"{SIZES},width [mm],clock\n1,40,100,400,3:00\n1,40,100,20,5:15\n")
    as_centres, as_starts = (
        assess(path, clock_reference=point, interaction="3t").features for point in ("centre", "start")
    )
    assert as_centres.group_id.isna().all() and as_starts.group_id.notna().all()


@given(
    st.integers(-(10**10), 10**10),
    st.integers(0, 4),
    st.sampled_from([".,", ",.", ", ", ",\u00a0", ".'", ". "]),
    st.booleans(),
)
@example(1361224, 3, ", ", True)
def test_any_spelling_of_a_number_reads_back(digits, places, marks, grouped):
    number = Decimal(digits).scaleb(-places)
    text = format(number, ",f" if grouped else "f").translate(str.maketrans(".,", marks))
    assert parse_numbers(pa.array([text]), marks[0], {}, False).values[0] == float(number)


@given(st.text("0123456789.,+-eE <%'x²٣", max_size=12), st.sampled_from([".", ",", None]))
def test_any_text_is_a_number_a_blank_or_marked(text, decimal):
    try:
        numbers = parse_numbers(pa.array([text]), decimal, {"%": 0.01}, False)
    except AmbiguousCellError:
        assert decimal is None
        return
    assert np.isfinite(numbers.values[0]) or numbers.unreadable[0] or not any(map(str.isdigit, text))
    if text.isascii() and text.isdigit():
        assert numbers.values[0] == int(text)


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("24in", "length", 609.6),
        ("610 mm", "length", 610),
        ("70bar", "pressure", 7),
        ("1025psi", "pressure", 7.06713),
        ("100kgf/cm2", "pressure", 9.80665),
        ("10mpy", "rate", 0.254),
        ("3900ft", "distance", 1188.72),
    ],
)
def test_quantities(text, dimension, value):
    assert parse_quantity(text, dimension)[0] == approx(value, rel=1e-6)
