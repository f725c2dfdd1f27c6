"""How a listing is understood, as far as it can be, and what stands in the way of a run."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.evidence.vendor.check import check_vendor_pressures
from pipeassess.assess.evidence.vendor.hints import suggesting_pipe_data
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.pipe.plausibility import HOW_TO_GIVE
from pipeassess.model.checks import Check, with_ignored
from pipeassess.model.errors import InputError
from pipeassess.model.findings import counts_by_kind
from pipeassess.model.inputs import PIPE_COLUMNS, Listing
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import SUMMARY_VERSION
from pipeassess.model.settings.fields import Settings, key_of
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.sheets import Sheets, layout_problems, survey_sheets
from pipeassess.readers.listing.account import type_counts
from pipeassess.readers.listing.build import build_listing
from pipeassess.readers.listing.sheets.classification import classify
from pipeassess.readers.listing.sheets.workbook import SeveralRunsError, read_run


def survey(path: Path, settings: Settings) -> dict[str, Any]:
    """`sheets` has one entry for each run in the file, named for its fullest sheet."""
    found = survey_sheets(path, settings)
    try:
        sheets = [_survey_run(found, settings)]
        problems = sheets[0]["problems"]
    except SeveralRunsError as error:
        sheets = [_survey_run(replace(found, wanted=[one], unwanted=[]), settings) for one in error.layouts]
        problems = [str(error)]
    read = {one["sheet"] for sheet in sheets for one in (sheet, *sheet["merged_sheets"])}
    return {
        "schema_version": SUMMARY_VERSION,
        "file": path.name,
        "ready": not problems,
        "problems": problems,
        "sheets": sheets,
        "other_sheets": [name for name in found.names if name not in read],
    }


def _layout_facts(layout: Layout) -> dict[str, Any]:
    columns = sorted(layout.columns.values(), key=lambda column: column.index)
    return {
        "sheet": layout.grid.sheet,
        "form": layout.grid.form,
        "header_row": layout.header_row + 1 if layout.first_row else None,
        "columns": [
            {"number": c.index + 1, "header": c.header, "field": c.field, "unit": c.unit} for c in columns
        ],
        "ignored_columns": layout.unused_headers(),
    }


def _survey_run(found: Sheets, settings: Settings) -> dict[str, Any]:
    layouts = [max(found.wanted, key=lambda layout: len(layout.columns))]
    notes = Notes([*layouts[0].grid.assumptions, *layouts[0].notes.assumptions])
    facts: dict[str, Any] = {"row_types": [], "row_account": None, "data_quality": {}, "pipe": {}}
    missing: list[str] = []
    problems: list[str] = []
    checks: list[Check] = []
    try:
        run = read_run(found, settings)
        layouts = [sheet.layout for sheet in run.sheets]
        listing = build_listing(run, found.others, settings)
        units = settings.units_or(listing.units)
        pipe, notes, checks = _pipe_data(listing, settings, units), listing.notes, list(listing.checks)
        missing = [key for key in ("od", "wall", "maop") if key not in pipe]
        missing += ["strength"] * pipe.keys().isdisjoint({"grade", "smys", "smts"})
        facts = {
            "row_types": listing.row_types,
            "row_account": listing.row_account,
            "data_quality": counts_by_kind(listing.findings),
            "pipe": pipe,
        }
        with suggesting_pipe_data(listing, settings, units):
            features = place_features(listing, settings, Methods(settings).needs(), units, notes)
        checks += with_ignored([check_vendor_pressures(features, settings, notes).check], settings.ignore)
    except SeveralRunsError:
        raise
    except InputError as error:
        problems = [str(error)]
        if checks:
            checks.append(Check("vendor_pressures", "not_possible", "It needs all the pipe data."))
        missing += [key for key in ("smys", "smts") if HOW_TO_GIVE[key] in str(error)]
        facts["row_types"] = facts["row_types"] or _types_alone(layouts[0], settings)
    return {
        **_layout_facts(layouts[0]),
        **facts,
        "missing": missing,
        "problems": problems,
        "assumptions": notes.assumptions,
        "warnings": notes.warnings,
        "merged_sheets": [_layout_facts(layout) for layout in layouts[1:]],
        "reading_checks": [check._asdict() for check in checks],
    }


def _types_alone(layout: Layout, settings: Settings) -> list[dict[str, Any]]:
    """The types of a sheet whose sizes cannot be read yet."""
    with suppress(InputError):
        if not layout_problems(layout):
            return type_counts(*classify(Body(layout, settings.decimal), settings.types, Notes()))
    return []


def _pipe_data(listing: Listing, settings: Settings, units: UnitSystem) -> dict[str, dict[str, Any]]:
    """Each value and its source; also as a setting, where one value holds for the whole line."""
    found = {}
    for name in (*PIPE_COLUMNS, "grade", "design_factor", "inspection_date"):
        key, unit = key_of(name), units.for_column(name)[1]
        listed = (
            np.append(listing.column(name), listing.joint_column(name))
            if name in PIPE_COLUMNS
            else np.zeros(0)
        )
        listed = listed[~np.isnan(listed)]
        if key in settings.given and not (key == "wall" and len(listed)):
            values, source = [getattr(settings, name)], settings.given[key][1]
        elif len(listed):
            values, source = list(dict.fromkeys([listed.min(), listed.max()])), "listing column"
        elif key in listing.stated:
            values, source = [listing.stated[key].value], listing.stated[key].where
        else:
            continue
        texts = [f"{value / unit.size:.7g} {unit.label}" if unit else str(value) for value in values]
        found[key] = {
            "value": " to ".join(texts),
            "source": source,
            "setting": texts[0] if len(texts) == 1 else None,
        }
    return found
