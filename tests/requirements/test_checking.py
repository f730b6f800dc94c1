"""Findings of the rule `ids`, and their fixes."""

import os
import random
from pathlib import Path

import ifcopenshell
import pytest

import castway
from castway import Model
from support.cli import castway as command
from support.models import SCHEMAS, Builder, real_model
from support.requirements import (
    CLIENT,
    TEN,
    cast_unit,
    facet,
    failed_in_ifctester,
    failures,
    ids_file,
    prop,
    requiring,
    spec,
    template_file,
)  # fmt: skip

COVER = prop("Cover", "IfcPositiveLengthMeasure", {"minInclusive": 0.025}, instructions="To the links")


@pytest.mark.parametrize(
    ("unit", "stored", "words"), [("mm", 20.0, "20 mm, and should be at least 25 mm"), ("ft", 0.05, "0.05 ft")]
)
def test_a_finding_tells_what_is_found_and_wanted_in_the_users_units(unit, stored, words, tmp_path):
    b = Builder("IFC4", (unit,))
    b.pset(b.element(name="B1"), CLIENT, Cover=(stored, "IfcPositiveLengthMeasure"))
    path = ids_file(tmp_path, spec("IFCBEAM", COVER, name="Durability", instructions="Ask the engineer"))
    (finding,) = failures(Model(b.file).check(ids=path))
    assert (finding.severity, finding.set_name, finding.property) == ("error", CLIENT, "Cover")
    for part in ("B1", "'Durability'", f"Client.Cover is {words}", "To the links. Ask the engineer"):
        assert part in finding.message


def test_failures_are_one_finding_for_each_piece(tmp_path):
    b = Builder()
    roots = [cast_unit(b, name)[0] for name in "AB"]
    classes = ["IFCELEMENTASSEMBLY", "IFCBEAM", "IFCDISCRETEACCESSORY"]
    found = failures(
        Model(b.file).check(ids=[ids_file(tmp_path, spec(classes, facet("classification", system="NL-SfB")))])
    )
    assert [each.global_id for each in found] == [root.GlobalId for root in roots]
    assert "fail too: 3" in found[0].message


@pytest.mark.parametrize(("usage", "expected"), [("required", ["error"]), ("optional", ["info"]), ("prohibited", [])])
def test_a_specification_that_applied_to_nothing_says_so(usage, expected, tmp_path):
    b = Builder()
    b.element()
    found = failures(Model(b.file).check(ids=ids_file(tmp_path, spec("IFCPILE", name="Piles", usage=usage))))
    assert [each.severity for each in found if "'Piles': It applied to nothing" in each.message] == expected


def test_what_is_no_element_is_reported_on_the_project(tmp_path):
    b = Builder()
    b.material([b.element()], "Beton")
    path = ids_file(tmp_path, spec("IFCMATERIAL", facet("attribute", name="Category")))
    (finding,) = failures(Model(b.file).check(ids=path))
    assert finding.global_id == b.root.GlobalId and "IfcMaterial 'Beton': Category is missing" in finding.message


def test_a_waiver_lasts_until_the_value_or_the_requirement_changes(tmp_path):
    b = Builder()
    beam = b.element()
    model = requiring(b, tmp_path, spec("IFCBEAM", COVER))
    model.set(beam, {"Client.Cover": "20 mm"})
    model.waive(failures(model.check()), "Agreed")
    assert failures(model.check()) == []
    stricter = ids_file(tmp_path, spec("IFCBEAM", COVER.replace("0.025", "0.04")), name="b.ids")
    assert len(failures(model.check(ids=stricter))) == 1
    model.set(beam, {"Client.Cover": "15 mm"})
    assert len(failures(model.check())) == 1


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize(
    ("asked", "set_name", "present", "expected"),
    [
        (prop("Class", wanted="XC4"), "Other", {"Colour": "Grey"}, "XC4"),
        (prop("Class", wanted=["XC3", "XC4"]), CLIENT, {"Class": "xc4 "}, "XC4"),
        (prop("Class"), CLIENT, {"CLASS": "XC1"}, "XC1"),
        (prop("Class"), "CLIENT", {"Class": "XC1"}, "XC1"),
        (prop("Class"), "Tekla Common", {"class": "XC1"}, "XC1"),
        (prop("Class"), CLIENT, {"Class": (3, "IfcInteger")}, "3"),
        (prop("Class", "IfcBoolean"), CLIENT, {"Class": "Yes"}, True),
        (prop("Class", "IfcInteger"), CLIENT, {"Class": (4.0, "IfcReal")}, 4),
        (prop("Class", "IfcLengthMeasure", {"minInclusive": 0.02}), CLIENT, {"Class": "3 cm"}, 0.03),
    ],
    ids=lambda each: "" if "<" in str(each) else None,
)
def test_a_fix_writes_the_one_right_value_or_moves_the_present_one(
    schema, asked, set_name, present, expected, tmp_path
):
    b = Builder(schema)
    b.pset(beam := b.element(), set_name, **present)
    path, model = ids_file(tmp_path, spec("IFCBEAM", asked)), Model(b.file)
    model.fix(model.check(ids=path))
    assert failed_in_ifctester(path, b.file) == set()
    model.require_file(path)
    assert model.get(beam, "Client.Class") == expected
    assert (set_name in {each.Name for each in b.file.by_type("IfcPropertySet")}) == (set_name != "CLIENT")


def test_a_value_that_contradicts_the_client_is_replaced_only_on_request(tmp_path):
    b = Builder()
    b.pset(beam := b.element(), CLIENT, Fire="R30")
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("Fire", wanted="R90")))
    assert not model.fix()
    model.guess(failures(model.check())[0])
    assert model.get(beam, "Client.Fire") == "R90"


def test_no_fix_is_offered_between_two_answers_and_an_old_one_overwrites_nothing(tmp_path):
    b = Builder()
    beam, slab = b.element(), b.element("IfcSlab")
    model = requiring(
        b,
        tmp_path,
        spec(["IFCBEAM", "IFCSLAB"], prop("Fire", wanted="R90")),
        spec("IFCSLAB", prop("Fire", wanted="R60")),
    )
    report = model.check()
    assert [each.element_id for each in failures(report) if each.fix] == [beam.id()]
    model.set(beam, {"Client.Fire": "R120"})
    assert not model.fix(report)
    assert (model.get(beam, "Client.Fire"), model.get(slab, "Client.Fire")) == ("R120", None)


def test_templates_require_nothing_and_judge_what_is_there(tmp_path):
    b = Builder("IFC2X3")
    _, wrong, _ = walls = [b.element("IfcWallStandardCase") for _ in range(3)]
    b.pset(wrong, CLIENT, b.enumerated("Finish", "Rough"), Cover="thick")
    model = Model(b.file)
    model.require_file(template_file(tmp_path, "IfcWall", Finish=["Smooth"], Cover="IfcNonNegativeLengthMeasure"))
    model.set(walls[0], {"Client.Finish": "smooth", "Client.Cover": "3 cm"})
    assert [(each.element_id, each.property) for each in failures(model.check())] == [
        (wrong.id(), "Cover"),
        (wrong.id(), "Finish"),
    ]


def test_checking_again_gives_what_a_full_check_gives(tmp_path):
    b, chance = Builder(), random.Random(18)
    units = [cast_unit(b, name) for name in "ABC"]
    b.type("IfcBeamType", [body for _, body, _ in units[:2]])
    seen = spec(["IFCBEAM", "IFCDISCRETEACCESSORY"], prop("Finish", wanted=["A", "B"]))
    model = requiring(b, tmp_path, seen, spec("IFCBEAM", prop("Colour"), where=prop("Finish", wanted="A"), name="Seen"))
    elements = [each for _, body, inserts in units for each in (body, *inserts)]
    model.check()
    for _ in range(25):
        element = chance.choice(elements)
        on_type = element in (units[0][1], units[1][1]) and chance.random() < 0.4
        model.set(element, {"Client.Finish": chance.choice(["A", "B", None])}, on_type=on_type)
        scope = chance.choice([None, None, chance.sample(elements, 2)])
        assert failures(model.recheck(scope)) == failures(Model(b.file).check(scope))


def test_a_clients_texts_stay_text_in_reports(tmp_path):
    b = Builder()
    b.element()
    markup = "<i>{name}</i>"
    path = ids_file(tmp_path, spec("IFCBEAM", prop(markup, instructions=markup), name=markup))
    reports = ("--report", tmp_path / "r.html", "--report", tmp_path / "r.bcf", "--no-pictures")
    status, out, _ = command("check", b.save(tmp_path), "--ids", path, *reports)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert status == 1 and markup in out and "&lt;i&gt;{name}" in page and markup not in page


def test_ifctester_passes_the_pieces_of_a_real_model_once_they_are_filled_in(tmp_path):
    model, path = castway.open(real_model("tekla-bands")), ids_file(tmp_path, *TEN)
    model.require_file(path)
    assert max(len(group.findings) for group in model.check().groups() if group.rule == "ids") == 94
    pieces = [each for each in model.pieces() if len(each.members) > 2][:3]
    values = {"Finish": "washed", "Cover": "30 mm", "Strength": "55 MPa", "Sockets": 2, "Visible": True, "Steel": "A4"}
    more = {"Client.Drawing": "PB-101", "Client Logistics.Supplier": "Waardo", "LoadBearing": False}
    model.set([each.carrier for each in pieces], {f"Client.{name}": each for name, each in values.items()} | more)
    model.save(tmp_path / "out.ifc")
    failed = failed_in_ifctester(path, ifcopenshell.open(str(tmp_path / "out.ifc")))
    assert failed and not failed & {member.GlobalId for each in pieces for member in each.members}
    assert failures(model.check(pieces)) == []


def test_the_verdict_on_buildingsmarts_cases_is_right_wherever_ifctesters_is():
    from ifctester import ids

    if not (cases := sorted(Path(os.environ.get("IDS_TEST_CASES", os.devnull)).glob("*/*.ids"))):
        pytest.skip("IDS_TEST_CASES does not name the folder of buildingSMART's test cases")
    wrong = []
    for path in cases:
        file, expected = ifcopenshell.open(str(path.with_suffix(".ifc"))), path.name.startswith("pass")
        (tester := ids.open(str(path))).validate(file)
        verdict = all(each.severity != "error" for each in failures(Model(file).check(ids=path)))
        wrong += [path.name] * (all(each.status for each in tester.specifications) == expected != verdict)
    assert wrong == []


def test_a_value_that_fails_only_by_ifctesters_conversion_is_no_error(tmp_path):
    b = Builder("IFC4", ("mm",))
    beam = b.element()
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("Depth", "IfcLengthMeasure", {"maxInclusive": 0.35})))
    model.set(beam, {"Client.Depth": "350 mm"})
    is_failed = bool(failed_in_ifctester(tmp_path / "client.ids", b.file))
    assert [(each.severity, "conversion" in each.message) for each in failures(model.check())] == [
        ("warning", True)
    ] * is_failed


def test_an_attribute_is_fixed_where_it_is_empty_or_differs_in_letter_case(tmp_path):
    b = Builder()
    beams = [b.element(ObjectType=text) for text in (None, "precast ", "Steel")]
    slab = b.element("IfcSlab")
    asked = [facet("attribute", name="ObjectType", value=text) for text in ("Precast", "Plank")]
    model = requiring(b, tmp_path, spec(["IFCBEAM", "IFCSLAB"], asked[0]), spec("IFCSLAB", asked[1]))
    model.fix()
    assert [each.ObjectType for each in (*beams, slab)] == ["Precast", "Precast", "Steel", None]
    assert len(failures(model.recheck())) == 3
    model.undo()
    assert [each.ObjectType for each in beams] == [None, "precast ", "Steel"]


@pytest.mark.parametrize("classes", ["IFCBEAM", ["IFCBEAM", "IFCCOLUMN"], {"pattern": "IFC(BEAM|COLUMN)"}])
def test_in_ifc2x3_a_selection_is_judged_like_the_whole_model_and_a_type_is_no_element(tmp_path, classes):
    b = Builder("IFC2X3")
    beam, proxy, wall = (b.element(each, each) for each in ("IfcBeam", "IfcBuildingElementProxy", "IfcWall"))
    new = ifcopenshell.guid.new
    beam_type = b.file.createIfcBeamType(new(), beam.OwnerHistory, "T", PredefinedType="BEAM")
    b.file.createIfcRelDefinesByType(new(), beam.OwnerHistory, None, None, [beam, proxy], beam_type)
    model = requiring(b, tmp_path, spec(classes, COVER))
    whole, selected = (
        {(each.global_id, each.severity) for each in failures(model.check(scope))}
        for scope in (None, [beam, proxy, wall])
    )
    assert selected == whole
    assert whole - {(proxy.GlobalId, "error")} == {(beam.GlobalId, "error")}
