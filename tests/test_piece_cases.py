"""Every row under `pieces/` in `shared/cases/README.md`."""

import json

import pytest

import castway
from support.cli import castway as run
from support.models import shared


def case(name):
    return castway.open(shared(f"cases/pieces/{name}.ifc"))


def rules(model, **options):
    return [finding.rule for finding in model.check(**options).findings]


@pytest.mark.parametrize(
    ("name", "pieces"),
    [
        ("hardware-as-cast-units", ["WALL", "PADSTONE"]),
        ("tekla-timber-frames", ["C1"]),
        ("window-material-list", []),
        ("paved-roof", []),
        ("revit-fertigbeton", ["STB Stütze"]),
    ],
)
def test_what_the_pieces_are(name, pieces):
    assert [piece.name for piece in case(name).pieces()] == pieces


def test_a_whole_floor_stays_precast_with_a_finding():
    model = case("whole-floor-as-piece")
    assert (len(model.pieces()), rules(model)) == (1, ["oversize-piece"])


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    ("name", "weights", "findings"),
    [("wrong-stated-volume", [787.5, 3240], 2), ("volume-in-mm3", [900], 1), ("sandwich-parts", [9900], 0)],
)
def test_weights(name, weights, findings, measure):
    model = case(name)
    assert [piece.weight for piece in model.pieces(measure=measure)] == pytest.approx(weights)
    assert model.progress(measure=measure).total.tonnes == pytest.approx(sum(weights) / 1000)
    assert rules(model, geometry=True).count("stated-volume") == findings


def test_the_tall_building_weighs_what_its_walls_do():
    model = castway.open(shared("models/revit-tall-2x3.ifc"))
    model.set_precast("IfcWall", True)
    plain, measured = ([piece.weight for piece in model.pieces(measure=each)] for each in (False, True))
    assert plain == pytest.approx(measured, rel=0.1) and max(plain) < 100_000


@pytest.mark.parametrize(
    ("name", "marks"), [("nested-anchor", ["C-002", "C-001"]), ("dotted-id-as-mark", ["S-001"] * 3)]
)
def test_marks(name, marks):
    model = case(name)
    remarks = model.mark().remarks()
    assert [piece.mark for piece in model.pieces()] == marks
    assert not any("not compared" in remark for remark in remarks)


def test_a_cut_that_some_kernels_drop_gives_a_second_mark_or_none():
    model = case("dropped-cut")
    is_left_out = any("not compared" in remark for remark in model.mark().remarks())
    assert [piece.mark for piece in model.pieces()] == ["S-001", None if is_left_out else "S-002"]


def test_grades_with_other_separators_are_adopted():
    model = case("grade-separators")
    model.adopt()
    assert [model.get(piece.root, "StrengthClass") for piece in model.pieces()] == ["C45/55", "C35/45", "C30/37"]


def test_storeys_without_an_elevation_are_numbered_from_the_bottom():
    model = case("storeys-no-elevation")
    model.number(None, "SerialNumber", "{n}")
    numbers = {piece.storey: model.get(piece.root, "SerialNumber") for piece in model.pieces()}
    assert numbers == {"Ground": "1", "First": "2", "Attic": "3"}
    assert list(model.progress().storeys) == ["Ground", "First", "Attic"]


def test_errors_beside_the_pieces_are_set_apart():
    path = shared("cases/pieces/errors-beside-the-pieces.ifc")
    result = run("check", path, "--json")
    errors = [each for each in json.loads(result.out)["findings"] if each["severity"] == "error"]
    assert (result.status, [each["covered"] for each in errors]) == (1, [False, False])
    assert run("check", path, "--covered").status == 0
