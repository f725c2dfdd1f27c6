"""A feature that the vendor condemns is never `ok`. All data is synthetic."""

import pytest

from tests.support import assess, flags


def judged(save, header, cell, depth=20, length=30, kind="corrosion", **options):
    head = f"id,distance [m],type,depth [%],length [mm],width [mm],{header}"
    listing = save(f'{head}\nA,1,corrosion,15,20,20,\nB,5,{kind},{depth},{length},20,"{cell}"\n')
    row = assess(listing, method="modb31g", **options).features.set_index("feature_id").loc["B"]
    return row.status, "vendor_fails" in flags(row)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("RPR", "0.62"), ("Mod B31G RPR", "0.8*"), ("FPR", "1.05"), ("Failure Pressure Ratio", "0.9"),
        ("Priority", "Immediate"), ("Repair condition", "195.452(h)(4)(i)(B)"), ("Response", "1 - urgent"),
        ("Comment", "IMMEDIATE - dig required"), ("Comment", "deep pit, dig immediately"), ("RPR", "<1"),
        ("Priority", "IMMED"), ("Action", "Dig now"), ("Immediate condition", "Yes"),
        ("Safety factor (Pf/MAOP)", "1.02"),
    ],
)  # fmt: skip
def test_a_small_pit_that_the_vendor_condemns_is_a_review_item(save, header, cell):
    assert judged(save, header, cell) == ("review", True)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("RPR", "1.12"), ("RPR", "0"), ("RPR", ">0.9"), ("FPR", "1.45"), ("Priority", "Monitor"),
        ("Priority", "Non-immediate"), ("Repair condition", "195.452(h)(4)(iii)"),
        ("Comment", "no immediate action required"), ("Comment", "immediately upstream of valve"),
        ("Comment", "valve in the immediate vicinity"), ("Comment", "immediate repair not required"),
        ("Immediate condition", "No"),
    ],
)  # fmt: skip
def test_a_vendor_that_passes_it_raises_no_doubt(save, header, cell):
    assert judged(save, header, cell) == ("ok", False)


def test_an_rpr_below_one_that_the_sizes_explain_raises_no_doubt(save):
    # z = 300²/(610 × 12.7) = 11.62, M = 2.799; (517/448) × (1 - 0.425)/(1 - 0.425/2.799) = 0.782.
    assert judged(save, "RPR", "0.782", depth=50, length=300) == ("ok", False)


def test_a_field_measurement_answers_the_vendor(save, tmp_path):
    (digs := tmp_path / "digs.csv").write_text("feature_id,field depth [%]\nB,21\n")
    assert judged(save, "Priority", "Immediate", digs=digs) == ("ok", False)


def test_a_shallow_dent_that_the_vendor_condemns_is_a_review_item(save):
    assert judged(save, "Priority", "Immediate", depth=0.5, length=200, kind="dent") == ("review", True)
