"""Inputs and settings to the finished assessment."""

from collections.abc import Sequence

from pipeassess.assess.line import assess_line
from pipeassess.assess.tables.decision_log import decision_log
from pipeassess.assess.tables.digs import dig_table
from pipeassess.assess.tables.drawing import drawing_of
from pipeassess.assess.tables.features import feature_table
from pipeassess.assess.tables.forecast import forecast_table
from pipeassess.assess.tables.joints import joint_table
from pipeassess.assess.tables.review import review_table
from pipeassess.assess.tables.summary.basis import settings_record
from pipeassess.assess.tables.summary.record import summarise
from pipeassess.model.inputs import Inputs
from pipeassess.model.results import Assessment
from pipeassess.model.settings.fields import Settings


def assess(inputs: Inputs, settings: Settings, formats: Sequence[str]) -> Assessment:
    """`formats` are those that will be written, which decide what is prepared for drawing."""
    line = assess_line(inputs, settings)
    features = feature_table(line)
    tables = {
        "dig_list": dig_table(line, features),
        "review": review_table(line, features),
        "joints": joint_table(line),
        "features": features,
        "data_quality": line.evidence.findings,
    }
    if line.ahead:
        tables["forecast"] = forecast_table(line, line.ahead)
    if settings.decisions:
        tables["decision_log"] = decision_log(line)
    if line.comparison:
        tables |= line.comparison.tables
    if line.evidence.field_check:
        tables["field_digs"] = line.evidence.field_check.table
    summary = summarise(line, tables, inputs.files)
    return Assessment(
        tables,
        summary,
        settings,
        line.units,
        settings_record(line, line.units),
        drawing_of(line, set(formats)),
    )
