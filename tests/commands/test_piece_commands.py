"""`castway pieces`, `progress`, `precast`, `adopt` and `number`."""

import json

import ifcopenshell
import pytest

from support import oracle
from support.cli import castway
from support.models import Builder
from support.suppliers import CastUnit, made_of


@pytest.fixture
def model(tmp_path):
    b = Builder("IFC4")
    b.column = CastUnit(b, "柱  1")
    made_of(b, "Ortbeton", "IfcWall", "Core")
    b.path = b.save(tmp_path)
    return b


def pieces(path):
    return json.loads(castway("pieces", path, "--json").out)["pieces"]


def test_pieces_prints_global_ids_with_the_roots_first(model):
    (piece,), unit = pieces(model.path), model.column
    assert (piece["global_id"], piece["carrier"]) == (unit.root.GlobalId, unit.main.GlobalId)
    assert piece["members"] == [member.GlobalId for member in unit.members]
    assert (piece["mark"], piece["stage"]) == ("柱  1", None)


def test_pieces_says_why(model):
    out = castway("pieces", model.path, "--why", "--measure").out
    assert "It is a cast unit" in out
    assert "Not precast: Its material 'Ortbeton' says cast in place" in out
    assert "Pieces: 1, marks: 1, tonnes: 2.1" in out


def test_progress_says_where_weights_come_from(model):
    castway("stage", model.path, "--in-place", "Stored")
    progress = json.loads(castway("progress", model.path, "--json").out)
    assert progress["storeys"][0]["stages"][3] == {"stage": "Stored", "pieces": 1, "tonnes": pytest.approx(2.0675)}
    assert "0 stated in the file, 1 from volume at 2500 kg/m³" in castway("progress", model.path).out


def test_precast_and_back(model):
    for answer, count in (("yes", 2), ("auto", 1)):
        assert castway("precast", model.path, "--in-place", "--select", "IfcWall", answer).status == 0
        assert len(pieces(model.path)) == count


def test_adopt_previews_and_then_number_uses_the_mark(model, tmp_path):
    before, out = model.path.read_bytes(), tmp_path / "out.ifc"
    assert "Material CONCRETE/C40/50" in castway("adopt", model.path, "--dry-run").out
    assert castway("adopt", model.path, "-o", out).status == 0
    assert castway("number", out, "--in-place", "serialnumber", "{mark}/{n:02}").status == 0
    file = ifcopenshell.open(out)
    (column,) = file.by_type("IfcColumn")
    assert oracle.raw(column, "Pset_PrecastConcreteElementFabrication", "SerialNumber") == "柱  1/01"
    assert model.path.read_bytes() == before


@pytest.mark.parametrize("words", [("number", "SerialNumber", "{x}"), ("precast", "--select", "IfcWall", "maybe")])
def test_bad_input_is_one_line(model, tmp_path, words):
    result = castway(words[0], model.path, "-o", tmp_path / "out.ifc", *words[1:])
    assert (result.status, result.err.count("\n"), (tmp_path / "out.ifc").exists()) == (2, 1, False)
