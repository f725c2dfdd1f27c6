"""Metal loss as a rule set's own method rates it."""

from typing import NamedTuple

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.geometry import Geometry, find_geometry
from pipeassess.assess.strength.pressures import find_strength, peak_depths
from pipeassess.model.arrays import Floats
from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import Settings


class Rating(NamedTuple):
    method: str
    burst_mpa: Floats  # with its neighbours
    deepest: Defects  # each feature's peak, with any loss on the other surface


def rate(method: str | None, features: Features, geometry: Geometry, settings: Settings) -> Rating:
    """With no method named, by the run's own."""
    own = settings
    if method:
        given = settings.given | {"method": (method, "rules")}
        own = settings.model_copy(update={"method": (method,), "given": given})
        if settings.method == ("vendor",):  # which leaves interaction to the vendor
            geometry = find_geometry(features, geometry.profiled, own)
    methods = Methods(own)
    for key in sorted(methods.needs() & {"smys", "smts"}):
        if np.any(np.isnan(getattr(features.defects, f"{key}_mpa"))):
            raise InputError(f"The rules judge by {method}, which needs the steel: give --grade or --{key}.")
    names = ", ".join(criterion.name for criterion in methods.governing)
    return Rating(
        "modb31g" if names == "rstreng" and not geometry.profiled else names,
        find_strength(methods, features.assessed, geometry, methods.governing).burst,
        geometry.through(peak_depths(methods, features.defects, geometry)),
    )
