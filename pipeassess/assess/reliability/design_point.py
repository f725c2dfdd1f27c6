"""Each variable's share of one defect's risk, from the likeliest way for it to burst."""

import numpy as np
from scipy.optimize import minimize

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.reliability.integral import LEAK_DEPTH
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.model.arrays import Floats


def risk_shares(reliability: Reliability, defect: Defects) -> dict[str, float]:
    """Squared direction cosines at the design point, without truncation. Empty if no search converges."""
    model = reliability.model
    names = ["depth", *model.variables]
    family = tuple(map(float, model.family(defect)))
    margin, ratio, std = float(reliability.margin(defect)), float(defect.ratio), float(defect.std)

    def reserve(z: Floats) -> float:
        values = {name: model.variables[name].at(value) for name, value in zip(names[1:], z[1:], strict=True)}
        depth = np.clip(ratio + std * z[0], 0, LEAK_DEPTH)
        capacity = np.exp(margin) * model.share(
            family, depth, defect.length_mm / defect.shell_mm, values.get("diameter", 1.0)
        )
        for group in model.factors:
            capacity = capacity * model.factor(family, {name: values[name] for name in group})
        return float(capacity - values["pressure"])

    lowest, deepest = (min(-ratio / std, 0), max((LEAK_DEPTH - ratio) / std, 0)) if std else (0.0, 0.0)
    bounds = [(lowest, deepest), *[(-15.0, 15.0)] * (len(names) - 1)]
    points = []
    # A short deep pit has two design points, so the search also starts from the deepest it can be.
    for depth_start in (0.0, min(deepest, 15.0)):
        start = np.append(depth_start, np.zeros(len(names) - 1))
        found = minimize(
            lambda z: z @ z,
            start,
            jac=lambda z: 2 * z,
            bounds=bounds,
            constraints={"type": "eq", "fun": reserve},
        )
        if found.success and found.fun > 1e-12:
            points.append(found)
    if not points:
        return {}
    nearest = min(points, key=lambda point: point.fun)
    return dict(
        sorted(zip(names, (nearest.x**2 / nearest.fun).tolist(), strict=True), key=lambda item: -item[1])
    )
