"""Does the dig plan catch the pits that will fail? Simulated pairs of runs, whose true growth is known.

    python -m benchmarks.growth_study [PITS] [SEEDS]

A pit truly fails if the same method, given the true depths at the horizon, calls for its repair.
"""

import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import pipeassess
from benchmarks import synthetic

YEARS_BETWEEN = 5
DATES = {"previous_date": "2020-01-01", "inspection_date": "2025-01-01"}
_DEVIATIONS_IN_TOLERANCE = 1.2816


@dataclass(frozen=True)
class Mix:
    """Depths are per cent of the wall, and rates are that each year."""

    quiet_rate: float = 0.2  # the mean of an exponential distribution
    active_joints: float = 0.04
    active_rate: float = 3.0
    lone_pits: float = 0.01  # these grow at 4.5 to 8
    tolerance: float = 10.0
    reported_from: float = 0.0
    in_colonies: float = 0.0


MIXES = {
    "active joints and lone pits": Mix(),
    "lone pits only": Mix(active_joints=0),
    "active joints only": Mix(active_joints=0.08, active_rate=4, lone_pits=0),
    "growth everywhere": Mix(quiet_rate=1.2, active_joints=0, lone_pits=0),
    "half in colonies": Mix(in_colonies=0.5),
    "none reported below 10 %": Mix(reported_from=10),
    "a tool of ±5 %": Mix(tolerance=5),
    "a tool of ±15 %": Mix(tolerance=15),
    "no growth": Mix(quiet_rate=0, active_joints=0, lone_pits=0),
}


@dataclass(frozen=True)
class Score:
    failing: int = 0
    caught: int = 0
    dug: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(self.failing + other.failing, self.caught + other.caught, self.dug + other.dug)

    def __str__(self) -> str:
        if self.failing < 20:
            return f"{self.dug} dug, {self.failing} fail"
        return f"{self.caught / self.failing:.0%} of {self.failing}, {self.dug / self.failing:.1f}x"


def simulate(mix: Mix, count: int, seed: int) -> tuple[synthetic.Run, synthetic.Run, synthetic.Run, Any]:
    """What the two runs report, the truth at the later one, and the true rates."""
    rng = np.random.default_rng([seed, 1])
    truth = synthetic.line(count, seed, in_colonies=mix.in_colonies)
    active = (rng.random(len(truth.welds_m) + 1) < mix.active_joints)[
        np.searchsorted(truth.welds_m, truth.at_m)
    ]
    rate = np.where(
        active, mix.active_rate * rng.gamma(16, 1 / 16, count), rng.exponential(mix.quiet_rate, count)
    )
    rate = np.where(rng.random(count) < mix.lone_pits, rng.uniform(4.5, 8, count), rate)
    now = replace(truth, depth=np.minimum(truth.depth + rate * YEARS_BETWEEN, 99))

    def reported(run: synthetic.Run, drift: float, turn_deg: float) -> synthetic.Run:
        error = rng.normal(0, mix.tolerance / _DEVIATIONS_IN_TOLERANCE, count)
        seen = replace(
            run,
            welds_m=run.welds_m * drift + rng.normal(0, 0.015, len(run.welds_m)),
            at_m=run.at_m * drift + rng.normal(0, 0.015, count),
            angle=(run.angle + turn_deg + rng.normal(0, 4, count)) % 360,
            depth=np.clip(run.depth + error, 1, 99),
            length_mm=run.length_mm * rng.lognormal(0, 0.1, count),
        )
        return seen.only(seen.depth >= mix.reported_from)

    return reported(truth, 1.003, 15), reported(now, 1, 0), now, rate


def score(mix: Mix, count: int, seed: int, method: str, horizon: int, basis: str = "estimated") -> Score:
    earlier, later, truth, rate = simulate(mix, count, seed)
    options = {"method": method, "smts": "531MPa", "depth_tolerance": f"{mix.tolerance}%"}
    at_horizon = replace(truth, depth=np.minimum(truth.depth + rate * horizon, 99))
    then = pipeassess.run(synthetic.listing(at_horizon), **options).features
    failing = set(then.feature_id[then.status.isin(["immediate", "repair"])])
    with tempfile.TemporaryDirectory() as folder:
        previous = synthetic.write(synthetic.listing(earlier), Path(folder) / "earlier.csv")
        plan = pipeassess.run(
            synthetic.listing(later),
            previous=previous,
            horizon=horizon,
            growth_basis=basis,
            **options | DATES,
        ).features
    dug = set(plan.feature_id[plan.dig_rank.notna()])
    return Score(len(failing), len(failing & dug), len(dug))


def main(count: int = 20_000, seeds: int = 3) -> None:
    plans = [(method, horizon, "estimated") for horizon in (5, 10) for method in ("modb31g", "dnv")]
    plans.append(("modb31g", 5, "measured"))
    print(f"{seeds} lines of {count:,} pits: the share of failing pits that are dug, and dug over failing.\n")
    print("| Mix |", " | ".join(f"{m}, {h} years" + f", {b}" * (b == "measured") for m, h, b in plans), "|")
    print("|---" * (len(plans) + 1) + "|")
    for name, mix in MIXES.items():
        totals = (sum((score(mix, count, seed, *plan) for seed in range(seeds)), Score()) for plan in plans)
        print(f"| {name} |", " | ".join(map(str, totals)), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
