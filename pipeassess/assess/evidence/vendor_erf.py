"""The vendor's ERF against ours. It is only ever a check, never an input."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.criteria.base import Criterion, unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.registry import select
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats, or_else
from pipeassess.model.findings import findings
from pipeassess.model.notes import Notes
from pipeassess.model.parallel import in_blocks
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import squash

_AGREEMENT = 0.02
_USUAL_METHODS = ("modb31g", "b31g", "dnv-b", "dnv")


def _named_in(header: str) -> tuple[str, ...]:
    name = squash(header)
    if "mod" in name or "085" in name:
        return ("modb31g",)
    return ("b31g", "modb31g") if "b31g" in name else ("dnv-b", "dnv") if "dnv" in name else ()


def erf_findings(features: Features, settings: Settings, notes: Notes) -> pa.Table:
    listing = features.listing
    rows = np.flatnonzero(features.sized & (listing.column("vendor_erf") > 0))
    named = (settings.vendor_method,) if settings.vendor_method else _named_in(listing.erf_header)
    candidates = select(named or _USUAL_METHODS, "vendor_method")
    nothing = findings("erf_disagrees", [], [], "")
    if not len(rows):
        return nothing
    stated = listing.stated.get("maop")
    defects, theirs = features.defects.take(rows), listing.column("vendor_erf")[rows]
    maop = or_else(listing.column("maop_mpa")[rows], stated.value if stated else defects.maop_mpa)
    defects = defects.but(maop_mpa=maop, axial_mpa=0.0, bending_mpa=0.0)

    def erf(criterion: Criterion, these: Defects) -> Floats:
        return these.maop_mpa / np.maximum(criterion.pressures(these, settings, unrecorded)[1], 1e-9)

    sample = slice(None, None, len(rows) // 2000 + 1)
    misfits = [
        float(np.median(np.abs(erf(one, defects.take(sample)) / theirs[sample] - 1))) for one in candidates
    ]
    misfit, criterion = min(
        zip(np.nan_to_num(misfits, nan=np.inf), candidates, strict=True), key=lambda pair: pair[0]
    )
    if not named and misfit > _AGREEMENT:
        notes.warn(
            "The vendor's ERF fits no usual method at this MAOP and design factor, "
            "so it is not checked; --vendor-method names one."
        )
        return nothing
    if len(candidates) > 1:
        notes.assume(f"The vendor's ERF is checked against {criterion.name}, which fits it best.")
    ours = in_blocks(lambda part: [erf(criterion, defects.take(part))], len(rows))[0]
    differs = np.abs(ours / theirs - 1) > _AGREEMENT

    def text(values: Floats) -> Any:
        return pa.array(np.round(values[differs], 3)).cast(pa.string())

    detail = pc.binary_join_element_wise("vendor ", text(theirs), f", {criterion.name} ", text(ours), "")
    return findings(
        "erf_disagrees",
        listing.column("source_row")[rows[differs]],
        listing.column("distance_m")[rows[differs]],
        detail,
    )
