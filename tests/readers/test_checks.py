"""Checks of a reading: each fails on its own fault, and on nothing else. All data is synthetic."""

import pytest
from pytest import approx

from pipeassess import InputError
from tests.readers.test_vendors import failed, read
from tests.support import PIPE_OPTIONS, assess, flags

HEADER = "Distance (m),Type,Joint,Depth (%),Length (mm),Width (mm)"
ROWS = (
    "0,Weld,10,,,", "4,Metal Loss,10,20,30,40", "12,Weld,20,,,", "15,Metal Loss,20,30,50,20",
    "24,Weld,30,,,", "29,Metal Loss,30,25,40,30", "36,Weld,40,,,",
)  # fmt: skip


def with_column(header, values, base=HEADER):
    """`values` has one cell for each of ROWS, and spaces between them; `_` is a blank."""
    rows = (f"{row},{cell.strip('_')}" for row, cell in zip(ROWS, values.split(), strict=True))
    return "\n".join([f"{base},{header}", *rows, ""])


@pytest.mark.parametrize(
    ("header", "good", "bad", "name"),
    [
        ("Joint Length (m)", "12 _ 12 _ 12 _ 9", "39 _ 39 _ 39 _ 39", "joint_lengths"),
        ("To US Weld (m)", "_ -4 _ -3 _ -5 _", "_ 13.1 _ 9.8 _ 16.4 _", "weld_offsets"),
        ("Depth (mm)", "_ 2.5 _ 3.8 _ 3.2 _", "_ 2.5 _ 7 _ 3.2 _", "depth_columns"),
        ("InspectionYear", "_ 2015 _ 2015 _ 2015 _", "_ 2015 _ 2019 _ 2015 _", "one_run"),
        ("ILI Date", "_ 2021-1-1 _ 2020-12-31 _ 2021-1-1 _", "_ 2015-1-1 _ 2021-1-1 _ 2015-1-1 _", "one_run"),
        ("Line ID", "A A A A B B B", "A A B B A A B", "one_run"),
        ("Depth Measured (%)", "_ 24 _ _ _ _ _", "_ 100 _ _ _ _ _", "unused_columns"),
        ("Wall Gauge (mm)", "12.7 _ 12.7 _ 12.7 _ _", "12.7 _ 6.4 _ 12.7 _ _", "unused_columns"),
        ("Qwxz", "12.7 _ 15.9 _ 12.7 _ _", "12.7 _ 6.4 _ 12.7 _ _", "unused_columns"),
        ("Qwxz", "_ 10 _ 10 _ 10 _", "_ 10 _ 20 _ 20 _", "unused_columns"),
        ("Qwxz", "0.72 _ 0.72 _ 0.72 _ _", "0.72 _ 0.6 _ 0.72 _ _", "unused_columns"),
        ("Qwxz", "a b c d e f g", "a b c dented e f g", "unused_columns"),
    ],
)  # fmt: skip
def test_a_column_that_contradicts_the_reading(save, header, good, bad, name):
    assert failed(read(save(with_column(header, good)), wall="12.7mm")) == []
    path = save(with_column(header, bad))
    (check,) = failed(read(path, wall="12.7mm"))
    option = check.remedy.rpartition("--ignore ")[2].strip('".')
    assert check.name == name and failed(read(path, wall="12.7mm", ignore=option)) == []


def test_a_missing_width_is_doubted_only_where_a_column_could_be_it(save):
    base = HEADER.replace("Width (mm)", "Qwxz")
    assert "widths" in failed(read(save(with_column("Note", "_ " * 7, base))))[0].detail
    assert failed(read(save(with_column("Note", "_ " * 7, base.replace("Qwxz", "Tool Speed"))))) == []


@pytest.mark.parametrize(
    ("title", "values"), [("MAOP,70 bar", "70 _ 90 _ 70 _ _"), ("Grade,X65", "X65 _ X52 _ X65 _ _")]
)
def test_a_column_that_is_worse_than_the_title_block(save, title, values):
    assert len(failed(read(save(f"{title}\n{with_column('Qwxz', values)}")))) == 1


def test_with_no_wall_the_error_names_the_likely_column(save):
    with pytest.raises(InputError, match=r'--column "wall=Wall Gauge \(mm\)"'):
        read(save(with_column("Wall Gauge (mm)", "12.7 _ 6.4 _ 12.7 _ _")))


def test_a_doubt_keeps_the_line_from_fit_and_inspect_lists_every_check(save, cli):
    path = save(with_column("Depth Measured (%)", "_ 100 _ _ _ _ _"))
    assert assess(path).summary["verdict"] == "needs_review"
    assert assess(path, ignore="Depth Measured (%)").summary["verdict"] == "fit"
    checks = cli("inspect", path, *PIPE_OPTIONS, "--json").json["sheets"][0]["reading_checks"]
    assert {check["outcome"] for check in checks} == {"passed", "failed", "not_possible"}
    text = cli("inspect", path, *PIPE_OPTIONS).text
    assert "vendor_pressures" in text and "To do: Column 'Depth Measured (%)'" in text and "Ready" not in text


@pytest.mark.parametrize("numbered", [True, False])
def test_an_odometer_that_restarts(save, numbered):
    def listing(*distances):
        rows = (f"{at},Weld,{10 * n if numbered else ''},,," for n, at in enumerate(distances, 1))
        return read(save("\n".join([HEADER, *rows, ""])))

    (check,) = failed(listing(0, 12, 24, 0.5, 12.5, 24.5))
    assert check.name == "distance_order" and "row 5" in check.detail
    assert failed(listing(60, 48, 36, 24, 12, 0)) == []


def test_rows_sorted_by_depth_or_a_weld_out_of_turn_are_no_restart(save):
    by_depth = sorted(ROWS, key=lambda row: row.split(",")[3], reverse=True)
    for rows in (by_depth, [*ROWS[:2], *ROWS[3:], ROWS[2]]):
        assert failed(read(save("\n".join([HEADER, *rows, ""])))) == []


def test_swapped_coordinates_are_a_finding_and_are_not_used(save):
    listing = read(save(with_column("Latitude,Longitude", "-114.2,52.1 " * 7)))
    assert "swapped" in failed(listing)[0].detail and listing.findings.num_rows == 7
    assert listing.anomalies.to_pandas().latitude.isna().all()


@pytest.mark.parametrize(("unit", "doubts"), [("m", 0), ("ft", 1)])
def test_coordinates_confirm_the_unit_of_distance(save, unit, doubts):
    # A degree of latitude is 111.2 km.
    rows = "".join(f"{at},20,30,{50 + at / 111_200},4\n" for at in range(0, 2000, 200))
    assert len(failed(read(save(f"Distance ({unit}),Depth (%),Length (mm),Lat,Lon\n{rows}")))) == doubts


@pytest.mark.parametrize("number", ["1", ""])
def test_clusters_show_that_distances_are_centres(save, number):
    boxes = ("4.92,Metal Loss,52,40", "4.97,Metal Loss,50,40", "5,Cluster,52,200", "5.08,Metal Loss,35,40")
    rows = "".join(f"{number},{box},20,6:00\n" for box in boxes)
    path = save(f"Cluster Number,Distance (m),Type,Depth (%),Length (mm),Width (mm),Clock\n{rows}")
    found, told = assess(path).features, assess(path, distance_reference="centre").features
    assert list(found.safe_pressure_mpa) == approx(list(told.safe_pressure_mpa))
    assert "cluster_with_members" in flags(found.iloc[2])
    assert [check.name for check in failed(read(path, distance_reference="start"))] == ["clusters"]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Metal Loss per Joint", "_ 90 _ 90 _ 90 _"),
        ("Corrosion Allowance (mm)", "6 " * 7),
        ("Depth + Tolerance (%)", "_ 30 _ 40 _ 35 _"),
        ("Shallow Depth (mm)", "_ 1 _ 1 _ 1 _"),
        ("Nominal Diameter", "8 " * 7),
        ("Coating Thickness (mm)", "4.5 " * 7),
        ("Sensors", "MFL/deformation " * 7),
    ],
)
def test_harmless_columns_raise_no_doubt(save, header, values):
    assert failed(read(save(with_column(header, values)), wall="12.7mm")) == []
