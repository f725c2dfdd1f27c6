"""The pipe data that the rows of a joint share."""

from dataclasses import replace

import numpy as np

from pipeassess.model.arrays import Floats, Mask, last_marked, lowest_by, or_else, pick
from pipeassess.model.flags import flags_where
from pipeassess.model.inputs import PIPE_COLUMNS
from pipeassess.readers.columns.comments import where_text
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.listing.joints import Joints
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import WEAKER_IF_LARGER, Rows
from pipeassess.readers.listing.sheets.sheet import UNREADABLE_WALL


def share_pipe_data(
    rows: Rows, joints: Joints, wall_setting_mm: float | None
) -> tuple[Rows, dict[str, Floats]]:
    """The rows with their gaps filled where the listing allows, and each joint's weakest values."""
    shared = {
        name: _filled(rows, joints, name) for name in filter(rows.has, (*PIPE_COLUMNS, "design_factor"))
    }
    flags = rows.flags
    if "wall_mm" in shared and (unreadable := shared["wall_mm"] == UNREADABLE_WALL).any():
        nearby = np.fmin(_thinner_neighbour(shared["wall_mm"], joints), wall_setting_mm or np.nan)
        shared["wall_mm"] = np.where(unreadable, nearby, shared["wall_mm"])
        flags = flags | flags_where(len(rows), wall_unreadable=unreadable)
    of_joints = {name: _weakest(joints, rows.is_data, values, name) for name, values in shared.items()}
    if rows.has("seam_deg"):
        # Each joint has its own seam, so none is carried across a weld.
        of_joints["seam_deg"] = or_else(
            rows["seam_deg"][joints.opening_row], _weakest(joints, rows.is_data, rows["seam_deg"], "seam_deg")
        )
        shared["seam_deg"] = or_else(rows["seam_deg"], pick(of_joints["seam_deg"], joints.of_row))
    return replace(rows, flags=flags, numbers=rows.numbers | shared), of_joints


def _sign(name: str) -> float:
    """The weaker value is the larger diameter or pressure, and the smaller wall or strength."""
    return -1.0 if name in WEAKER_IF_LARGER else 1.0


def _weakest(joints: Joints, chosen: Mask, values: Floats, name: str) -> Floats:
    sign = _sign(name)
    rows = np.flatnonzero(chosen & (joints.of_row >= 0))
    found = sign * lowest_by(joints.of_row[rows], sign * values[rows], len(joints.start_m))
    return np.where(np.isinf(found), np.nan, found)


def _filled(rows: Rows, joints: Joints, name: str) -> Floats:
    """A valve's row may give the valve's wall, and a tap's row the diameter of its branch."""
    values = rows[name]
    if not (np.isnan(values) & rows.is_data).any():
        return values
    stating = (rows.classes > Row.WELD) & ~np.isnan(values)
    stating[joints.opening_row] = False
    fittings = np.flatnonzero(stating)
    types = rows.text("type").take(fittings)
    branch, on_line = (fittings[where_text(types, WORDS["fittings"][key])] for key in ("branch", "on_line"))
    on_line = np.setdiff1d(on_line, branch)
    of_pipe = values.copy()
    of_pipe[branch] = of_pipe[on_line] = np.nan
    carried = _carried(rows, joints, of_pipe, name)
    # Features may lie in a bend or a tee, so its value counts where it is the weaker.
    weaker = on_line[_sign(name) * (values[on_line] - carried[on_line]) < 0]
    of_pipe[weaker] = values[weaker]
    return _carried(rows, joints, of_pipe, name) if len(weaker) else carried


def _carried(rows: Rows, joints: Joints, values: Floats, name: str) -> Floats:
    order = joints.order
    # What a weld or fitting row states holds until the next such row says otherwise.
    source = last_marked(~rows.is_anomaly[order] & ~np.isnan(values[order]))
    carried, same_joint = np.full(len(values), np.nan), np.zeros(len(values), bool)
    carried[order] = pick(values[order], source)
    same_joint[order] = (source >= 0) & (joints.of_row[order[source]] == joints.of_row[order])
    # What an anomaly row states says nothing beyond its own joint.
    of_neighbours = pick(_weakest(joints, rows.is_anomaly & joints.listed, values, name), joints.of_row)
    return or_else(values, np.where(same_joint, carried, or_else(of_neighbours, carried)))


def _thinner_neighbour(wall_mm: Floats, joints: Joints) -> Floats:
    either_side = np.full((2, len(wall_mm)), np.nan)
    for side, order in zip(either_side, (joints.order, joints.order[::-1]), strict=True):
        side[order] = pick(wall_mm[order], last_marked(wall_mm[order] > 0))
    return np.fmin(*either_side)
