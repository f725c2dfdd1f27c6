import pytest
from pytest import approx

import pipeassess
from pipeassess import InputError
from pipeassess.readers.side.settings_file import load_settings, read_toml
from tests.support import LISTING, PIPE_TOML, assess, flags, pits

WITH_PIPE = (
    "OD,600 mm\nMAOP,5 MPa\nGrade,X52\ndistance [m],depth [%],length [mm],t [mm],MAOP [MPa]\n"
    "1,20,30,10,6\n50,20,30,,6\n"
)


def test_sources_in_order_and_overrides_reported(save):
    path = save(WITH_PIPE)
    result = pipeassess.run(path)
    assert list(result.features.maop_mpa) == [6, 6] and "pipe_data_carried" in flags(result.features.iloc[1])
    save(
        'maop = "7MPa"\nwall = "11mm"\n[[sections]]\nstart = "40m"\nend = "60m"\nmaop = "8MPa"\n',
        "pipeline.toml",
    )
    result = pipeassess.run(path)
    assert result.features[["maop_mpa", "wall_mm"]].to_numpy().tolist() == [[7, 10], [8, 11]]
    assert any("overrides the listing column" in text for text in result.summary["warnings"])
    result = pipeassess.run(path, maop="9MPa", wall="12mm")
    assert result.features[["maop_mpa", "wall_mm"]].to_numpy().tolist() == [[9, 10], [9, 12]]
    assert [result.summary["settings"][key]["source"] for key in ("maop", "od", "method")] == [
        "option",
        "title block",
        "default",
    ]


def test_which_settings_file_is_read(save):
    path = save(LISTING)
    for number, name in enumerate(("pipeline.toml", "listing.toml"), 1):
        save(PIPE_TOML.replace("10MPa", f"{number}MPa"), name)
        assert pipeassess.run(path).features.maop_mpa[0] == number
    assert pipeassess.run(path, pipeline=save(PIPE_TOML, "named.toml")).features.maop_mpa[0] == 10


def test_a_feature_across_a_section_edge_takes_the_weaker_side():
    sections = [
        {"start": "10m", "end": "20m", "safety_class": "high"},
        {"start": "30m", "end": "40m", "safety_class": "low"},
    ]
    safe = assess(
        pits(*((start, 100, 0, 30) for start in (5000, 9950, 15000, 29950, 35000))), sections=sections
    ).features.dnv_safe_mpa
    assert safe[1] == safe[2] < safe[0] == safe[3] < safe[4]


def test_a_weaker_section_does_not_keep_the_line_wide_tensile_strength(save):
    save(PIPE_TOML + '[[sections]]\nstart = "0m"\nend = "12m"\nsmys = "42ksi"\n', "pipeline.toml")
    summary = pipeassess.run(save(LISTING)).summary
    assert summary["pipe"]["smts_mpa"] == approx({"min": 413.69, "max": 531}, abs=0.01)


def test_overriding_the_yield_strength_alone_is_reported(save):
    warnings = pipeassess.run(save(WITH_PIPE), smys="300MPa").summary["warnings"]
    assert any("give smts too" in text for text in warnings)


def test_tensile_strength_comes_from_a_near_grade_or_is_asked_for():
    assert any("grade X65" in text for text in assess(pits((0, 30, 0, 20)), smts=None).summary["assumptions"])
    with pytest.raises(InputError, match="--smts"):
        assess(pits((0, 30, 0, 20)), smys="400MPa", smts=None)
    feature = assess(pits((0, 30, 0, 20)), smys="400MPa", smts=None, method="b31g").features.iloc[0]
    assert feature.status == "ok" and "pof_needs_strength" in flags(feature)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"od": "24"}, "needs a unit"),
        ({"maop": "10mm"}, "not a unit for this"),
        ({"grade": "X66"}, "Did you mean"),
        ({"method": "modb31"}, "Did you mean 'modb31g'"),
        ({"safty_class": "high"}, "Did you mean 'safety_class'"),
        ({"wall": "12.7in"}, "quarter of the diameter"),
        ({"smts": "400MPa"}, "below SMYS"),
        ({"maop": "100MPa"}, "intact pipe"),
        ({"smys": "65psi"}, "unit mistake"),
        ({"depth_tolerance": "10"}, "needs a unit"),
        ({"interaction": "7"}, "1inx6t"),
        ({"column": "depth"}, "FIELD=HEADER"),
        ({"column": "deep=x"}, "not a field"),
        ({"soil": "clay"}, "--installed"),
        ({"installed": 1990}, "--inspection-date"),
        ({"calibrate": True}, "--digs"),
        ({"reliability": {"yeld": {"cov": 0.1}}}, "Did you mean 'yield'"),
    ],
)
def test_bad_options_name_their_cause(options, message):
    with pytest.raises(InputError, match=message):
        assess(pits((0, 30, 0, 20)), **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('moap = "7MPa"', "pipeline.toml: unknown key 'moap'. Did you mean 'maop'"),
        ("od = 24in", "not valid TOML"),
        ("version = 2", "Upgrade"),
        ('[[sections]]\nstart = "1m"\nend = "2m"\nwal = "9mm"', "Did you mean 'wall'"),
        ('[[sections]]\nstart = "1m"\nend = "9m"\nwall = "9mm"\n' * 2, "overlap"),
        ('[types]\nfoo = "corosion"', "Did you mean 'corrosion'"),
    ],
)
def test_bad_settings_files_name_their_cause(save, text, message):
    save(text, "pipeline.toml")
    with pytest.raises(InputError, match=message):
        assess(save(LISTING))


@pytest.mark.parametrize("path", [r"C:\Users\ann\digs.csv", r"runs\new.csv"])
def test_a_windows_path_in_double_quotes_is_explained(save, path):
    with pytest.raises(InputError, match="single quotes or with /"):
        read_toml(save(f'od = "24in"\ndigs = "{path}"\n', "pipeline.toml"))


def test_a_windows_path_in_single_quotes_works_everywhere(save, tmp_path):
    assert read_toml(save(r"digs = 'runs\new.csv'", "pipeline.toml"))["digs"] == tmp_path / "runs" / "new.csv"


def test_a_version_may_be_quoted_but_must_be_a_number(save):
    assert load_settings(None, {"pipeline": save('version = "1"', "a.toml")})[0].version == 1
    with pytest.raises(InputError, match="Write version = 1"):
        read_toml(save('version = "first"', "b.toml"))
