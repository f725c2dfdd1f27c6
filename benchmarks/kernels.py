"""Single calculations beside other libraries. Prints its figures as JSON."""

import json
import time
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np
import openturns as ot
from pipeline_integrity.method.asme.b31g_2012 import Context
from pipeline_integrity.pipe import Pipe
from pipeline_material import PipeMaterial

from benchmarks import synthetic
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.criteria.registry import CRITERIA
from pipeassess.assess.reliability.models import Jip
from pipeassess.assess.reliability.probability import Reliability
from pipeassess.assess.strength.profiles import Traces, effective_area
from pipeassess.model.parallel import in_blocks
from pipeassess.model.settings.fields import Settings

COUNT = 1_000_000
DEFAULTS = Settings.model_validate({})
RUN = synthetic.line(COUNT)
DEFECTS = Defects(610.0, 12.7, 448.0, 531.0, 12.0, ratio=RUN.depth / 100, std=0.078, length_mm=RUN.length_mm)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(5):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return median(times), result


def modified_b31g() -> dict[str, float]:
    methods, sample = Methods(Settings.model_validate({"method": "modb31g", "flow_stress": "1.1smys"})), 5000
    ours, (burst, _) = timed(lambda: in_blocks(lambda part: methods.lowest(DEFECTS.take(part)), COUNT))
    steel = PipeMaterial("X65", 448.0)
    steel.smts = 531.0
    pipe = Pipe(1e9, 610.0, 12.7, steel, 12.0)

    def one(depth: float, length: float) -> float:
        return Context(pipe.add_metal_loss(0, length, 10, 20, depth * 12.7)).get_press_fail(is_mod=True)

    theirs, their_burst = timed(
        lambda: list(map(one, DEFECTS.ratio[:sample].tolist(), DEFECTS.length_mm[:sample].tolist()))
    )
    np.testing.assert_allclose(burst[:sample], their_burst, rtol=1e-3)
    return {"b31g_ours": ours / COUNT, "b31g_theirs": theirs / sample}


def probability() -> dict[str, float]:
    ours, _ = timed(lambda: Reliability(Jip(), DEFAULTS).burst(DEFECTS))
    capacity = (
        "2*12.7*U/(610-12.7)*(1-r)/(1-r/(1+0.09*X^1.8*(1-r)^0.14))*(1.25-0.7*Y/U+0.7*(Y/U)^2)"
        "*(1-0.1*(1-X/10)*(1-(X/10)^2)*r^0.14)*a*b-P"
    )
    # Mid-depth defects and no clamps, so that FORM has exact gradients and runs at its fastest.
    function = ot.SymbolicFunction(["X", "r", "Y", "U", "a", "b", "P"], [capacity])
    steel = [
        ot.Normal(mean, mean * cov)
        for mean, cov in ((448 / 0.92, 0.04), (531 / 0.88, 0.04), (1, 0.014), (1, 0.04))
    ]
    pressure, sample = ot.GumbelMuSigma(12.0, 0.48).getDistribution(), 100

    def form(row: int) -> float:
        inputs = ot.JointDistribution([ot.Normal(0.2 + DEFECTS.ratio[row] / 3, 0.078), *steel, pressure])
        state = ot.ParametricFunction(function, [0], [4 + DEFECTS.length_mm[row] / 88])
        event = ot.ThresholdEvent(ot.CompositeRandomVector(state, ot.RandomVector(inputs)), ot.Less(), 0.0)
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(inputs.getMean())
        analysis = ot.FORM(solver, event)
        analysis.run()
        return analysis.getResult().getEventProbability()

    theirs, _ = timed(lambda: [form(row) for row in range(sample)])
    return {"pof_ours": ours / COUNT, "pof_theirs": theirs / sample}


def profiles() -> dict[str, float]:
    count, points = 10_000, 100
    depths = np.random.default_rng(0).uniform(0, 0.6, count * points)
    traces = Traces(np.arange(count) * points, np.tile(np.arange(points) * 10.0, count), depths)
    pipe = Defects(610.0, 12.7, 448.0, 531.0, std=0.08)

    def seconds(method: str) -> float:
        return timed(lambda: effective_area(CRITERIA[method], traces, pipe, DEFAULTS))[0]

    return {"profiles": seconds("rstreng"), "patch_and_pit": seconds("dnv")}


if __name__ == "__main__":
    print(json.dumps(modified_b31g() | probability() | profiles()))
