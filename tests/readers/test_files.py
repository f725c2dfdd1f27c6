"""The same listing, saved in the ways that people save it."""

import csv
import io
import random
import re
import zipfile

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlwt

from pipeassess import InputError
from pipeassess.model.notes import Notes
from pipeassess.readers.forms import limits
from pipeassess.readers.forms.files import open_grids
from pipeassess.readers.side.measurements import read_digs
from tests.support import HEADER, LISTING, assess, cells, workbook


def resaved(separator=",", change=lambda cell: cell, **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", **dialect).writerows(
        [map(change, row) for row in cells(LISTING)]
    )
    return text.getvalue()


def decimal_comma(cell):
    return re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell)


def answers(path, **options):
    result = assess(path, **options)
    return result.features.drop(columns=["feature_id", "source_row", "comment"]), result.joints


VARIANTS = {
    "semicolons and decimal commas": resaved(";", decimal_comma),
    "quoted decimal commas": resaved(",", decimal_comma),
    "thousands points": resaved(";", decimal_comma).replace("1230,5", "1.230,5"),
    "thousands commas": LISTING.replace("1230.5", '"1,230.5"'),
    "thousands spaces": resaved(";", decimal_comma).replace("1230,5", "1\u00a0230,5"),
    "thousands spaces and three places": resaved(";", decimal_comma).replace("1230,5", "1 230,500"),
    "full-width forms": LISTING.replace("[mm]", "［ｍｍ］")
    .replace("23.5", "２３．５")
    .replace("6:30", "６：３０"),
    "units twice": LISTING.replace(HEADER, f"{HEADER}\nm,,,mm,,%,-,mm,,"),
    "tabs": resaved("\t"),
    "bars": resaved("|"),
    "all quoted": resaved(quoting=csv.QUOTE_ALL),
    "padded": resaved(change=lambda cell: f" {cell} "),
    "padded with NULs": LISTING.replace("girth weld", "girth weld\0\0"),
    "upper case": LISTING.upper(),
    "windows line ends": LISTING.replace("\n", "\r\n"),
    "old mac line ends": LISTING.replace("\n", "\r"),
    "no last line end": LISTING.rstrip(),
    "sep line": "sep=;\n" + resaved(";"),
    "short rows": re.sub(r",+\n", "\n", LISTING),
    "trailing separators": LISTING.replace("\n", ",,\n"),
    "empty rows": LISTING.replace("\n", "\n\n,,,,,,,,,\n"),
    "title": "Pipe tally, final\n\nClient,Somebody\n" * 4 + LISTING,
    "footer": LISTING + "\nTotal,,,,,4\nEnd of report\n",
    "repeated header": LISTING.replace("12.1,", f"{HEADER}\n12.1,"),
    "typed blanks": resaved(change=lambda cell: cell or random.Random(0).choice(["n/a", "-", " "])),
    "unit row": LISTING.replace(
        HEADER,
        "log dist.,event,J. no.,t,o'clock,depth,length,width,internal,comment\n[m],,,mm,hh:mm,%,(mm),mm,-,",
    ),
    "units after commas": LISTING.replace(
        HEADER,
        ",".join(f'"{name}"' for name in re.sub(r" \[(.+?)\]", r"; \1", HEADER).split(",")).replace(";", ","),
    ),
    "underscores": LISTING.replace(
        HEADER, "distance_m,type,joint_number,wall_mm,clock,depth_pct,length_mm,width_mm,internal,comment"
    ),
    "line breaks in headers": LISTING.replace("depth [%]", '"depth \n[%]"'),
    "per cent signs": LISTING.replace(",23.5,", ",23.5%,").replace(",60,", ",60 %,"),
    "long times": LISTING.replace("6:30", "06:30:00").replace("12:00", "00:00"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_text_variants_give_identical_results(save, variant):
    for found, expected in zip(
        answers(save(VARIANTS[variant], "variant.txt")), answers(save(LISTING)), strict=True
    ):
        pd.testing.assert_frame_equal(found, expected, check_exact=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(save, encoding):
    features = assess(save(LISTING, encoding=encoding)).features
    assert features.comment[1] == "größer als 45°" and list(features.depth_pct.dropna()) == [23.5, 60, 88]


def test_another_language_and_code_page_through_settings_alone(save):
    text = (
        "Дистанция, м;Тип особенности;Глубина, %;Длина, мм;Сторона\n"
        "1,5;Коррозия;30;40;внутренняя\n9;Вмятина;2;90;\n"
    )
    settings = (
        '[columns]\ndistance = "Дистанция, м"\ntype = "Тип особенности"\n'
        'depth = "Глубина"\nlength = "Длина"\nsurface = "Сторона"\n'
        '[types]\n"Коррозия" = "corrosion"\n"Вмятина" = "dent"\n[surfaces]\n"внутренняя" = "internal"\n'
    )
    save(settings, "pipeline.toml")
    features = assess(save(text, encoding="cp1251")).features
    assert features[["kind", "distance_m", "surface"]].to_numpy().tolist() == [
        ["corrosion", 1.5, "internal"],
        ["dent", 9, "unknown"],
    ]


def test_workbooks_parquet_and_tables_equal_the_csv(save, tmp_path):
    typed = [
        [float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None for cell in row]
        for row in cells(LISTING)
    ]
    old = xlwt.Workbook()
    sheet = old.add_sheet("list")
    for number, row in enumerate(typed):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    old.save(tmp_path / "old.xls")
    frame = pd.read_csv(save(LISTING))
    pyarrow.parquet.write_table(pa.Table.from_pandas(frame), tmp_path / "list.parquet")
    offset = workbook(
        tmp_path / "new.xlsx", Summary=[["Vendor", "Somebody"]], Tally=[[], *([None, *row] for row in typed)]
    )
    expected = answers(save(LISTING))[0]
    for source in (
        offset,
        save(offset.read_bytes(), "macro.xlsm"),
        tmp_path / "old.xls",
        tmp_path / "list.parquet",
        frame,
        pa.Table.from_pandas(frame),
    ):
        pd.testing.assert_frame_equal(answers(source)[0], expected)
    assert list(assess(offset).features.source_row) == [4, 6, 8, 9]


def test_the_row_account_adds_up(save):
    account = assess(save(f"{LISTING}\n{HEADER}\n30,valve\n31,gizmo\nEnd of report\n")).summary["row_account"]
    reasons = {"unknown type with no size": 1, "empty": 1, "repeated header": 1, "note or footer": 1}
    assert account == {
        "rows_read": 12,
        "anomalies": 4,
        "welds": 3,
        "fittings_and_markers": 1,
        "skipped": 4,
        "skipped_reasons": reasons,
    }


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (b"", "a.csv", "is empty"),
        (HEADER + "\n", "a.csv", "no recognisable anomaly or weld rows"),
        (HEADER + "\n1,valve,,,,,,,,\n", "a.csv", "no recognisable anomaly or weld rows"),
        ("name,age\nA,3\n", "a.csv", "--column"),
        (LISTING, "a.xlsx", "not really a .xlsx"),
        (b"%PDF-1.7", "a.xlsx", "is a PDF"),
        (b"PK\x03\x04 cut short", "a.xlsx", "truncated"),
        (b"PAR1 cut short", "a.parquet", "truncated"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "a.xlsx", "encrypted"),
        (bytes(range(256)) * 4, "a.csv", "binary"),
        (LISTING.replace("12.1", "12" + "\0" * 512), "a.csv", "binary"),
        (LISTING[:-12], "a.csv", "row 8: the file is truncated"),
        (LISTING.replace("größer", '"größer'), "a.csv", "row 5: a quotation mark is not closed"),
        (
            LISTING.replace("23.5", "23,5").replace("NO,\n", "NO,x\n"),
            "a.csv",
            "row 3: 11 cells under a header of 10",
        ),
        (
            'distance [m],depth [%],length [mm]\n"1,234",20,30\n',
            "a.csv",
            r"row 2, column 'distance \[m\]'.*--decimal",
        ),
        ("distance [m]," + "x," * 1000 + "depth [%]\n", "a.csv", "1,000 columns"),
    ],
)
def test_unusable_files_get_a_clear_error(save, content, name, message):
    with pytest.raises(InputError, match=message):
        assess(save(content, name))


@pytest.mark.parametrize(("mark", "distance"), [("point", 1234), ("comma", 1.234)])
def test_the_decimal_option_settles_an_ambiguous_number(save, mark, distance):
    assert (
        assess(save("distance [m];depth [%];length [mm]\n1,234;20;30\n"), decimal=mark).features.distance_m[0]
        == distance
    )


def test_too_many_rows_or_bytes_are_refused_unread(save, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="5 million rows"):
        assess(save(HEADER + "\n" + "1\n" * 5_000_001))
    pyarrow.parquet.write_table(
        pa.table({"distance [m]": pa.nulls(5_000_001, pa.int8())}), tmp_path / "long.parquet"
    )
    with pytest.raises(InputError, match="5 million rows"):
        assess(tmp_path / "long.parquet")
    # Its parts are not XML, so any attempt to read them would give another error.
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2_000_000)
    monkeypatch.setattr(limits, "MAX_BYTES", 1_000_000)
    with pytest.raises(InputError, match="2 GB unpacked"):
        assess(tmp_path / "big.xlsx")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
def test_damaged_files_give_a_result_or_a_clear_error(save, tmp_path, suffix):
    sound = tmp_path / f"sound{suffix}"
    if suffix == ".parquet":
        pd.read_csv(save(LISTING)).to_parquet(sound)
    else:
        workbook(sound, Tally=cells(LISTING)) if suffix == ".xlsx" else save(LISTING, sound.name)
    rng, refused = random.Random(1), 0
    for attempt in range(60):
        data = bytearray(sound.read_bytes())
        if attempt % 2:
            del data[rng.randrange(len(data)) :]
        else:
            data[rng.randrange(len(data))] = rng.randrange(256)
        try:
            result = assess(save(bytes(data), f"damaged{suffix}"))
        except InputError:
            refused += 1
            continue
        account = result.summary["row_account"]
        assert account["rows_read"] == sum(
            account[key] for key in ("anomalies", "welds", "fittings_and_markers", "skipped")
        )
        assert result.features.query("status == 'ok'").safe_pressure_mpa.ge(10).all()
        if attempt % 2 or suffix == ".xlsx":
            assert set(result.features.depth_pct.dropna()) <= {23.5, 60, 88}
    assert refused > 10


def test_polish_text_is_not_taken_for_western(save):
    text = "Odległość [m];Głębokość [%];Długość [mm]\n1,5;40;50\n"
    columns = {"distance": "Odległość", "depth": "Głębokość", "length": "Długość"}
    assert list(assess(save(text, encoding="cp1250"), columns=columns).features.depth_pct) == [40]
    western = LISTING.replace("45°", "£5 per m³h ¿qué?")
    assert assess(save(western, encoding="cp1252")).features.comment[1].endswith("£5 per m³h ¿qué?")


def test_a_quoted_comment_that_ends_in_another_separator(save):
    text = 'distance [m],depth [%],length [mm],comment\n1,20,30,"near road, see note;"\n'
    grid = open_grids(save(text + f"2,20,30,{'x' * 200}\n" * 1000))[0]
    assert grid.head[1] == ["1", "20", "30", "near road, see note;"]


def test_a_dig_that_is_not_yet_measured_is_left_out_with_a_warning(save):
    notes = Notes()
    digs = read_digs(save("Feature ID,field_depth_pct\nA,33\nB,\nC,10\n"), notes)
    assert digs.feature_ids == ["A", "C"] and list(digs.depths.ratio) == [0.33, 0.1]
    assert "row 3" in notes.warnings[0]
    for rows, message in (("A,\n", "no field depth in any row"), ("A,33\nB,deep\n", "row 3.*'deep'")):
        with pytest.raises(InputError, match=message):
            read_digs(save(f"Feature ID,field_depth_pct\n{rows}"), notes)


def test_a_side_file_may_repeat_its_units_but_not_contradict_them(save):
    text = "feature_id,field_depth_mm\n,[mm]\nA,3.5\n"
    assert list(read_digs(save(text), Notes()).depths.depth_mm) == [3.5]
    with pytest.raises(InputError):
        read_digs(save(text.replace("[mm]", "[in]")), Notes())
