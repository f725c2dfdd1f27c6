"""Everything known of a run beyond the sizes that it lists."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.evidence.field_data import apply_profiles, rows_with_ids
from pipeassess.assess.evidence.tool_check import FieldCheck, apply_digs
from pipeassess.assess.evidence.vendor.check import check_vendor_pressures
from pipeassess.assess.evidence.vendor.disputes import condemned_rows
from pipeassess.assess.evidence.vendor.erf import erf_findings
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.overlaps import recheck_clusters
from pipeassess.assess.strength.profiled import Profiled
from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.checks import Check
from pipeassess.model.inputs import Inputs
from pipeassess.model.notes import Notes


@dataclass(frozen=True)
class Evidence:
    findings: pa.Table
    field_check: FieldCheck | None
    profiled: Profiled | None
    checks: list[Check]
    vendor_fails: Ints  # rows, where neither the sizes nor a field measurement answer that
    dug: Ints  # the rows that a crew has seen

    def with_checks(self, more: list[Check]) -> "Evidence":
        return replace(self, checks=self.checks + more)

    def disputed(self, passes: Mask) -> Ints:
        return self.vendor_fails[passes[self.vendor_fails]]


def weigh_evidence(
    features: Features, inputs: Inputs, methods: Methods, notes: Notes
) -> tuple[Features, Evidence]:
    """The features as field measurements correct them, and what the checks found."""
    settings, field_check, profiled = methods.settings, None, None
    findings = pa.concat_tables([features.listing.findings, erf_findings(features, settings, notes)])
    vendor = check_vendor_pressures(features, settings, notes)
    failed = np.union1d(vendor.unexplained, condemned_rows(features, settings))
    if inputs.digs:
        features, field_check = apply_digs(features, inputs.digs, methods, notes)
    if inputs.profiles:
        features, profiled = apply_profiles(features, inputs.profiles, methods, notes)
    if inputs.digs or inputs.profiles:
        features = recheck_clusters(features, np.flatnonzero(features.has("field_depth", "profile")))
    measured = features.has("field_depth") | (features.has("profile") & ~features.has("partial_profile"))
    dug = (
        rows_with_ids(features.listing, inputs.digs.findings.feature_ids, "digs")
        if inputs.digs
        else np.zeros(0, np.int64)
    )
    return features, Evidence(findings, field_check, profiled, [vendor.check], failed[~measured[failed]], dug)
