"""Files and options that cannot be used."""

import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.exchange.schedules import tables
from support.schedules import Yard, repack

COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(500)


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("old.xls", COMPOUND + "Workbook".encode("utf-16-le"), "save it as .xlsx"),
        ("renamed.xlsx", COMPOUND + "Workbook".encode("utf-16-le"), "save it as .xlsx"),
        ("page.xls", b"<table></table>", "save it as .xlsx"),
        ("locked.xlsx", COMPOUND + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("broken.xlsx", b"PK\3\4 and no more", "damaged"),
        ("text.xlsx", b"GlobalId,Lot", "damaged"),
        ("empty.csv", b" \n", "is empty"),
        ("picture.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "neither"),
        ("other.csv", b"Name,Price\nA,1\n", "no header"),
        ("cut.csv", "GlobalId,Lot".encode("utf-16")[:-1], "not valid utf-16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_schedule(yard, name, content, cause):
    (yard.folder / name).write_bytes(content)
    with pytest.raises(CastwayError, match=cause) as caught:
        yard.preview(yard.folder / name)
    assert name in str(caught.value)


def test_paths_that_are_no_file(yard):
    assert "does not exist" in yard.refusal(yard.folder / "none.csv")
    assert "folder" in yard.refusal(yard.folder)
    assert "not a file name" in yard.refusal("a\0.csv")


def test_an_open_document_without_a_sheet(yard):
    with zipfile.ZipFile(yard.folder / "list.ods", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "damaged" in yard.refusal(yard.folder / "list.ods")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml[:-40],
        lambda xml: xml.replace('r="B2"', 'r="b?2"'),
        lambda xml: xml.replace("<v>15</v>", "<v>x</v>"),
        lambda xml: xml.replace('t="n"', 't="s"'),
        lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml,
    ],
)
def test_a_damaged_sheet(yard, change):
    assert "damaged" in yard.refusal(repack(yard.workbook("Chamfer [mm]", 15), change))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('GlobalId,Lot\n@1,"A\n@2,B\n', "row 2: a quotation mark"),
        ('GlobalId,Lot\n@1,"\n@2,"\n', "several lines"),
        ("GlobalId,Chamfer [mm]\n@1,43,88\n", "more cells than the header"),
        ("GlobalId,Chamfer [mm],Lot\n@1,43,88,\n", "more cells than the header"),
        ("GlobalId,Lot,Serial\n@1,A,B,\n@2,C,\n", "more cells than the header"),
        ("GlobalId,Lot,Serial\n@1,2026-13,X\n@2,202", "ends in the middle"),
        ("GlobalId,Lot,Production lot\n@1,A,B\n", "given twice"),
        ("GlobalId,Lot,Serial\n@1,A,X\n\nGlobalId,Serial,Lot\n@2,Y,B\n", "second, different header"),
        ("GlobalId,Lot\n@1,#N/A\n", "an error instead of a value"),
        ("GlobalId,Lot\n", "no rows"),
        ("GlobalId,Price\n@1,5\n", "No other column"),
    ],
)
def test_a_csv_file_out_of_shape(yard, content, cause):
    assert cause in yard.refusal(yard.csv(content))


def test_a_delimiter_after_every_row_and_short_rows_do_no_harm(yard):
    assert len(yard.preview(yard.csv("GlobalId,Lot\n@1,A,\n@2,B,\n")).require().changes) == 2
    assert len(yard.preview(yard.csv("GlobalId,Lot,Serial\n@1,A,X\n@2,B\n")).require().changes) == 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"match": "Lot"}, "not one of GlobalId"),
        ({"match": "mark"}, "no column PieceMark"),
        ({"date_order": "ymd"}, "not one of dmy"),
        ({"decimal": ";"}, "not one of"),
        ({"encoding": "klingon"}, "not a known encoding"),
        ({"encoding": "hex"}, "not a known encoding"),
        ({"units": {"LiftingStrenght": "MPa"}}, "did you mean LiftingStrength"),
        ({"units": {"LiftingStrength": "kg"}}, "does not fit"),
    ],
)
def test_a_bad_option(yard, options, cause):
    assert cause in yard.refusal(yard.column("Lot", "A"), **options)


def test_the_limits(yard):
    with (yard.folder / "huge.csv").open("wb") as stream:
        stream.truncate(tables.MAX_FILE_SIZE + 1)
    assert "limit of 100 MB" in yard.refusal(yard.folder / "huge.csv")
    assert "limit of 500000 rows" in yard.refusal(yard.csv("GlobalId,Lot\n" + "a,b\n" * tables.MAX_ROWS))
    rows = "<row></row>" * tables.MAX_ROWS + "</sheetData>"
    assert "500000 rows" in yard.refusal(
        repack(yard.workbook("Lot", "A"), lambda xml: xml.replace("</sheetData>", rows))
    )
    path = yard.workbook("Lot", "A")
    with zipfile.ZipFile(path, "a") as archive:
        archive.getinfo("xl/styles.xml").file_size = tables.MAX_UNPACKED_SIZE
        archive.writestr("more", "")
    assert "limit of 500 MB" in yard.refusal(path)


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    yard = Yard(tmp_path_factory.mktemp("samples"))
    return yard, {suffix: yard.export(suffix).read_bytes() for suffix in ("csv", "xlsx")}


@given(st.sampled_from(["csv", "xlsx"]), st.floats(0, 1), st.binary(min_size=1, max_size=4))
def test_a_spoiled_file_is_read_or_refused_in_one_line(samples, suffix, share, noise):
    yard, data = samples[0], samples[1][suffix]
    place, path = int(share * len(data)), yard.folder / f"spoiled.{suffix}"
    path.write_bytes(data[:place] + noise + data[place + len(noise) :])
    try:
        plan = yard.preview(path).require()
    except CastwayError as error:
        assert len(str(error).splitlines()) == 1
    else:
        assert suffix == "csv" or not plan
