"""The limits that no burst equation sees, and flags that say what a pressure rests on."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.standards.dnv_rp_f101 import CALIBRATED_STD
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.grooves import parts, wide_grooves
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.flags import flags_where
from pipeassess.model.quantities.grades import HIGHEST_TESTED_SMYS_MPA

_LOWEST_DEPTH_LIMIT = 0.8


def with_other_limits(
    features: Features, methods: Methods, geometry: Geometry, strength: Strength
) -> tuple[Strength, Ints]:
    """No pressure for a groove that parts, or a depth past the limit even with no length. Also the flags."""
    listed = features.defects
    at_least_limit = features.has("size_lower_bound") & (listed.ratio >= _LOWEST_DEPTH_LIMIT - 1e-7)
    unrepaired = features.metal_loss & ~features.has("under_repair")
    too_deep = unrepaired & (
        strength.too_deep | at_least_limit | (~features.sized & methods.too_deep(listed))
    )
    through = geometry.through(listed)
    allowance = through.tolerance if methods.settings.add_tolerance else 0.0
    yielding, parted = wide_grooves(features, through.but(ratio=np.minimum(through.ratio + allowance, 1)))
    beyond = too_deep.copy()
    beyond[parted] = True
    strength = replace(strength, too_deep=beyond, safe=np.where(beyond, 0, strength.safe))
    doubts = flags_where(
        len(features),
        beyond_depth_limit=too_deep,
        tolerance_past_limit=unrepaired & ~too_deep & methods.too_deep_with_tolerance(through),
        wide_groove=yielding,
        both_surfaces=geometry.facing[0],
    )
    return strength, doubts | _caveats(features, methods, geometry, strength)


def _caveats(features: Features, methods: Methods, geometry: Geometry, strength: Strength) -> Ints:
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
