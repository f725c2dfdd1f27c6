from xml.etree import ElementTree

import pytest

from tests.support import HEADER, PIPE_OPTIONS

SOUND, DENT = "1,metal loss,,,6:00,20,30,30", "20,dent,,,1:00,2,90,90"
FAILING, DEEP = "40,metal loss,,,6:00,45,400,30", "60,metal loss,,,6:00,90,30,30"


@pytest.fixture
def gate(cli, save):
    def run(rows, *options):
        return cli(
            "run", save("\n".join([HEADER, *rows, ""])), *PIPE_OPTIONS, "--format", "csv", "--quiet", *options
        )

    return run


@pytest.mark.parametrize(
    ("rows", "codes"),
    [
        ([SOUND], [0, 0, 0, 0]),
        ([DENT], [0, 0, 0, 1]),
        ([FAILING], [0, 1, 1, 1]),
        ([DEEP], [1, 1, 1, 1]),
        (["1,valve"], [2, 2, 2, 2]),
    ],
)
def test_fail_on_is_met_by_that_status_or_worse(gate, rows, codes):
    assert [
        gate(rows, "--fail-on", status).code for status in ("immediate", "repair", "scheduled", "review")
    ] == codes


def test_a_defect_that_could_hide_fails_the_gate_too(gate):
    assert gate(["0,weld", "12,weld"], "--maop", "17MPa", "--fail-on", "repair").code == 1


def test_junit_has_a_case_for_each_dig_and_review_item(gate):
    gate([SOUND, DENT, FAILING, DEEP], "--fail-on", "repair", "--junit", "junit.xml")
    cases = ElementTree.parse("junit.xml").findall(".//testcase")
    assert [case[0].tag for case in cases] == ["failure", "failure", "system-out"]
    assert "depth limit" in cases[0][0].get("message") and "cannot judge" in cases[2][0].text
    gate(["1,valve"], "--junit", "junit.xml")
    assert ElementTree.parse("junit.xml").getroot().get("errors") == "1"
    assert "was not written by pipeassess" in gate([SOUND], "--junit", "listing.csv").err


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ([SOUND, FAILING, DENT], 0),
        ([DENT, FAILING.replace("45", "44")], 0),
        ([DENT, FAILING.replace("45", "48")], 1),
        ([DENT, FAILING, DEEP], 1),
        ([DENT, FAILING.replace("6:00", "12:00")], 1),
        ([DENT, DENT.replace("20,", "20.05,"), FAILING], 1),
    ],
)
@pytest.mark.parametrize("stored_as", [("--units", "us"), ("--format", "parquet")])
def test_a_baseline_excuses_only_what_is_no_worse(gate, rows, code, stored_as):
    gate([DENT, FAILING], "--out", "accepted", *stored_as)
    assert gate(rows, "--fail-on", "review", "--baseline", "accepted").code == code


def test_a_missing_baseline_is_an_error(gate):
    assert (
        "no finished pipeassess results" in gate([SOUND], "--fail-on", "review", "--baseline", "nowhere").err
    )
