"""Every criterion against full-scale burst tests."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.base import Criterion, unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.registry import select
from pipeassess.assess.criteria.standards.dnv_rp_f101 import across_wall
from pipeassess.model.arrays import Floats, to_numpy
from pipeassess.model.settings.fields import Settings


def predicted(criterion: Criterion, tests: pa.Table, settings: Settings) -> Floats:
    od, wall, smys, smts, ratio, length = (
        to_numpy(tests[name])
        for name in ("od_mm", "wall_mm", "smys_mpa", "smts_mpa", "depth_ratio", "length_mm")
    )
    return criterion.pressures(
        Defects(od, wall, smys, smts, ratio=ratio, length_mm=length), across_wall(settings), unrecorded
    )[0]


def actual_over_predicted(criterion: Criterion, tests: pa.Table, settings: Settings) -> Floats:
    """Infinite where the method predicts no strength at all."""
    with np.errstate(divide="ignore"):
        return to_numpy(tests["burst_mpa"]) / predicted(criterion, tests, settings)


def compare_with_tests(tests: pa.Table, settings: Settings) -> list[dict[str, Any]]:
    """One row for each method and kind of defect, with all kinds first."""
    kinds, names = to_numpy(tests["defect"]), to_numpy(tests["test"])
    rows = []
    for criterion in select(settings.method):
        ratios = actual_over_predicted(criterion, tests, settings)
        for kind in ("all", *dict.fromkeys(kinds)):
            chosen = (kinds == kind) | (kind == "all")
            usable = chosen & np.isfinite(ratios)
            row = {
                "method": criterion.name,
                "defect": kind,
                "tests": int(chosen.sum()),
                "predicted_zero": int((chosen & ~usable).sum()),
            }
            rows.append(row | _statistics(ratios[usable], names[usable], int(chosen.sum())))
    return rows


def _statistics(ratios: Floats, names: Any, test_count: int) -> dict[str, Any]:
    if not len(ratios):
        return dict.fromkeys(("mean", "median", "cov", "over_predicted_share", "worst", "worst_test"))
    return {
        "mean": float(ratios.mean()),
        "median": float(np.median(ratios)),
        "cov": float(ratios.std(ddof=1) / ratios.mean()) if len(ratios) > 1 else None,
        "over_predicted_share": int((ratios < 1).sum()) / test_count,
        "worst": float(ratios.min()),
        "worst_test": str(names[ratios.argmin()]),
    }
