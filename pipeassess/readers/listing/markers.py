"""Above-ground markers, from their own rows and from columns that refer to them."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, distinct, factorize, highest_by, lowest_by, to_numpy
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

# Rows that refer to one marker must agree on its place to within this.
_AGREE_M = 1.0


def find_markers(rows: Rows) -> pa.Table:
    own = rows.in_order(rows.classes == Row.MARKER)
    # With an offset beside it, the marker column names another marker than the row's own.
    own_name = pc.if_else(
        np.abs(rows["marker_offset_m"][own]) > _AGREE_M, None, rows.text("marker").take(own)
    )
    remarks = (rows.text(name).take(own) for name in ("comment", "description"))
    detail = pc.coalesce(own_name, *remarks).fill_null("").to_pylist()
    pairs = zip(rows.text("type").take(own).to_pylist(), detail, strict=True)
    names = [text if kind.casefold() in text.casefold() else f"{kind} {text}".strip() for kind, text in pairs]
    at_m = rows["distance_m"][own].tolist()
    for column, usual_sign in (("marker", -1), ("next_marker", 1)):
        for name, place in _referred_to(rows, column, usual_sign):
            gaps = np.abs(np.subtract(at_m, place))
            if not (gaps <= _AGREE_M).any():
                names.append(name)
                at_m.append(place)
            elif (same := int(np.argmin(gaps))) < len(own) and not detail[same]:
                names[same] = name
    coordinates = {
        name: np.append(rows[name][own], np.full(len(at_m) - len(own), np.nan))
        for name in ("latitude", "longitude")
    }
    table = pa.table(
        {"name": pa.array(names, pa.string()), "distance_m": np.array(at_m, float)} | coordinates
    )
    return table.sort_by("distance_m")


def _referred_to(rows: Rows, column: str, usual_sign: int) -> list[tuple[str, float]]:
    """Each named marker on whose place its rows agree, by whichever sign convention they agree most."""
    if not (rows.has(column) and rows.has(f"{column}_offset_m")):
        return []
    offset, distance = rows[f"{column}_offset_m"], rows["distance_m"]
    used = np.flatnonzero(~np.isnan(offset + distance) & to_numpy(rows.text(column).is_valid()))
    names, codes = distinct(rows.text(column).take(used))
    ways = (usual_sign * np.abs(offset[used]), offset[used], -offset[used])
    places = [distance[used] + way for way in ways]
    agreeing = [_spread(codes, place, len(names)) <= _AGREE_M for place in places]
    best = int(np.argmax([agree[codes].sum() for agree in agreeing]))
    firsts = factorize(codes)[0]
    return [(names[codes[row]], float(places[best][row])) for row in firsts if agreeing[best][codes[row]]]


def _spread(owner: Ints, values: Floats, count: int) -> Floats:
    return highest_by(owner, values, count) - lowest_by(owner, values, count)
