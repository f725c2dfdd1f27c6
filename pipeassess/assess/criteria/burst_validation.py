"""Every criterion against full-scale burst tests."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.base import Criterion, unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.registry import select
from pipeassess.assess.criteria.standards.dnv_rp_f101 import across_wall
from pipeassess.model.arrays import Floats, Mask, to_numpy
from pipeassess.model.errors import InputError
from pipeassess.model.settings.fields import Settings

_DEPTH_EDGES_PCT = (40, 60, 80)
_LENGTH_EDGES_Z = (4, 20, 50)  # L^2/(Dt); the B31G equations change at 20 and 50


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


def columns_needed(settings: Settings) -> set[str]:
    """Which of smys, smts and length the tests must give."""
    if any(name.lower() == "vendor" for name in settings.method):
        raise InputError(
            "--method: vendor takes its pressures from a listing, so burst tests cannot check it."
        )
    methods = Methods(settings)
    length = {"length" for criterion in methods.selected if criterion.takes_length}
    return methods.needs() & {"smys", "smts"} | length


def compare_with_tests(tests: pa.Table, settings: Settings) -> dict[str, list[dict[str, Any]]]:
    """A row for each method and kind of defect, with all kinds first; and likewise by depth and by length."""
    kinds, names = to_numpy(tests["defect"]), to_numpy(tests["test"])
    od, wall, length = (to_numpy(tests[name]) for name in ("od_mm", "wall_mm", "length_mm"))
    everything = np.ones(len(kinds), bool)
    splits = {
        ("results", "defect"): {"all": everything} | {kind: kinds == kind for kind in kinds if kind != "all"},
        ("by_depth", "band"): _bands(100 * to_numpy(tests["depth_ratio"]), _DEPTH_EDGES_PCT),
        ("by_length", "band"): _bands(length**2 / (od * wall), _LENGTH_EDGES_Z),
    }
    found: dict[str, list[dict[str, Any]]] = {split: [] for split, _ in splits}
    for criterion in select(settings.method):
        ratios = actual_over_predicted(criterion, tests, settings)
        for (split, key), groups in splits.items():
            for label, chosen in groups.items():
                usable = chosen & np.isfinite(ratios)
                row = {
                    "method": criterion.name,
                    key: label,
                    "tests": int(chosen.sum()),
                    "predicted_zero": int((chosen & ~usable).sum()),
                }
                found[split].append(row | _statistics(ratios[usable], names[usable], int(chosen.sum())))
    return found


def _bands(values: Floats, edges: tuple[int, ...]) -> dict[str, Mask]:
    """Those that hold a test. A value on an edge is in the lower band, whatever its unit was."""
    labels = [f"{low} to {high}" for low, high in pairwise((0, *edges))] + [f"over {edges[-1]}"]
    band = np.searchsorted(edges, values - 1e-7)
    return {
        labels[number]: (band == number) & ~np.isnan(values) for number in np.unique(band[~np.isnan(values)])
    }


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
