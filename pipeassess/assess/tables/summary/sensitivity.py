"""How far the answer rests on the sizing allowance, and on values that were assumed."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.decision.digs import count_digs
from pipeassess.assess.decision.status import pressure_status
from pipeassess.assess.line import Line
from pipeassess.model.arrays import or_else
from pipeassess.model.flags import Status
from pipeassess.model.settings.setting_types import SAFETY_CLASSES

_LOOKED_AT = 500


def sizing_record(line: Line) -> dict[str, Any] | None:
    """The digs needed now with and without the allowance, where it causes a quarter of the failures."""
    features, failing = line.features, line.decision.status <= Status.REPAIR
    by_sizing = failing & features.has("sizing_governs")
    if not by_sizing.any() or by_sizing.sum() < failing.sum() / 4:
        return None
    column = features.listing.column
    erf = or_else(features.maop_mpa / np.maximum(column("vendor_safe_mpa"), 1e-9), column("vendor_erf"))
    # Vendors leave their figures empty past the depth limit.
    by_vendor = features.rated & ((erf > 1) | (features.reported.ratio > 0.8 + 1e-7))
    return {
        "basis": features.sizing_basis,
        "digs_with_allowance": int((line.decision.status[line.decision.digs.worst] <= Status.REPAIR).sum()),
        "digs_at_reported_depth": len(np.unique(line.decision.digs.of_feature[failing & ~by_sizing])),
        "digs_by_vendor": None if np.isnan(erf).all() else count_digs(features, by_vendor),
    }


def decisive_assumptions(line: Line) -> list[str]:
    """The defaults for which another usual value would turn the verdict, tried on the weakest defects."""
    features, strength, methods, settings = line.features, line.strength, line.methods, line.settings
    margin = np.nan_to_num(strength.safe / features.maop_mpa, nan=np.inf)
    rows = (
        np.argpartition(margin, min(_LOOKED_AT, len(margin)) - 1)[:_LOOKED_AT]
        if len(margin)
        else np.zeros(0, int)
    )
    rows = rows[features.rated[rows]]
    alone = [line.geometry.shaped(features.assessed).take(rows), line.joints.hidden]
    weakest = [*alone, strength.combination.take(np.isin(strength.in_combination, rows))]

    def fails(shapes: list[Defects], using: Methods = methods, scale: float = 1.0, **changes: Any) -> bool:
        tried = (one.but(std=one.std * scale, **changes) for one in shapes)
        return any(
            np.any(pressure_status(*using.lowest(one), False, one.maop_mpa) <= Status.REPAIR) for one in tried
        )

    now = fails(weakest)
    if now != (line.conclusion.verdict == "not_fit"):
        return []
    tolerant = Methods(settings.model_copy(update={"add_tolerance": True}))
    tried = {}
    if features.origins["safety_class"] == ["default"]:
        other = "low" if now else "high"
        tried[f"Safety class normal; with --safety-class {other}"] = fails(
            weakest, safety_class=SAFETY_CLASSES.index(other)
        )
    if features.origins["design_factor"] == ["default"]:
        factor = 0.8 if now else 0.6
        tried[f"Design factor 0.72; with --design-factor {factor}"] = fails(weakest, design_factor=factor)
    if features.sizing_basis.endswith("(default)"):
        other, basis = "half" if now else "twice", features.sizing_basis.removesuffix(" (default)")
        tried[f"Sizing to {basis}; with {other} that --depth-tolerance"] = fails(
            weakest, scale=0.5 if now else 2
        )
    if not settings.add_tolerance:
        tried["No allowance for sizing; with --add-tolerance"] = fails(weakest, tolerant)
    if "interaction" not in settings.given:
        tried["DNV's interaction rule; with --interaction none"] = fails(alone)
    outcome = "no metal loss would fail" if now else "the line would not be fit"
    return [f"{text} {outcome}." for text, then in tried.items() if then != now]
