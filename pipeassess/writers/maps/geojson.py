"""map.geojson, to RFC 7946. Colours use the simplestyle keys that web maps read."""

import json
from pathlib import Path
from typing import Any

from pipeassess.writers.common.templates import STATUS_COLOURS
from pipeassess.writers.maps.content import ROUTE_COLOUR, Map


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates} if coordinates else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def write_geojson(path: Path, content: Map) -> None:
    route = {"layer": "route", "name": content.title, "stroke": ROUTE_COLOUR}
    features = [_feature("LineString", line, route) for line in content.route]
    for layer, pins in content.layers.items():
        for pin in pins:
            colour = STATUS_COLOURS.get(pin.values.get("status", ""), ROUTE_COLOUR)
            properties = {"layer": layer, "name": pin.name, **pin.values, "marker-color": colour}
            features.append(_feature("Point", pin.point, properties))
    collection = {"type": "FeatureCollection", "name": content.title, "features": features}
    path.write_bytes(json.dumps(collection, allow_nan=False).encode() + b"\n")
