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
