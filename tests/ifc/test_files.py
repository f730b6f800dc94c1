"""Opening what suppliers send, and saving without damage."""

import gc
import os
import signal
import stat
import subprocess
import sys
import tempfile
import zipfile

import ifcopenshell
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.ifc.files import archive
from castway.ifc.files.model_file import Source, open_file, replacing, save_file
from support.models import SAVABLE_NAMES, real_model
from support.step import material, meaning, step, written

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits, signals and permissions")
WALL = "#1=IFCWALL('0000000000000000000001',$,'W',$,$,$,$,$,$);"
NAME = "Stütze ß – €"


def reopened(source, path):
    save_file(source, path)
    return ifcopenshell.open(str(path))


def refused(path):
    with pytest.raises(CastwayError) as caught:
        open_file(path)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def zipped(path, **members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return path


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n", "is empty"),
        (b"Mark;Serial\nB1;7\n", "not an IFC file"),
        (bytes(range(256)), "not an IFC file"),
        (b'<?xml version="1.0"?><ifcXML/>', "ifcXML"),
        (b"PK\x03\x04 cut off", "truncated or damaged"),
        (step(schema="AUTOMOTIVE_DESIGN").encode(), "AUTOMOTIVE_DESIGN"),
        (step().replace("FILE_SCHEMA(('IFC4'));", "").encode(), "names no schema"),
        (step(WALL).encode("utf-16")[:-41], "truncated"),
    ],
)
def test_what_is_no_model_gets_one_line_with_the_cause(tmp_path, content, cause):
    assert cause in refused(written(tmp_path, content))


def test_a_missing_file_a_folder_and_no_name_are_told_apart(tmp_path):
    assert "does not exist" in refused(tmp_path / "gone.ifc")
    assert "is a folder" in refused(tmp_path)
    assert "not a file name" in refused("")


def test_a_file_cut_off_anywhere_is_truncated(tmp_path):
    text = step(WALL, material("END-ISO-10303-21;", 2)).rstrip(";\n")
    for length in range(1, len(text)):
        assert "truncated" in refused(written(tmp_path, text[:length])), text[:length]


@pytest.mark.parametrize("tail", ["\0\0\0", "\x1a", "\n/* exported */\n"])
def test_padding_after_the_end_is_no_loss(tmp_path, tail):
    assert open_file(written(tmp_path, step(WALL) + tail)).notices == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_raw_unicode_survives_opening_and_saving(tmp_path, encoding):
    source = open_file(written(tmp_path, step(material(NAME + "柱😀")).encode(encoding), "Träger 梁.IFC"))
    assert source.notices == ()
    assert reopened(source, tmp_path / "out.ifc").by_id(1).Name == NAME + "柱😀"


def test_a_code_page_is_guessed_string_by_string_and_said(tmp_path):
    data = step(material(NAME), material("@", 2)).encode("cp1252").replace(b"@", "柱".encode())
    source = open_file(written(tmp_path, data))
    assert NAME in source.notices[0]
    assert [m.Name for m in map(reopened(source, tmp_path / "out.ifc").by_id, (1, 2))] == [NAME, "柱"]


@pytest.mark.parametrize(
    ("stored", "meant"),
    [
        (r"C:\dir\new", r"C:\dir\new"),
        ("C:\\", "C:\\"),
        (r"a\\b''c", "a\\b'c"),
        (r"\X2\D83DDE00\X0\ \X2\D83D\X0\\X2\DE00\X0\ ", "😀 😀 "),
        (r"\X2\00e4\X0\\X\E4\S\d", "äää"),
        (r"\PB\\S\#", "Ł"),
        (r"\S\''1 \S\'2", "§1 §2"),
        ("\\X2\\00\nE4\\X0\\", "ä"),
        (r"\X2\00E\X0\ ", r"\X2\00E\X0\ "),
        ("/* ; */ #2=();", "/* ; */ #2=();"),
    ],
)
def test_strings_say_what_the_exporter_meant(tmp_path, stored, meant):
    source = open_file(written(tmp_path, step(material(stored))))
    assert source.notices == ()
    assert reopened(source, tmp_path / "out.ifc").by_id(1).Name == meant


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.text(st.characters(codec="utf-8", exclude_characters="\0\r\n")))
def test_any_text_survives(tmp_path_factory, name):
    folder = tmp_path_factory.mktemp("text")
    source = open_file(written(folder, step(material(name.replace("\\", "\\\\").replace("'", "''")))))
    assert reopened(source, folder / "out.ifc").by_id(1).Name == name


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ("#1=IFCNOVELTY('a');", "IFCNOVELTY (1)"),
        ("#1=IFCMATERIAL('it's',$,$);", "left out: 8"),
        ("#1=IFCCARTESIANPOINT((1.,2.);", "left out: 8"),
        ("#1=IFCCARTESIANPOINT((1.,$));", "left out: 8"),
        ("#1=IFCCARTESIANPOINT((1.#INF,0.));", "left out: 8"),
        ("<<<<<<< HEAD", "left out: 8"),
        ("#1=IFCCARTESIANPOINT((1.,'a'));", "could not read everything"),
        ("#1=IFCMATERIAL('a',$,$,'more');", "IfcMaterial (1)"),
        (material("a") + material("b"), "used twice"),
        ("#1=IFCMATERIALLIST((#5,#99));", "missing entities were left out: #5"),
        ("#1=IFCSIUNIT(*,.NOVELUNIT.,$,.METRE.);", "IfcSIUnit.UnitType"),
        ("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCNOVELMEASURE(1.),$);", "NominalValue"),
        ("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCVALUE(1.),$);", "NominalValue"),
    ],
)
def test_a_model_that_lost_something_is_read_but_never_saved(tmp_path, record, cause):
    source = open_file(written(tmp_path, step(record, material("last", 99))))
    assert source.file.by_id(99).Name == "last"
    assert cause in source.notices[0]
    with pytest.raises(CastwayError, match="cannot be saved") as caught:
        save_file(source, tmp_path / "out.ifc")
    assert cause in str(caught.value)
    assert not (tmp_path / "out.ifc").exists()


def test_what_needs_an_unreadable_entity_goes_with_it_but_the_element_stays(tmp_path):
    records = (
        "#1=IFCWALL('0000000000000000000001',$,'W',$,$,$,#2,$,$);",
        "#2=IFCPRODUCTDEFINITIONSHAPE($,$,(#3));",
        "#3=IFCNOVELTY($);",
        "#4=IFCRELASSOCIATESMATERIAL('0000000000000000000004',$,$,$,(#1),#3);",
    )
    file = open_file(written(tmp_path, step(*records))).file
    assert [(entity.Name, entity.Representation) for entity in file] == [("W", None)]


@pytest.mark.parametrize(
    ("record", "saved"),
    [
        ("#1 = IfcMaterial ( 'a' , /* it's; */ $ , $ ) ;", "#1=IFCMATERIAL('a',$,$);"),
        ("#1=IFCMATERIAL('a');", "#1=IFCMATERIAL('a',$,$);"),
        ("#1=IFCWALL();", "#1=IFCWALL($,$,$,$,$,$,$,$,$);"),
        ("#1=IFCSIUNIT(*,.lengthunit.,$,.METRE.);", ".LENGTHUNIT."),
        ("#1=IFCCARTESIANPOINTLIST2D(((0,0),(1.5,2)));", "((0.,0.),(1.5,2.))"),
        ("#1=IFCCARTESIANPOINT((0.30000000000000004,0.));", "0.30000000000000004"),
        ("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCINTEGER(99999999999),$);", "99999999999"),
        (f"#1=IFCPROPERTYSINGLEVALUE('a',$,IFCINTEGER({'7' * 26}),$);", "7" * 26),
        ("#1=IFCCARTESIANPOINT((1.E999,0.));", "1.E999"),
        ("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCINTEGER(2147483648),$);", "(2147483648)"),
        ("#1=IFCPROPERTYSINGLEVALUE('a',$,IFCBOOLEAN(.U.),$);", ".U."),
        (WALL + WALL.replace("#1", "#2"), "#2=IFCWALL"),
    ],
)
def test_oddities_that_lose_nothing_are_saved(tmp_path, record, saved):
    source = open_file(written(tmp_path, step(record)))
    save_file(source, tmp_path / "out.ifc")
    assert source.notices == ()
    assert saved in (tmp_path / "out.ifc").read_text()


@pytest.mark.parametrize(
    "record",
    [
        "#2=IFCRELDEFINESBYPROPERTIES('0000000000000000000002',$,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#3)));",
        "#2=IFCCARTESIANPOINT((1.E999,0.));",
    ],
)
def test_what_only_some_ifcopenshell_versions_hold_is_kept_or_refused(tmp_path, record):
    source = open_file(written(tmp_path, step(WALL, record, "#3=IFCPROPERTYSET('a',$,'P',$,$);")))
    if not source.refusal:
        save_file(source, tmp_path / "out.ifc")
    assert source.refusal or record in (tmp_path / "out.ifc").read_text()


@pytest.mark.parametrize("name", SAVABLE_NAMES)
def test_a_suppliers_file_is_saved_with_nothing_changed(tmp_path, name):
    source = open_file(real_model(name))
    save_file(source, tmp_path / "out.ifc")
    assert meaning(tmp_path / "out.ifc") == meaning(source.path)


@pytest.mark.parametrize("has_room", [True, False])
def test_a_large_file_is_read_alike_with_and_without_a_temporary_folder(tmp_path, monkeypatch, has_room):
    if not has_room:
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    source = open_file(written(tmp_path, step(material("a" * 2_000_000), "#2=IFCMATERIALLIST((#1,#5));")))
    assert source.file.by_id(2).Materials == (source.file.by_id(1),)
    assert "#5" in source.refusal


def test_an_edit_beats_the_text_that_was_kept(tmp_path):
    source = open_file(written(tmp_path, step("#1=IFCCARTESIANPOINT((0.30000000000000004,0.));")))
    source.file.by_id(1).Coordinates = (2.0, 0.0)
    assert reopened(source, tmp_path / "out.ifc").by_id(1).Coordinates == (2.0, 0.0)


def test_an_odd_header_is_read_and_kept(tmp_path):
    text = step(WALL).replace("FILE_NAME('',''", r"FILE_NAME('C:\ü.ifc'").replace("ENDSEC;", "OWN('x');ENDSEC;", 1)
    save_file(open_file(written(tmp_path, text)), tmp_path / "out.ifc")
    saved = (tmp_path / "out.ifc").read_text()
    assert r"FILE_NAME('C:\\\X2\00FC\X0\.ifc',(" in saved
    assert "OWN('x');" in saved


def test_a_new_file_inherits_no_undo_history(tmp_path):
    # Each file is freed before the next is opened, so that addresses are used again.
    path = written(tmp_path, step(WALL))
    for _ in range(30):
        file = open_file(path).file
        assert (file.history, file.future, file.transaction) == ([], [], None)
        file.history, file.future = ["a step"], ["an undone step"]
        del file
        gc.collect(0)


def test_an_archive_keeps_its_model_name_and_its_other_files(tmp_path):
    members = {"model/a.IFC": step(WALL), "wood.png": "picture", "__MACOSX/._a.ifc": "junk"}
    source = open_file(zipped(tmp_path / "a.IFCZIP", **members))
    source.file.by_id(1).Name = "edited"
    save_file(source, source.path)
    assert open_file(source.path).file.by_id(1).Name == "edited"
    with zipfile.ZipFile(source.path) as packed:
        assert (packed.namelist(), packed.read("wood.png")) == (["model/a.IFC", "wood.png"], b"picture")


def test_the_extension_decides_whether_a_model_is_saved_zipped(tmp_path):
    source = Source(open_file(written(tmp_path, step(WALL))).file)
    assert reopened(source, tmp_path / "b.ifczip").by_id(1).Name == "W"
    save_file(open_file(tmp_path / "b.ifczip"), tmp_path / "c.ifc")
    assert (tmp_path / "c.ifc").read_text().startswith("ISO-10303-21;")


def test_an_archive_needs_exactly_one_model(tmp_path):
    assert "no .ifc file" in refused(zipped(tmp_path / "a.ifczip", readme="hello"))
    assert "a.ifc, b.ifc" in refused(zipped(tmp_path / "a.ifczip", **{"a.ifc": step(), "b.ifc": step()}))


def test_the_size_limit_counts_unpacked_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "SIZE_LIMIT", 5000)
    assert "limit" in refused(zipped(tmp_path / "a.ifczip", **{"a.ifc": step() + " " * 5000}))
    assert "limit" in refused(written(tmp_path, step() + " " * 5000))


def test_a_failed_block_leaves_the_old_file_and_nothing_else(tmp_path):
    path = written(tmp_path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as temporary:
        temporary.write_text("new")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(("name", "cause"), [("gone/a.ifc", "does not exist"), ("", "folder"), ("a.ifcXML", "ifcXML")])
def test_a_bad_destination_gets_one_line(tmp_path, name, cause):
    with pytest.raises(CastwayError, match=cause):
        save_file(Source(ifcopenshell.file()), tmp_path / name)
    assert not list(tmp_path.iterdir())


@posix_only
def test_replacing_keeps_permissions_and_links_and_spares_special_files(tmp_path):
    path = written(tmp_path, "old")
    path.chmod(0o640)
    (link := tmp_path / "link.ifc").symlink_to(path)
    with replacing(link) as temporary:
        temporary.write_text("new")
    assert (link.is_symlink(), path.read_text(), stat.S_IMODE(path.stat().st_mode)) == (True, "new", 0o640)
    os.mkfifo(pipe := tmp_path / "pipe.ifc")
    with pytest.raises(CastwayError, match="not an ordinary file"):
        save_file(Source(ifcopenshell.file()), pipe)


def save_beyond_a_size_limit(path, on_limit):
    script = f"""
import resource, signal, sys
from castway.ifc.files.model_file import CastwayError, open_file, save_file
source = open_file(sys.argv[1])
source.file.by_id(1).Name = "edited"
signal.signal(signal.SIGXFSZ, {on_limit})
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
try:
    save_file(source, source.path)
except CastwayError as error:
    print(error)
"""
    return subprocess.run([sys.executable, "-B", "-c", script, path], capture_output=True, text=True, timeout=120)


@posix_only
@pytest.mark.parametrize("name", ["a.ifc", "a.ifczip"])
@pytest.mark.parametrize("killed", [False, True], ids=["full disk", "killed while writing"])
def test_the_file_on_disk_stays_whole(tmp_path, name, killed):
    path = tmp_path / name
    save_file(Source(ifcopenshell.file.from_string(step(*(material(n**5, n) for n in range(1, 999))))), path)
    before = path.read_bytes()
    kill = "lambda *_: signal.raise_signal(signal.SIGKILL)"
    child = save_beyond_a_size_limit(path, kill if killed else "signal.SIG_IGN")
    assert path.read_bytes() == before
    if killed:
        assert child.returncode == -signal.SIGKILL
    else:
        assert child.stdout == f"Cannot write {path}: File too large.\n"
        assert list(tmp_path.iterdir()) == [path]
