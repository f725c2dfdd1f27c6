"""Which unused columns might hold something that the assessment needs."""

from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.contents import are_numbers
from pipeassess.readers.columns.words.header_words import header_words

# With one of these, a header names something beside the feature's own size or the pipe's own wall.
_BESIDE_THE_POINT = frozenset(
    {"other", "tolerance", "plus", "previous", "upstream", "downstream", "nearest", "to", "marker", "seam"}
    | {
        "dent",
        "cluster",
        "diameter",
        "pressure",
        "burst",
        "safe",
        "erf",
        "unit",
        "date",
        "latitude",
        "longitude",
    }
)


def subject_of(header: str) -> str | None:
    """What a header may be about: `depth`, `wall`, `text`, or `anything` if its words say nothing."""
    words = header_words(header)
    if words.ideas & _BESIDE_THE_POINT or words.ideas >= {"tool", "type"}:
        return None
    if words.is_strange:
        return "anything"
    is_depth = "depth" in words.ideas or ("loss" in words.ideas and "%" in words.units)
    if is_depth and not words.ideas & {"length", "width", "number", "type", "class"}:
        return "depth"
    if words.ideas & {"wall", "thickness", "nominal"} and not words.ideas & {
        "remaining",
        "surface",
        "position",
    }:
        return "wall"
    return (
        "text" if words.ideas & {"type", "class", "description", "comment", "name", "association"} else None
    )


def worth_a_look(layout: Layout) -> list[int]:
    return [
        index
        for index, header in layout.unused().items()
        if (subject := subject_of(header)) and not (subject == "text" and are_numbers(layout.cells(index)))
    ]
