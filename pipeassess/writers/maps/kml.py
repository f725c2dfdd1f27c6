"""map.kml, to OGC KML 2.2."""

import html
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from pipeassess.writers.common.templates import STATUS_COLOURS
from pipeassess.writers.maps.content import ROUTE_COLOUR, Map, Pin

_FOLDERS = {"dig": "Digs", "review": "For review", "marker": "Markers"}
# A viewer multiplies the icon by the style's colour, so only a white one shows that colour.
_WHITE_ICON = "https://maps.google.com/mapfiles/kml/paddle/wht-blank.png"


def _add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    """Nested elements, such as `Point/coordinates`. The innermost takes the text and attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text, parent.attrib = text, attributes
    return parent


def _colour(rgb: str) -> str:
    """KML's order is alpha, blue, green, red."""
    return f"ff{rgb[5:7]}{rgb[3:5]}{rgb[1:3]}".lower()


def _coordinates(points: list[list[float]]) -> str:
    return " ".join(f"{longitude:.7f},{latitude:.7f}" for longitude, latitude in points)


def _add_styles(document: Element) -> None:
    line = _add(_add(document, "Style", id="route"), "LineStyle")
    _add(line, "color", _colour(ROUTE_COLOUR))
    _add(line, "width", "3")
    for name, colour in (STATUS_COLOURS | {"marker": ROUTE_COLOUR}).items():
        style = _add(document, "Style", id=name)
        icon = _add(style, "IconStyle")
        _add(icon, "color", _colour(colour))
        _add(icon, "scale", "0.6" if name == "marker" else "1")
        _add(icon, "Icon/href", _WHITE_ICON)
        _add(icon, "hotSpot", x="0.5", y="0", xunits="fraction", yunits="fraction")
        # Balloons are HTML, so they show only the description, which is escaped for it.
        _add(style, "BalloonStyle/text", "$[description]")


def _add_pin(folder: Element, pin: Pin) -> None:
    placemark = _add(folder, "Placemark")
    _add(placemark, "name", pin.name.replace("<", "‹").replace(">", "›"))
    _add(placemark, "description", "<br/>".join(map(html.escape, [pin.name, *pin.facts])))
    _add(placemark, "styleUrl", f"#{pin.values.get('status', 'marker')}")
    data = _add(placemark, "ExtendedData")
    for name, value in pin.values.items():
        if value is not None:
            _add(_add(data, "Data", name=name), "value", str(value))
    if pin.point:
        _add(placemark, "Point/coordinates", _coordinates([pin.point]))


def write_kml(path: Path, content: Map) -> None:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(root, "Document")
    _add(document, "name", content.title)
    _add_styles(document)
    for line in content.route:
        placemark = _add(document, "Placemark")
        _add(placemark, "name", "Route")
        _add(placemark, "styleUrl", "#route")
        geometry = _add(placemark, "LineString")
        _add(geometry, "tessellate", "1")
        _add(geometry, "coordinates", _coordinates(line))
    for layer, pins in content.layers.items():
        folder = _add(document, "Folder")
        _add(folder, "name", _FOLDERS[layer])
        for pin in pins:
            _add_pin(folder, pin)
    indent(root, " ")
    ElementTree(root).write(path, encoding="UTF-8", xml_declaration=True)
