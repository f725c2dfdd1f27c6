"""The limits that no burst equation sees."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import only_wrapped
from pipeassess.assess.strength.caveats import caveat_flags
from pipeassess.assess.strength.geometry import Geometry, overlaps_between, screened
from pipeassess.assess.strength.grooves import wide_grooves
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.flags import Kind, Surface, flags_where

_LOWEST_DEPTH_LIMIT = 0.8


def with_other_limits(
    features: Features, methods: Methods, geometry: Geometry, strength: Strength, gouged: Mask
) -> tuple[Strength, Ints]:
    """No pressure for a groove that parts, or a depth past the limit even with no length. Also the flags."""
    listed = features.defects
    strength = _with_damage_as_metal_loss(features, methods, strength, gouged)
    at_least_limit = features.has("size_lower_bound") & (listed.ratio >= _LOWEST_DEPTH_LIMIT - 1e-7)
    unrepaired = features.metal_loss & ~features.has("under_repair")
    too_deep = strength.too_deep & ~features.has("under_repair")
    too_deep |= unrepaired & (at_least_limit | (~features.sized & methods.too_deep(listed)))
    dug_damage = ~features.metal_loss & features.has("field_depth") & ~features.has("under_repair")
    if dug_damage.any():
        too_deep |= dug_damage & methods.too_deep(listed)
    through = geometry.through(listed)
    grooves = screened(through, methods.settings)
    yielding, parted = wide_grooves(features, grooves, features.rated)
    beyond = too_deep.copy()
    beyond[parted] = True
    strength = replace(strength, too_deep=beyond, safe=np.where(beyond, 0, strength.safe))
    doubts = flags_where(
        len(features),
        beyond_depth_limit=too_deep,
        tolerance_past_limit=unrepaired & ~too_deep & methods.too_deep_with_tolerance(through),
        wide_groove=yielding,
        # A wrap's fibres run round the pipe, and carry no axial load.
        repair_not_enough=wide_grooves(
            features, grooves, features.sized & only_wrapped(features, methods.settings)
        )[0],
        surface_unknown=_may_pass_limit_together(features, methods, geometry),
        both_surfaces=geometry.facing[0],
    )
    return strength, doubts | caveat_flags(features, methods, geometry, strength)


def _with_damage_as_metal_loss(
    features: Features, methods: Methods, strength: Strength, gouged: Mask
) -> Strength:
    """A crack, a gouge or the loss in a dent fails wherever blunt metal loss of its size would."""
    damaged = ~features.metal_loss & (gouged | (features.kind == Kind.DENT) | (features.kind == Kind.CRACK))
    rows = np.flatnonzero(damaged & (features.defects.ratio > 0) & ~features.has("under_repair"))
    if not len(rows):
        return strength
    boxes, is_crack = features.defects.take(rows), features.kind[rows] == Kind.CRACK
    # A crack has a screen of its own for length, and is not sized by the tool's tolerance for metal loss.
    boxes = boxes.but(
        ratio=np.minimum(boxes.ratio, 1),
        std=np.where(is_crack, 0.0, boxes.std),
        length_mm=np.where(is_crack, np.nan, boxes.length_mm),
    )
    (its_burst, its_safe), deep = methods.lowest(boxes), methods.too_deep(boxes)
    fails = deep | (its_safe < boxes.maop_mpa)
    burst, safe, too_deep = strength.burst.copy(), strength.safe.copy(), strength.too_deep.copy()
    burst[rows[fails]], safe[rows[fails]], too_deep[rows] = its_burst[fails], its_safe[fails], deep
    return replace(strength, burst=burst, safe=safe, too_deep=too_deep)


def _may_pass_limit_together(features: Features, methods: Methods, geometry: Geometry) -> Mask:
    """Loss with no listed surface over loss that has one. Two with none may be a cluster and its pit."""
    chosen, unknown = features.counted & features.placed, features.surface == Surface.UNKNOWN
    facing = overlaps_between(features, chosen & unknown, chosen & ~unknown)
    found = np.zeros(len(features), bool)
    if len(facing[0]):
        found[facing[0]] = methods.too_deep(
            replace(geometry, facing=facing).through(features.assessed).take(facing[0])
        )
    return found
