"""The pressure to hold until the digs that are due now are done."""

from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.decision.rules.restriction import Restriction
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.joints import JointStrength
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.flags import Status

# The usual cut where no calculation applies, as in 49 CFR 195.452(h)(4)(i).
_CUT = 0.8
_ENDLESS_IN_SHELLS = 200


def restriction_by_methods(
    features: Features,
    methods: Methods,
    strength: Strength,
    burst: Floats,
    status: Ints,
    joints: JointStrength,
) -> Restriction | None:
    """A safe pressure can be 0 where the pipe is far from bursting, so it only ever raises the answer.

    `burst` includes the indicative pressures of cracks.
    """
    rows = np.flatnonzero(status <= Status.REPAIR)
    pipe, defects = features.joint_pipe, features.defects.take(rows)
    endless = defects.but(ratio=np.clip(defects.ratio, 0, 1), length_mm=_ENDLESS_IN_SHELLS * defects.shell_mm)
    unsized = features.metal_loss[rows] & ~features.sized[rows]
    hidden = np.flatnonzero(joints.undetected_safe < pipe.maop_mpa)
    if not len(rows) + len(hidden):
        return None

    def joined(of_features: Any, of_joints: Any) -> Floats:
        return np.append(
            np.broadcast_to(of_features, len(rows)), np.broadcast_to(rows_of(of_joints, hidden), len(hidden))
        )

    maop = joined(defects.maop_mpa, pipe.maop_mpa)
    burst = joined(np.where(unsized, methods.lowest(endless)[0], burst[rows]), joints.undetected_burst)
    safe = joined(np.where(status[rows] == Status.REPAIR, strength.safe[rows], 0), joints.undetected_safe)
    factor = joined(defects.design_factor, pipe.design_factor) * methods.modelling_factor
    held = methods.settings.operating_pressure_mpa
    cut = _CUT * np.fmin(maop, held or np.inf)
    pressure = np.fmax(safe, np.fmin(factor * burst, cut))
    lowest = int(np.argmin(pressure))
    ids = features.listing.anomalies["feature_id"]
    subject = (
        f"feature {ids[rows[lowest]].as_py()}"
        if lowest < len(rows)
        else "a defect that could have been missed"
    )
    if pressure[lowest] == safe[lowest] > 0:
        basis = f"the safe pressure of {subject}"
    elif pressure[lowest] == cut[lowest]:
        basis = f"{_CUT * 100:g} % of the {'operating pressure' if held and held < maop[lowest] else 'MAOP'}"
    else:
        basis = f"{factor[lowest]:.3g} x the burst pressure of {subject}"
    return Restriction(float(pressure[lowest]), basis)
