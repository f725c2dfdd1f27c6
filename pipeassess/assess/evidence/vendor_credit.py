"""What the `vendor` method takes from the listing."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.base import unrecorded
from pipeassess.assess.criteria.standards.asme_b31g import modified
from pipeassess.assess.features.feature import Features
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings

_ROUNDING = 1.02


def with_vendor_credit(features: Features, settings: Settings, notes: Notes) -> Features:
    theirs, defects = features.listing.column("vendor_area_burst_mpa"), features.assessed
    if features.sized.any() and not (theirs > 0).any():
        raise InputError(
            "--method vendor needs the vendor's effective-area burst pressures, and the listing has none."
        )
    box, intact = (modified(one, settings, unrecorded)[0] for one in (defects, defects.but(ratio=0.0)))
    # Above the intact pipe's, a pressure belongs to other pipe data than these.
    usable = (theirs > 0) & (theirs <= _ROUNDING * intact) & (box > 0)
    credit = np.where(usable, theirs / np.where(usable, box, 1), 1.0)
    notes.assume(
        "The vendor's effective-area pressures are taken as listed, and its clusters stand for interaction."
    )
    features = replace(features, defects=features.defects.but(vendor_credit=credit))
    return features.flagged(no_vendor_pressure=features.sized & ~usable)
