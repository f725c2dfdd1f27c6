"""What remarks, legends and headings mean for the verdict. All data is synthetic."""

import pytest

from pipeassess import InputError
from tests.readers.test_vendors import failed, read
from tests.support import assess

HEAD = "distance [m],type,depth [%],length [mm],width [mm],comment\n"


def status(save, comment="", kind="metal loss"):
    return assess(save(f'{HEAD}5,{kind},20,30,20,"{comment}"\n')).features.status[0]


@pytest.mark.parametrize(
    "comment",
    [
        "assoc. w/ geometry", "geometric anomaly", "2 % ID reduction", "PSWC", "excavator strike",
        "depth revised to 82%", "field measured 84 % wt", "revised from 20% to 75%", "sizing unreliable",
        "Wall loss 85% per UT", "Actual depth could be significantly greater", "Depth is a minimum",
        "Weeping here", "Dig ASAP", "Excavator tooth mark", "NDE found linear indications",
        "Crack cannot be ruled out", "cracking not ruled out", "checked for SCC - positive", "Fails B31G",
    ],
)  # fmt: skip
def test_a_remark_that_says_worse_is_never_ok(save, comment):
    assert status(save, comment) == "review"


@pytest.mark.parametrize(
    "comment",
    [
        "complex geometry", "no ID reduction", "not seen in geometry data", "field measured 24%",
        "measured 80% remaining", "verified at 80% confidence", "Dent/gouge: none",
        "crack tool: no indication", "No evidence of leakage, gouging or cracking", "Leak test passed 2019",
        "Cracking ruled out by MPI", "Checked for SCC - negative", "no linear indications", "wall loss 20%",
    ],
)  # fmt: skip
def test_a_harmless_remark_is_ok(save, comment):
    assert status(save, comment) == "ok"


@pytest.mark.parametrize("kind", ["Metal loss w/ Geometry", "Bending strain area", "Pipe movement"])
def test_a_type_that_says_the_pipe_is_out_of_shape_is_never_ok(save, kind):
    assert status(save, kind=kind) == "review"


def test_a_valve_may_reduce_the_bore(save):
    assert not failed(read(save(f"{HEAD}1,valve,,,,ID reduction\n5,metal loss,20,30,20,\n")))


@pytest.mark.parametrize(
    "legend", [",ML = metal loss\n,DNT = dent\n", "Legend:\nML,Metal loss\nDNT,Dent\n", "ML = metal loss\n"]
)
def test_a_legend_lists_no_features(save, legend):
    assert len(read(save(f"{HEAD}5,ML,20,30,20,\n\n{legend}")).anomalies) == 1


@pytest.mark.parametrize("tail", [",Dent\n", "Legend:\n,ML,85,30,20\n", ",ML = 85 % deep\n"])
def test_an_unplaced_feature_is_no_legend(save, tail):
    assert len(read(save(f"{HEAD}5,ML,20,30,20,\n{tail}")).anomalies) == 2


def test_a_heading_over_several_columns_adds_nothing(save):
    text = "Distance,Type,Dimensions,,\n,,Depth,Length,Width\n[m],,[%],[mm],[mm]\n5,ML,20,30,25\n"
    found = read(save(text)).anomalies.to_pylist()[0]
    assert (found["depth_ratio"], found["length_mm"], found["width_mm"]) == (0.2, 30, 25)


def test_twin_headers_are_chosen_by_number(save):
    with pytest.raises(InputError, match="length=#4"):
        read(save("distance [m],type,depth [%],length [mm],length [mm]\n5,ML,20,30,60\n"))


def test_kilometre_posts_are_not_taken_for_metres(save):
    welds = "".join(f"{0.012 * number:.3f},girth weld,,\n" for number in range(6))
    path = save(f"KP,type,depth [%],length [mm]\n{welds}0.065,ML,20,30\n")
    with pytest.raises(InputError, match=r"KP \[km\]"):
        read(path)
    assert [check.name for check in failed(read(path, columns={"distance": "KP [m]"}))] == ["joint_lengths"]
    assert not failed(read(path, columns={"distance": "KP [km]"}))
