"""Claims to be precast are held against the class, the bulk and the size. What stays in doubt is listed."""

import pytest

import castway
from castway.project.pieces.vocabulary import concrete_grade
from support.cli import castway as run
from support.models import SCHEMAS, Builder
from support.suppliers import CastUnit, layered, made_of

PRECAST, PART, ASSEMBLY = "Precast concrete", "IfcBuildingElementPart", "IfcElementAssembly"


def verdict(b):
    model = castway.Model(b.file)
    return "piece" if model.pieces() else "possibly" if model.possibly_precast() else "none"


def listed(b, element, *names):
    materials = b.file.createIfcMaterialList([b.file.createIfcMaterial(name) for name in names])
    b.rooted("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=materials)


@pytest.mark.parametrize(
    ("ifc_class", "material", "name", "expected"),
    [
        ("IfcPipeSegment", PRECAST, "DN 600", "piece"),
        ("IfcDistributionChamberElement", "Betonfertigteil", "S1", "piece"),
        ("IfcKerb", "Béton préfabriqué", "T2", "piece"),
        ("IfcCovering", "Betonwerkstein", "Fensterbank", "piece"),
        ("IfcPipeSegment", "Concrete", "DN 600", "possibly"),
        ("IfcKerb", "C35/45", "K", "possibly"),
        ("IfcBeam", "Concrete", "Lintel 1200", "possibly"),
        ("IfcWall", None, "Prefab wall", "possibly"),
        ("IfcBeam", "Concrete, Cast-in-Place gray", "Precast-Rectangular Beam", "possibly"),
        ("IfcWindow", PRECAST, "W1", "possibly"),
        ("IfcCourse", PRECAST, "Surface", "possibly"),
        ("IfcSlab", PRECAST, "Terrace paving", "possibly"),
        ("IfcPipeSegment", "PVC", "DN 600", "none"),
        ("IfcBeam", "Steel", "Lintel 1200", "none"),
        ("IfcSlab", "Concrete pavers", "Terrace", "none"),
        ("IfcWall", "Precast concrete masonry units", "W", "possibly"),
        ("IfcBeam", "CONCRETE/DUMMY", "Precast", "none"),
        ("IfcWall", "Concrete", "Core", "none"),
    ],
)
def test_class_material_and_name(ifc_class, material, name, expected):
    b = Builder()
    made_of(b, material, ifc_class, name, size=(2, 0.3, 0.3))
    assert verdict(b) == expected


@pytest.mark.parametrize(
    ("ifc_class", "others", "expected"),
    [
        ("IfcDoor", ["Oak"], "none"),
        ("IfcBuildingElementProxy", ["Hardwood", "Glass"], "possibly"),
        ("IfcRailing", ["Steel"], "possibly"),
        ("IfcBuildingElementProxy", ["Steel", "EPS"], "piece"),
        ("IfcStair", ["Timber"], "piece"),
    ],
)
def test_one_precast_material_in_a_list(ifc_class, others, expected):
    b = Builder("IFC2X3")
    listed(b, b.element(ifc_class, size=(2, 0.3, 1)), PRECAST, *others)
    assert verdict(b) == expected


@pytest.mark.parametrize(
    ("ifc_class", "layers", "expected"),
    [
        ("IfcSlab", {"Ortbeton": 200.0, "Fertigteil": 50.0}, "piece"),
        ("IfcSlab", {"Fertigteil": 40.0, "Kies": 50.0, "Stahlbeton": 200.0}, "none"),
        ("IfcSlab", {"Betonwerkstein": 30.0, "Stahlbeton": 200.0}, "none"),
        ("IfcSlab", {"Estrich": 60.0, "EPS": 80.0, "Hohldiele": 200.0}, "piece"),
        ("IfcWall", {"Fertigteil": 70.0, "EPS": 200.0, "Stahlbeton": 150.0}, "piece"),
        ("IfcWall", {"Betonwerkstein": 40.0, "Ziegel": 240.0}, "none"),
    ],
)
@pytest.mark.parametrize("as_parts", [False, True])
def test_a_precast_skin_makes_no_piece(ifc_class, layers, expected, as_parts):
    b = Builder()
    whole = b.element(ifc_class, size=None if as_parts else (4, 2, 0.3))
    for name, thickness in layers.items() if as_parts else ():
        made_of(b, name, PART, size=(4, 2, thickness / 1000), parent=whole)
    if not as_parts:
        layered(b, whole, **layers)
    assert verdict(b) == expected


def test_a_timber_frame_on_a_concrete_foot_is_no_piece():
    b = Builder()
    frame = b.element(ASSEMBLY, AssemblyPlace="FACTORY")
    made_of(b, "Glulam", "IfcColumn", size=(0.3, 0.3, 6), parent=frame)
    made_of(b, "Concrete", "IfcFooting", size=(0.3, 0.3, 0.2), parent=frame)
    assert verdict(b) == "possibly"


@pytest.mark.parametrize("unit", ["mm", "ft"])
@pytest.mark.parametrize(
    ("size", "expected"),
    [
        ((3, 0.04, 0.022), "possibly"), ((0.07, 0.08, 0.13), "possibly"), ((1, 1, 0.002), "possibly"),
        ((0.9, 0.1, 0.065), "piece"), ((0.215, 0.14, 0.1), "piece"), ((1.2, 0.6, 0.013), "piece"),
    ],
)  # fmt: skip
def test_size(size, expected, unit):
    b = Builder("IFC4", (unit,))
    made_of(b, PRECAST, size=size)
    assert verdict(b) == expected


@pytest.mark.parametrize(
    ("name", "size", "expected"),
    [
        ("Halfen rail", (1, 0.07, 0.05), "possibly"),
        ("Post", (1, 0.07, 0.05), "piece"),
        ("Anchor block", (1, 1, 1), "piece"),
    ],
)
def test_what_is_named_like_a_fitting_may_be_larger(name, size, expected):
    b = Builder()
    made_of(b, PRECAST, name=name, size=size)
    assert verdict(b) == expected


def test_occurrences_that_differ_only_in_size_are_judged_each():
    b = Builder()
    beams = [b.element(name="B", size=(0.02, 0.02, 0.2) if n % 2 else (3, 0.3, 0.3)) for n in range(220)]
    b.material(beams, PRECAST)
    assert [piece.root for piece in b.project().pieces.among(None)] == beams[::2]


@pytest.mark.parametrize("schema", SCHEMAS)
@pytest.mark.parametrize("many", [False, True])
def test_a_nested_insert_is_a_member(schema, many):
    b = Builder(schema)
    column, anchor = made_of(b, PRECAST, "IfcColumn"), b.element("IfcDiscreteAccessory")
    b.rooted("IfcRelNests", RelatingObject=column, RelatedObjects=[anchor])
    for _ in range(200 * many):
        b.element()
    assert [piece.members for piece in b.project().pieces.among(None)] == [(column, anchor)]


def test_reshaping_an_element_judges_it_anew_and_no_other():
    b = Builder()
    unit, other, project = CastUnit(b), made_of(b, PRECAST, size=(1, 1, 1)), b.project()
    kept = project.pieces.of(unit.root)
    assert project.pieces.of(other)
    other.Representation.Representations[0].Items[0].Depth = 1.0
    assert project.pieces.forget_elements([other.id()]) == {other.id()}
    assert (project.pieces.of(other), project.pieces.of(unit.root)) == (None, kept)


@pytest.mark.parametrize(
    "material",
    [
        "Concrete - Precast Concrete - 35 MPa", "Stahlbeton - Fertigbeton", "Beton, Stahlbeton Fertigteil",
        "Reinforced Concrete - Prefab", "Béton - Béton préfabriqué", "Hormigón, prefabricado", "Betão pré-fabricado",
        "Betong, prefabrikkert", "Бетон, сборный", "混凝土 - 预制混凝土", "콘크리트, 프리캐스트", "Prekast beton",
    ],
)  # fmt: skip
def test_stock_materials(material):
    b = Builder()
    made_of(b, material)
    assert verdict(b) == "piece"


@pytest.mark.parametrize(
    ("name", "grade"),
    [
        ("concrete_C45_55", "C45/55"), ("Beton C 35-45 XC4", "C35/45"), ("lc25/28", "LC25/28"), ("C30.37", "C30/37"),
        ("CONCRETE/B35", "B35"), ("混凝土C30", "C30"), ("Concrete 5000 psi", "5000 psi"), ("CONCRETE/C30-2", "C30-2"),
        ("Concrete - Precast Concrete - 35 MPa", "35 MPa"), ("Concrete C30x60", None), ("Beton 65690", None),
    ],
)  # fmt: skip
def test_grades(name, grade):
    assert concrete_grade(name) == grade


def test_one_command_decides_a_whole_group(tmp_path):
    b = Builder()
    for ifc_class, count in (("IfcKerb", 3), ("IfcPipeSegment", 2)):
        b.material([b.element(ifc_class, "A") for _ in range(count)], "Concrete")
    path = b.save(tmp_path)
    assert [(g.ifc_class, len(g.elements)) for g in castway.open(path).possibly_precast()] == [
        ("IfcKerb", 3),
        ("IfcPipeSegment", 2),
    ]
    assert "mostly precast" in run("pieces", path).out
    assert "no group 3" in run("precast", path, "yes", "--in-place", "--possible", "3").err
    assert run("precast", path, "yes", "--in-place").status == 2
    for answer in ("yes", "no"):
        assert run("precast", path, answer, "--in-place", "--possible", "1").status == 0
    model = castway.open(path)
    assert ([piece.root.is_a() for piece in model.pieces()], model.possibly_precast()) == (["IfcKerb"] * 3, [])
