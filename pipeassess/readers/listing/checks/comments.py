"""Damage that is named only in the comment of a row that is no anomaly."""

from collections.abc import Iterator

import numpy as np

from pipeassess.model.arrays import distinct
from pipeassess.model.checks import Check
from pipeassess.model.text import first_few
from pipeassess.readers.columns.column import SECOND_COMMENT
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.listing.remarks import names_damage
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

# A comment may only point to damage that has a row of its own this near.
_SAME_DAMAGE_M = 1.0


def check_comments(rows: Rows) -> Iterator[Check]:
    """A marker's comment describes the land, and a repair's the damage that it covers."""
    chosen = np.flatnonzero(np.isin(rows.classes, (Row.WELD, Row.FITTING, Row.UNRECOGNISED)))
    named = np.zeros(len(chosen), bool)
    for name in filter(rows.has, ("type", "description", "comment", SECOND_COMMENT)):
        named |= names_damage(rows.text(name).take(chosen))
    chosen = chosen[named]
    if not len(chosen):
        return
    types, codes = distinct(rows.text("type").take(chosen))
    is_repair = np.array([bool(tags_in(text) & {"repair", "recoat"}) for text in types], bool)[codes]
    listed, at = (
        np.sort(rows["distance_m"][rows.is_anomaly & ~rows.is_metal_loss]),
        rows["distance_m"][chosen],
    )
    has_own_row = np.searchsorted(listed, at - _SAME_DAMAGE_M) < np.searchsorted(listed, at + _SAME_DAMAGE_M)
    if len(doubtful := chosen[~is_repair & ~has_own_row]):
        yield Check(
            "unlisted_damage",
            "failed",
            f"A dent, crack or other damage is named on row {first_few(rows.source_row[doubtful], 3)}, "
            "which is not listed as an anomaly and so is not assessed.",
            "Give the damage a row of its own, or give --ignore unlisted_damage.",
        )
