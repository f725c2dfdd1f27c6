"""Latitudes and longitudes. All data is synthetic; 50°06'36" is 50 + 6/60 + 36/3600 = 50.11 degrees."""

import csv
import io

import pytest
from pytest import approx

from tests.readers.test_vendors import failed, read


@pytest.fixture
def listing_at(save):
    def write(headers, *places):
        text = io.StringIO()
        csv.writer(text).writerows(
            [
                ["Distance [m]", "Depth [%]", "Length [mm]", *headers],
                *([at, 20, 30, *place] for at, place in enumerate(places)),
            ]
        )
        return read(save(text.getvalue()))

    return write


def places(listing):
    return listing.anomalies.to_pandas()[["latitude", "longitude"]].to_numpy().ravel().tolist()


@pytest.mark.parametrize(
    ("headers", "sign"),
    [
        (("Latitude (S)", "Longitude [deg W]"), -1), (("Lat S", "Long W"), -1),
        (("Latitude [°S]", "Longitude [°W]"), -1), (("LAT_SOUTH", "LON_WEST"), -1),
        (("GPS Latitude (degrees south)", "West longitude (WGS84)"), -1),
        (("Latitude - S", "Longitude - W"), -1), (("Latitude (N)", "Longitude [deg E]"), 1),
        (("Latitude (N/S)", "Longitude (E/W)"), 1), (("Latitude (south negative)", "Longitude (-W)"), 1),
        (("Latitude (D M S)", "Longitude (WGS 84)"), 1),
    ],
    ids=str,
)  # fmt: skip
def test_a_hemisphere_in_the_header(listing_at, headers, sign):
    assert places(listing_at(headers, (50.11, 70.5))) == approx([sign * 50.11, sign * 70.5])
    assert places(listing_at(headers, (-50.11, -70.5))) == approx([-50.11, -70.5])


@pytest.mark.parametrize(
    "headers", [("Latitude", "Longitude"), ("Lat (S)", "Long (W)"), ("Lat DMS", "Lon DMS")]
)
@pytest.mark.parametrize(
    ("latitude", "longitude", "sign"),
    [
        ("50.11 S", "114.5 W", -1), ("S50,11", "W114,5", -1), ("50.11° N", "114.5° East", 1),
        ("50°06'36\"S", "114°30'00\"W", -1), ("50 06 36.0 N", "114-30-00E", 1),
        ("S 50° 6.6'", "W 114° 30'", -1), ("-50:06:36", "-114°30'", -1), ("50d06m36s N", "114d30m00sE", 1),
    ],
)  # fmt: skip
def test_a_hemisphere_or_minutes_in_the_cell(listing_at, headers, latitude, longitude, sign):
    listing = listing_at(headers, (latitude, longitude))
    assert places(listing) == approx([sign * 50.11, sign * 114.5]) and not listing.notes.warnings


@pytest.mark.parametrize("latitude", ["50.11 W", "50°66'00\"N", "-50.11 N", "see survey"])
def test_a_coordinate_that_cannot_be_read_is_named(listing_at, latitude):
    listing = listing_at(("Latitude", "Longitude"), (latitude, 114.5))
    (warning,) = listing.notes.warnings
    assert "could not be read" in warning and f"'{latitude}' on row 2" in warning and not failed(listing)
    assert "could be read" in next(check.detail for check in listing.checks if check.name == "coordinates")


@pytest.mark.parametrize(("sides", "sign"), [(("S", "W"), -1), (("N", "E"), 1), (("x", "y"), 1)])
def test_a_hemisphere_in_the_next_column(listing_at, sides, sign):
    listing = listing_at(("Latitude", "N/S", "Longitude", "E/W"), (50.11, sides[0], 3.5, sides[1]))
    assert places(listing) == approx([sign * 50.11, sign * 3.5])
    assert not failed(listing)
