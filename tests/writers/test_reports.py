import re
import shutil
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook
from pytest import approx

import pipeassess
from pipeassess import InputError
from tests.support import HEADER, LISTING, SAMPLES, assess, rows_of

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
HOSTILE = (
    f"id,{HEADER}\n=2+2,1,metal loss,<b>,,6:00,90,30,30,,=1+1\n"
    '@x,9,dent<i>,,,6:00,1,30,30,,"<script>alert(1)</script>\x07"\n'
)
# The headings of number columns whose text does not end where the first number ends.
MISALIGNED_HEADINGS = """() => {
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  const end = (cell) => {
    const range = document.createRange();
    range.selectNodeContents(cell.querySelector("button") ?? cell);
    return range.getBoundingClientRect().right;
  };
  return [...document.querySelectorAll("th.number")].filter((heading) => {
    const cell = heading.closest("table").tBodies[0].rows[0].cells[heading.cellIndex];
    return cell.textContent && Math.abs(end(heading) - end(cell)) > 1;
  }).map((heading) => heading.textContent);
}"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    out = tmp_path_factory.mktemp("sample")
    return out, pipeassess.run(
        SAMPLES / "report.xlsx", previous=SAMPLES / "report_2018.xlsx", digs=SAMPLES / "digs.csv", out=out
    )


@pytest.mark.skipif(not CHROMIUM, reason="no Chromium is installed, so the report is not tested in a browser")
def test_the_page_in_a_browser(sample, save, tmp_path):
    from playwright.sync_api import sync_playwright

    out, result = sample
    assess(save(HOSTILE), out=tmp_path / "hostile", format="html")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        faults, requests = [], []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto((out / "report.html").as_uri())
        for name in (
            "pressure",
            "sizes-0",
            "sizes-1",
            "unrolled",
            "digs",
            "probability",
            "by-pressure",
            "forecast",
            "forecast-probability",
            "growth",
            "field",
        ):
            plot = page.locator(f"#plot-{name} svg")
            assert plot.bounding_box()["height"] > 200 and plot.locator("path").count() > 10

        def ranks():
            return [
                int(text)
                for text in page.locator("#digs tbody tr:visible td:first-child").all_text_contents()
            ]

        digs = result.dig_list
        assert len(digs) > 14 and ranks() == list(range(1, 11))
        assert page.locator("article.sheet:visible").count() == 0
        page.emulate_media(media="print")
        assert len(ranks()) == len(digs) == page.locator("article.sheet:visible").count()
        page.emulate_media(media="screen")
        page.locator("#dig-list .more").click()
        page.locator("#digs a").nth(12).click()
        assert page.locator("#dig-13").is_visible()
        assert page.evaluate(MISALIGNED_HEADINGS) == []
        assert ranks() == list(digs["rank"]) and page.locator("article.sheet svg").count() == len(digs)
        for ascending in (True, False):
            page.locator("#digs th", has_text="Start").click()
            assert ranks() == list(digs.sort_values("start_m", ascending=ascending)["rank"])
        page.locator(".filters select").select_option("repair")
        assert sorted(ranks()) == list(digs.query("status == 'repair'")["rank"])
        first = digs.query("status == 'repair'").index[0]
        page.locator(".filters input").fill(digs.worst_feature_id[first])
        assert ranks() == [first + 1]
        page.goto((tmp_path / "hostile" / "report.html").as_uri())
        assert "<script>alert(1)</script>" in page.locator("#review").inner_text()
    assert faults == [] and len([url for url in requests if not url.startswith("data:")]) == 2


def test_the_workbook_holds_real_numbers(sample):
    out, result = sample
    book = load_workbook(out / "report.xlsx")
    assert book.sheetnames == ["Summary", "Dig list", "Review", "Joints", "Features", "Basis"]
    sheet = book["Dig list"]
    columns = {column[0].value: column[1:] for column in sheet.columns}
    assert [cell.value for cell in columns["Safe pressure [MPa]"]] == approx(
        list(result.dig_list.safe_pressure_mpa)
    )
    (tints,) = sheet.conditional_formatting
    assert str(tints.sqref) == f"B2:B{sheet.max_row}"
    assert len({rule.dxf.fill.bgColor.rgb for rule in tints.rules}) == 6
    assert (
        sheet.freeze_panes == "C2"
        and sheet.auto_filter.ref.startswith("A1:")
        and book["Features"].max_row == len(result.features) + 1
    )


def test_text_stays_text_everywhere(save, tmp_path):
    out = tmp_path / "out"
    assess(save(HOSTILE), out=out, junit=tmp_path / "junit.xml", report={"title": "=3+3<u>"})
    assert [(row["feature_id"], row["comment"][:5]) for row in rows_of(out / "features.csv")] == [
        ("'=2+2", "'=1+1"),
        ("'@x", "<scri"),
    ]
    cells = [cell for sheet in load_workbook(out / "report.xlsx") for row in sheet for cell in row]
    assert {"=1+1", "=3+3<u>"} <= {cell.value for cell in cells} and not any(
        cell.data_type == "f" for cell in cells
    )
    assert not re.search("<script>alert|<i>|<u>", (out / "report.html").read_text("utf-8"))
    assert "dent<i>" in ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase")[1].get("name")


def test_branding_and_own_templates(save, tmp_path):
    save('[report]\ntitle = "North loop"\nclient = "Client Ltd"\nlogo = "logo.svg"\n', "pipeline.toml")
    save("<svg/>", "logo.svg")
    save(":root { --brand: #123456; }", "own/brand.css")
    save("most_rows = 2", "own/workbook.toml")
    save(
        '{% extends "builtin/report.html.j2" %}{% block footer %}Own footer{% endblock %}',
        "own/report.html.j2",
    )
    assess(save(LISTING), out=tmp_path / "out", template=tmp_path / "own", dig_sheets=1)
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert all(
        text in page for text in ("North loop", "Client Ltd", "data:image/svg+xml", "#123456", "Own footer")
    )
    assert page.count('class="sheet"') == 1
    first_cells = [row[0].value for row in load_workbook(tmp_path / "out" / "report.xlsx")["Features"]]
    assert sorted(first_cells[1:3]) == ["5", "8"] and "features.csv" in first_cells[-1]
    save("{% if %}", "own/report.html.j2")
    with pytest.raises(InputError, match=r"report\.html\.j2, line 1"):
        assess(save(LISTING), out=tmp_path / "out", template=tmp_path / "own")


@pytest.mark.parametrize(
    "rows", ["0,weld\n12,weld", "5,dent,,,,2", "0,weld\n,metal loss,,,,95,30", "5,metal loss,,,,100,30"]
)
def test_lines_with_little_to_draw(save, tmp_path, rows):
    result = assess(save(f"{HEADER}\n{rows}\n"), out=tmp_path / "out", growth_rate="0.1mm/yr", method="all")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "plot-pressure" in page and page.count('class="sheet"') == len(result.dig_list)
    assert not re.search(r"\b(nan|None)\b", re.sub(r"base64,[^\"]*", "", page))
