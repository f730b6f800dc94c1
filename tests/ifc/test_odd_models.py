"""Models that are valid, or nearly, and written as few exporters do."""

import ifcopenshell
import pytest
from ifcopenshell.util.element import get_psets

import castway
from castway.geometry.meshes import build_meshes
from castway.ifc.declarations import value_type
from castway.ifc.files.nesting import DEEPEST_GEOMETRY, DEEPEST_PARTS
from support import cli
from support.models import shared
from support.step import meaning, saved, written


def case(name):
    return shared(f"cases/files/{name}.ifc")


def variant(folder, name, *records, **replaced):
    text = case(name).read_text().replace("ENDSEC;\nEND", "\n".join([*records, "ENDSEC;\nEND"]))
    for old, new in replaced.values():
        assert old in text
        text = text.replace(old, new)
    return written(folder, text)


def values(path):
    file = ifcopenshell.open(str(path))
    sets = get_psets(file.by_type("IfcColumn")[0])
    return {name: value for each in sets.values() for name, value in each.items() if name != "id"}


@pytest.mark.parametrize("schema", ["IFC4", "IFC4X3_RC4"])
def test_a_value_in_a_bundle_of_sets_is_cleared_and_the_others_stay(tmp_path, schema):
    stated = case("definition-set").read_text().split("FILE_SCHEMA")[1].split("'")[1]
    path, out = variant(tmp_path, "definition-set", schema=(f"'{stated}'", f"'{schema}'")), tmp_path / "out.ifc"
    assert cli.castway("set", path, "--select", "IfcColumn", "Reference=", "-o", out).status == 0
    out.write_text(out.read_text().replace(schema, "IFC4"))
    assert values(out) == {"PieceMark": "C-1"}


def test_a_bundle_that_no_edit_parts_is_saved_as_it_came(tmp_path):
    model = castway.open(case("definition-set"))
    model.set("IfcColumn", Reference=None)
    model.undo()
    model.save(tmp_path / "out.ifc")
    assert meaning(tmp_path / "out.ifc") == meaning(case("definition-set"))
    model.set("IfcColumn", PieceMark="C-2")
    assert "IFCPROPERTYSETDEFINITIONSET((#41,#43))" in saved(model._source, tmp_path)


@pytest.mark.skipif(not value_type("IFC4", "IfcPropertySetDefinitionSet"), reason="this IfcOpenShell drops bundles")
def test_a_bundle_in_a_file_that_a_script_has_opened_is_edited_and_undone(tmp_path):
    model = castway.Model(ifcopenshell.open(str(case("definition-set"))))
    model.set("IfcColumn", Reference=None)
    for step, expected in (model.undo, {"Reference": "R"}), (model.redo, {}):
        step()
        model.save(tmp_path / "out.ifc")
        assert values(tmp_path / "out.ifc") == {"PieceMark": "C-1", **expected}


def test_no_size_is_written_where_projects_count_in_different_units(tmp_path):
    arguments = "set", case("two-projects"), "--select", "IfcColumn", "-o", tmp_path / "out.ifc"
    refused = cli.castway(*arguments, "CornerChamfer=80 mm")
    assert refused.status == 2 and "split it" in refused.err and not (tmp_path / "out.ifc").exists()
    allowed = cli.castway(*arguments, "PieceMark=C1", "LiftingStrength=30 MPa")
    assert allowed.status == 0 and "several projects" in allowed.err


def test_projects_that_agree_take_sizes(tmp_path):
    model = castway.open(variant(tmp_path, "two-projects", unit=(".LENGTHUNIT.,$", ".LENGTHUNIT.,.MILLI.")))
    assert len(model.set("IfcColumn", CornerChamfer="80 mm").changes) == 2 and model.notices == ()


@pytest.mark.parametrize(
    ("record", "shown"),
    [
        (None, "20 MPa – 30 MPa"),
        ("IFCPROPERTYBOUNDEDVALUE('LiftingStrength',$,$,IFCPRESSUREMEASURE(2.E+07),$,$)", "≥ 20 MPa"),
        ("IFCPROPERTYTABLEVALUE('LiftingStrength',$,(IFCREAL(7.)),(IFCPRESSUREMEASURE(2.E+07)),$,$,$,$)", "20 MPa"),
        ("IFCCOMPLEXPROPERTY('LiftingStrength',$,'By age',(#40))", "LiftingStrength"),
    ],
)
def test_a_preview_shows_the_range_or_table_that_will_go(tmp_path, record, shown):
    other = record and variant(
        tmp_path, "bounded-strength", f"#90={record};", member=("$,(#40));\n#42", "$,(#90));\n#42")
    )
    [row] = (
        castway.open(other or case("bounded-strength")).set("IfcColumn", LiftingStrength="25 MPa", dry_run=True).rows()
    )
    assert row.old.endswith(shown) and row.new == "25 MPa"


def test_a_set_that_a_relation_gives_to_a_type_is_checked():
    [finding] = [
        each for each in castway.open(case("type-set-by-relation")).check().findings if each.severity == "error"
    ]
    assert (finding.rule, finding.global_id) == ("measure-type", "3UfslgzfjLyhj6y8QbILrk")


def chain(count, record, last):
    return [
        record.format(n=n, next=f"#{n + 1}" if n < 99 + count else last, m=n + count) for n in range(100, 100 + count)
    ]


def placed(folder, count):
    own = "#37=IFCLOCALPLACEMENT($", "#37=IFCLOCALPLACEMENT(#100"
    return variant(folder, "bounded-strength", *chain(count, "#{n}=IFCLOCALPLACEMENT({next},#36);", "$"), own=own)


def assembled(folder, count):
    record = (
        "#{n}=IFCELEMENTASSEMBLY('{n:022}',$,$,$,$,$,$,$,$,$);#{m}=IFCRELAGGREGATES('{m:022}',$,$,$,#{n},({next}));"
    )
    return variant(folder, "bounded-strength", *chain(count, record, "#38"))


@pytest.mark.parametrize(
    ("nested", "limit", "far"), [(placed, DEEPEST_GEOMETRY, 50_000), (assembled, DEEPEST_PARTS, 2000)]
)
def test_nesting_has_a_stated_limit(tmp_path, nested, limit, far):
    assert cli.castway("carry", *[nested(tmp_path, limit)] * 2, "--dry-run").status == 0
    for count in limit + 1, far:
        result = cli.castway("carry", *[nested(tmp_path, count)] * 2, "--dry-run")
        assert result.status == 2 and f"limit of {limit}" in result.err


def test_the_kernel_is_given_nothing_that_would_overflow_its_stack(tmp_path):
    profiles = chain(30_000, "#{n}=IFCDERIVEDPROFILEDEF(.AREA.,$,{next},#99,$);", "#28")
    operator, solid = "#99=IFCCARTESIANTRANSFORMATIONOPERATOR2D($,$,#26,$);", ("SOLID(#28", "SOLID(#100")
    for make in (
        lambda: placed(tmp_path, 30_000),
        lambda: variant(tmp_path, "bounded-strength", operator, *profiles, solid=solid),
        lambda: variant(tmp_path, "bounded-strength", f"#100=IFCRELVOIDSELEMENT('{1:022}',$,$,$,#38,#38);"),
    ):
        file = ifcopenshell.open(str(make()))
        assert build_meshes(file, file.by_type("IfcColumn")) == {}


def test_edges_that_are_made_of_each_other_are_refused(tmp_path):
    with pytest.raises(castway.CastwayError, match="oriented edges"):
        castway.open(variant(tmp_path, "bounded-strength", "#100=IFCORIENTEDEDGE(*,*,#100,.T.);"))
