"""The line on the ground: the listed coordinates that can be believed, and the places between them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Mask, changes, to_numpy, turn_between

_EARTH_RADIUS_M = 6_371_000
# How far the straight way between two points may exceed the odometer's.
_ODOMETER_ERROR, _POSITION_ERROR_M = 0.1, 50.0
_SAME_PLACE_M = 1e-6
_MOST_VERTICES = 50_000
DECIMALS = 7  # of a degree: about a centimetre


class Places(NamedTuple):
    """NaN where the route does not reach. `between_m` is NaN unless the place is interpolated."""

    latitude: Floats
    longitude: Floats
    between_m: Floats


@dataclass(frozen=True)
class Route:
    """Points in order of distance."""

    distance_m: Floats
    latitude: Floats
    longitude: Floats

    def __len__(self) -> int:
        return len(self.distance_m)

    def take(self, chosen: Mask | slice) -> "Route":
        return Route(self.distance_m[chosen], self.latitude[chosen], self.longitude[chosen])

    def jumps(self, step: int = 1) -> Mask:
        """For each point and the one `step` later: are they farther apart than the pipe between is long?"""
        north, east = np.radians(self.latitude), np.radians(self.longitude)
        haversine = (
            np.sin((north[step:] - north[:-step]) / 2) ** 2
            + np.cos(north[step:]) * np.cos(north[:-step]) * np.sin((east[step:] - east[:-step]) / 2) ** 2
        )
        ground_m = 2 * _EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
        pipe_m = self.distance_m[step:] - self.distance_m[:-step]
        return ground_m > pipe_m * (1 + _ODOMETER_ERROR) + _POSITION_ERROR_M

    def strays(self) -> Mask:
        """Single points that disagree with their neighbours, where those agree with each other."""
        if len(self) < 3:
            return np.zeros(len(self), bool)
        near, far = self.jumps(), self.jumps(2)
        first, last = near[0] & far[0] & ~near[1], near[-1] & far[-1] & ~near[-2]
        return np.concatenate([[first], near[:-1] & near[1:] & ~far, [last]])

    def stalls_m(self) -> Floats:
        """Where one position is repeated along much pipe, as when it was copied down or coarsely rounded."""
        first = np.flatnonzero(changes(self.latitude) | changes(self.longitude))
        start_m, end_m = self.distance_m[first], self.distance_m[np.append(first[1:], len(self)) - 1]
        return start_m[end_m - start_m > _POSITION_ERROR_M]

    def places(self, at_m: Floats) -> Places:
        """Straight between the points on either side; never beyond the ends, nor across a jump."""
        after = np.minimum(np.searchsorted(self.distance_m, at_m - _SAME_PLACE_M), len(self) - 1)
        listed = np.isclose(self.distance_m[after], at_m, rtol=0, atol=2 * _SAME_PLACE_M)
        before = np.maximum(after - 1, 0)
        inside = (self.distance_m[before] < at_m) & (at_m < self.distance_m[after])
        inside &= ~listed & ~np.append(self.jumps(), False)[before]
        between_m = np.where(inside, self.distance_m[after] - self.distance_m[before], np.nan)
        back = np.where(listed, 0, (self.distance_m[after] - at_m) / between_m)
        latitude = self.latitude[after] + back * (self.latitude[before] - self.latitude[after])
        longitude = self.longitude[after] + back * turn_between(self.longitude[before], self.longitude[after])
        return Places(latitude, turn_between(longitude, 0), between_m)

    def lines(self) -> list[list[list[float]]]:
        """[longitude, latitude] along each stretch, cut at jumps and, as RFC 7946 asks, at 180 degrees."""
        spacing_m = np.ptp(self.distance_m) / _MOST_VERTICES if len(self) > _MOST_VERTICES else _SAME_PLACE_M
        lines = []
        for low, high in pairwise([0, *(np.flatnonzero(self.jumps()) + 1), len(self)]):
            part = self.take(slice(low, high))
            kept = changes(part.distance_m // spacing_m)
            kept[-1] = True
            lines += _cut_at_180(
                np.column_stack([part.longitude, part.latitude])[kept].round(DECIMALS).tolist()
            )
        return [line for line in lines if len(line) > 1]


def _cut_at_180(points: list[list[float]]) -> list[list[list[float]]]:
    lines = [points[:1]]
    for (east, north), point in pairwise(points):
        if abs(point[0] - east) > 180:
            edge, turn = (180.0 if east > 0 else -180.0), float(turn_between(point[0], east))
            crossing = round(north + (point[1] - north) * ((edge - east) / turn if turn else 0), DECIMALS)
            lines[-1].append([edge, crossing])
            lines.append([[-edge, crossing]])
        lines[-1].append(point)
    return lines


def on_earth(latitude: Floats, longitude: Floats) -> Mask:
    """Listings put 0, 0 where they have no position."""
    return (np.abs(latitude) <= 90) & (np.abs(longitude) <= 180) & ((latitude != 0) | (longitude != 0))


def find_route(points: pa.Table) -> tuple[Route, Floats]:
    """The route, and the distances of the points that were stated but cannot be right."""
    distance_m, latitude, longitude = (to_numpy(column) for column in points.columns)
    stated = ~np.isnan(distance_m) & ((np.nan_to_num(latitude) != 0) | (np.nan_to_num(longitude) != 0))
    possible = on_earth(latitude, longitude)
    rows = np.flatnonzero(stated & possible)
    rows = rows[np.argsort(distance_m[rows], kind="stable")]
    rows = rows[changes(distance_m[rows]) | changes(latitude[rows]) | changes(longitude[rows])]
    route = Route(distance_m[rows], latitude[rows], longitude[rows])
    strays = route.strays()
    return route.take(~strays), np.sort(np.append(distance_m[stated & ~possible], route.distance_m[strays]))
