"""report.html."""

from pathlib import Path

from pipeassess.model.findings import FINDINGS
from pipeassess.model.results import Assessment
from pipeassess.writers.common import answers as findings_text
from pipeassess.writers.common.templates import logo_address, render
from pipeassess.writers.page.dig_sheets import HEIGHT, WIDTH, dig_sheets
from pipeassess.writers.page.plots import draw_plots
from pipeassess.writers.page.tables import table_view


def write_report(path: Path, assessment: Assessment) -> None:
    settings, units = assessment.settings, assessment.units
    page = render(
        "report.html.j2",
        settings.template,
        title=findings_text.title_of(assessment),
        client=settings.report.client,
        logo=logo_address(settings.report.logo),
        summary=assessment.summary,
        source=findings_text.source_of(assessment.summary),
        verdict=findings_text.verdict_text(assessment),
        facts=findings_text.key_facts(assessment),
        caution=findings_text.CAUTION,
        row_account=findings_text.row_account_text(assessment.summary["row_account"]),
        settings=findings_text.setting_rows(assessment),
        maop=assessment.shown_settings["maop"]["value"],
        finding_names=FINDINGS,
        tables=assessment.tables,
        view=lambda source, names, most=10: table_view(source, names, most, units),
        units=units,
        plots=draw_plots(assessment),
        sheets=dig_sheets(assessment),
        drawing_size=(WIDTH, HEIGHT),
    )
    path.write_bytes(page)
