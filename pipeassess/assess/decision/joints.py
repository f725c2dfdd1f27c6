"""Each joint's safe pressure and probability of failure, from what was found and what may hide."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import status_today
from pipeassess.assess.features.repairs import cover, zones_of
from pipeassess.assess.line import Line
from pipeassess.assess.reliability.detection import expected_missed, hidden_defects
from pipeassess.assess.reliability.probability import either, from_hazard, hazard
from pipeassess.assess.reliability.risk import MissedPopulation, joint_probabilities
from pipeassess.model.arrays import Floats, Ints, labels, lowest_by, or_else, ranges, table_of
from pipeassess.model.flags import REVIEW_FLAGS, Kind, Status, has_flag

_USUAL_JOINT_M = 12.2
JOINT_FLAGS = ("unassessed_features", "missing_data", "undetected_below_maop", "above_target_pof")


@dataclass(frozen=True)
class JointRating:
    table: pa.Table
    hidden: Defects
    undetected_safe: Floats
    expected_missed: Floats
    population: MissedPopulation


def _exposure_m(line: Line) -> Floats:
    start = line.features.listing.joint_column("start_m")
    spacing = np.minimum(np.diff(start, append=np.inf), _USUAL_JOINT_M)
    return np.maximum(or_else(line.features.listing.joint_column("length_m"), spacing), 0.01)


def _touched_joints(line: Line) -> tuple[Ints, Ints]:
    """Each feature with its own joint, and with every later joint that it reaches into."""
    features = line.features
    last = np.searchsorted(features.listing.joint_column("start_m"), features.boxes.end_mm / 1000 - 1e-6) - 1
    stop = np.where(features.placed, np.maximum(last, features.joint), features.joint) + 1
    return ranges(features.joint, np.where(features.joint < 0, -1, stop))


def rate_joints(line: Line) -> JointRating:
    features, listing, pipe = line.features, line.features.listing, line.features.joint_pipe
    count, start = listing.joints.num_rows, listing.joint_column("start_m")
    feature, joint = _touched_joints(line)
    detected = lowest_by(joint, line.safe[feature], count)
    detected[np.isinf(detected)] = np.nan
    hidden = hidden_defects(
        pipe, line.defects.length_mm[features.counted & (features.kind == Kind.CORROSION)], line.settings
    )
    hidden_burst, undetected = (np.broadcast_to(values, count) for values in line.rater.lowest(hidden))
    safe, maop = np.fmin(detected, undetected), np.broadcast_to(pipe.maop_mpa, count)

    exposure, counted = _exposure_m(line), features.counted
    missed = expected_missed(features.joint[counted], line.missed[counted], exposure)
    population = MissedPopulation(features, line.missed, line.reliability)
    pof_undetected = np.minimum(missed * population.mean_probability(), 1)
    detected_hazard, largest = joint_probabilities(
        features, line.group, either(line.pof_burst, line.pof_leak)
    )
    pof = from_hazard(detected_hazard + hazard(pof_undetected))

    open_question = has_flag(features.flags, *REVIEW_FLAGS) & (line.status != Status.REPAIRED)
    review_items = np.bincount(joint[open_question[feature]], minlength=count)
    no_data = cover(zones_of(listing, "no-data"), start, start + exposure)[1]
    status = np.minimum(
        lowest_by(joint, line.status[feature], count, Status.OK),
        status_today(hidden_burst, undetected, False, maop),
    )
    status[(status == Status.OK) & no_data] = Status.REVIEW
    marks = (review_items > 0, no_data, undetected < maop, pof > line.reliability.target(pipe))
    flag_texts = [
        ";".join(name for bit, name in enumerate(JOINT_FLAGS) if code >> bit & 1)
        for code in range(2 ** len(marks))
    ]
    deepest = -lowest_by(joint, -np.where(features.rated, line.defects.ratio, np.nan)[feature], count)
    columns = {
        "joint": listing.joints["joint"],
        "start_m": start,
        "length_m": listing.joint_column("length_m"),
        "wall_mm": np.broadcast_to(pipe.wall_mm, count),
        "features": np.bincount(features.joint[features.joint >= 0], minlength=count),
        "max_depth_pct": np.where(np.isinf(deepest), np.nan, deepest * 100),
        "detected_safe_mpa": detected,
        "undetected_safe_mpa": undetected,
        "safe_pressure_mpa": safe,
        "allowed_pressure_mpa": np.minimum(safe, maop),
        "governed_by": labels(["undetected", "detected"], (detected <= undetected).astype(int)),
        "expected_missed": missed,
        "pof_detected": from_hazard(detected_hazard),
        "pof_undetected": pof_undetected,
        "pof": pof,
        "pof_correlated": np.maximum(largest, pof_undetected),
        "maop_mpa": maop,
        "review_items": review_items,
        "status": labels(Status.names(), status),
        "flags": labels(flag_texts, np.sum([mark * 2**bit for bit, mark in enumerate(marks)], axis=0)),
    }
    return JointRating(table_of(columns), hidden, undetected, missed, population)
