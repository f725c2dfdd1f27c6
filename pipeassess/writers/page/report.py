"""report.html."""

from pathlib import Path

from pipeassess.model.findings import FINDINGS
from pipeassess.model.results import Assessment
from pipeassess.writers.common import answers, topics
from pipeassess.writers.common.key_facts import key_facts
from pipeassess.writers.common.templates import logo_address, render
from pipeassess.writers.page.dig_sheets import HEIGHT, WIDTH, dig_sheets
from pipeassess.writers.page.pictures.gallery import draw_plots
from pipeassess.writers.page.tables import rows_by_type, table_view

_MOST_ROWS = 1000


def write_report(path: Path, assessment: Assessment) -> None:
    settings, units = assessment.settings, assessment.units
    page = render(
        "report.html.j2",
        settings.template,
        title=answers.title_of(assessment),
        client=settings.report.client,
        logo=logo_address(settings.report.logo),
        summary=assessment.summary,
        source=answers.source_of(assessment.summary),
        verdict=answers.verdict_text(assessment),
        facts=key_facts(assessment),
        caution=answers.CAUTION,
        row_account=answers.row_account_text(assessment.summary["row_account"]),
        settings=answers.setting_rows(assessment),
        maop=assessment.shown_settings["maop"]["value"],
        finding_names=FINDINGS,
        tables=assessment.tables,
        view=lambda source, names, most=10: table_view(source, names, most, units),
        units=units,
        most_rows=_MOST_ROWS,
        deadlines=topics.deadlines(assessment),
        intervals=topics.intervals(assessment),
        rules=topics.rule_topics(assessment),
        checks=topics.check_topics(assessment),
        subsea=topics.subsea(assessment),
        review_types=topics.review_types(assessment),
        review_groups=rows_by_type(assessment.tables["review"], _MOST_ROWS),
        plots=draw_plots(assessment),
        sheets=dig_sheets(assessment),
        drawing_size=(WIDTH, HEIGHT),
    )
    path.write_bytes(page)
