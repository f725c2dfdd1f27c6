"""The warnings that follow from the results as a whole."""

import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.line import Line
from pipeassess.assess.tables.summary.basis import run_defaults
from pipeassess.model.findings import FINDINGS, counts_by_kind
from pipeassess.model.flags import FLAGS
from pipeassess.model.notes import Notes
from pipeassess.model.results import doubt_warning
from pipeassess.model.text import count_of, first_few

_WARNED_FLAGS = (
    "grade_above_x80",
    "sizing_beyond_calibration",
    "outside_method_range",
    "pof_not_converged",
    "pof_needs_strength",
    "no_vendor_pressure",
)


def closing_notes(line: Line, tables: dict[str, pa.Table]) -> Notes:
    notes, features = Notes(), line.features
    for doubt in line.conclusion.doubts:
        notes.warn(doubt_warning(doubt._asdict()))
    notes.include(line.notes)
    notes.assume_defaults(run_defaults(line))
    if (unrated := features.has("beyond_depth_limit") & ~features.sized).any():
        rows = first_few(features.listing.column("source_row")[unrated])
        notes.warn(f"Metal loss on row {rows} is past the depth limit, and has no usable size.", urgent=True)
    if hidden := int(line.decision.joints.marks["undetected_below_maop"].sum()):
        notes.warn(
            f"In {count_of(hidden, 'joint')}, a defect small enough to be missed would not hold the MAOP. "
            "No dig mends that."
        )
    if line.growth and not line.inspected:
        notes.warn("The date of the run is not known, so lives have no due dates; give --inspection-date.")
    for flag in _WARNED_FLAGS:
        if count := int(features.has(flag).sum()):
            notes.warn(f"{count_of(count, 'feature')}: {FLAGS[flag]}.")
    if count := int((features.has("width_assumed") & features.rated).sum()):
        notes.assume(
            f"With no width listed for {count_of(count, 'feature')}, a wide groove there would not be seen."
        )
    if "decision_log" in tables:
        _warn_of_decisions(tables["decision_log"], notes)
        _warn_of_bare_ids(line, notes)
    if quality := counts_by_kind(line.evidence.findings):
        found = "; ".join(f"{FINDINGS[kind]} ({count:,})" for kind, count in quality.items())
        notes.warn(f"Data quality: {found}. See data_quality.csv.")
    return notes


def _warn_of_decisions(log: pa.Table, notes: Notes) -> None:
    if not log.num_rows:
        notes.warn("The decisions file holds no decision.")
    if unused := log.filter(pc.not_equal(log["state"], "applied")).to_pylist():
        shown = (
            f"line {row['line']} ({row['feature_id'] or row['type']}): {row['detail']}" for row in unused[:3]
        )
        more = f"; and {len(unused) - 3:,} more in decision_log.csv" if len(unused) > 3 else ""
        notes.warn(f"{count_of(len(unused), 'decision')} not applied: {'; '.join(shown)}{more}.")


def _warn_of_bare_ids(line: Line, notes: Notes) -> None:
    """With no date, an earlier run's decision cannot be told from one about this run."""
    applied = (one.entry for one in line.found.record.outcomes if one.state == "applied")
    bare = sum(bool(entry.feature_id) and "distance_m" not in entry.recorded for entry in applied)
    if bare and not line.inspected:
        notes.warn(
            f"The run has no date, so {count_of(bare, 'decision')} with only an ID could be about an earlier "
            "run's features. Give --inspection-date.",
            urgent=True,
        )
