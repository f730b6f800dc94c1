"""Edits to files of a draft schema are saved into their own text, and an upgrade writes the released one."""

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.validate
import pytest

import castway
from castway.ifc.files.records import RECORD
from support import cli
from support.models import shared
from support.step import step, written

ROADS = [
    "cases/roads/save-typed-enum.ifc",
    "cases/roads/save-facility-part.ifc",
    "cases/roads/draft-sectioned.ifc",
    "cases/real/road-indot-rc3.ifc",
    "cases/real/road-vestra-rc3.ifc",
    "models/road-pavements-rc3.ifc",
]


def rooted(number, name, rest, label="$"):
    return f"#{number}={name}('{number:022}',$,{label},$,{rest});"


def course(number):
    return rooted(number, "IFCCOURSE", "$,$,$,$,IFCCOURSETYPEENUM(.PAVEMENT.)")


def draft(folder, *records, schema="IFC4X3_RC3"):
    units = "#901=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);", "#902=IFCUNITASSIGNMENT((#901));"
    return written(folder, step(*units, rooted(903, "IFCPROJECT", "$,$,$,$,#902", "'P'"), *records, schema=schema))


def thickness(number, value="0.1"):
    return f"#{number}=IFCPROPERTYSINGLEVALUE('NominalThickness',$,IFCNONNEGATIVELENGTHMEASURE({value}),$);"


def shared_set(*members):
    """Set #11 of course #1 and of #2, which no schema has."""
    return (
        course(1),
        rooted(2, "IFCNOVELTY", "$,$,$,'kept'"),
        rooted(11, "IFCPROPERTYSET", f"({','.join(members)})", "'Pset_CourseCommon'"),
        rooted(12, "IFCRELDEFINESBYPROPERTIES", "(#1,#2),#11"),
    )


def edited(path, value="0.2 m"):
    model = castway.open(path)
    model.set(model.file.by_id(1), {"NominalThickness": value})
    model.save(out := path.with_name("out.ifc"))
    return out


def records(path):
    found = [(int(each[1]), each[0]) for each in RECORD.finditer(path.read_text())]
    assert len(dict(found)) == len(found)
    return dict(found)


def thickness_in(path, number=1):
    model = castway.open(path)
    return model.get(model.file.by_id(number), "NominalThickness")


@pytest.mark.parametrize("name", ROADS)
def test_an_edited_road_has_every_other_line_as_it_came(tmp_path, name):
    path, out = shared(name), tmp_path / "out.ifc"
    assert cli.castway("set", path, "--select", "IfcCourse", "NominalWidth=7 m", "-o", out).status == 0
    lines = set(out.read_bytes().splitlines(keepends=True))
    assert [line for line in path.read_bytes().splitlines(True) if line not in lines and b"Pset_Co" not in line] == []
    model = castway.open(out)
    assert {round(model.get(each, "NominalWidth"), 9) for each in model.file.by_type("IfcCourse")} == {7}


@pytest.mark.parametrize("name", ROADS)
def test_an_upgraded_road_is_valid_and_has_all_its_objects(tmp_path, name):
    path, out = shared(name), tmp_path / "out.ifc"
    assert cli.castway("upgrade", path, "-o", out).status == 0
    file, log = ifcopenshell.open(str(out)), ifcopenshell.validate.json_logger()
    assert (file.schema_identifier, castway.open(out).notices) == ("IFC4X3_ADD2", ())
    assert all(f"'{each.GlobalId}'" in out.read_text() for each in castway.open(path).file.by_type("IfcRoot"))
    ifcopenshell.validate.validate(file, log)
    assert [each["message"] for each in log.statements if "FILE_NAME" not in each["message"]] == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_comments_line_ends_and_encodings_stay(tmp_path, encoding):
    text = draft(tmp_path, "/* #1=X(); */", course(1), "#2 = IFCMATERIAL ( 'Straße' , /* ; */ $, $ ) ;").read_text()
    out = edited(written(tmp_path, text.replace("\n", "\r\n").encode(encoding)))
    lines = out.read_bytes().decode(encoding).split("\r\n")
    assert [line for line in lines if line in text.split("\n")] == text.split("\n")
    assert thickness_in(out) == 0.2


def test_new_records_take_no_id_that_the_file_mentions(tmp_path):
    others = "#904=IFCNOVELTY(1.);", "#3=IFCMATERIALLIST((#905));", "#906=IFCMATERIAL('it's');"
    out = edited(draft(tmp_path, course(1), *others))
    assert all(other in out.read_text() for other in others)
    assert [out.read_text().count(f"#{number}=") for number in (904, 905, 906)] == [1, 0, 1]
    assert thickness_in(out) == 0.2


@pytest.mark.parametrize(("value", "expected"), [("0.2 m", 0.2), ("", None)])
def test_an_object_that_was_not_read_keeps_the_set_that_it_shared(tmp_path, value, expected):
    path = draft(tmp_path, thickness(10), *shared_set("#10"))
    before, after = records(path), records(out := edited(path, value))
    assert after[12].endswith("(#2),#11);")
    assert [after[number] for number in (2, 10, 11)] == [before[number] for number in (2, 10, 11)]
    assert thickness_in(out) == expected


def test_the_copy_of_a_set_has_the_measures_of_the_draft(tmp_path):
    own = "IFCPROPERTYSINGLEVALUE('Grip',$,IFCGRIPMEASURE(0.55),$);"
    assert edited(draft(tmp_path, f"#9={own}", thickness(10), *shared_set("#9", "#10"))).read_text().count(own) == 2


def test_a_shared_set_with_a_broken_member_forbids_saving(tmp_path):
    with pytest.raises(castway.CastwayError, match="cannot be saved"):
        edited(draft(tmp_path, "#9=IFCPROPERTYSINGLEVALUE('it's',$,$,$);", thickness(10), *shared_set("#9", "#10")))


def test_what_only_unread_records_need_is_not_removed(tmp_path):
    sets = (
        rooted(11, "IFCPROPERTYSET", "(#10)", "'Pset_CourseCommon'"),
        rooted(12, "IFCRELDEFINESBYPROPERTIES", "(#1),#11"),
    )
    out = edited(draft(tmp_path, course(1), thickness(10), *sets, "#13=IFCNOVELTY(#10);"), "")
    assert records(out).keys() & {10, 11, 12, 13} == {10, 13}


@pytest.mark.parametrize(("members", "expected"), [([3], "(#3,#2),#4);"), (None, "(#2),#4);")])
def test_a_relation_keeps_the_members_that_were_not_read(tmp_path, members, expected):
    others = rooted(2, "IFCNOVELTY", "$"), rooted(4, "IFCROAD", "$,$,$,$,$,$")
    relation = rooted(5, "IFCRELCONTAINEDINSPATIALSTRUCTURE", "(#1,#2),#4")
    model = castway.open(path := draft(tmp_path, course(1), course(3), *others, relation))
    if members:
        model.file.by_id(5).RelatedElements = [model.file.by_id(number) for number in members]
    else:
        model.file.remove(model.file.by_id(5))
    model.save()
    assert records(path)[5].endswith(expected)


def test_a_converted_record_takes_the_edits_that_have_a_place_in_it(tmp_path):
    part = rooted(1, "IFCFACILITYPART", "$,$,$,$,$,IFCROADPARTTYPEENUM(.SHOULDER.),.LATERAL.", "'A'")
    model = castway.open(path := draft(tmp_path, part))
    model.file.by_id(1).Name = "B"
    model.save()
    assert records(path)[1] == part.replace("'A'", "'B'")
    model.file.by_id(1).UsageType = "VERTICAL"
    with pytest.raises(castway.CastwayError, match="#1 has no place"):
        model.save()
    model.upgrade()
    model.save()
    assert records(path)[1].endswith(".VERTICAL.,.SHOULDER.);")


@pytest.mark.parametrize("schema", ["IFC4X1", "IFC4X3_ADD2"])
def test_other_headers_with_the_records_of_drafts_are_saved_too(tmp_path, schema):
    path = draft(tmp_path, "#1=IFCMATERIAL('a',$,$);", "#2=IFCALIGNMENT2DVERTICAL(());", schema=schema)
    model, text = castway.open(path), path.read_text()
    model.file.by_id(1).Name = "b"
    model.save()
    assert path.read_text() == text.replace("'a'", "'b'")


def test_an_upgrade_lists_what_it_would_drop_and_asks(tmp_path):
    path, out = (
        draft(tmp_path, thickness(10), *shared_set("#10"), rooted(3, "IFCKERB", "$,$,$,$,.T.")),
        tmp_path / "o.ifc",
    )
    asked = cli.castway("upgrade", path, "-o", out)
    assert asked.status == 2 and "--yes" in asked.err and not out.exists()
    assert "IFCNOVELTY" in asked.out and "IfcKerb.PredefinedType" in asked.out
    assert (
        cli.castway("upgrade", path, "--dry-run").status == cli.castway("upgrade", path, "-o", out, "--yes").status == 0
    )
    assert 2 not in records(out) and castway.open(out).notices == ()
    assert thickness_in(out) == 0.1
    assert "already" in cli.castway("upgrade", out, "--in-place").out


def test_a_conversion_that_leaves_a_value_behind_asks_too(tmp_path):
    model = castway.open(draft(tmp_path, rooted(1, "IFCPROXY", "$,$,$,.PROCESS.,$")))
    assert model.upgrade(dry_run=True).dropped == {"IfcBuildingElementProxy": 1}
    with pytest.raises(castway.NeedsConfirmation):
        model.upgrade()


def test_an_upgrade_is_one_step_of_the_history(tmp_path):
    model = castway.open(path := draft(tmp_path, course(1)))
    for action, schema in (model.upgrade, "IFC4X3_ADD2"), (model.undo, "IFC4X3_RC3"), (model.redo, "IFC4X3_ADD2"):
        action()
        model.save()
        assert f"'{schema}'" in path.read_text()


def test_equivalents_say_what_the_draft_said(tmp_path):
    model = castway.open(
        draft(
            tmp_path,
            rooted(1, "IFCANNOTATION", "$,$,$,.WIDTHEVENT."),
            "#2=IFCMAPCONVERSION($,$,1.,2.,0.,$,$,0.5,0.5,1.);",
            "#3=IFCSURFACESTYLE($,.BOTH.,$);#4=IFCPRESENTATIONSTYLEASSIGNMENT((#3));#5=IFCSTYLEDITEM($,(#4),$);",
            "#6=IFCPOLYLINE($);#7=IFCSECTIONEDSOLIDHORIZONTAL(#6,$,(IFCNONNEGATIVELENGTHMEASURE(5.)),.T.);",
        )
    )
    get = model.file.by_id
    assert (get(1).PredefinedType, get(1).ObjectType) == ("USERDEFINED", "WIDTHEVENT")
    assert [get(2).Scale * factor for factor in (get(2).FactorX, get(2).FactorY, get(2).FactorZ)] == [0.5, 0.5, 1]
    assert get(5).Styles == (get(3),)
    [place] = get(7).CrossSectionPositions
    assert (place.Location.DistanceAlong[0], place.Location.BasisCurve, place.Axis[0]) == (5, get(6), (0, 0, 1))
    assert model.upgrade().dropped == {}


def test_the_start_of_an_alignment_becomes_one_station(tmp_path):
    parts = rooted(2, "IFCALIGNMENTHORIZONTAL", "$,$,$,1200."), rooted(3, "IFCRELNESTS", "#1,(#2)")
    model = castway.open(path := draft(tmp_path, rooted(1, "IFCALIGNMENT", "$,$,$,$"), *parts))
    [referent] = model.file.by_type("IfcReferent")
    model.file.create_entity("IfcRelAssignsToGroup", "0" * 22, RelatedObjects=[referent])
    model.save()
    file = castway.open(path).file
    [referent] = file.by_type("IfcReferent")
    assert referent.Nests[0].RelatingObject.id() == 1
    assert ifcopenshell.util.element.get_pset(referent, "Pset_Stationing", "Station") == 1200
