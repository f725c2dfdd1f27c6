"""What a listing says in passing must not be worse than what is used. All data is synthetic."""

import pytest

from tests.readers.test_doubts import NO_WALL, TALLY, TITLE, beside
from tests.readers.test_vendors import failed, read
from tests.support import cells, workbook

WORSE_FACTORS = (
    "Design factor,0.5 (Class 3)", "Design factor,0.72 / 0.5", "Safety factor,0.5", "Safety factor,2.0",
    "Class location,3", "Location class: 1 and 2", "Pipe: 24 in X52   MAOP: 870 psig   Design Factor: 0.50",
    "Note: the line is in a Class 3 location",
)  # fmt: skip
HARMLESS = (
    "Design factor,0.72 (Class 1)", "Safety factor,1.39", "Safety factor,1.25", "Class location,1",
    "Depth tolerance,±10 % at 80 %", "Note: no data loss from launch to 20 m", "Note: all pipe is X52 or X60",
    "Note: no data means not measured", "Note: wall loss 5 % and more is reported", "Safety class,2",
    "Note: no feature is through-wall",
)  # fmt: skip


def faults(path, **options):
    return [check.detail for check in failed(read(path, **options))]


@pytest.mark.parametrize("text", WORSE_FACTORS)
@pytest.mark.parametrize("form", ["{title}{text}\n{tally}", "{title}{tally}\n{text}\n"])
def test_a_lower_design_factor_is_used_or_doubted(save, form, text):
    path = save(form.format(title=TITLE, text=text, tally=TALLY))
    stated = read(path).stated.get("design_factor")
    assert (stated and stated.value == 0.5) or "design factor below the 0.72" in faults(path)[0]
    assert not faults(path, design_factor=0.5) and not faults(path, ignore=["stray_text"])


def test_a_summary_sheet_counts_too(tmp_path):
    path = workbook(tmp_path / "book.xlsx", Tally=cells(TALLY), Summary=cells(TITLE + WORSE_FACTORS[0]))
    assert "design factor" in faults(path)[0]


@pytest.mark.parametrize("text", HARMLESS)
def test_harmless_text_raises_no_doubt(save, text):
    assert not faults(save(f"{TITLE}{text}\n{TALLY}\n{text}\n"))


def test_a_stated_factor_answers_for_the_class(save):
    assert not faults(save(f"{TITLE}Design factor,0.72\nClass location,2\n{TALLY}"))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Depth tolerance,±20 % wt at 80 %", "wider depth tolerance"),
        ("Note: joints 60 to 90 are Grade B", "weaker grade"),
        ("Note: the section from 30 m to 60 m was not inspected", "no data"),
        ("Data quality,Sensor loss from 30 m to 60 m", "no data"),
        ("Note: tool stopped recording at 70 m", "no data"),
        ("Run status,FAILED", "no data"),
        ("* F3 is a through-wall leak", "tells of a leak"),
        ("Note: wall is 6.4 mm under the river", "thinner wall"),
        ("No data recorded between 6 m and 15 m", "has no data"),
    ],
)
def test_a_footnote_may_not_be_worse(save, text, fault):
    assert fault in faults(save(f"{TITLE}{TALLY}\n{text}\n"))[0]


@pytest.mark.parametrize(
    ("row", "comment", "doubted"),
    [
        ("Girth weld", "WT change 9.5 to 6.4 mm", True), ("Girth weld", "Start of Grade B pipe", True),
        ("Girth weld", "WT change 9.5 to 12.7 mm", False), ("Girth weld", "X65 starts", False),
        ("Girth weld", "wall 3 m to the north", False), ("Tee", "Grade B; WT 6.4 mm", False),
    ],
)  # fmt: skip
def test_a_welds_comment_may_not_name_weaker_pipe(save, row, comment, doubted):
    path = save(beside("Comment", "", "", NO_WALL) + f"25,{row},,,,{comment}\n")
    assert bool(faults(path, wall="9.5mm", grade="X52")) == doubted


@pytest.mark.parametrize(("last", "doubted"), [("3", True), ("Class 2", True), ("1", False)])
def test_a_column_of_class_locations_implies_design_factors(save, last, doubted):
    path = save(beside("Class location", last[:-1] + "1", last))
    assert bool(faults(path)) == doubted and not faults(path, design_factor=0.5)


def test_class_2_doubts_the_default_factor_but_not_one_that_is_given(save):
    # 49 CFR 192.111 gives 0.6. Only the operator knows whether 192.611 lets it keep 0.72.
    path = save(TITLE + beside("Class Location", 1, 2))
    assert "design factor" in faults(path)[0] and not faults(path, design_factor=0.72)
