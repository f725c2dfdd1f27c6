from xml.etree import ElementTree

import pytest

from tests.support import HEADER, PIPE_OPTIONS, THIN_OPTIONS, feature, line_of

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


def _dent(depth):
    return feature("D", 5, "", 300, 200, "dent", dent=depth)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (_dent(1), _dent(1.2)),
        (feature("K", 5, 10, 20, kind="crack"), feature("K", 5, 14, 20, kind="crack")),
        (feature("K", 5, 10, 20, kind="crack"), feature("K", 5, 10, 30, kind="crack")),
        (feature("Z", 5, 72, 30), feature("Z", 5, 72, 170)),
        (feature("Z", 5, 72, 30), feature("Z", 5, 72, 30, 90)),
        (feature("Z", 5, 72, 30), feature("Z", 5, 72, 30, tolerance=20)),
        (feature("Z", 5, 72, 30), feature("Z", 5, 72, 30, comment="crack")),
    ],
)
def test_a_baseline_excuses_nothing_that_is_worse_in_any_measure(judge, tmp_path, before, after):
    judge(before, out=tmp_path / "base", format="csv", pressure_unit="bar")
    failed = [judge(row, fail_on="review", baseline=tmp_path / "base").gate_failed for row in (before, after)]
    assert failed == [False, True]


@pytest.mark.parametrize("dated", [{}, {"inspection_date": "2026-06-01"}])
def test_a_shorter_life_is_worse(judge, tmp_path, dated):
    pit, gate = feature("A", 5, 40, 100), {"fail_on": "scheduled", "baseline": tmp_path / "base"} | dated
    judge(pit, growth_rate="0.15mm/yr", out=tmp_path / "base", format="csv", **dated)
    assert [judge(pit, growth_rate=f"{rate}mm/yr", **gate).gate_failed for rate in (0.15, 3)] == [False, True]


def test_a_joint_meets_the_gate_at_its_own_status_and_when_it_gets_worse(judge, tmp_path):
    def fails(maop, **options):
        return judge(walls=(9.5, 4.5, 9.5), maop=maop, **options).gate_failed

    assert [fails(maop, fail_on="immediate") for maop in ("57bar", "70bar")] == [False, True]
    fails("57bar", out=tmp_path / "base", format="csv")
    gate = {"fail_on": "repair", "baseline": tmp_path / "base"}
    assert [fails(maop, **gate) for maop in ("57bar", "59bar", "70bar")] == [False, True, True]


def test_a_gate_that_cannot_be_met_says_so(gate):
    ran = gate([SOUND], "--fail-on", "scheduled", "--junit", "junit.xml")
    assert ran.code == 0 and "Nothing can be scheduled" in ran.err
    assert "Nothing can be scheduled" in ElementTree.tostring(
        ElementTree.parse("junit.xml").getroot(), "unicode"
    )


def test_a_known_dig_that_goes_overdue_is_worse(cli, save):
    command = ["run", save(line_of(feature("A", 5, 56, 20))), *THIN_OPTIONS, "--rules", "49cfr195"]
    command += ["--inspection-date", "2024-01-01", "--format", "csv", "--fail-on", "scheduled"]
    assert cli(*command, "--out", "known").code == 1
    codes = [
        cli(*command, "--baseline", "known", "--as-of", day).code for day in ("2024-06-29", "2024-06-30")
    ]
    assert codes == [0, 1]
