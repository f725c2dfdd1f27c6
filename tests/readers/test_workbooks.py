"""Workbooks of every form, with the oddities that real ones have. All data is synthetic."""

import re
import subprocess
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from openpyxl.chart import BarChart, Reference

from pipeassess import InputError
from pipeassess.batch.discovery import candidates, reason_to_pass_over
from pipeassess.model.notes import Notes
from pipeassess.readers.forms.files import open_grids
from pipeassess.readers.forms.grid import ERROR_CELL, NO_VALUE_CELL
from pipeassess.readers.side.measurements import read_digs
from tests.readers.xlsb_writer import DIVISION_BY_ZERO, FORMULA_ERROR, write_xlsb
from tests.support import COMMAND, LISTING, PIPE_OPTIONS, assess, cells, workbook

HEADER = ["distance [m]", "depth [%]", "length [mm]"]
ROWS = [HEADER, [1, 20, 30], [2, 84, 40]]
TEXT = [HEADER, ["1", "20", "30"], ["2", "84", "40"]]
SHEET = "xl/worksheets/sheet1.xml"


def write_xlsx(path, sheets, hidden=()):
    book = openpyxl.load_workbook(workbook(path, **sheets))
    for name in hidden:
        book[name].sheet_state = "veryHidden"
    book.save(path)
    return path


def write_xls(path, sheets, hidden=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                value, style = cell if isinstance(cell, tuple) else (cell, "General")
                sheet.write(number, column, value, xlwt.easyxf(num_format_str=style))
    book.save(path)
    return path


def edited(path, change, part=SHEET):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert change(parts[part]) != parts[part]
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, change(text) if name == part else text)
    return path


def without_places(xml):
    return re.sub(r' r="\w+"', "", xml)


def prefixed(xml):
    return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


def place_last(xml):
    return re.sub(r'<c( r="\w+")([^>]*?)( ?/?)>', r"<c\2\1\3>", xml)


def with_cell(path, xml):
    """The listing with its last depth replaced."""
    cell = re.compile(r'<c r="B3".*?</c>')
    return edited(workbook(path, Tally=ROWS), lambda sheet: cell.sub(f'<c r="B3"{xml}</c>', sheet))


@pytest.fixture(params=[write_xlsx, write_xls, write_xlsb])
def write(request, tmp_path):
    path = tmp_path / request.param.__name__.replace("_", ".")
    return lambda hidden=(), **sheets: request.param(path, sheets, hidden)


def test_an_xlsb_with_a_chart_sheet_equals_the_csv(save, tmp_path):
    typed = [
        [float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row]
        for row in cells(LISTING)
    ]
    path = write_xlsb(tmp_path / "run.xlsb", {"Chart": None, "Summary": [["Vendor"]], "Tally": typed})
    pd.testing.assert_frame_equal(assess(path).features, assess(save(LISTING)).features)


def test_a_chart_sheet_is_passed_over_in_silence(tmp_path):
    book, chart = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", Tally=ROWS)), BarChart()
    chart.add_data(Reference(book["Tally"], 2, 2, 2, 3))
    book.create_chartsheet("Chart", 0).add_chart(chart)
    book.save(tmp_path / "a.xlsx")
    command = [*COMMAND, "inspect", tmp_path / "a.xlsx", *PIPE_OPTIONS]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "") and "Chart" not in done.stdout


def test_hidden_sheets_are_marked(write):
    grids = open_grids(write(hidden=["Example"], Tally=ROWS, Example=ROWS))
    assert [(grid.sheet, grid.hidden) for grid in grids] == [("Tally", False), ("Example", True)]


def test_a_side_file_is_not_taken_from_a_hidden_sheet(write):
    example, real = ([["feature_id", "field_depth_mm"], [name, 3]] for name in ("example", "A"))
    assert read_digs(write(hidden=["Example"], Example=example, Digs=real), Notes()).feature_ids == ["A"]


def test_percent_formats_are_read_in_every_form(write):
    depths = [(0.84, "0%"), (0.235, "0.0%"), (30, '0"%"'), ("<10", "0%"), 45]
    rows = [[None, *row] for row in [HEADER, *([at, depth, 30] for at, depth in enumerate(depths))]]
    assert list(assess(write(Tally=[[], *rows])).features.depth_pct) == [84, 23.5, 30, 10, 45]


@pytest.mark.parametrize("change", [without_places, prefixed, place_last])
def test_percent_formats_are_read_however_the_xml_is_written(tmp_path, change):
    path = workbook(tmp_path / "a.xlsx", Tally=[HEADER, [1, (0.84, "0%"), 30], [2, "<10", 30]])
    assert list(assess(edited(path, change)).features.depth_pct) == [84, 10]


@pytest.mark.parametrize(
    ("xml", "shown"),
    [
        ("><f>19/2</f><v/>", NO_VALUE_CELL),
        ("><f>19/2</f>", NO_VALUE_CELL),
        (' t="str"><f t="shared" si="0"/>', NO_VALUE_CELL),
        ("><f>19/2</f><v>0</v>", NO_VALUE_CELL),
        ("><f>19/2</f><v>9.5</v>", "9.5"),
        (' t="str"><f>""</f><v></v>', ""),
        (' t="e"><f>1/0</f><v>#DIV/0!</v>', ERROR_CELL),
        (' t="e"><v>#N/A</v>', ERROR_CELL),
        (' t="e" vm="1"><f>A:A</f><v>#SPILL!</v>', ERROR_CELL),
        (' t="e"><v>#GETTING_DATA</v>', ERROR_CELL),
    ],
)
def test_formulas_and_errors_never_pass_for_blanks(tmp_path, xml, shown):
    assert open_grids(with_cell(tmp_path / "a.xlsx", xml))[0].head == [*TEXT[:2], ["2", shown, "40"]]


def test_a_zero_that_excel_calculated_is_a_zero(tmp_path):
    path = with_cell(tmp_path / "a.xlsx", "><f>1-1</f><v>0</v>")
    edited(path, lambda xml: xml.replace('fullCalcOnLoad="1"', ""), "xl/workbook.xml")
    assert open_grids(path)[0].head[2][1] == "0"


def test_a_depth_that_was_never_calculated_goes_to_review(tmp_path):
    assert list(assess(with_cell(tmp_path / "a.xlsx", "><f>42*2</f>")).features.status) == ["ok", "review"]


@pytest.mark.parametrize("error", [DIVISION_BY_ZERO, FORMULA_ERROR])
def test_errors_of_an_xlsb_never_pass_for_blanks(tmp_path, error):
    path = write_xlsb(tmp_path / "a.xlsb", {"Tally": [*ROWS[:2], [2, error, 40]]})
    assert open_grids(path)[0].head[2] == ["2", ERROR_CELL, "40"]


def with_far_cells(path, *places, sheet="Tally"):
    book = openpyxl.load_workbook(workbook(path, Tally=ROWS, Notes=[["Read me"]]))
    for place in places:
        book[sheet][place] = 50
    book.save(path)
    return path


def stale(xml):
    return re.sub(r'<dimension ref=".*?"', '<dimension ref="A1:C3"', xml)


@pytest.mark.parametrize("change", [stale, prefixed, place_last])
@pytest.mark.parametrize("place", ["XFD1048576", "CU1048576", "A900000", "XFD2"])
def test_a_stray_far_cell_is_left_out_and_named(tmp_path, place, change):
    grid = open_grids(edited(with_far_cells(tmp_path / "a.xlsx", place), change))[0]
    assert grid.head == TEXT and len(grid.columns[0]) == 3 and f"({place})" in grid.assumptions[0]


def test_a_stray_far_cell_of_an_xlsb_is_left_out(tmp_path):
    rows = dict(enumerate(ROWS)) | {1_048_575: [None] * 16_383 + ["x"]}
    result = assess(write_xlsb(tmp_path / "a.xlsb", {"Tally": rows}))
    assert list(result.features.depth_pct) == [20, 84] and "XFD1048576" in str(result.summary["assumptions"])


def test_a_stray_cell_on_another_sheet_does_not_stop_the_run(tmp_path):
    assert len(assess(with_far_cells(tmp_path / "a.xlsx", "XFD1048576", sheet="Notes")).features) == 2


def test_a_far_row_that_could_be_a_feature_is_kept(tmp_path):
    features = assess(with_far_cells(tmp_path / "a.xlsx", "A30000", "B30000", "C30000")).features
    assert list(features.source_row) == [2, 3, 30000]


@pytest.mark.parametrize(
    ("places", "message"),
    [(["A1000000", "CU1000000"], "CU1000000.*stray"), ([f"XFD{n}" for n in range(1, 11)], "1,000 columns")],
)
def test_a_sheet_that_really_reaches_too_far_is_refused(tmp_path, places, message):
    with pytest.raises(InputError, match=message):
        assess(with_far_cells(tmp_path / "a.xlsx", *places))


def test_an_ods_file_is_refused_by_name_and_a_batch_does_not_pass_it_by(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "run.ods", "w") as archive:
        archive.writestr("content.xml", "<document-content/>")
    with pytest.raises(InputError, match=r"OpenDocument.*Save it as \.xlsx"):
        assess(path)
    assert candidates(tmp_path, tmp_path / "out")[0] == [path] and reason_to_pass_over(path) is None
