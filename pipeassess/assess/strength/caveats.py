"""Flags that say what a pressure rests on, and where a method is outside its range."""

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.standards.dnv_rp_f101 import CALIBRATED_STD
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.grooves import parts
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.flags import flags_where
from pipeassess.model.quantities.grades import HIGHEST_TESTED_SMYS_MPA


def caveat_flags(features: Features, methods: Methods, geometry: Geometry, strength: Strength) -> Ints:
    defects, sized = features.assessed, features.sized
    marks = {
        "grade_above_x80": sized & (defects.smys_mpa > HIGHEST_TESTED_SMYS_MPA),
        "interacting": strength.in_combination,
    }
    if any(criterion.takes_sizing for criterion in methods.selected):
        marks["sizing_beyond_calibration"] = sized & (defects.std > CALIBRATED_STD)
    if methods.settings.add_tolerance or any(criterion.takes_sizing for criterion in methods.governing):
        marks["sizing_governs"] = _passes_as_reported(features, methods, geometry, strength)
    blind = not all(criterion.takes_loads for criterion in methods.governing)
    marks["load_ignored"] = sized & (defects.loaded if blind else methods.ignores_tension(defects))
    if methods.uses("rstreng"):
        marks["no_profile"] = sized & ~features.has("profile")
    if outside := [c.outside_range(defects) for c in methods.selected if c.outside_range]:
        marks["outside_method_range"] = np.any(outside, axis=0)
    return flags_where(len(features), **marks)


def _passes_as_reported(features: Features, methods: Methods, geometry: Geometry, strength: Strength) -> Mask:
    failing, combined = np.flatnonzero(strength.safe < features.maop_mpa), strength.in_combination
    reported = geometry.shaped(features.assessed).take(failing).but(std=0.0)
    exact = np.full(len(features), np.nan)
    exact[failing] = (
        methods.lowest(reported)[1] * ~parts(reported) * ~features.has("size_lower_bound")[failing]
    )
    exact[combined] = np.minimum(exact[combined], methods.lowest(strength.combination.but(std=0.0))[1])
    return exact >= features.maop_mpa
