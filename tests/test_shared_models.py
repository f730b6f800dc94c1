"""One edit in each supplier's file changes what was asked for, and nothing else."""

import ifcopenshell
import pytest

import castway
from support import oracle
from support.models import MODEL_NAMES, SAVABLE_NAMES, real_model, shared

# By the class that is edited where a file has no precast piece.
EDITS = {
    "IfcColumn": {"FireRating": "R120", "Status": "TEMPORARY"},
    "IfcWall": {"Status": "TEMPORARY"},
    "IfcCourse": {"NominalThickness": 0.123, "Status": "TEMPORARY"},
}
FOR_A_PIECE = {"LiftingStrength": 27e6, "CornerChamfer": 0.012, "PieceMark": "Ü 1", "Status": "TEMPORARY"}
# What holds an element's properties. Unsharing them rewrites the lists in these.
HOLDERS = ("IfcPropertySet", "IfcRelDefinesByProperties")


def edit_for(model):
    if pieces := model.pieces():
        return pieces[0].root, pieces[0].members, FOR_A_PIECE
    element, values = next((found[0], EDITS[name]) for name in EDITS if (found := model.select(name)))
    return element, [element], values


def test_every_file_is_listed():
    assert {path.stem for path in shared("models").glob("*.ifc")} == set(MODEL_NAMES)


@pytest.mark.parametrize("name", SAVABLE_NAMES)
def test_only_the_requested_values_change_and_no_departure_appears(tmp_path, name):
    model = castway.open(real_model(name))
    element, members, values = edit_for(model)
    model.set(element, values)
    model.save(tmp_path / "out.ifc")

    before, after = (ifcopenshell.open(path) for path in (real_model(name), tmp_path / "out.ifc"))
    changed = oracle.differences(oracle.snapshot(before), oracle.snapshot(after))
    assert {name for _, _, name in changed} == values.keys()
    assert {holder for holder, _, _ in changed} <= {member.id() for member in members}
    saved = {key: castway.Model(after).get(after.by_id(element.id()), key) for key in values}
    assert saved == pytest.approx(values)
    assert oracle.departures(after) <= oracle.departures(before)
    assert oracle.orphans(after) <= oracle.orphans(before)
    rewritten = [before.by_id(number) for number, _ in oracle.records(before).items() - oracle.records(after).items()]
    assert [each for each in rewritten if each.is_a() not in HOLDERS and each[0] not in values] == []


def test_the_pre_release_road_takes_the_edit_and_keeps_it_through_a_save(tmp_path):
    model = castway.open(real_model("road-pavements-rc3"))
    before, departures = oracle.snapshot(model.file), oracle.departures(model.file)
    pavement = model.select("IfcPavement")[0]
    model.set(pavement, Status="TEMPORARY")
    changed = oracle.differences(before, oracle.snapshot(model.file))
    assert changed == {(pavement.id(), "Pset_PavementCommon", "Status")}
    assert oracle.departures(model.file) <= departures
    model.save(tmp_path / "out.ifc")
    assert castway.open(tmp_path / "out.ifc").get(pavement.GlobalId, "Status") == "TEMPORARY"
