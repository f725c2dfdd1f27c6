"""What a column's first cells say that it holds, to confirm or stand in for its header."""

import re
from collections.abc import Callable

from pipeassess.model.text import squash
from pipeassess.readers.columns.words.type_words import ANOMALY_TAGS, SURFACE_OF, tags_in
from pipeassess.readers.columns.words.vocabulary import BLANKS, fields_of

_NUMBER = re.compile(r"[<>≤≥~±+\-−' ]*[.,]?\d[\d.,:+' \u00a0eE-]*\D{0,8}")
_TYPE_FIELDS = ("type", "identification")


def first_cells(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows if index < len(row) and row[index].casefold() not in BLANKS]


def _mostly(cells: list[str], test: Callable[[str], object], share: float = 0.5) -> bool:
    return sum(bool(test(cell)) for cell in cells) > share * len(cells)


def are_numbers(cells: list[str]) -> bool:
    return _mostly(cells, _NUMBER.fullmatch)


def are_types(cells: list[str]) -> bool:
    """Words of a type column, and not remarks that only mention one."""

    def is_type(cell: str) -> bool:
        tags = tags_in(cell)
        return bool(tags - {"unknown", "start", "end", "seam"}) and ("unknown" not in tags or len(cell) < 20)

    return _mostly(cells, is_type) and any(
        tags_in(cell) & ANOMALY_TAGS or tags_in(cell) == {"weld"} for cell in cells
    )


def are_surfaces(cells: list[str]) -> bool:
    return _mostly(cells, lambda cell: SURFACE_OF.get(squash(cell)) in ("internal", "external", "midwall"))


def are_answers(cells: list[str]) -> bool:
    return _mostly(cells, lambda cell: SURFACE_OF.get(squash(cell)) in ("yes", "no"))


def contradict(field: str, cells: list[str], by_words: bool) -> bool:
    """Whether the cells show that a listing's column is not the field. An exact header needs less proof."""
    if not cells:
        return False
    if field == "feature_id":
        return not any(re.search(r"\d", cell) for cell in cells) and are_types(cells)
    if field in _TYPE_FIELDS:
        # Numbers that repeat may be type codes, for [types] to explain.
        serial = are_numbers(cells) and len(set(cells)) == len(cells) > 2
        return serial or (by_words and field == "identification" and not are_types(cells))
    if not by_words or field in ("latitude", "longitude"):
        return False
    if field == "surface":
        return not are_surfaces(cells)
    if field in ("association", "cluster"):
        return are_answers(cells) and not are_numbers(cells)
    if field in ("at_seam", "at_girth_weld", "at_dent", "internal"):
        return not are_answers(cells)
    return "units" in fields_of("listing")[field] and not are_numbers(cells)
