"""The decisions for one run, in the order that they are made."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.damage.screen import Damage
from pipeassess.assess.decision.deadlines import Deadlines, find_deadlines
from pipeassess.assess.decision.digs import Digs, plan_digs
from pipeassess.assess.decision.record.applying import Record
from pipeassess.assess.decision.restriction import restriction_by_methods
from pipeassess.assess.decision.rules.responses import Responses
from pipeassess.assess.decision.rules.restriction import Restriction
from pipeassess.assess.decision.status import JointStatus, feature_status, joint_status, open_doubts
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.ageing import Dates
from pipeassess.assess.growth.deepening import day_number
from pipeassess.assess.growth.search import LONGEST_LIFE
from pipeassess.assess.strength.joints import JointStrength
from pipeassess.assess.strength.pressures import Strength
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.arrays import Floats, Ints, Mask, to_numpy
from pipeassess.model.flags import REVIEW_FLAGS, Status, bits


@dataclass(frozen=True)
class Findings:
    """What the earlier stages found, as far as it bears on a status."""

    strength: Strength
    life: Floats  # years from the run
    damage: Damage
    subsea: Subsea | None
    joints: JointStrength
    joints_above_target: Mask
    record: Record
    responses: Responses | None


@dataclass(frozen=True)
class Decision:
    flags: Ints
    doubts: Ints  # the review flags that are still open
    status: Ints
    deadlines: Deadlines
    joints: JointStatus
    digs: Digs
    restriction: Restriction | None


def _demands(responses: Responses | None) -> tuple[Any, Any, Any]:
    """The status that the rules give, and their deadline in years and as a day. Only a dig has one."""
    if not responses:
        return Status.OK, np.nan, np.nan
    met = responses.status <= Status.SCHEDULED
    day = to_numpy(responses.respond_by.cast(pa.int32()).cast(pa.float64()))
    return responses.status, np.where(met, responses.years, np.nan), np.where(met, day, np.nan)


def decide(features: Features, methods: Methods, found: Findings, dates: Dates) -> Decision:
    settings, strength, record = methods.settings, found.strength, found.record
    by_rules, rule_years, rule_day = _demands(found.responses)
    features = features.with_flags(found.responses.flags if found.responses else 0).flagged(
        plain_dent=found.damage.plain & bool(found.responses) & (by_rules == Status.OK),
        accepted=(features.flags & bits(*REVIEW_FLAGS) & record.accepted) != 0,
    )
    doubts = open_doubts(features, record.accepted)
    due_in_horizon = found.life <= dates.elapsed + settings.horizon
    status = feature_status(
        features, strength, found.damage.crack_burst_mpa, by_rules, due_in_horizon, doubts
    )
    deadlines = find_deadlines(status, found.life, doubts, rule_years, rule_day, dates, settings.horizon)

    in_joint = np.append(found.joints.joint[doubts[found.joints.feature] != 0], record.lost.joint)
    review_items = np.bincount(in_joint, minlength=features.listing.joints.num_rows)
    by_rule_set = found.responses.restriction if found.responses else None
    burst = np.fmin(strength.burst, found.damage.crack_burst_mpa)
    restrictions = (
        by_rule_set,
        restriction_by_methods(features, methods, strength, burst, status, found.joints),
    )
    features = features.flagged(
        overdue=(status <= Status.SCHEDULED)
        & (deadlines.day < day_number(settings.as_of or dates.inspected)),
        life_over_100_years=deadlines.life >= LONGEST_LIFE,
    )
    return Decision(
        flags=features.flags,
        doubts=doubts,
        status=status,
        deadlines=deadlines,
        joints=joint_status(
            features, status, found.joints, review_items, found.joints_above_target, found.subsea
        ),
        digs=plan_digs(features, strength, status, deadlines.years),
        restriction=min(filter(None, restrictions), key=lambda one: one.pressure_mpa, default=None),
    )
