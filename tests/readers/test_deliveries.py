"""Habits of real deliveries that must neither hide damage nor raise an alarm. All data is synthetic."""

import pytest
from pytest import approx

from pipeassess import InputError
from pipeassess.model.flags import bits
from pipeassess.model.quantities.grades import GRADES
from tests.readers.test_doubts import column
from tests.readers.test_vendors import failed, read
from tests.support import assess, cells, workbook

HEADER = "Distance [m],Type,WT [mm],Depth [%],Length [mm],Width [mm],Comment"


def joint(row, header=HEADER):
    """A joint of 9.5 mm pipe in which `row` stands ahead of a pit that gives no wall of its own."""
    return f"{header}\n0,Weld,9.5\n{row}\n5,Metal loss,,30,40,40\n12,Weld,9.5\n"


@pytest.mark.parametrize(
    ("row", "wall_mm"),
    [
        ("2,Valve,25", 9.5), ("2,Barred tee,19", 9.5), ("2,Bend,12.7", 9.5), ("2,Bend,7.1", 7.1),
        ("2,Tap,3.9", 9.5), ("2,Casing end,7.1", 7.1), ("2,Sleeve start,12.7", 9.5),
        ("2,Wall thickness change,12.7", 12.7),
    ],
)  # fmt: skip
def test_a_fittings_own_wall_is_not_the_pipes(save, row, wall_mm):
    assert column(read(save(joint(row))), "wall_mm") == [wall_mm]


def test_a_branchs_diameter_is_not_the_pipes(save):
    text = "OD,610 mm\n" + joint("2,Offtake,,,,,60.3", HEADER.replace("Comment", "Diameter [mm]"))
    assert read(save(text)).anomalies.to_pandas().od_mm.isna().all()


@pytest.mark.parametrize(
    ("row", "is_doubt"),
    [
        ("2,Weld,9.5,,,,crack-like indication", True), ("2,Bend,,,,,wrinkle on the intrados", True),
        ("2,Tap / leaking", True), ("2,Metal object,,,,,dent below it", True),
        ("2,Bend,,,,,no wrinkles", False), ("2,Crack arrestor", False), ("2,Leak detector", False),
        ("2,AGM,,,,,Dent Creek Road", False), ("2,Sleeve,,,,,covers a dent", False),
        ("2,Weld,9.5,,,,dent at weld\n2.1,Dent,,2,100,100", False),
        ("2,Weld,9.5,,,,crack in weld\n2.8,Dent,,2,100,100", True), ("2,Weld,9.5,,,,lack of fusion", True),
        ("2,Weld,9.5,,,,Weld anomaly", True), ("2,Weld,9.5,,,,no weld anomalies", False),
        ("2,Weld,9.5,,,,weld anomaly\n2.0,Girth weld anomaly,,20,10,40", False),
        ("2,Weld,9.5,,,,Metal loss 85% at weld", True), ("2,Bend,,,,,corrosion 70% deep", True),
        ("2,Weld,9.5,,,,Metal loss 30% at weld\n2.1,Metal loss,,30,40,40", False),
    ],
)  # fmt: skip
def test_damage_in_the_comment_of_a_weld_or_fitting_is_a_doubt(save, row, is_doubt):
    path = save(joint(row))
    assert [check.name for check in failed(read(path))] == ["unlisted_damage"] * is_doubt
    assert failed(read(path, ignore="unlisted_damage")) == []


@pytest.mark.parametrize(("header", "scale"), [("Remaining wall [mm]", 0.095), ("RWT [%]", 1)])
@pytest.mark.parametrize(("left_pct", "is_doubt"), [(70, False), (60, False), (0, False), (16, True)])
def test_one_remaining_wall_that_is_far_too_thin_for_its_depth(save, header, scale, left_pct, is_doubt):
    rows = (
        f"{at},Metal loss,9.5,30,40,40,{scale * left:.2f}" for at, left in enumerate([70] * 9 + [left_pct])
    )
    text = "\n".join([HEADER.replace("Comment", header), *rows, ""])
    assert [check.name for check in failed(read(save(text)))] == ["depth_columns"] * is_doubt


@pytest.mark.parametrize(
    ("depths", "is_doubt"),
    [((15, 0.84, 30), True), ((2, 0.84, 30), False), ((4, 0.84, *range(10, 40)), True)],
)
def test_a_fraction_among_percentages(save, depths, is_doubt):
    path = save(HEADER + "".join(f"\n{at},Metal loss,9.5,{depth},40,40," for at, depth in enumerate(depths)))
    assert [check.name for check in failed(read(path))] == ["depth_scale"] * is_doubt
    assert failed(read(path, depth_unit="percent")) == []


@pytest.mark.parametrize(
    "header", ["Mean WT [mm]", "Average wall thickness (mm)", "tref [mm]", "As-built WT [mm]"]
)
def test_the_only_wall_column_is_used(save, header):
    assert column(read(save(joint("", HEADER.replace("WT [mm]", header))), wall="12.7mm"), "wall_mm") == [9.5]


def test_a_mean_wall_or_depth_yields_to_the_plain_one(save):
    text = (
        "Distance [m],Mean WT [mm],Nominal WT [mm],Mean depth [%],Depth [%],Length [mm]\n5,9.9,9.5,12,30,40\n"
    )
    listing = read(save(text))
    assert (column(listing, "wall_mm"), column(listing, "depth_ratio")) == ([9.5], [0.3])


@pytest.mark.parametrize(
    ("header", "pit", "sound", "damaged"),
    [
        ("Depth [%]", "30", "-999", "30"), ("Remaining WT [mm]", "6.6", "9.4", "6.6"),
        ("Remaining WT [%]", "70", "100", "70"), ("Depth [%],ID reduction [%]", "30,", ",0.6", ",4"),
    ],
)  # fmt: skip
def test_a_weld_with_a_harmless_figure_is_still_a_weld(save, header, pit, sound, damaged):
    def count(of_weld):
        rows = f"0,Weld,9.5,,{sound}\n5,Metal loss,9.5,40,{pit}\n12,Weld,9.5,,{of_weld}\n"
        return read(save(f"Distance [m],Type,WT [mm],Length [mm],{header}\n{rows}")).row_account["anomalies"]

    assert (count(sound), count(damaged)) == (1, 2)


@pytest.mark.parametrize("name", ["Illegal tap", "Hot tap (suspected theft)", "Arc burn", "Cold weld"])
def test_more_damage_that_comes_with_no_size(save, name):
    assert read(save(joint(f"2,{name}"))).row_account["anomalies"] == 2


def flags_of(save, comment):
    return column(read(save(f'{HEADER}\n5,Metal loss,9.5,30,40,40,"{comment}"\n')), "flags")[0]


@pytest.mark.parametrize(
    ("comment", "flag"),
    [
        ("mech. damage", "comment_names_damage"), ("assoc. w/ DNT", "comment_names_damage"),
        ("depth may be underestimated", "size_lower_bound"), ("Depth exceeds 80%", "size_lower_bound"),
        ("signal saturated", "size_lower_bound"),
    ],
)  # fmt: skip
def test_a_comment_that_makes_metal_loss_worse(save, comment, flag):
    assert flags_of(save, comment) == bits(flag)


@pytest.mark.parametrize(
    ("comment", "is_damage"),
    [
        ("Dent-free", False), ("no evidence of gouging or cracking", False), ("SCC: none", False),
        ("Crack: no; dent: yes", True), ("Dent: no. 12", True), ("no sign of coating, gouge", True),
    ],
)  # fmt: skip
def test_a_comment_that_denies_damage(save, comment, is_damage):
    assert bool(flags_of(save, comment)) == is_damage


@pytest.mark.parametrize(
    "name",
    [
        "Thread-o-let",
        "Metal in Close Proximity",
        "Metal Gain",
        "Valve pit",
        "Lap joint flange",
        "NWT change",
    ],
)
def test_a_fitting_with_a_size_is_no_anomaly(save, name):
    account = read(save(joint(f"2,{name},,,80,60"))).row_account
    assert (account["anomalies"], account["fittings_and_markers"]) == (1, 1)


@pytest.mark.parametrize("name", ["Girth Weld (Tie-in)", "Tie-in weld"])
def test_a_tie_in_weld_opens_a_joint(save, name):
    assert read(save(joint(f"2,{name},9.5"))).joints["start_m"].to_pylist() == [0, 2, 12]


def test_a_row_that_numbers_the_columns_is_no_feature(save):
    assert column(read(save(joint("", f"{HEADER}\n1,2,3,4,5,6,7"))), "depth_ratio") == [0.3]


@pytest.mark.parametrize(
    ("name", "text", "is_doubt"),
    [
        ("Top 10", "Distance [km],Depth [%],Length [mm]\n0.005,30,40", False),
        ("Top 10", "Distance [km],Depth [%],Length [mm]\n0.005,60,40", True),
        ("Pull test", "Distance [m],Depth [%],Length [mm]\n1.2,80,30", False),
        ("Histogram", "Distance [m],Depth 10-20%,Depth 20-30%\n0,4,5\n100,12,3", False),
        ("Joint summary", "Joint,Distance [m],Length [m],Anomaly count,Max depth [%]\n10,0,12,1,30", False),
        ("Pipe book", "Distance [m],No. of features,Max depth [%],Max length [mm]\n0,2,30,40", False),
        ("Predicted 2040", "Distance [m],Depth [%],Length [mm]\n5.4,60,40\n9,60,40", False),
        ("Growth forecast", "Distance [m],Depth [%],Length [mm]\n5.4,60,40\n9,60,40", False),
        ("Future digs", "Distance [m],Depth [%],Length [mm]\n7,60,40", True),
    ],
    ids=range(9),
)
def test_a_sheet_that_is_no_other_run_does_not_stop_the_reading(tmp_path, name, text, is_doubt):
    tally = cells(joint("5.4,Metal loss,9.5,30,40,40").replace("\n5,Metal", "\n9,Metal"))
    listing = read(workbook(tmp_path / "book.xlsx", Tally=tally, **{name: cells(text)}))
    assert len(listing.anomalies) == 2 and [check.name for check in failed(listing)] == ["sheets"] * is_doubt


@pytest.mark.parametrize("header", ["Depth certainty [%]", "Depth percentile", "Max depth position [mm]"])
def test_a_figure_about_the_depth_is_no_depth(save, header):
    assert failed(read(save(f"{HEADER},{header}\n5,Metal loss,9.5,3,40,40,,9\n"))) == []


@pytest.mark.parametrize(("year", "previous"), [(2019, [0.45]), (2090, [])])
def test_a_forecast_depth_is_not_an_earlier_runs(save, year, previous):
    listing = read(save(f"{HEADER},Depth {year} [%]\n5,Metal loss,9.5,30,40,40,,45\n"))
    assert list(listing.anomalies.to_pandas().previous_depth_ratio.dropna()) == previous and not failed(
        listing
    )


def test_more_spellings_of_depth_and_clock(save):
    text = "Distance [m],Rel. depth [%],Length [mm],Position (o/c),Long seam (o/c)\n5,30,40,3:00,9:00\n"
    listing = read(save(text))
    assert [column(listing, name) for name in ("depth_ratio", "angle_deg", "seam_deg")] == [
        [0.3],
        [90],
        [270],
    ]


@pytest.mark.parametrize(
    ("name", "is_used"), [("Run data", True), ("Revision History", False), ("Prior ILI", False)]
)
def test_a_date_on_a_sheet_of_the_past_is_not_the_runs(tmp_path, name, is_used):
    path = workbook(tmp_path / "book.xlsx", Tally=cells(joint("")), **{name: cells("Date,2018-06-01")})
    assert ("inspection_date" in read(path).stated) == is_used


def test_a_title_that_sums_up_the_wall_column_raises_no_warning(save):
    listing = read(save("Wall thickness,9.5 / 12.7 mm\n" + joint("")))
    assert column(listing, "wall_mm") == [9.5] and not listing.notes.warnings


# The outside diameters are those of ASME B36.10.
@pytest.mark.parametrize(
    ("title", "key", "value"),
    [
        ("Outer diameter,[mm],508", "od", 508), ("Pipe size,NPS 20", "od", 508), ("OD,NPS 12", "od", 323.85),
        ("Diameter,DN 300 (12 in)", "od", 323.85), ("MAOP,bar,60", "maop", 6), ('MOP,"6,000 kPa"', "maop", 6),
    ],
)  # fmt: skip
def test_more_ways_to_write_a_title(save, title, key, value):
    assert read(save(f"{title}\n{joint('')}")).stated[key].value == approx(value)


def test_a_canadian_grade_in_the_title_but_not_a_choice_of_two(save):
    grade = read(save("Grade,CSA Z245.1 Gr. 414\n" + joint(""))).stated["grade"].value
    assert GRADES[grade][0] == approx(414, abs=1)
    assert "grade" not in read(save("Grade,X60 / X52\n" + joint(""))).stated


@pytest.mark.parametrize("name", ["Predicted depths", "Features by joint"])
def test_a_sheet_of_other_single_features_is_never_passed_over(tmp_path, name):
    other = cells("Distance [m],Anomaly count,Depth [%],Length [mm]\n7,1,60,40")
    with pytest.raises(InputError, match="several listing sheets"):
        read(workbook(tmp_path / "book.xlsx", Tally=cells(joint("")), **{name: other}))


@pytest.mark.parametrize(("lengths", "is_doubt"), [((0.04, 0.6, 0.02), True), ((2, 8, 12), False)])
def test_lengths_in_another_unit_than_their_header(save, lengths, is_doubt):
    path = save(HEADER + "".join(f"\n{at},Metal loss,9.5,30,{size},40," for at, size in enumerate(lengths)))
    assert [check.name for check in failed(read(path))] == ["length_scale"] * is_doubt


@pytest.mark.parametrize(("code", "surface"), [("EML", "external"), ("IML", "internal"), ("MLOS", "unknown")])
def test_short_codes_for_metal_loss(save, code, surface):
    found = assess(save(f"{HEADER}\n1,{code},12.7,20,40,40,")).features
    assert (found.status[0], found.surface[0]) == ("ok", surface)
