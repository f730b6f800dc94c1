"""Likely values, the findings under a form's fields, and the usual requirements."""

import pytest

import castway
from castway.checks.hints import hints_for
from castway.checks.run import Checker
from castway.project.project import Project
from support.cli import castway as command
from support.models import Builder
from support.suppliers import made_of

STRENGTHS = ("FormStrippingStrength", "LiftingStrength", "TransportationStrength")


def yard(count=1, units=("mm", "Pa")):
    b = Builder("IFC4X3", units)
    return b, castway.Model(b.file), [made_of(b, "Precast concrete", "IfcColumn") for _ in range(count)]


def hints(model, *elements):
    found = hints_for(Checker(Project(model.file)), elements)
    return {name: [(hint.text, hint.remedy) for hint in each] for name, each in found.items() if "." not in name}


def of_rule(model, rule):
    return [finding for finding in model.check().findings if finding.rule == rule]


@pytest.mark.parametrize("unit", ["Pa", "MPa"])
def test_3000_mpa_is_one_hint_with_its_likely_value_in_any_unit_of_the_file(unit):
    _, model, [column, twin] = yard(2, ("mm", unit))
    model.set([column, twin], PieceMark="C1", LiftingStrength="20 MPa", TransportationStrength="30 MPa")
    model.set(column, LiftingStrength="3000 MPa")
    [(name, [(text, remedy)])] = hints(model, column).items()
    assert (name, remedy) == ("liftingstrength", "Set Lifting strength to 3000 psi")
    assert text.startswith("Lifting strength is 3000 MPa, above")
    model.guess(*of_rule(model, "implausible"))
    assert model.get(column, "LiftingStrength") == pytest.approx(20.684e6, rel=1e-4)


@pytest.mark.parametrize(
    ("typed", "remedy", "result"),
    [
        ((30, 20, 35), "Swap the two values", (20, 30, 35)),
        ((40, 20, 35), "Raise the later strengths to 40 MPa", (40, 40, 40)),
    ],
)
def test_stripping_above_lifting(typed, remedy, result):
    _, model, [column] = yard()
    model.set(column, {name: f"{value} MPa" for name, value in zip(STRENGTHS, typed, strict=True)})
    assert hints(model, column)["formstrippingstrength"][0][1] == remedy
    model.guess(*of_rule(model, "strength-order"))
    assert (tuple(model.get(column, name) / 1e6 for name in STRENGTHS), model.check().findings) == (result, [])


@pytest.mark.parametrize(
    ("serials", "result"),
    [
        (["S-008", "S-008", "S-008", "s-041", "T-900"], ["S-008", "S-043", "S-042", "s-041", "T-900"]),
        (["Left", "Left", "Left-2"], ["Left", "Left-3", "Left-2"]),
        (["24/7a", "24/7a"], ["24/7a", "24/8a"]),
    ],
)
def test_the_first_piece_keeps_a_repeated_serial_and_the_others_get_free_ones(serials, result):
    _, model, columns = yard(len(serials))
    for column, serial in zip(columns, serials, strict=True):
        model.set(column, SerialNumber=serial)
    findings = of_rule(model, "repeated-serial")
    model.remedy(findings)
    assert [model.get(column, "SerialNumber") for column in columns] == result
    with pytest.raises(castway.CastwayError, match="changed since the check"):
        model.remedy(findings)


def test_the_selected_side_of_a_repeated_serial_is_the_one_that_changes(tmp_path):
    b, model, [first, second] = yard(2)
    model.set(first, PieceMark="A", SerialNumber="7")
    model.set(second, PieceMark="B", SerialNumber="7")
    text = "Serial number '7' should be unique, and is also on B, 7, Level 1"
    assert hints(model, first) == {"serialnumber": [(text, "Use the next free serial")]}
    command("fix", path := b.save(tmp_path), "--in-place", "--guess", f"{first.GlobalId}.SerialNumber")
    assert [castway.open(path).get(each.GlobalId, "SerialNumber") for each in (first, second)] == ["8", "7"]


def test_a_difference_within_a_mark_stands_under_the_field_that_differs():
    _, model, [odd, *others] = yard(3)
    model.set([odd, *others], PieceMark="C1", LiftingStrength="25 MPa")
    model.set(odd, LiftingStrength="30 MPa")
    assert hints(model, others[0]) == {"liftingstrength": [("Pieces of this mark differ here", None)]}
    assert hints(model, odd) == {
        "liftingstrength": [("The others of this mark have 25 MPa", "Make it like the others of its mark")]
    }
    model.remedy(model.check())
    assert (model.get(odd, "LiftingStrength"), model.check().findings) == (25e6, [])


def test_a_hint_for_a_mixed_selection_names_its_piece():
    _, model, [sound, weak] = yard(2)
    model.set(sound, LiftingStrength="25 MPa")
    model.set(weak, PieceMark="C2", LiftingStrength="3 MPa")
    assert hints(model, sound) == {}
    assert hints(model, sound, weak)["liftingstrength"][0][0].startswith("C2, Level 1: Lifting strength is 3 MPa")


def test_the_usual_fields_are_required_in_one_step(tmp_path):
    b, model, [erected, designed] = yard(2)
    model.set_stage(erected, "Erected", "2025-03-01")
    model.set_stage(designed, "Designed", "2025-01-01")
    assert model.check().findings == []
    path = b.save(tmp_path)
    assert "Nothing is required yet" in command("check", path).out
    model.require_usual()
    assert {(f.global_id, f.property) for f in of_rule(model, "required")} == {
        (erected.GlobalId, name) for name in ("PieceMark", "SerialNumber", *STRENGTHS)
    }
    assert not model.require_usual()
    assert command("settings", path, "--in-place", "--require-usual").status == 0
    assert castway.open(path).settings()["Checks"] == model.settings()["Checks"]


def test_the_usual_fields_fit_another_chain_and_keep_what_is_required():
    _, model, _ = yard()
    model.configure("Stages", stages=[{"key": key, "name": key} for key in ("Designed", "Produced", "Erected")])
    model.configure("Checks", required={"Designed": ["LiftingStrength"]})
    model.require_usual()
    assert model.settings()["Checks"]["required"] == {
        "Designed": ["LiftingStrength"],
        "Produced": ["PieceMark", "SerialNumber", "FormStrippingStrength"],
        "Erected": ["TransportationStrength"],
    }
