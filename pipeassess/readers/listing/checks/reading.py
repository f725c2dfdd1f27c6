"""Every check that the listing alone allows, and what they show of the whole line."""

import numpy as np
import pyarrow as pa

from pipeassess.model.checks import Check
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import Stated
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.settings.fields import DEFAULT_DESIGN_FACTOR, USUAL_TOLERANCE, Settings
from pipeassess.model.text import count_of
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.listing.checks.columns import check_unused_columns
from pipeassess.readers.listing.checks.comments import check_comments
from pipeassess.readers.listing.checks.one_run import check_one_run
from pipeassess.readers.listing.checks.pipe import (
    check_section_sheets,
    check_unusable_columns,
    check_wall_changes,
)
from pipeassess.readers.listing.checks.places import (
    check_distance_order,
    check_joint_lengths,
    check_weld_offsets,
)
from pipeassess.readers.listing.checks.sizes import (
    check_clusters,
    check_dated_depths,
    check_depth_columns,
    check_depth_scale,
    check_length_scale,
)
from pipeassess.readers.listing.checks.stray_text import check_stray_text
from pipeassess.readers.listing.joints import Joints
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.workbook import Run


def check_reading(
    run: Run, others: list[Layout], rows: Rows, joints: Joints, stated: dict[str, Stated], settings: Settings
) -> list[Check]:
    """`rows` are those of the run, with their pipe data carried down."""
    line = _line_wide(stated, settings)
    run_day = settings.inspection_date or (
        stated["inspection_date"].value if "inspection_date" in stated else None
    )
    columns = []
    for sheet in run.sheets:
        columns += check_unused_columns(sheet, rows, line, settings.ignore)
        columns += check_unusable_columns(sheet, line, settings)
        columns += check_dated_depths(sheet.rows, sheet.layout, run_day)
    sheets = [*run.checks, *check_section_sheets(run.unread, rows, line, settings)]
    if not rows.has("wall_mm") and np.isnan(line["wall_mm"]) and not settings.sections:
        for check in columns:
            if check.outcome == "failed" and '"wall=' in check.remedy:
                raise InputError(
                    f"No wall thickness is known. {check.detail} {check.remedy.split(', or')[0]}."
                )
    summaries = [cells for one in others if one in run.unread for cells in one.grid.head]
    read = f"{count_of(len(run.sheets), 'sheet')} read, and no other seems to list anomalies of this run."
    read += f" Left out: {', '.join(run.left_out)}." * bool(run.left_out)
    return [
        *(
            columns
            or [Check("unused_columns", "passed", "No unused column looks as if it would change the result.")]
        ),
        *(sheets or [Check("sheets", "passed", read)] * bool(run.sheets[0].layout.grid.sheet)),
        check_one_run(rows, run.headers()),
        check_distance_order([sheet.rows for sheet in run.sheets]),
        check_joint_lengths(rows, joints),
        check_weld_offsets(rows, joints),
        check_depth_columns(rows, line["wall_mm"]),
        *check_depth_scale(rows, settings),
        *check_length_scale(rows),
        *check_wall_changes(rows, line["wall_mm"], settings),
        *check_comments(rows),
        *check_stray_text(run, summaries, rows, line, settings),
    ]


def _line_wide(stated: dict[str, Stated], settings: Settings) -> dict[str, float]:
    """What holds where no column says otherwise; NaN where nothing does, or a setting would beat a column."""

    def of_title(key: str, *settings_keys: str, default: float = np.nan) -> float:
        if settings.given.keys() & {key, *settings_keys}:
            return np.nan
        return float(stated[key].value) if key in stated else default

    smys_mpa, smts_mpa = GRADES[stated["grade"].value] if "grade" in stated else (np.nan, np.nan)
    return {
        "wall_mm": settings.wall_mm or of_title("wall"),
        "od_mm": of_title("od"),
        "maop_mpa": of_title("maop"),
        "smys_mpa": of_title("smys", "grade", default=smys_mpa),
        "smts_mpa": of_title("smts", "grade", default=smts_mpa),
        "design_factor": of_title("design_factor", default=DEFAULT_DESIGN_FACTOR),
        "tolerance_ratio": of_title("depth_tolerance", "depth_std", default=USUAL_TOLERANCE),
    }


def find_distance_reference(
    anomalies: pa.Table, header: str, settings: Settings, notes: Notes
) -> tuple[Check, dict[str, Stated]]:
    """The clusters' evidence beats the header's word. The user's setting beats both."""
    is_given, says_centre = "distance_reference" in settings.given, "centre" in header_words(header).ideas
    assumed = (
        "centre" if says_centre and not is_given else settings.distance_reference.replace("center", "centre")
    )
    check, shown = check_clusters(anomalies, assumed, is_given)
    point, where = (shown, "clusters") if shown else (assumed, f"header '{header}'")
    if is_given or point == "start":
        return check, {}
    notes.assume(f"Distances are feature {point}s, going by the {where}; distance_reference changes that.")
    return check, {"distance_reference": Stated(point, point, where)}
