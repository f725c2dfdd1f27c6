"""The maps of synthetic lines, read back by geojson-pydantic and fastkml."""

import json
import random

import pytest
from fastkml import KML, Placemark, Style
from fastkml.utils import find_all
from geojson_pydantic import FeatureCollection
from pytest import approx

from tests.support import LISTING, assess

HEADER = "id,log dist. [m],event,o'clock,depth [%],length [mm],width [mm],latitude,longitude,comment"
# Due north for 100 m, then due east for 100 m.
WELDS = [",0,weld,,,,,50,4", ",100,weld,,,,,50.0009,4", ",200,weld,,,,,50.0009,4.0014"]
ON_A_GRID = f"{HEADER}\na,1,metal loss,6:00,90,30,30,5540000,430000\n"


def pit(name, distance_m, place=",", depth=90):
    return f"{name},{distance_m},metal loss,6:00,{depth},30,30,{place}"


@pytest.fixture
def draw(save, tmp_path):
    def run(*rows, **options):
        rows = sorted(rows, key=lambda row: float(row.split(",")[1] or 1e9))
        listing = save("\n".join([HEADER, *rows, ""]))
        return assess(listing, **{"out": tmp_path / "out", "format": "csv,geojson,kml"} | options)

    return run


@pytest.fixture
def read(tmp_path):
    def layer(name):
        found = FeatureCollection.model_validate_json((tmp_path / "out" / "map.geojson").read_bytes())
        return [feature for feature in found.features if feature.properties["layer"] == name]

    return layer


def point(feature):
    return feature.geometry and tuple(feature.geometry.coordinates)


def map_warnings(result):
    return [text for text in result.summary["warnings"] if text.startswith(("Map:", "No map"))]


def test_both_maps_hold_the_route_the_digs_and_the_review_items(draw, read, tmp_path):
    result = draw(
        *WELDS,
        pit("deep", 25),
        pit("shallow", 50, depth=10),
        "dent,150,crack,3:00,,50,5,50.00091,4.0007",
        ",175,AGM,,,,,,",
    )
    (route,), (dig,), (review,), (marker,) = map(read, ("route", "dig", "review", "marker"))
    assert [tuple(at) for at in route.geometry.coordinates] == [
        (4, 50), (4, 50.0009), (4.0007, 50.00091), (4.0014, 50.0009),
    ]  # fmt: skip
    assert point(dig) == approx((4, 50.000225), abs=1e-7) and point(review) == (4.0007, 50.00091)
    assert point(marker) == approx((4.00105, 50.000905), abs=1e-7)
    assert dig.properties["position"] == "interpolated" and dig.properties["interpolated_over_m"] == 100
    assert review.properties["position"] == "listed" and review.properties["feature_id"] == "dent"
    assert dig.properties["status"] == result.dig_list.status[0] != review.properties["status"]
    assert dig.properties["marker-color"] != review.properties["marker-color"]
    assert map_warnings(result) == [] and {"map.geojson", "map.kml"} <= set(result.summary["files"])

    # This also checks the file against the OGC's schema.
    kml = KML.parse(tmp_path / "out" / "map.kml", validate=True)
    marks = {mark.name: mark for mark in find_all(kml, of_type=Placemark)}
    styles = {f"#{style.id}": style.styles[0].color for style in find_all(kml, of_type=Style)}
    assert list(marks["Route"].geometry.coords) == [tuple(at) for at in route.geometry.coordinates]
    for feature in (dig, review, marker):
        mark, colour = marks[feature.properties["name"]], feature.properties["marker-color"]
        assert mark.geometry.coords[0] == point(feature)
        assert bytes.fromhex(styles[mark.style_url.url])[:0:-1] == bytes.fromhex(colour[1:])
        assert f"Position: {feature.properties['position']}" in mark.description


def test_places_match_a_plain_interpolation(draw, read):
    chance = random.Random(1)
    welds = [(0.0, -33.0, 151.0)]
    for _ in range(30):
        steps = (chance.uniform(11, 13), chance.uniform(-7e-5, 7e-5), chance.uniform(-7e-5, 7e-5))
        welds.append(tuple(round(value + step, 7) for value, step in zip(welds[-1], steps, strict=True)))
    known = [weld for number, weld in enumerate(welds) if number in (0, 30) or chance.random() < 0.5]
    cracks = [round(chance.uniform(1, welds[-1][0] - 1), 2) for _ in range(40)]
    draw(
        *(f",{weld[0]},weld,,,,," + (f"{weld[1]},{weld[2]}" if weld in known else ",") for weld in welds),
        *(f"c{number},{at},crack,3:00,,50,5,," for number, at in enumerate(cracks)),
    )
    assert len(read("review")) == len(cracks)
    for item in read("review"):
        at = item.properties["distance_m"]
        before, after = max(w for w in known if w[0] < at), min(w for w in known if w[0] > at)
        share = (at - before[0]) / (after[0] - before[0])
        assert point(item) == approx([before[i] + share * (after[i] - before[i]) for i in (2, 1)], abs=1e-7)


def test_nothing_is_placed_beyond_the_coordinates(draw, read):
    result = draw(*WELDS, ",300,weld,,,,,0,0", pit("beyond", 250), pit("nowhere", ""), pit("own", "", "50,4"))
    places = {
        dig.properties["worst_feature_id"]: (point(dig), dig.properties["position"]) for dig in read("dig")
    }
    assert places == {"beyond": (None, "unknown"), "nowhere": (None, "unknown"), "own": ((4, 50), "listed")}
    (warning,) = map_warnings(result)
    assert "no place for" in warning


@pytest.mark.parametrize("wrong", ["51.00045,4", "4,50.00045", "50.00045,-4", "500.00045,4", "50.00045,"])
@pytest.mark.parametrize("at_m", [-20, 50, 220])
def test_one_wrong_coordinate_does_not_move_a_dig(draw, read, wrong, at_m):
    result = draw(*WELDS, f",{at_m},weld,,,,,{wrong}", pit("deep", 25))
    assert point(read("dig")[0]) == approx((4, 50.000225), abs=1e-7)
    if wrong.startswith("500"):  # the reader has already left it out
        assert result.summary["data_quality"]["impossible_coordinates"] == 1
    else:
        (warning,) = map_warnings(result)
        assert f"far off the route at 1 point ({at_m}.00 m)" in warning


def test_the_route_is_broken_where_the_coordinates_jump(draw, read):
    result = draw(*WELDS, ",300,weld,,,,,51,4", ",400,weld,,,,,51.0009,4", pit("between", 250))
    assert len(read("route")) == 2 and point(read("dig")[0]) is None
    assert "farther than the odometer after 200.00 m" in map_warnings(result)[0]


def test_coordinates_that_stand_still_draw_a_warning(draw):
    assert not map_warnings(draw(*WELDS, ",212,weld,,,,,50.0009,4.0014", pit("deep", 205)))
    result = draw(*WELDS, ",300,weld,,,,,50.0009,4.0014", pit("deep", 250))
    assert "stand still while the odometer runs on after 200.00 m" in map_warnings(result)[0]


def test_a_line_across_the_antimeridian(draw, read):
    draw(",0,weld,,,,,-17,179.9996", ",100,weld,,,,,-17.0002,-179.9996", pit("deep", 75))
    assert [[tuple(at) for at in part.geometry.coordinates] for part in read("route")] == [
        [(179.9996, -17), (180, -17.0001)],
        [(-180, -17.0001), (-179.9996, -17.0002)],
    ]
    assert point(read("dig")[0]) == approx((-179.9998, -17.00015), abs=1e-7)


def test_one_point_is_a_map_without_a_route(draw, read):
    draw(pit("deep", 25, "50,4"), units="us")
    (dig,) = read("dig")
    assert read("route") == [] and point(dig) == (4, 50)
    assert dig.properties["start_ft"] == approx(25 / 0.3048, abs=1e-3)


@pytest.mark.parametrize(
    ("listing", "cause"),
    [
        (LISTING, "gives no usable latitude and longitude"),
        (ON_A_GRID, "not a latitude and a longitude in degrees"),
        (
            ON_A_GRID.replace("latitude,longitude", "northing [m],easting [m]"),
            "eastings and northings",
        ),
    ],
    ids=["none", "impossible", "grid"],
)
def test_without_coordinates_the_summary_says_why_and_no_old_map_stays(draw, save, tmp_path, listing, cause):
    out = tmp_path / "out"
    draw(*WELDS, pit("deep", 25))
    assess(save(listing), out=out, format="csv,geojson,kml")
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    assert any(text.startswith("No map") and cause in text for text in summary["warnings"])
    assert not list(out.glob("map.*")) and "map.kml" not in summary["files"]
    assert map_warnings(assess(save(listing), out=out, format="csv")) == []


def test_hostile_text_stays_text(draw, read, tmp_path):
    hostile = "<img src=x onerror=alert(1)>]]>&"
    draw(*WELDS, f"{hostile},150,crack,3:00,,50,5,,,bell\x07", format="kml,geojson")
    assert read("review")[0].properties["feature_id"] == hostile
    marks = find_all(KML.parse(tmp_path / "out" / "map.kml"), of_type=Placemark)
    (mark,) = (mark for mark in marks if mark.name != "Route")
    assert "&lt;img" in mark.description and "<img" not in mark.description + mark.name


def test_features_a_millimetre_apart_each_keep_their_own_place(draw, read):
    rows = [f"c{n},{(16000 + n) / 1000},crack,3:00,,50,5,50.{n:07},4" for n in range(40)]
    draw(*rows)
    assert {item.properties["feature_id"]: point(item) for item in read("review")} == {
        f"c{n}": (4, float(f"50.{n:07}")) for n in range(40)
    }
