"""The sizes and surface that a sheet gives for each row."""

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints, Mask, distinct
from pipeassess.model.errors import InputError
from pipeassess.model.flags import Surface, no_flags, set_flag
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few, squash, words
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.cells.depths import read_depths
from pipeassess.readers.columns.damage_columns import affirms
from pipeassess.readers.columns.sheets import missing_sizes, naming_advice
from pipeassess.readers.columns.words.type_words import SURFACE_OF, tags_in
from pipeassess.readers.columns.words.vocabulary import BLANKS
from pipeassess.readers.listing.sheets.row_types import Row


def read_sizes(body: Body, classes: Ints, settings: Settings, notes: Notes) -> dict[str, Floats]:
    layout, metal_loss = body.layout, classes <= Row.MANUFACTURING
    if metal_loss.any():
        _require_size_columns(body)
    sizes = {f"{name}_mm": body.quantity(name) for name in filter(layout.has, ("length", "width"))}
    if layout.has("width") and layout.columns["width"].dimension == "angle":
        sizes["width_deg"] = sizes.pop("width_mm")
    sizes |= optional_quantities(body, notes, dent_ratio="dent_depth", dent_mm="dent_depth_absolute")
    if layout.has("depth", "depth_absolute"):
        of_wall = metal_loss if metal_loss.any() else classes == Row.CRACK
        sizes |= _depths(read_depths(body, of_wall, settings.depth_unit, notes), classes, sizes)
    elif layout.has("remaining_wall") and layout.columns["remaining_wall"].dimension == "percent":
        left = body.quantity("remaining_wall")
        sizes["depth_ratio"] = 1 - _unless_fractions(body, "remaining_wall", left, notes)
    elif layout.has("remaining_wall"):
        sizes["remaining_mm"] = body.quantity("remaining_wall")
    if layout.has("depth", "depth_absolute") and layout.has("remaining_wall"):
        sizes |= _listed_remaining(body, notes)
    sizes |= optional_quantities(
        body,
        notes,
        tolerance_ratio="tolerance",
        tolerance_mm="tolerance_absolute",
        previous_depth_ratio="previous_depth",
        previous_depth_mm="previous_depth_absolute",
    )
    for name, field in (("tolerance_ratio", "tolerance"), ("previous_depth_ratio", "previous_depth")):
        if name in sizes:
            sizes[name] = _unless_fractions(body, field, np.abs(sizes[name]), notes)
    return sizes


def _listed_remaining(body: Body, notes: Notes) -> dict[str, Floats]:
    """A remaining wall beside the depth is only compared with it."""
    if body.lacks_unit("remaining_wall"):
        return {}
    left = body.quantity("remaining_wall")
    if body.layout.columns["remaining_wall"].dimension == "percent":
        return {"listed_remaining_ratio": _unless_fractions(body, "remaining_wall", left, notes)}
    return {"listed_remaining_mm": left}


def _depths(depths: tuple[Floats, Floats], classes: Ints, sizes: dict[str, Floats]) -> dict[str, Floats]:
    """In a column that dents share with metal loss, a dent's depth is a share of the diameter."""
    shared = classes == Row.DENT
    for name in sizes.keys() & {"dent_ratio", "dent_mm"}:
        shared &= np.isnan(sizes[name])
    found = {}
    for form, values in zip(("ratio", "mm"), depths, strict=True):
        if np.isnan(values).all():
            continue
        found[f"depth_{form}"] = np.where(shared, np.nan, values)
        if shared.any():
            found[f"dent_{form}"] = np.where(shared, values, sizes.get(f"dent_{form}", np.nan))
    return found


def optional_quantities(body: Body, notes: Notes, **fields: str) -> dict[str, Floats]:
    """Columns that the assessment can do without, or will ask for by another route."""
    found = {}
    for name, field in fields.items():
        if body.lacks_unit(field):
            column = body.layout.columns[field]
            notes.warn(
                f"Column '{column.header}' has no unit and is not used; "
                f'--column "{column.field}={column.header} [UNIT]" gives one.'
            )
        elif body.layout.has(field):
            found[name] = body.quantity(field)
    return found


def _unless_fractions(body: Body, field: str, ratio: Floats, notes: Notes) -> Floats:
    stated = body.numbers(field).bare() & (ratio > 0)
    # No tool sizes to 1 % of the wall, so such a column holds fractions.
    if stated.any() and ratio[stated].max() <= 0.01:
        notes.assume(f"Column '{body.layout.columns[field].header}' is read as fractions of the wall.")
        return np.where(stated, ratio * 100, ratio)
    return ratio


def _require_size_columns(body: Body) -> None:
    if missing := missing_sizes(body.layout):
        unused = first_few((f"'{header}'" for header in body.layout.unused_headers()), 10) or "none"
        raise InputError(
            f"{body.label} lists metal loss but no {' or '.join(missing)} column was recognised "
            f"(unused columns: {unused}). {naming_advice(body.layout, missing)}"
        )


def bound_flags(body: Body) -> Ints:
    flags = no_flags(len(body))
    for name in filter(
        body.layout.has, ("depth", "depth_absolute", "length", "dent_depth", "dent_depth_absolute")
    ):
        set_flag(flags, "size_upper_bound", body.numbers(name).bound < 0)
        set_flag(flags, "size_lower_bound", body.numbers(name).bound > 0)
    return flags


def damage_flags(body: Body, metal_loss: Mask) -> Ints:
    flags = no_flags(len(body))
    for name, column in body.layout.columns.items():
        if column.field == "at_damage":
            texts, codes = distinct(body.text(name))
            flag = "overlaps_dent" if "dent" in tags_in(column.header) else "comment_names_damage"
            set_flag(flags, flag, metal_loss & np.array(list(map(affirms, texts)), bool)[codes])
    return flags


def read_surfaces(body: Body, anomalies: Mask, type_text: pa.Array, settings: Settings, notes: Notes) -> Ints:
    spellings = SURFACE_OF | {squash(word): name for word, name in settings.surfaces.items()}
    texts, codes = distinct(type_text)
    surface = np.array([_side_named_in(text) for text in texts], np.int8)[codes]
    for field in filter(body.layout.has, ("internal", "surface")):
        answers = {"yes": "internal", "no": "external"} if field == "internal" else {"yes": "", "no": ""}
        texts, codes = distinct(body.raw(field))
        names = [answers.get(name, name) for name in (spellings.get(squash(text), "") for text in texts)]
        found = np.array([Surface[name.upper() or "UNKNOWN"] for name in names], np.int8)[codes]
        surface = np.where(found > 0, found, surface)
        strange = [
            repr(texts[code])
            for code in np.unique(codes[anomalies & (found == 0)])
            if not names[code] and texts[code].strip().casefold() not in BLANKS
        ]
        if strange:
            notes.warn(
                f"Surface {first_few(strange)} is not recognised; name it under [surfaces] in pipeline.toml."
            )
    return surface


def _side_named_in(text: str) -> Surface:
    plain = words(text).replace("non int", "ext").replace("external", "ext").replace("internal", "int")
    found = {{"iml": "int", "eml": "ext"}.get(word, word) for word in plain.split()} & {"int", "ext"}
    return Surface.INTERNAL if found == {"int"} else Surface.EXTERNAL if found == {"ext"} else Surface.UNKNOWN
