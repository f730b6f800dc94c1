"""Files of withdrawn and pre-release schemas."""

import re

import pytest

from castway.ifc.files.model_file import open_file, save_file
from support.models import real_model
from support.step import meaning, saved, step, written

PRODUCT = "'0000000000000000000001',$,'A',$,$,$,$"
HEADERS = ["IFC4X1", "IFC4X2", "IFC4X3", "IFC4X3_ADD1", "IFC4X3_TC1", *(f"IFC4X3_RC{n}" for n in range(1, 5))]
GEOMETRY = (
    "#10=IFCCARTESIANPOINT((1.,2.,3.));",
    "#11=IFCAXIS2PLACEMENT3D(#10,$,$);",
    "#12=IFCPOLYLINE((#10,#10));",
    "#13=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)),$);",
)


@pytest.mark.parametrize("schema", HEADERS)
def test_a_file_that_lost_nothing_saves_under_its_own_header(tmp_path, schema):
    source = open_file(written(tmp_path, step(f"#1=IFCBEAM({PRODUCT},$,$);", schema=schema)))
    assert source.file.schema == ("IFC4" if schema == "IFC4X1" else "IFC4X3")
    assert schema in source.notices[0]
    for author in ("", "edited"):
        if author:
            source.file.header.file_name.author = (author,)
        source.file.by_id(1).Name = "B"
        save_file(source, tmp_path / "out.ifc")
        saved = (tmp_path / "out.ifc").read_text()
        assert all(part in saved for part in (f"FILE_SCHEMA(('{schema}'));", "'B'", author))


@pytest.mark.parametrize(
    "record", [f"#1=IFCVIRTUALELEMENT({PRODUCT},$);", "#1=IFCMAPCONVERSION($,$,1.,2.,0.,$,$,$,$,$);"]
)
def test_unset_attributes_at_the_end_are_saved_as_that_schema_has_them(tmp_path, record):
    save_file(open_file(written(tmp_path, step(record, schema="IFC4X3_RC4"))), tmp_path / "out.ifc")
    assert record in (tmp_path / "out.ifc").read_text()


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (f"IFCBEAMSTANDARDCASE({PRODUCT},'T',.JOIST.)", {"type": "IfcBeam", "Tag": "T", "PredefinedType": "JOIST"}),
        (f"IFCSOLIDSTRATUM({PRODUCT},$)", {"type": "IfcGeotechnicalStratum", "PredefinedType": "SOLID"}),
        (f"IFCPAVEMENT({PRODUCT},$,.F.)", {"PredefinedType": "RIGID"}),
        (f"IFCKERB({PRODUCT},'T',.T.)", {"Tag": "T", "PredefinedType": None}),
        (
            f"IFCFACILITYPART({PRODUCT},$,$,IFCROADPARTTYPEENUM(.SHOULDER.),.LATERAL.)",
            {"type": "IfcRoadPart", "UsageType": "LATERAL", "PredefinedType": "SHOULDER"},
        ),
        (f"IFCBRIDGEPART({PRODUCT},$,$,.DECK.)", {"UsageType": "NOTDEFINED", "PredefinedType": "DECK"}),
        (f"IFCALIGNMENT({PRODUCT},#12,.USERDEFINED.)", {"PredefinedType": "USERDEFINED"}),
        ("IFCLINEARPLACEMENT($,#12,#12,$,#11)", {"type": "IfcLocalPlacement", "RelativePlacement": 11}),
        ("IFCCURVESEGMENT(.CONTINUOUS.,#11,IFCLENGTHMEASURE(5.),#12)", {"Placement": 11, "ParentCurve": 12}),
        ("IFCGRADIENTCURVE(#12,$,#11)", {"BaseCurve": 12, "EndPoint": 11}),
        ("IFCTRIANGULATEDFACESET(#13,.T.,$,((1,2,3)),$)", {"Closed": True, "Normals": None}),
        ("IFCRELINTERFERESELEMENTS('a',$,$,$,$,$,$,$,'Crosses',.T.)", {"InterferenceType": "Crosses"}),
        (f"IFCCOURSE({PRODUCT},#12,.PAVEMENT.)", {"Tag": None, "PredefinedType": "PAVEMENT"}),
        ("IFCSECTIONEDSOLIDHORIZONTAL(#12,$,$,.T.)", {"Directrix": 12}),
    ],
)
def test_moved_attributes_are_read_in_their_place_and_saved_as_they_came(tmp_path, record, expected):
    source = open_file(written(tmp_path, step(f"#1={record};", *GEOMETRY, schema="IFC4X3_RC2")))
    info = source.file.by_id(1).get_info()
    assert {key: info[key].id() if hasattr(info[key], "id") else info[key] for key in expected} == expected
    assert source.file.by_id(1).is_a() in " ".join(source.notices)
    source.file.by_id(10).Coordinates = (4.0, 5.0, 6.0)
    assert saved(source, tmp_path) == source.path.read_text().replace("(1.,2.,3.)", "(4.,5.,6.)")


def test_records_that_already_have_the_released_shape_are_left_alone(tmp_path):
    records = (
        f"#1=IFCPAVEMENT({PRODUCT},$,.RIGID.);",
        f"#2=IFCBRIDGEPART({PRODUCT},$,$,.LATERAL.,.DECK.);",
        "#3=IFCTRIANGULATEDFACESET(#13,$,.T.,((1,2,3)),$);",
    )
    assert open_file(written(tmp_path, step(*records, *GEOMETRY, schema="IFC4X3"))).notices[1:] == ()


def test_the_pre_release_road_is_read_with_its_pavements_and_saved_as_it_came(tmp_path):
    source = open_file(real_model("road-pavements-rc3"))
    pavements = source.file.by_type("IfcPavement")
    assert (len(pavements), sum(len(p.IsDecomposedBy[0].RelatedObjects) for p in pavements)) == (9, 51)
    assert "IfcAnnotation.PredefinedType (27)" in " ".join(source.notices)
    save_file(source, tmp_path / "out.ifc")
    assert (tmp_path / "out.ifc").read_bytes() == source.path.read_bytes()


@pytest.mark.parametrize("schema", ["IFC4X3", "IFC4X3_ADD1"])
@pytest.mark.parametrize("name", ["pgsuper-girders", "road-courses"])
def test_an_older_header_alone_does_not_forbid_saving(tmp_path, name, schema):
    text = re.sub(r"'IFC4X3\w*'", f"'{schema}'", real_model(name).read_text(), count=1)
    source = open_file(written(tmp_path, text))
    assert source.notices == (f"The schema {schema} was read as IFC4X3_ADD2.",)
    save_file(source, tmp_path / "out.ifc")
    assert meaning(tmp_path / "out.ifc") == meaning(source.path)
