"""Doubts about the whole line, and the verdict. Each doubt names what would settle it."""

from typing import NamedTuple

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.decision.decide import Decision
from pipeassess.assess.decision.outlook import YearsAhead
from pipeassess.assess.decision.record.applying import Record
from pipeassess.assess.decision.status import verdict
from pipeassess.assess.evidence.weighing import Evidence
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.ageing import Dates
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.arrays import Mask
from pipeassess.model.checks import Check, with_ignored
from pipeassess.model.flags import Kind, Status
from pipeassess.model.text import first_few


class Conclusion(NamedTuple):
    verdict: str
    reading_checks: list[Check]
    doubts: list[Check]  # the failed reading checks, and the rest
    review_items: int


def conclude(
    features: Features,
    methods: Methods,
    decision: Decision,
    record: Record,
    evidence: Evidence,
    dates: Dates,
    ahead: YearsAhead | None,
    subsea: Subsea | None,
) -> Conclusion:
    checks = with_ignored([*features.listing.checks, *evidence.checks], methods.settings.ignore)
    doubts = [check for check in checks if check.outcome == "failed"] + _line_doubts(
        features, methods, decision, dates, ahead
    )
    if subsea and np.isnan(subsea.collapse_usage).all():
        detail = "A water depth is given, but no joint lies in its sections, so none is checked for collapse."
        doubts.append(Check("collapse", "failed", detail, "the sections' start and end, or --water-depth"))
    if dropped := record.dropped_digs():
        detail = (
            f"The dig that was ordered for {first_few(one.subject for one in dropped)} is in no dig list."
        )
        doubts.append(
            Check("dig_order", "failed", detail, "record its outcome, or correct or remove its row")
        )
    doubts += evidence.field_check.doubts if evidence.field_check else []
    items = int(needs_review(decision).sum()) + len(record.lost.rows)
    return Conclusion(verdict(decision.status, decision.joints, len(doubts) + items), checks, doubts, items)


def needs_review(decision: Decision) -> Mask:
    """An open doubt stays a review item, whatever else the feature becomes."""
    return (decision.doubts != 0) | (decision.status == Status.REVIEW)


def _line_doubts(
    features: Features, methods: Methods, decision: Decision, dates: Dates, ahead: YearsAhead | None
) -> list[Check]:
    settings, doubts = methods.settings, []

    def doubt(name: str, detail: str, remedy: str) -> None:
        doubts.append(Check(name, "failed", detail, remedy))

    if settings.as_of and not dates.inspected:
        doubt(
            "as_of",
            "The features cannot be grown to --as-of, since the run has no date.",
            "--inspection-date",
        )
    elif (
        settings.as_of
        and (dates.as_of != settings.as_of or (dates.elapsed and features.has("no_growth_data").any()))
        and (features.rated & (features.kind == Kind.CORROSION)).any()
    ):
        detail = "With no growth rate, the depths are those of the run and not of --as-of."
        doubt("as_of", detail, "--growth-rate, --installed or --previous")
    if (features.has("overdue") & (decision.status == Status.SCHEDULED)).any():
        doubt("overdue", "The deadline of a scheduled dig has passed.", "--decisions, recording its repair")
    if ahead and ahead.reinspection.years < dates.elapsed:
        doubt("reinspection", "The date for the next inspection has passed.", "a newer run")
    pipe = features.defects
    compressed = features.rated & (pipe.axial_mpa < pipe.bending_mpa)
    if compressed.any() and not any(criterion.takes_loads for criterion in methods.governing):
        doubt(
            "axial_load", "The line is in compression, which no selected method allows for.", "--method dnv"
        )
    return doubts
