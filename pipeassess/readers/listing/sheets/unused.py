"""Which unused columns might hold something that the assessment needs."""

import datetime as dt
import re

from pipeassess.model.text import squash
from pipeassess.readers.columns.cells.coordinates import hemisphere_columns
from pipeassess.readers.columns.column import SPARE_WALL, Layout
from pipeassess.readers.columns.contents import are_numbers
from pipeassess.readers.columns.words.header_words import header_words

# With one of these, a header names something beside the feature's own size or the pipe's own wall.
_BESIDE_THE_POINT = frozenset({
    "other", "average", "tolerance", "plus", "previous", "upstream", "downstream", "nearest", "to", "marker",
    "seam", "dent", "diameter", "pressure", "burst", "safe", "erf", "unit", "date", "latitude", "longitude",
})  # fmt: skip
_OF_THE_PIPE = frozenset({"pipe", "pressure", "maop", "smys", "grade", "diameter", "factor"})
_BESIDE_PIPE_DATA = frozenset(
    {
        "filler",
        "line",
        "joint",
        "nominal",
        "outside",
        "extent",
        "peak",
        "minimum",
        "strength",
        "type",
        "description",
    }
)
_BESIDE_A_LENGTH = frozenset(
    {"filler", "feature", "cluster", "total", "association", "axial", "loss", "peak"}
)


def subject_of(header: str) -> str | None:
    """What a header may be about: `depth`, `length`, `wall`, `pipe`, `anything` and so on."""
    words = header_words(header)
    ideas = words.ideas
    if (
        ideas & _OF_THE_PIPE
        and ideas - ({"design"} if "factor" in ideas else set()) <= _OF_THE_PIPE | _BESIDE_PIPE_DATA
    ):
        return "pipe"
    if re.fullmatch(r"(?i)(repair|sleeve)?[ _]?status", header):
        return "status"
    if squash(header) in ("classlocation", "locationclass"):
        return "class_location"
    if ideas & _BESIDE_THE_POINT or ideas >= {"tool", "type"}:
        return None
    if words.year and words.year > dt.date.today().year:
        # A forecast.
        return None
    if words.is_strange:
        return "anything"
    is_depth = "depth" in ideas or (ideas & {"loss", "peak"} and "%" in words.units)
    if is_depth and not ideas & {"length", "width", "number", "type", "class", "position", "distance"}:
        return None if ideas & {"joint", "remaining", "smys", "maop"} else "depth"
    if ideas - _BESIDE_A_LENGTH == {"length"}:
        return (
            "length"
            if all(re.match("interact|combin|group|cluster", word) for word in words.unknown)
            else None
        )
    if "cluster" in ideas:
        return None
    if ideas & {"wall", "thickness", "nominal"} and not ideas & {"remaining", "surface", "position"}:
        return "wall"
    return "text" if ideas & {"type", "class", "description", "comment", "name", "association"} else None


def worth_a_look(layout: Layout) -> list[int]:
    found = [
        index
        for index, header in layout.unused().items()
        if (subject := subject_of(header)) and not (subject == "text" and are_numbers(layout.cells(index)))
    ]
    found += [index for index in hemisphere_columns(layout) if index not in found]
    # A measured wall only fills the gaps of the nominal one, so it is otherwise unused.
    spare = layout.columns.get(SPARE_WALL)
    return [*found, spare.index] if spare and "measured" in header_words(spare.header).ideas else found
