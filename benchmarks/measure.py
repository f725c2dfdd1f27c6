"""Timing whole processes. This module stays light, since a child's peak memory starts from its parent's."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

DATA = Path(__file__).parent / "data"
Command = list[str | Path]


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    rounds: tuple[float, ...] = ()

    def over(self, other: "Cost") -> float:
        """The median of the ratios in each round, which a slow spell of the machine hardly moves."""
        return median(ours / theirs for ours, theirs in zip(self.rounds, other.rounds, strict=True))


def once(command: Command) -> Cost:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"Failed: {command}")
    return Cost(
        time.perf_counter() - start, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    )


def side_by_side(*commands: Command, repeats: int = 5) -> list[Cost]:
    """The commands in turn, several times: each one's median time and greatest memory."""
    rounds = [[once(command) for command in commands] for _ in range(repeats)]
    return [
        Cost(
            median(c.seconds for c in costs), max(c.gigabytes for c in costs), tuple(c.seconds for c in costs)
        )
        for costs in zip(*rounds, strict=True)
    ]
