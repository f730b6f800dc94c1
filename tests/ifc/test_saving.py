"""Saving loses neither other people's work nor values that IfcOpenShell cannot hold."""

import gc
import subprocess
import sys
import weakref
from pathlib import Path

import ifcopenshell
import pytest

import castway
from castway.commands import common
from castway.ifc.files import writing
from castway.ifc.files.archive import SHEETS
from support import cli
from support.models import Builder
from support.step import step, written


@pytest.fixture(params=["a.ifc", "a.ifczip"])
def path(tmp_path, request):
    builder = Builder()
    builder.element("IfcBeam", "Precast beam")
    castway.Model(builder.file).save(tmp_path / request.param)
    return tmp_path / request.param


def edited(path, **values):
    model = castway.open(path)
    model.set("IfcBeam", values)
    return model


def value(path, name):
    model = castway.open(path)
    return model.get(model.file.by_type("IfcBeam")[0], name)


def test_a_file_that_someone_else_has_saved_is_replaced_only_by_force(path, monkeypatch):
    mine = edited(path, PieceMark="mine")
    edited(path, PieceMark="them").save()
    monkeypatch.chdir(path.parent)
    for name in None, path, path.name:
        with pytest.raises(castway.CastwayError, match="has changed since it was opened"):
            mine.save(name)
    assert value(path, "PieceMark") == "them" and list(path.parent.iterdir()) == [path]
    mine.save("other.ifc")
    mine.save(force=True)
    assert value(path, "PieceMark") == "mine"


def test_own_saves_a_touch_and_a_deletion_are_no_conflict(path):
    model = edited(path, PieceMark="A")
    for meanwhile in model.save, path.touch, path.unlink:
        meanwhile()
        model.set("IfcBeam", {"PieceMark": meanwhile.__name__})
        model.save()
    assert value(path, "PieceMark") == "unlink"


@pytest.mark.parametrize(("options", "status", "mark"), [((), 2, "them"), (("--force",), 0, "mine")])
def test_a_command_notices_a_save_while_it_ran(path, monkeypatch, options, status, mark):
    def opened(name):
        found = opening(name)
        edited(path, PieceMark="them").save()
        return found

    opening = common.open_file
    monkeypatch.setattr(common, "open_file", opened)
    result = cli.castway("set", path, "--select", "IfcBeam", "PieceMark=mine", "--in-place", *options)
    assert (result.status, value(path, "PieceMark"), "--force" in result.err) == (status, mark, status == 2)


def test_of_several_saves_at_once_exactly_one_arrives(tmp_path):
    script = """
import sys, zlib
from castway.ifc.files.writing import ChangedOnDisk, replacing
print(flush=True)
for line in sys.stdin:
    try:
        with replacing(line.strip(), zlib.crc32(b"old")) as temporary:
            temporary.write_text(sys.argv[1])
        print(sys.argv[1], flush=True)
    except ChangedOnDisk:
        print(flush=True)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    children = [subprocess.Popen([sys.executable, "-c", script, name], **pipes) for name in "abc"]
    try:
        assert [child.stdout.readline() for child in children] == ["\n"] * 3
        for _ in range(30):
            path = written(tmp_path, "old")
            for child in children:
                print(path, file=child.stdin)
            assert "".join(child.stdout.readline().strip() for child in children) == path.read_text()
    finally:
        for child in children:
            child.communicate(timeout=60)


def test_the_lock_of_a_killed_process_is_taken_over(path, monkeypatch):
    monkeypatch.setattr(writing, "_STALE", 0.05)
    with monkeypatch.context() as killed:
        killed.setattr(Path, "unlink", lambda *_, **__: None)
        edited(path, PieceMark="A").save()
    assert list(path.parent.glob("*.lock"))
    edited(path, PieceMark="B").save()
    assert value(path, "PieceMark") == "B" and list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("suffix", [*SHEETS, ".XLSX", ".ifc.csv"])
def test_a_model_is_never_written_under_the_name_of_a_sheet(tmp_path, suffix):
    sheet, model = written(tmp_path, "entries", f"list{suffix}"), Builder().save(tmp_path)
    assert "name of a sheet" in cli.castway("fix", model, "-o", sheet).err
    with pytest.raises(castway.CastwayError, match="name of a sheet"):
        castway.open(model).save(sheet, force=True)
    assert sheet.read_text() == "entries"


@pytest.mark.parametrize("lock", ["~$list.xlsx", ".~lock.list.xlsx#", None])
def test_a_workbook_that_is_open_must_be_closed(tmp_path, monkeypatch, lock):
    def as_on_windows(*_):
        raise PermissionError(13, "Access is denied")

    sheet = written(tmp_path, "entries", "list.xlsx")
    written(tmp_path, "", lock) if lock else monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(castway.CastwayError, match=r"open in Excel.*close it"), writing.replacing(sheet):
        pass
    assert sheet.read_text() == "entries"


@pytest.mark.parametrize(
    "number",
    [
        "IFCINTEGER(4006381333931)",
        "IFCINTEGER( -2147483649)",
        "IFCREAL(1.79769313486232E308)",
        "IFCREAL(-1.E-999)",
        "IFCREAL(0.30000000000000004)",
    ],
)
def test_numbers_that_nobody_touched_stay_also_in_copied_and_edited_records(tmp_path, number):
    beams = [f"#{n}=IFCBEAM('{n:022}',$,$,$,$,$,$,$,$);" for n in (1, 2)]
    sets = (
        f"#3=IFCPROPERTYSINGLEVALUE('Code',$,{number},$);",
        f"#4=IFCPROPERTYSET('{4:022}',$,'Pset_PrecastConcreteElementGeneral',$,(#3));",
        f"#5=IFCRELDEFINESBYPROPERTIES('{5:022}',$,$,$,(#1,#2),#4);",
    )
    model = castway.open(path := written(tmp_path, step(*beams, *sets)))
    model.set(model.file.by_id(1), {"PieceMark": "B1"})
    model.file.by_id(3).Name = "Renamed"
    model.save()
    text = path.read_text().replace(" ", "")
    assert [text.count(f"'{name}',$,{number.replace(' ', '')}") for name in ("Code", "Renamed")] == [1, 1]


@pytest.mark.parametrize("opening", [castway.open, lambda path: castway.Model(ifcopenshell.open(str(path)))])
def test_a_dropped_model_is_freed(path, opening):
    model = opening(path)
    model.set("IfcBeam", {"PieceMark": "A"})
    assert len(model.file.by_type("IfcBeam")[0].file.history) == 1
    file = weakref.ref(model.file)
    del model
    gc.collect()
    assert file() is None
