"""The anomaly rows of a listing: their kind, sizes, surface and what their comments say."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, or_else, to_numpy
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Kind, Surface, no_flags, set_flag
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few, squash, words
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.depths import read_depths
from pipeassess.readers.columns.sheets import DEPTH_FIELDS
from pipeassess.readers.columns.values import matches
from pipeassess.readers.columns.vocabulary import BLANKS, WORDS
from pipeassess.readers.listing.classification import RowTypes
from pipeassess.readers.listing.row_types import Row

_KIND_OF_ROW = np.array(
    [Kind.CORROSION, Kind.CORROSION, Kind.MANUFACTURING, Kind.DENT, Kind.CRACK, Kind.OTHER, Kind.OTHER],
    np.int8,
)


def read_anomalies(
    body: Body, types: RowTypes, wall_mm: Floats, settings: Settings, notes: Notes
) -> dict[str, Any]:
    rows = np.flatnonzero(types.classes < Row.WELD)
    classes, type_text = types.classes[rows], types.text.take(rows)
    kind, flags = _KIND_OF_ROW[classes], no_flags(len(rows))
    metal_loss = kind <= Kind.MANUFACTURING
    if metal_loss.any():
        _require_size_columns(body)
    set_flag(flags, "unknown_type", classes == Row.UNKNOWN_ANOMALY)
    set_flag(flags, "not_metal_loss", ~metal_loss & (classes != Row.UNKNOWN_ANOMALY))
    comment = body.text("comment" if body.layout.has("comment") else "description").take(rows)
    _read_remarks(body, rows, type_text, kind, flags)

    ratio, depth_mm = read_depths(body, types.classes <= Row.MANUFACTURING, settings.depth_unit, notes)
    if not body.layout.has("depth", "depth_absolute"):
        depth_mm = or_else(wall_mm, settings.wall_mm or np.nan) - body.quantity("remaining_wall")
    for name in filter(body.layout.has, ("depth", "depth_absolute", "length")):
        set_flag(flags, "size_upper_bound", body.numbers(name).bound[rows] < 0)
        set_flag(flags, "size_lower_bound", body.numbers(name).bound[rows] > 0)
    ratio, depth_mm = ratio[rows], depth_mm[rows]
    # In a shared column, a dent's depth is a share of the diameter.
    is_dent = kind == Kind.DENT
    dent_ratio = optional_quantity(body, "dent_depth", notes)[rows]
    dent_mm = optional_quantity(body, "dent_depth_absolute", notes)[rows]
    own_column = ~np.isnan(dent_ratio) | ~np.isnan(dent_mm)
    is_wall_depth = metal_loss | (is_dent & own_column)
    set_flag(flags, "overlaps_dent", metal_loss & ((dent_ratio > 0) | (dent_mm > 0)))
    source_row = body.rows[rows]
    return {
        "feature_id": pc.coalesce(body.text("feature_id").take(rows), pa.array(source_row).cast(pa.string())),
        "source_row": source_row,
        "type": type_text,
        "comment": comment,
        "kind": kind,
        "surface": _surfaces(body, rows, type_text, settings, notes),
        "is_cluster": (classes == Row.CLUSTER) | _where_text(type_text, r"cluster|\bmiac\b") & metal_loss,
        "flags": flags,
        "depth_ratio": np.where(is_wall_depth, ratio, np.nan),
        "depth_mm": np.where(is_wall_depth, depth_mm, np.nan),
        "dent_ratio": np.where(is_dent & ~own_column, ratio, dent_ratio),
        "dent_mm": np.where(is_dent & ~own_column, depth_mm, dent_mm),
        "length_mm": body.quantity("length")[rows],
        "width_mm": body.quantity("width")[rows],
        "tolerance_ratio": _tolerance_ratio(body, notes)[rows],
        "tolerance_mm": np.abs(optional_quantity(body, "tolerance_absolute", notes)[rows]),
        "vendor_erf": body.numbers("erf").values[rows],
    }


def optional_quantity(body: Body, name: str, notes: Notes) -> Floats:
    """A column that the assessment can do without, or will ask for by another route."""
    if not body.lacks_unit(name):
        return body.quantity(name)
    column = body.layout.columns[name]
    notes.warn(
        f"Column '{column.header}' has no unit and is not used; "
        f'--column "{column.field}={column.header} [UNIT]" gives one.'
    )
    return np.full(len(body), np.nan)


def _tolerance_ratio(body: Body, notes: Notes) -> Floats:
    ratio = np.abs(optional_quantity(body, "tolerance", notes))
    stated = body.numbers("tolerance").bare() & (ratio > 0)
    # No tool sizes to 1 % of the wall, so such a column holds fractions; this is also the safer reading.
    if stated.any() and ratio[stated].max() < 0.01:
        notes.assume(f"Column '{body.layout.columns['tolerance'].header}' is read as fractions of the wall.")
        return np.where(stated, ratio * 100, ratio)
    return ratio


def _require_size_columns(body: Body) -> None:
    for name, fields in (("depth", DEPTH_FIELDS), ("length", ("length",))):
        if not body.layout.has(*fields):
            unused = first_few((f"'{header}'" for header in body.layout.unused_headers()), 10) or "none"
            raise InputError(
                f"{body.label} lists metal loss but no {name} column was recognised (unused columns: "
                f"{unused}). "
                f'Name it with --column "{name}=HEADER".'
            )


def _where_text(column: pa.Array, pattern: str) -> Mask:
    encoded = column.fill_null("").dictionary_encode()
    return matches(encoded.dictionary, pattern)[to_numpy(encoded.indices)]


def _read_remarks(body: Body, rows: Ints, type_text: pa.Array, kind: Ints, flags: Ints) -> None:
    patterns = WORDS["comments"]
    remarks = {
        name: body.raw(name).take(rows) for name in ("description", "comment") if body.layout.has(name)
    }
    metal_loss = kind <= Kind.MANUFACTURING
    for column in (type_text, *remarks.values()):
        encoded = column.fill_null("").dictionary_encode()
        texts, codes = (
            pc.replace_substring_regex(encoded.dictionary, "(?i)" + patterns["denial"], ""),
            to_numpy(encoded.indices),
        )
        for flag in ("on_weld", "comment_names_damage", "nonstructural_repair"):
            found = matches(texts, patterns[flag])
            if found.any():
                set_flag(flags, flag, found[codes] & (metal_loss | (flag == "nonstructural_repair")))
    set_flag(flags, "on_weld", metal_loss & _where_text(type_text, r"weld|seam"))
    set_flag(flags, "manufacturing", kind == Kind.MANUFACTURING)


def _surfaces(body: Body, rows: Ints, type_text: pa.Array, settings: Settings, notes: Notes) -> Ints:
    spellings = {squash(word): name for name, entries in WORDS["surfaces"].items() for word in entries}
    spellings |= {squash(word): name for word, name in settings.surfaces.items()}
    surface = np.zeros(len(rows), np.int8)
    for field in filter(body.layout.has, ("internal", "surface")):
        answers = {"yes": "internal", "no": "external"} if field == "internal" else {"yes": "", "no": ""}
        texts, codes = distinct(body.raw(field).take(rows))
        names = [answers.get(name, name) for name in (spellings.get(squash(text), "") for text in texts)]
        found = np.array([Surface[name.upper() or "UNKNOWN"] for name in names], np.int8)[codes]
        surface = np.where(found > 0, found, surface)
        strange = [
            t for t, name in zip(texts, names, strict=True) if not name and t.strip().casefold() not in BLANKS
        ]
        if strange:
            notes.warn(
                f"Surface {first_few(map(repr, strange))} is not recognised; "
                "name it under [surfaces] in pipeline.toml."
            )
    texts, codes = distinct(type_text)
    sides = [_side_named_in(text) for text in texts]
    return np.where(surface > 0, surface, np.array(sides, np.int8)[codes])


def _side_named_in(text: str) -> Surface:
    plain = words(text).replace("non int", "ext").replace("external", "ext").replace("internal", "int")
    found = set(plain.split()) & {"int", "ext"}
    return Surface.INTERNAL if found == {"int"} else Surface.EXTERNAL if found == {"ext"} else Surface.UNKNOWN
