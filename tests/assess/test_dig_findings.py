"""What a crew finds in the ditch beside a pit's depth. All data is synthetic."""

import pytest

import pipeassess
from tests.support import THIN_PIPE, feature, line_of

PIT, DENT = feature("X", 18, 60, 30), feature("X", 18, "", 300, 300, "dent", dent=1)


@pytest.fixture
def dug(save):
    def run(row, header, cells, **options):
        digs = save(f"feature_id,field_depth_pct{header}\nX,{cells}\n", "digs.csv")
        return pipeassess.run(save(line_of(row)), **THIN_PIPE, digs=digs, **options)

    return run


@pytest.mark.parametrize(("depth", "status"), [(0, "ok"), (8, "scheduled"), (85, "immediate")])
def test_wall_loss_that_is_found_in_a_dent_counts(dug, depth, status):
    # 49 CFR 195.452(h)(4)(ii)(B): a dent at the bottom with metal loss is a 60-day condition.
    assert dug(DENT, "", depth, rules="49cfr195").features.status[0] == status


def test_an_accept_does_not_clear_a_dent_that_was_dug_nearly_through(dug, save):
    record = save("feature_id,decision,reason,by,date\nX,accept,plain,QA,2024-06-01\n", "record.csv")
    assert dug(DENT, "", 85, decisions=record).summary["verdict"] == "not_fit"


@pytest.mark.parametrize(("length", "used"), [(900, 900), (10, 30), ("", 30)])
def test_a_field_length_can_only_lengthen(dug, save, length, used):
    found = dug(PIT, ",field_length_mm", f"60,{length}", method="modb31g").features.iloc[0]
    listed = pipeassess.run(save(line_of(feature("X", 18, 60, used))), **THIN_PIPE, method="modb31g")
    assert (found.length_mm, found.status) == (used, listed.features.status[0])
    assert (found.status == "ok") == (used == 30)


def test_a_length_with_no_unit_is_not_guessed(dug):
    assert any("lengths no unit" in text for text in dug(PIT, ",length", "60,900").summary["warnings"])


@pytest.mark.parametrize(
    ("row", "cells", "is_ok"),
    [
        (PIT, "60,crack found by MPI", False), (PIT, "60,lies in a dent", False), (PIT, "60,no cracks", True),
        (DENT, "0,plain dent confirmed", True), (DENT, "0,dent with gouge", False),
    ],
)  # fmt: skip
def test_the_crews_comment_counts(dug, row, cells, is_ok):
    rules = {"rules": "49cfr195"} if row == DENT else {"method": "modb31g"}
    assert (dug(row, ",comment", cells, **rules).features.status[0] == "ok") == is_ok


@pytest.mark.parametrize(("flags", "status"), [(None, "review"), ("not_metal_loss;damaged_dent", "ok")])
def test_only_an_accept_that_saw_the_loss_in_a_dent_closes_it(dug, save, flags, status):
    header, cell = (",flags", f",{flags}") if flags else ("", "")
    text = f"feature_id,decision,reason,by,date{header}\nX,accept,checked,QA,2024-06-01{cell}\n"
    assert dug(DENT, "", 8, decisions=save(text, "record.csv")).features.status[0] == status


def wrapped(comment=""):
    edges = (
        feature(edge, at, kind=f"composite wrap {edge}") for edge, at in (("start", 17.5), ("end", 18.5))
    )
    return (*edges, feature("X", 18, 40, 30, comment=comment))


def long_pit(comment=""):
    return (feature("X", 18, 60, 300, comment=comment),)


def dent(comment=""):
    return (feature("X", 18, "", 300, 300, "dent", dent=1, comment=comment),)


@pytest.mark.parametrize(
    ("rows", "depth", "comment", "rules", "status"),
    [
        (wrapped, 40, "leak", "49cfr192", "review"),
        (long_pit, 60, "crack", "49cfr192", "immediate"),
        (dent, 0, "metal loss in dent", "49cfr195", "scheduled"),
    ],
)
def test_a_crews_comment_counts_as_the_vendors_would(judge, save, rows, depth, comment, rules, status):
    digs = save(f"feature_id,field_depth_pct,comment\nX,{depth},{comment}\n", "digs.csv")
    found = judge(*rows(), digs=digs, rules=rules).features.iloc[0]
    assert (found.status, found.comment) == (status, f"dug: {comment}")
    assert judge(*rows(comment), rules=rules).features.status[0] == status


def test_a_leak_counts_where_no_depth_could_be_measured(judge, save):
    digs = save("feature_id,field_depth_pct,comment\nY,20,\nX,,leak found\nZ,,planned\n", "digs.csv")
    assert list(judge(PIT, feature("Y", 30, 20, 30), digs=digs).features.status) == ["review", "ok"]


def test_an_accept_from_before_the_dig_lapses_on_what_the_dig_found(judge, save):
    row = feature("X", 18, 30, 30, comment="near dent")
    filled = judge(row)["review"].assign(decision="accept", by="QA", date="2024-06-01")
    record = save(filled.to_csv(index=False), "record.csv")
    digs = save("feature_id,field_depth_pct,comment\nX,30,crack and leak found\n", "digs.csv")
    assert judge(row, decisions=record).summary["verdict"] == "fit"
    assert (
        judge(row, decisions=record, digs=digs)["review"].comment[0] == "near dent; dug: crack and leak found"
    )


def test_a_crack_takes_its_field_length(dug, judge):
    found = dug(feature("X", 18, 20, 40, kind="crack"), ",field_length_mm", "60,900").features.iloc[0]
    assert (found.length_mm, found.status) == (900, "immediate")
    assert judge(feature("X", 18, 60, 900, kind="crack")).features.status[0] == "immediate"


@pytest.mark.parametrize(("depth", "gives_way"), [(30, True), (62, False)])
def test_a_cluster_dug_deeper_than_its_members_interacts(judge, save, depth, gives_way):
    rows = [feature("X", 18, 30, 200, kind="cluster"), feature("A", 18, 30, 100), feature("B", 18.1, 30, 100)]
    digs = save(f"feature_id,field_depth_pct\nX,{depth}\n", "digs.csv")
    found = judge(*rows, feature("N", 18.25, 30, 100), digs=digs).features.set_index("feature_id")
    assert ("cluster_with_members" in found["flags"]["X"]) == gives_way
    assert list(found.group_id.notna()[["X", "N"]]) == [not gives_way, True]


@pytest.mark.parametrize(
    ("comment", "status"), [("weeping", "review"), ("seeping", "review"), ("", "repaired")]
)
def test_a_wrap_holds_no_leak_by_any_name(judge, comment, status):
    assert judge(*wrapped(comment)).features.status[0] == status


def test_a_length_counts_where_no_depth_could_be_measured(judge, save):
    digs = save("feature_id,field_depth_pct,field_length_mm\nY,20,\nX,,900\n", "digs.csv")
    found = judge(PIT, feature("Y", 30, 20, 30), digs=digs).features.iloc[0]
    assert (
        found.length_mm == 900 and found.status == judge(feature("X", 18, 60, 900)).features.status[0] != "ok"
    )


@pytest.mark.parametrize("depth", [40, ""])
@pytest.mark.parametrize("rows", [wrapped, long_pit])
def test_an_accept_with_no_flags_leaves_a_dug_leak_open(judge, save, rows, depth):
    digs = save(f"feature_id,field_depth_pct,comment\nY,20,\nX,{depth},leaking\n", "digs.csv")
    record = save("feature_id,decision,reason,by,date\nX,accept,plain,QA,2024-06-01\n", "record.csv")
    result = judge(*rows(), feature("Y", 30, 20, 30), digs=digs, decisions=record, method="modb31g")
    assert list(result["review"].feature_id) == ["X"]


@pytest.mark.parametrize(("depth", "length"), [(55, 900), (85, 40)])
def test_an_accepted_gouge_fails_where_corrosion_of_its_size_does(judge, save, depth, length):
    record = save("type,decision,reason,by,date\ngouge,accept,ground,QA,2024-06-01\n", "record.csv")
    gouge = judge(feature("X", 18, depth, length, kind="gouge"), decisions=record).features.status[0]
    assert gouge == judge(feature("X", 18, depth, length)).features.status[0] in ("immediate", "repair")
