"""Listings of vendors that the vocabulary has never seen. All data is synthetic."""

import datetime as dt

import numpy as np
import pytest
from pytest import approx

import pipeassess
from pipeassess import InputError
from pipeassess.model.flags import Kind, Surface
from pipeassess.readers.listing.build import read_listing
from pipeassess.readers.side.settings_file import load_settings
from tests.readers.vendors import THICK_MM, Vendor, known_line
from tests.support import REAL, flags, needs_real_listings, workbook

LINE = known_line()
PIPE = {"od": "323.9mm", "grade": "X52", "maop": "7MPa", "wall": f"{THICK_MM}mm"}


def read(path, **options):
    return read_listing(path, load_settings(None, options)[0])


def failed(listing):
    return [check for check in listing.checks if check.outcome == "failed"]


@pytest.mark.parametrize("seed", range(40))
def test_every_vendor_gives_the_same_features_and_joints(tmp_path, seed):
    listing = read(Vendor(seed).write(LINE, tmp_path))
    assert failed(listing) == [] and listing.notes.warnings == [] and listing.findings.num_rows == 0
    joints = listing.joints.to_pandas()
    assert list(joints.start_m) == approx(LINE.welds_m, abs=1e-3) and joints.at_weld.all()
    assert list(joints.wall_mm) == approx(LINE.walls_mm, abs=0.01)
    assert list(joints.joint) == [str(10 * number + 10) for number in range(len(LINE.welds_m))]

    found = listing.anomalies.to_pandas().sort_values("feature_id", key=lambda ids: ids.astype(int))
    reference = listing.stated.get("distance_reference")
    before = {"centre": 0.5, "end": 1}[reference.value] if reference else 0
    depth_pct = 100 * found.depth_ratio.fillna(found.depth_mm / found.wall_mm)
    for name, values, slack in (
        ("start_m", found.distance_m - before * found.length_mm / 1000, 1e-3),
        ("length_mm", found.length_mm, 0.01),
        ("width_mm", found.width_mm, 0.01),
        ("angle_deg", found.angle_deg, 1e-6),
        ("depth_pct", depth_pct.fillna(0), 0.05),
        ("joint", found.joint_index, 0),
        ("internal", (found.surface == Surface.INTERNAL).astype(int), 0),
    ):
        assert list(values) == approx([float(getattr(one, name) or 0) for one in LINE.features], abs=slack), (
            name
        )
    assert list(found.kind == Kind.DENT) == [one.kind == "dent" for one in LINE.features]


@pytest.mark.parametrize("seed", [1, 3])
def test_a_header_renamed_to_nonsense_never_clears_a_failing_line(tmp_path, seed):
    vendor = Vendor(seed)
    # Without the dent, nothing but the groove stands between this line and `fit`.
    line = type(LINE)(LINE.welds_m, LINE.walls_mm, [one for one in LINE.features if one.kind != "dent"])
    vendor.sheets = vendor.sheets if vendor.sheets in ("one", "continued") else "csv"
    assert pipeassess.run(vendor.write(line, tmp_path), **PIPE).summary["verdict"] == "not_fit"
    for name in vendor.headers:
        try:
            verdict = pipeassess.run(vendor.write(line, tmp_path, renamed=name), **PIPE).summary["verdict"]
        except InputError as error:
            assert "--column" in str(error), name
        else:
            assert verdict != "fit", name


def test_the_line_is_fit_once_its_thin_wall_is_overlooked(tmp_path):
    """Otherwise the renaming test could not fail."""
    vendor = Vendor(0)
    vendor.sheets, vendor.depth_unit, vendor.headers["depth"] = "csv", "%", "Depth (%)"
    line = type(LINE)(LINE.welds_m, LINE.walls_mm, [one for one in LINE.features if one.kind != "dent"])
    path = vendor.write(line, tmp_path, renamed="wall")
    assert pipeassess.run(path, **PIPE).summary["verdict"] == "needs_review"
    assert pipeassess.run(path, **PIPE, ignore="Qwxz").summary["verdict"] == "fit"


def burst_kpa(depth_pct, length_mm):
    """Modified B31G for X52, 323.9 by 6.4 mm."""
    z, area = length_mm**2 / (323.9 * 6.4), 0.85 * depth_pct / 100
    folias = (1 + 0.6275 * z - 0.003375 * z**2) ** 0.5
    return round(2000 * 6.4 / 323.9 * (358.5 + 68.95) * (1 - area) / (1 - area / folias))


def onstream_workbook(path):
    title = [
        ["SYNTHETIC 12 inch line"],
        ["Pipe OD:", "323.9 mm", None, "Pipe Grade:", "X52"],
        ["Licensed MOP:", "7000 kPa"],
        ["Inspection Date:", dt.date(2023, 6, 1)],
        [],
    ]
    place = ["Feature Number", "Feature Type", "Joint Number", "Distance (m)"]
    size = ["Depth (%)", "Length (mm)", "Width (mm)", "Clock Position (hh:mm)"]
    more = [
        "Cluster Number",
        "Associations",
        "Joint Length (m)",
        "Dist. to US GWD (m)",
        "Wall Thickness (mm)",
    ]
    more += ["Seam Type", "Seam Position (hh:mm)", "Design Factor", "US Marker", "Dist. to US Marker (m)"]
    loss = [
        [1, "Metal Loss", 20, 14.92, 30, 40, 20, "6:00", 1],
        [1, "Cluster", 20, 15.0, 30, 200, 20, "6:00", 1],
        [2, "Metal Loss", 20, 15.08, 25, 40, 20, "6:00", 1],
        [3, "Metal Loss", 30, 27.5, 58, 220, 40, "2:05", None, "SWD"],
        [4, "Mill Defect", 40, 33.02, 12, 20, 20, "9:00", None, "GWD"],
    ]
    dent = [1, "Dent", 40, 38.0, None, 200, 150, "12:00"]
    joints = {10: (0, 11, None), 20: (11, 12, 11), 30: (23, 10, 12), 40: (33, 12, 10), 50: (45, 9, 12)}
    tally = [
        [
            n,
            "Joint",
            f"GWD {joint}",
            at,
            *[None] * 6,
            length,
            back,
            6.4,
            "ERW",
            "2:00",
            0.72,
            "Launcher",
            at + 2,
        ]
        for n, (joint, (at, length, back)) in enumerate(joints.items(), 1)
    ]
    for row in (*loss, dent):
        tally.append([*row, *[None] * (11 - len(row)), round(row[3] - joints[row[2]][0], 2)])
    tally += [[1, "T-Piece", 10, 3.0], [1, "Wall Thickness Up", 50, 50.0, *[None] * 8, 9.5]]
    earlier = [[*row[:8], row[4] - 5, row[4] + 2, burst_kpa(*row[4:6])] for row in loss]
    extra = ["Previous Depth (%)", "Field Verified Depth (%)", "Mod. B31G Burst Pressure (kPa)"]
    sheets = {
        "Metal Loss Listing": [[*place, *size, *extra], *earlier],
        "Pipeline Listing": [[*place, *size, *more], *sorted(tally, key=lambda row: row[3])],
        "Geometry Listing": [[*place, "Depth (% OD)", *size[1:]], [*dent[:4], 1.5, *dent[5:]]],
        "Bend Listing": [
            [*place, "Bend Angle (deg)", "Wall Thickness (mm)"],
            [1, "Bend", 30, 25.0, 15, 12.7],
        ],
        "Hardware Listing": [place, [1, "T-Piece", 10, 3.0]],
        "Marker Listing": [["Marker Name", "Distance (m)"], ["AGM 7", 30.0]],
        "WT Listing": [[*place, "Wall Thickness (mm)"], [1, "Wall Thickness Up", 50, 50.0, 9.5]],
        "Repair Listing": [[*place, *size], ["No repairs were found"]],
    }
    return workbook(path, **{name: title + rows for name, rows in sheets.items()})


def test_an_onstream_style_workbook_runs_with_no_options(tmp_path):
    path = onstream_workbook(tmp_path / "onstream.xlsx")
    result = pipeassess.run(path)
    features, summary = result.features.set_index("feature_id"), result.summary
    assert list(features.index) == ["1", "Cluster 1", "2", "3", "4", "Dent 1"]
    assert summary["verdict"] == "not_fit" and summary["data_quality"] == {}
    assert [check["name"] for check in summary["reading_checks"] if check["outcome"] == "failed"] == []
    assert "cluster_with_members" in flags(features.loc["Cluster 1"])
    assert "on_seam" in flags(features.loc["3"]) and "on_girth_weld" in flags(features.loc["4"])
    assert features.wall_mm["3"] == 6.4 and features.kind["4"] == "manufacturing"
    assert list(result.joints.start_m) == [0, 11, 23, 33, 45]
    assert summary["row_account"]["skipped_reasons"]["already read on another sheet"] == 8

    listing = read(path)
    assert listing.stated["distance_reference"].value == "centre"
    assert list(listing.column("previous_depth_ratio")[:5]) == approx([0.25, 0.25, 0.2, 0.53, 0.07])
    assert listing.column("dent_ratio")[5] == approx(0.015) and np.isnan(listing.column("depth_ratio")[5])
    assert set(listing.column("seam_deg")) == {60} and listing.column("vendor_burst_mpa")[3] == approx(
        burst_kpa(58, 220) / 1000
    )
    assert listing.markers.select(["name", "distance_m"]).to_pydict() == {
        "name": ["Launcher", "Marker AGM 7"],
        "distance_m": [-2, 30],
    }


@needs_real_listings
@pytest.mark.parametrize(
    ("name", "sheet"),
    [("line25_rosen_2001.csv", None), ("three_runs_24in.xlsx", "2007"), ("three_runs_24in_2015.csv", None),
     ("three_runs_24in_2022.csv", None)],
)  # fmt: skip
def test_real_listings_raise_no_false_alarm(name, sheet):
    listing = read(REAL / name, **({"sheet": sheet} if sheet else {}))
    assert failed(listing) == [] and listing.notes.warnings == []
    assert "weld_offsets" in [check.name for check in listing.checks if check.outcome == "passed"]
