"""How a listing is understood, as far as it can be, and what stands in the way of a run."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.placing import place_features
from pipeassess.assess.pipe.plausibility import HOW_TO_GIVE
from pipeassess.model.errors import InputError
from pipeassess.model.findings import counts_by_kind
from pipeassess.model.inputs import PIPE_COLUMNS, Listing
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.results import SUMMARY_VERSION
from pipeassess.model.settings.fields import Settings, key_of
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.layout import Layout
from pipeassess.readers.columns.sheets import layout_problems, several_sheets_message, survey_sheets
from pipeassess.readers.listing.account import type_counts
from pipeassess.readers.listing.build import build_listing
from pipeassess.readers.listing.sheets.classification import classify
from pipeassess.readers.listing.sheets.sheet import read_sheet


def survey(path: Path, settings: Settings) -> dict[str, Any]:
    likely, others = survey_sheets(path, settings)
    sheets = [_survey_sheet(layout, others, settings) for layout in likely]
    problems = [several_sheets_message(likely)] if len(likely) > 1 else sheets[0]["problems"]
    other_names = [str(layout.grid.sheet) for layout in others]
    return {
        "schema_version": SUMMARY_VERSION,
        "file": path.name,
        "ready": not problems,
        "problems": problems,
        "sheets": sheets,
        "other_sheets": other_names,
    }


def _survey_sheet(layout: Layout, others: list[Layout], settings: Settings) -> dict[str, Any]:
    notes = Notes(list(layout.grid.assumptions))
    notes.include(layout.notes)
    columns = sorted(layout.columns.values(), key=lambda column: column.index)
    sheet: dict[str, Any] = {
        "sheet": layout.grid.sheet,
        "form": layout.grid.form,
        "header_row": layout.header_row + 1,
        "columns": [
            {"number": c.index + 1, "header": c.header, "field": c.field, "unit": c.unit} for c in columns
        ],
        "ignored_columns": layout.unused_headers(),
        "row_types": [],
        "row_account": None,
        "data_quality": {},
        "pipe": {},
        "missing": [],
        "problems": list(layout_problems(layout)),
    }
    try:
        if not sheet["problems"]:
            listing = build_listing(read_sheet(layout, settings), others, settings)
            sheet["row_types"], notes = listing.row_types, listing.notes
            units = UnitSystem.named(settings.units or listing.units, settings.pressure_unit)
            pipe = sheet["pipe"] = _pipe_data(listing, settings, units)
            sheet["missing"] = [key for key in ("od", "wall", "maop") if key not in pipe] + [
                "strength"
            ] * pipe.keys().isdisjoint({"grade", "smys", "smts"})
            sheet["row_account"] = listing.row_account
            sheet["data_quality"] = counts_by_kind(listing.findings)
            place_features(listing, settings, Methods(settings).needs(), units, notes)
    except InputError as error:
        sheet["problems"].append(str(error))
        with suppress(InputError):
            sheet["row_types"] = sheet["row_types"] or type_counts(
                *classify(Body(layout, settings.decimal), settings.types, Notes())
            )
        sheet["missing"] += [key for key in ("smys", "smts") if HOW_TO_GIVE[key] in str(error)]
    return sheet | {"assumptions": notes.assumptions, "warnings": notes.warnings}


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
