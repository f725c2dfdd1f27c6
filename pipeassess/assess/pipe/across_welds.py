"""A feature that crosses a girth weld lies in the weaker of the two pipes."""

import numpy as np

from pipeassess.assess.criteria.defects import WEAKER, Defects, rows_of
from pipeassess.model.arrays import Floats, Ints, ranges
from pipeassess.model.inputs import PIPE_COLUMNS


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
    changed, weakened = {}, [np.zeros(0, np.int64)]
    for name in PIPE_COLUMNS:
        own, theirs = rows_of(getattr(pipe, name), rows[which]), rows_of(getattr(joint_pipe, name), joint)
        weaker = np.broadcast_to(np.abs(WEAKER[name](own, theirs) - own) > 1e-9, len(which))
        if weaker.any():
            changed[name] = np.broadcast_to(getattr(pipe, name), len(start_mm)).copy()
            WEAKER[name].at(changed[name], rows[which], theirs)
            weakened.append(rows[which[weaker]])
    return pipe.but(**changed), np.concatenate(weakened)
