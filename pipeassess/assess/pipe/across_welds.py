"""A feature that crosses a girth weld lies in the weaker of the two pipes."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import WEAKER, Defects, rows_of
from pipeassess.model.arrays import Floats, Ints, ranges


def joints_touched(joint_start_m: Floats, start_mm: Floats, end_mm: Floats) -> tuple[Ints, Ints, Ints]:
    """The rows that cross the start of a joint, with the first and last joint of each."""
    first = np.maximum(np.searchsorted(joint_start_m, start_mm / 1000 + 1e-6) - 1, 0)
    rows = np.flatnonzero(end_mm / 1000 - 1e-6 > np.append(joint_start_m, np.inf)[first + 1])
    return rows, first[rows], np.searchsorted(joint_start_m, end_mm[rows] / 1000 - 1e-6) - 1


def weakest_touched(
    pipe: Defects, joint_pipe: Defects, joint_start_m: Floats, start_mm: Floats, end_mm: Floats
) -> tuple[Defects, Ints]:
    """Each feature's pipe, and the rows that a neighbouring joint weakened."""
    rows, first, last = joints_touched(joint_start_m, start_mm, end_mm)
    which, joint = ranges(first, last + 1)
    own = pipe.take(rows)

    def weakest(name: str, of_own: Any, of_joints: Any) -> Floats:
        found = np.broadcast_to(of_own, len(rows)).astype(float)
        WEAKER[name].at(found, which, rows_of(of_joints, joint))
        return found

    found = {
        name: weakest(name, getattr(own, name), getattr(joint_pipe, name))
        for name in ("od_mm", "wall_mm", "maop_mpa")
    }
    # Thick pipe of a lower grade is no weaker for that, so strengths are compared as wall x strength.
    for name in ("smys_mpa", "smts_mpa"):
        force = weakest(
            name, getattr(own, name) * own.wall_mm, getattr(joint_pipe, name) * joint_pipe.wall_mm
        )
        found[name] = force / found["wall_mm"]
    changed, weakened = {}, np.zeros(len(rows), bool)
    for name, values in found.items():
        if (differs := np.abs(values - getattr(own, name)) > 1e-9).any():
            changed[name] = np.broadcast_to(getattr(pipe, name), len(start_mm)).copy()
            changed[name][rows[differs]] = values[differs]
            weakened |= differs
    return pipe.but(**changed), rows[weakened]
