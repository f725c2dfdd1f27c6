"""The commands and examples in the README and docs really run."""

import re
import shlex
import shutil

import pytest

import pipeassess
from tests.support import LISTING, ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)


@pytest.fixture(autouse=True)
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "sample_data")
    shutil.copy(SAMPLES / "report.xlsx", tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", sorted(set(re.findall(r"^    pipeassess (.*)$", TEXT, re.MULTILINE))))
def test_commands(cli, command):
    ran = cli(*shlex.split(command))
    assert (ran.code, ran.err) == (0, "") and ran.out


def test_the_python_example(capsys):
    exec(re.search(r"```python\n(.*?)```", TEXT, re.DOTALL)[1])
    assert "not_fit" in capsys.readouterr().out


def test_the_settings_example(save):
    save(re.search(r"```toml\n(version.*?)```", TEXT, re.DOTALL)[1], "pipeline.toml")
    assert pipeassess.run(save(LISTING)).summary["settings"]["safety_class"]["value"] == "normal to high"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_headings(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)", page.read_text("utf-8")):
        text = (page.parent / (target or page.name)).read_text("utf-8").lower()
        headings = re.findall(r"^#+ (.*)$", text, re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_tutorial_tells_the_truth(cli):
    page = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    commands = re.findall(r"^    pipeassess (run .*)$", page, re.MULTILINE)
    first, ruled, decided, later = (cli(*shlex.split(command), "--json").json for command in commands)
    assert (first["verdict"], first["digs"]["repair"], first["sizing"]["digs_at_reported_depth"]) == (
        "not_fit",
        5,
        1,
    )
    assert (ruled["digs"]["repair"], ruled["digs"]["scheduled"], ruled["review_types"]) == (
        1,
        15,
        {"lamination": 1},
    )
    assert (ruled["verdict"], decided["verdict"], decided["digs"]["scheduled"]) == ("not_fit", "fit", 15)
    assert decided["decisions"] == later["decisions"] == {"applied": 2}
    assert (later["verdict"], later["next_deadline"]) == ("needs_review", "2024-11-10")


def test_the_readme_shows_what_the_terminal_prints(cli):
    command, shown = re.search(r"    pipeassess (run .*?)\n\n```text\n(.*?)```", TEXT, re.DOTALL).groups()
    assert cli(*shlex.split(command)).text == " ".join(shown.split())
