"""The explorer of synthetic lines, driven in a real browser that has no GPU."""

import json
import re
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from pytest import approx

from pipeassess.writers.explorer import content
from tests.support import HEADER, LISTING, PIPE_OPTIONS, PSI, assess, pits
from tests.writers.test_reports import CHROMIUM

HOSTILE = "</script><img src=//example.invalid/x onerror=alert(1)><!--$$x$$"
WELDS_M = [0, 12, 23, 35.5, 46, 58.2, 70, 81.4, 93, 105.3, 117]
# ID, distance, event, clock, depth, length, width, internal.
FEATURES = [
    ("deep", 14, "metal loss", "3:00", 85, 300, 80, "NO"),
    ("top", 17, "metal loss", "12:00", 20, 100, 160, "YES"),
    ("left", 20, "metal loss", "6:00", 20, 50, 50, "NO"),
    ("right", 20.06, "metal loss", "6:00", 22, 50, 50, "NO"),
    ("sleeved", 40, "metal loss", "9:00", 30, 50, 50, "NO"),
    ("crack", 60, "crack", "9:00", "", 50, 5, "NO"),
]


def listing_of(features, stretch=1.0):
    rows = [
        (at * stretch, f",{at * stretch},weld,{10 * number},,,,,,,2:00")
        for number, at in enumerate(WELDS_M, 1)
    ] + [
        (at * stretch, f"{name},{at * stretch},{event},,{','.join(map(str, rest))},,")
        for name, at, event, *rest in features
    ]
    header = f"id,{HEADER.replace('t [mm],', '')},seam position"
    return "\n".join([header, *(row for _, row in sorted(rows)), ""])


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("no Chromium is installed, so the explorer is not tested in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


class Explorer:
    def __init__(self, page):
        self.page = page

    def ask(self, script):
        """Once the plots are drawn."""
        frames = "for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame)"
        return self.page.evaluate(f"async () => {{ {frames}; return {script}; }}")

    def view(self):
        return self.ask("[along.start, along.end]")

    def layer(self, plot, name):
        """The rows that Bokeh holds for drawing."""
        columns = self.ask(
            f"plots.{plot}.renderers.map((r) => r.data_source).find((s) => s.name === '{name}').data"
        )
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def pixel(self, plot, x, y):
        view = f"Bokeh.index.find_one(plots.{plot})"
        left, top = self.ask(f"[{view}.frame.x_scale.compute({x}), {view}.frame.y_scale.compute({y})]")
        corner = self.page.locator(f"#{plot}").bounding_box()
        return corner["x"] + left, corner["y"] + top

    def click(self, plot, x, y):
        self.page.mouse.click(*self.pixel(plot, x, y))

    def jump(self, what, text):
        self.page.select_option("#jump-to", what)
        self.page.fill("#jump-text", text)
        self.page.press("#jump-text", "Enter")

    def details(self, title):
        self.page.locator("#details h2", has_text=title).wait_for()
        names, values = (self.page.locator(f"#details {tag}").all_text_contents() for tag in ("dt", "dd"))
        return dict(zip(names, values, strict=True))

    def text(self, selector):
        return self.ask(f"document.querySelector('{selector}').textContent")


@contextmanager
def opened(browser, folder):
    """Fails on any console message, error, dialog or request beyond the file itself."""
    page, address = (
        browser.new_page(viewport={"width": 1400, "height": 800}),
        (folder / "explorer.html").as_uri(),
    )
    faults, requests = [], []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    page.wait_for_selector("#in-view:not(:empty)")
    yield Explorer(page)
    page.close()
    assert faults == [] and [url for url in requests if not url.startswith("data:")] == [address]


def data_of(folder):
    return json.loads(re.search('id="data">(.*?)</script>', (folder / "explorer.html").read_text("utf-8"))[1])


def test_zooming_clicking_filtering_and_jumping(browser, save, tmp_path):
    gone = ("gone", 100, "metal loss", "3:00", 70, 50, 50, "NO")
    earlier = [(*row[:4], row[4] - 10, *row[5:]) for row in FEATURES[:4]] + [gone]
    save('[[repairs]]\nstart = "39m"\nend = "41m"\n', "pipeline.toml")
    result = assess(
        save(listing_of(FEATURES)),
        previous=save(listing_of(earlier, stretch=1.005), "earlier.csv"),
        inspection_date="2024-01-01",
        previous_date="2014-01-01",
        out=tmp_path / "out",
        format="explorer",
    )
    expected = result.features.set_index("feature_id")
    with opened(browser, tmp_path / "out") as explorer:
        page, (start, end) = explorer.page, explorer.view()
        assert start < 0 and end > 117 and "6 of 6 features" in explorer.text("#in-view")
        (repair,), (maop,) = explorer.layer("pipe", "stretches"), explorer.layer("pressure", "maop")
        assert (repair["left"], repair["right"], maop["y0"]) == (39, 41, 10)

        page.mouse.move(*explorer.pixel("depth", 15, 50))
        page.mouse.wheel(0, -200)
        page.wait_for_function("() => along.end < 100")
        assert explorer.view()[0] < 15 < explorer.view()[1]

        explorer.jump("joint", "20")
        start, end = explorer.view()
        assert (start, end) == approx((12, 23), abs=0.5) and "4 of 6" in explorer.text("#in-view")
        assert [weld["x0"] for weld in explorer.layer("pipe", "welds")] == [12, 23]
        assert {seam["y0"] for seam in explorer.layer("pipe", "seams")} == {60}
        boxes = [
            [box[side] for side in ("left", "right", "top", "bottom")]
            for box in explorer.layer("pipe", "features")
        ]
        # On 610 mm pipe, 80 mm is 15.03 degrees. The box at 12 o'clock shows at both edges.
        assert approx([14, 14.3, 82.49, 97.51], abs=0.01) in boxes
        assert sorted(box[2] for box in boxes if box[0] == approx(17)) == approx([-15.03, 344.97], abs=0.01)
        (group,) = explorer.layer("pipe", "groups")
        assert (group["left"], group["right"]) == approx((20, 20.11), abs=0.05)
        links = explorer.layer("depth", "links")
        assert len(links) == 4 and all(link["x0"] == approx(link["x1"], abs=0.005) for link in links)
        assert [link["y1"] - link["y0"] for link in links] == [10] * 4

        explorer.click("pipe", 14.15, 90)
        shown = explorer.details("Feature deep")
        assert (shown["Depth [%]"], shown["Length [mm]"], shown["Previous depth [%]"]) == (
            "85.0",
            "300.0",
            "75.0",
        )
        assert shown["From upstream weld [m]"] == "2.00" and shown["Measured rate [mm/yr]"] == "0.127"
        assert all(flag in explorer.text("#details") for flag in expected["flags"]["deep"].split(";"))
        page.click("text=Close-up")
        assert np.ptp(explorer.view()) < 2 and explorer.ask("around.start - around.end") < 180
        page.click("text=Its joint")
        explorer.click("pressure", 17.05, expected.safe_pressure_mpa["top"])
        assert (
            explorer.details("Feature top")["Safe pressure [MPa]"]
            == f"{expected.safe_pressure_mpa['top']:.2f}"
        )

        page.click("text=Whole line")
        page.select_option("#filter-surface", "internal")
        assert [point["x"] for point in explorer.layer("depth", "features")] == approx([17.05])
        page.select_option("#filter-surface", "")
        page.select_option("#filter-kind", "crack")
        # What has no pressure is drawn in a lane of its own, and not dropped.
        assert [point["x"] for point in explorer.layer("pressure", "features")] == approx([60.025])
        page.select_option("#filter-kind", "")
        page.uncheck(f"#filter-status [value={expected.status['deep']}]")
        assert 85 not in [point["y"] for point in explorer.layer("depth", "features")]
        assert "The filters hide 1." in explorer.text("#in-view")

        explorer.jump("dig", "1")
        assert explorer.details("Feature deep") and explorer.view() == approx([12, 23], abs=0.5)
        explorer.jump("feature", "CRACK")
        assert explorer.details("Feature crack") and explorer.view() == approx([58.2, 70], abs=0.5)
        page.click("#joint-after")
        assert explorer.details("Joint 70") and explorer.view() == approx([70, 81.4], abs=0.5)
        explorer.jump("dig", "99")
        assert "no dig “99”" in explorer.text("#details")
        explorer.click("overview", 100, 0.5)
        assert np.mean(explorer.view()) == approx(100, abs=0.5)
        (absent,) = explorer.layer("depth", "absent")
        explorer.click("depth", absent["x"], absent["y"])
        assert absent["x"] == approx(100, abs=0.1) and explorer.details("gone")["Depth [%]"] == "70.0"


def test_hostile_text_is_inert(browser, save, tmp_path):
    rows = f"id,{HEADER}\n,0,weld,?\n,1,valve ?\n?,5,crack ?,,,,,30,30,,?\x07\n".replace("?", HOSTILE)
    assess(save(rows), out=tmp_path / "out", format="explorer", report={"title": HOSTILE})
    with opened(browser, tmp_path / "out") as explorer:
        explorer.page.click("#review .item")
        explorer.page.mouse.move(*explorer.pixel("pipe", 5.015, 180))
        explorer.page.wait_for_selector("#tip")
        assert all(HOSTILE in explorer.text(part) for part in ("h1", "#details", "#review", "#tip"))
        assert explorer.page.locator("img").count() == 0


def test_a_crowd_is_thinned_to_its_worst_and_shown_whole_from_near(browser, tmp_path):
    chance = np.random.default_rng(1)
    boxes = [(500 * number, 30, chance.uniform(0, 360), chance.uniform(10, 30)) for number in range(8000)]
    boxes[4000] = (2_000_000, 30, 90, 90)
    assess(pits(*boxes), out=tmp_path, format="explorer")
    with opened(browser, tmp_path) as explorer:
        points = explorer.layer("depth", "features")
        assert len(points) <= 3000 and points[-1]["y"] == 90 and "only the worst" in explorer.text("#in-view")
        explorer.page.click("#zoom-in")
        start, end = explorer.view()
        assert len(explorer.layer("depth", "features")) == approx((end - start) * 2, abs=1)
        assert "only the worst" not in explorer.text("#in-view")


@pytest.mark.parametrize("rows", ["0,weld\n12,weld", "0,weld\n,metal loss,,,,95,30"])
def test_lines_with_little_to_draw(browser, save, tmp_path, rows):
    result = assess(save(f"{HEADER}\n{rows}\n"), out=tmp_path / "out", format="explorer")
    with opened(browser, tmp_path / "out") as explorer:
        explorer.jump("dig", "1")
        assert ("no distance cannot be drawn" in explorer.text("#in-view")) == bool(len(result.features))
        assert "NaN" not in explorer.page.inner_text("body")


def test_above_its_limit_the_page_keeps_the_worst_and_says_what_it_leaves_out(tmp_path, monkeypatch):
    monkeypatch.setattr(content, "MOST_FEATURES", 2)
    assess(
        pits(*((5000 * n, 30, 90, d) for n, d in enumerate([10, 90, 15, 30, 20]))),
        out=tmp_path,
        format="explorer",
    )
    assert data_of(tmp_path)["tables"]["features"]["columns"]["depth_pct"]["values"] == [90, 30]
    assert re.search(
        "worst 2 of 5 features.* leaves out 3 ok", (tmp_path / "explorer.html").read_text("utf-8")
    )


def test_values_are_in_the_units_of_the_run(save, tmp_path):
    assess(save(LISTING), out=tmp_path / "out", format="explorer", units="us")
    columns = data_of(tmp_path / "out")["tables"]["features"]["columns"]
    assert columns["maop_mpa"]["heading"] == "MAOP [psi]" and columns["maop_mpa"]["values"][0] == approx(
        10 / PSI, abs=0.01
    )
    assert max(columns["box_start_m"]["values"]) == approx(1230.5 / 0.3048)


def test_without_bokeh_the_error_comes_before_the_listing_is_read(cli, save, monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    ran = cli("run", save("not a listing"), *PIPE_OPTIONS, "--format", "explorer")
    assert ran.code == 2 and "needs Bokeh" in ran.err


def test_the_pressure_to_hold_is_shown_and_a_dig_names_its_worst_joint(browser, save, tmp_path):
    lesser = ("lesser", 11, "metal loss", "3:00", 60, 400, 80, "NO")
    assess(save(listing_of([lesser, FEATURES[0]])), out=tmp_path / "out", format="explorer")
    with opened(browser, tmp_path / "out") as explorer:
        assert explorer.text("#digs-count") == "1" and "joint 20" in explorer.text("#digs .item")
        advice = explorer.text("#pressure-advice")
        assert advice.startswith("Hold at") and "too deep for the method to rate" in advice
