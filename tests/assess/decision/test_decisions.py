"""The engineer's decisions."""

import csv
import shutil

import pytest

from pipeassess import InputError
from tests.support import THIN_OPTIONS, feature, flags, line_of, rows_of

DENT, CRACK = feature("D", 5, "", 300, 200, "dent", dent=1), feature("K", 17, 10, 20, kind="crack")
FAILING = feature("F", 29, 55, 400)
RUN = {"inspection_date": "2024-05-01"}


@pytest.fixture
def decided(save):
    return lambda *rows: save(
        "\n".join(["feature_id,type,decision,reason,by,date,expires", *rows, ""]), "decisions.csv"
    )


def states(result):
    return list(result["decision_log"].state)


def test_accept_repaired_and_dig(judge, decided):
    path = decided(
        "D,,accept,plain,QA,2024-06-01",
        ",Crack,accept,dug,QA,2024-06-01",
        "F,,repaired,sleeve,QA,2024-07-01",
        "S,,dig,check the tool,QA,2024-07-01",
    )
    result = judge(DENT, CRACK, FAILING, feature("S", 40, 15, 20), decisions=path, **RUN)
    assert (
        list(result.features.status) == ["ok", "ok", "repaired", "scheduled"]
        and states(result) == ["applied"] * 4
    )
    assert (
        result.summary["verdict"] == "fit"
        and result.review.empty
        and "accepted" in flags(result.features.iloc[0])
    )
    assert "ordered by the engineer" in result.dig_list.reason[0]


def test_accept_clears_no_failing_pressure_and_no_met_rule(judge, decided):
    path = decided("F,,accept,fine,QA,2024-06-01", "T,,accept,fine,QA,2024-06-01")
    top_dent = feature("T", 5, "", 300, 200, "dent", "12:00", dent=4)
    result = judge(top_dent, FAILING, decisions=path, rules="49cfr195", **RUN)
    assert list(result.features.status) == ["scheduled", "repair"] and states(result) == ["refused"] * 2
    assert ["closes only the doubts" in text for text in result["decision_log"].detail] == [False, True]


@pytest.mark.parametrize(
    ("row", "options", "state"),
    [
        ("D,,accept,plain,QA,2024-06-01,2025-06-01", {}, "lapsed"),
        ("D,,accept,plain,QA,2024-06-01,2025-06-01", {"as_of": "2025-06-01"}, "applied"),
        ("D,,accept,plain,QA,2024-06-01,2025-06-01", {"as_of": "2025-06-02"}, "lapsed"),
        ("D,,accept,plain,QA,2150-06-01", {}, "lapsed"),
        ("D,,accept,of an earlier run,QA,2020-06-01", {}, "unmatched"),
        (",dent,accept,of an earlier run,QA,2020-06-01", {}, "unmatched"),
        ("X,,accept,plain,QA,2024-06-01", {}, "unmatched"),
        (",ripple,accept,plain,QA,2024-06-01", {}, "unmatched"),
    ],
)
def test_a_decision_that_does_not_hold_is_reported(judge, decided, row, options, state):
    result = judge(DENT, decisions=decided(row), **RUN, **options)
    assert states(result) == [state] and (result.summary["verdict"] == "fit") == (state == "applied")
    assert any("not applied" in text for text in result.summary["warnings"]) == (state != "applied")


@pytest.mark.parametrize(
    ("units", "separator", "date"),
    [("si", ",", "2024-06-21"), ("us", ",", "6/21/2024"), ("si", ";", "21.06.2024")],
)
def test_review_csv_filled_in_comes_back_and_lapses_when_the_feature_grows(cli, save, units, separator, date):
    def run(dent, *options):
        path = save(line_of(dent, CRACK))
        return cli("run", path, *THIN_OPTIONS, "--units", units, "--format", "csv", "--json", *options).json

    run(DENT)
    rows = rows_of("listing-assessment/review.csv")
    assert [(row["feature_id"], row["priority"], row["decision"]) for row in rows] == [
        ("K", "1", ""),
        ("D", "2", ""),
    ]
    with save("", "filled.csv").open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=separator)
        writer.writeheader()
        for row in rows:
            cells = {name: text.replace(".", ",") if separator == ";" else text for name, text in row.items()}
            writer.writerow(cells | {"decision": "Accept", "by": "QA", "date": date})
    assert run(DENT, "--decisions", "filled.csv")["verdict"] == "fit"
    shutil.copy("listing-assessment/decision_log.csv", "log.csv")
    assert run(DENT, "--decisions", "log.csv")["verdict"] == "fit"
    for worse in (DENT.replace(",1,", ",1.5,"), DENT.replace("300", "330")):
        assert run(worse, "--decisions", "filled.csv")["decisions"] == {"applied": 1, "lapsed": 1}
    assert run(DENT.replace("D,5,", "D,8,"), "--decisions", "filled.csv")["decisions"]["unmatched"] == 1


def test_a_decision_follows_its_feature_to_the_next_run(judge, save, decided):
    def rows(names, deep, dent):
        pits = [feature(f"P{n}", 3 + 12 * n, 20, 30) for n in range(4)]
        return [
            *pits,
            feature(names[0], 7, 75, 20),
            feature(names[1], 19, deep, 20),
            feature(names[2], 30, "", 300, 200, "dent", dent=dent),
        ]

    path = decided(*(f"{name},,accept,measured,QA,2021-08-01" for name in "ABC"))
    options = {"previous": save(line_of(*rows("ABC", 72, 1)), "old.csv"), "previous_date": "2021-06-01"}
    options |= {"decisions": path, "inspection_date": "2026-06-01", "method": "modb31g", "horizon": 1}
    result = judge(*rows("CAB", 75, 1), **options)
    assert list(result.review.feature_id) == ["A"]
    assert list(result["decision_log"].feature_id[::2]) == ["C", "B"] and states(result)[1] == "lapsed"
    assert "B" in list(judge(*rows("CAB", 72, 2), **options).review.feature_id)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("D,,acept,plain,QA,2024-06-01", "line 2: 'acept' is not one of.*Did you mean 'accept'"),
        ("D,,accept,plain,,2024-06-01", "line 2: a decision needs its 'by'"),
        ("D,,accept,,QA,2024-06-01", "line 2: a decision needs its 'reason'"),
        (",,accept,plain,QA,2024-06-01", "line 2: it names neither"),
        (",dent,repaired,cut,QA,2024-06-01", "line 2: a repair is recorded for a feature_id"),
        ("D,,accept,plain,QA,03/04/2025", "line 2: .*day or its month first"),
        ("D,,accept,plain,QA,June", "line 2: 'June' is not a date"),
        ("D,,accept,plain,QA,2024-06-01,2023-01-01", "line 2: it expires"),
        ("D,,,plain,QA,2024-06-01", "line 2: the row is signed"),
    ],
)
def test_a_bad_row_is_named(judge, decided, row, message):
    with pytest.raises(InputError, match=message):
        judge(DENT, decisions=decided(row))


def test_a_file_of_another_form_or_version_is_refused(judge, save):
    with pytest.raises(InputError, match="no column named 'decision'"):
        judge(DENT, decisions=save("id,note\nD,fine\n", "d.csv"))
    newer = "feature_id,decision,reason,by,date,decisions_version\nD,accept,plain,QA,2024-06-01,2\n"
    with pytest.raises(InputError, match="version 2"):
        judge(DENT, decisions=save(newer, "d.csv"))
