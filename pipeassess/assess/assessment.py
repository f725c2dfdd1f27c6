"""Inputs and settings to the finished assessment."""

from pipeassess.assess.line import assess_line
from pipeassess.assess.tables.basis import settings_record
from pipeassess.assess.tables.digs import dig_table
from pipeassess.assess.tables.drawing import drawing_of
from pipeassess.assess.tables.features import feature_table, review_table
from pipeassess.assess.tables.forecast import forecast_table, reinspection_record
from pipeassess.assess.tables.joints import joint_table
from pipeassess.assess.tables.summary import summarise
from pipeassess.model.inputs import Inputs
from pipeassess.model.results import Assessment
from pipeassess.model.settings.fields import Settings


def assess(inputs: Inputs, settings: Settings) -> Assessment:
    line = assess_line(inputs, settings)
    features = feature_table(line)
    tables = {
        "dig_list": dig_table(line, features),
        "review": review_table(line, features),
        "joints": joint_table(line),
        "features": features,
        "data_quality": line.evidence.findings,
    }
    reinspect = None
    if line.growth:
        tables["forecast"] = forecast_table(line, line.growth)
        reinspect = reinspection_record(line, line.growth, tables["forecast"])
        if line.inspected is None:
            line.notes.warn(
                "The date of the run is not known, so lives have no due dates; give --inspection-date."
            )
    if line.comparison:
        tables |= line.comparison.tables
    if line.evidence.field_check:
        tables["field_digs"] = line.evidence.field_check.table
    summary = summarise(line, tables, inputs.files, reinspect)
    return Assessment(
        tables, summary, settings, line.units, settings_record(line, line.units), drawing_of(line)
    )
