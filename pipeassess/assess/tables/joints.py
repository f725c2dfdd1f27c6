"""The table of joints."""

import numpy as np
import pyarrow as pa

from pipeassess.assess.line import Line
from pipeassess.model.arrays import labels, table_of
from pipeassess.model.flags import Status

_SUBSEA = ("collapse_mpa", "collapse_usage", "propagation_usage")


def joint_table(line: Line) -> pa.Table:
    features, strength, risk, decided = line.features, line.joints, line.joint_risk, line.decision.joints
    listing, pipe, count = features.listing, features.joint_pipe, features.listing.joints.num_rows
    deepest = -strength.lowest(-np.where(features.rated, features.assessed.ratio, np.nan))
    flag_texts = [
        ";".join(name for bit, name in enumerate(decided.marks) if code >> bit & 1)
        for code in range(2 ** len(decided.marks))
    ]
    flag_codes = np.sum([mark * 2**bit for bit, mark in enumerate(decided.marks.values())], axis=0)
    columns = {
        "joint": listing.joints["joint"],
        "start_m": listing.joint_column("start_m"),
        "length_m": listing.joint_column("length_m"),
        "wall_mm": np.broadcast_to(pipe.wall_mm, count),
        "features": np.bincount(features.joint[features.joint >= 0], minlength=count),
        "max_depth_pct": np.where(np.isinf(deepest), np.nan, deepest * 100),
        "detected_safe_mpa": strength.detected_safe,
        "undetected_safe_mpa": strength.undetected_safe,
        "safe_pressure_mpa": strength.safe,
        "allowed_pressure_mpa": np.minimum(strength.safe, pipe.maop_mpa),
        "governed_by": labels(
            ["undetected", "detected"], (strength.detected_safe <= strength.undetected_safe).astype(int)
        ),
        "expected_missed": risk.expected_missed,
        "pof_detected": risk.detected,
        "pof_undetected": risk.undetected,
        "pof": risk.independent,
        "pof_correlated": risk.correlated,
        "maop_mpa": np.broadcast_to(pipe.maop_mpa, count),
        "review_items": decided.review_items,
        "status": labels(Status.names(), decided.status),
        "flags": labels(flag_texts, flag_codes),
        **{
            name: getattr(line.subsea, name) if line.subsea else pa.nulls(count, pa.float64())
            for name in _SUBSEA
        },
    }
    return table_of(columns)
