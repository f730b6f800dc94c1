"""Which elements are pieces, and what their roots and carriers are."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.production.stages import plan_stage
from castway.production.suppliers.adopt import plan_adopt
from castway.production.suppliers.precast_decision import explain, plan_precast
from castway.project.editing import plan_set
from castway.project.pieces.evidence import IS_PRECAST
from castway.project.pieces.roles import role_of, roles_in
from castway.project.project import Project
from castway.psets.coverage import CONCRETE, FABRICATION, GENERAL, PRODUCTION
from support import oracle
from support.models import SCHEMAS, Builder, put
from support.suppliers import CastUnit, layered, made_of, outline, quantities, supplied

ASSEMBLY, PART, PROXY = "IfcElementAssembly", "IfcBuildingElementPart", "IfcBuildingElementProxy"
PRECAST = "Precast concrete"
COUNTS = {
    "tekla-bands": 94, "tekla-balconies": 3, "tekla-all-earlier": 106, "geelen-floor": 25, "geelen-floor-earlier": 25,
    "archicad-hollowcore": 44, "archicad-stairs": 9, "pgsuper-girders": 5, "revit-tall-2x3": 0, "road-courses": 0,
    "road-pavements-rc3": 0,
}  # fmt: skip


@pytest.fixture(params=SCHEMAS)
def b(request):
    return Builder(request.param)


def roots(b):
    return [piece.root for piece in b.project().pieces.among(None)]


def decide(project, elements, answer):
    project.apply(plan_precast(project, elements, answer))


@pytest.mark.parametrize(("name", "count"), COUNTS.items())
def test_suppliers_files_have_their_pieces(name, count):
    assert len(supplied(name).pieces.among(None)) == count


@pytest.mark.parametrize(
    "text",
    [
        "Concrete, Precast", "PRE-CAST", "PrecastBeam", "Stahlbeton-Fertigteil", "Stahlbetonfertigteilstütze",
        "prefabbeton", "Kanaalplaat 200", "Béton préfabriqué", "Prédalle", "Hormigón prefabricado",
        "Calcestruzzo prefabbricato", "Concreto pré-moldado", "Betongelement", "Håldäck HD/F", "Huldæk",
        "Ontelolaatta P32", "Żelbet prefabrykowany", "Płyta kanałowa", "Prefabrikovaný beton", "Сборный железобетон",
        "プレキャストコンクリート", "ﾌﾟﾚｷｬｽﾄ柱", "PCa梁", "预制混凝土", "預鑄柱", "Hollow core with topping",
        "Breedplaat + druklaag", "No. 3 precast",
    ],
)  # fmt: skip
def test_a_name_or_a_material_says_precast(text):
    b = Builder()
    elements = [made_of(b, text), made_of(b, "C30/37", name=text), b.element(name=text), b.element()]
    b.type("IfcBeamType", elements[3:]).Name = text
    assert roots(b) == elements


@pytest.mark.parametrize(
    "text",
    [
        "Concrete", "Stahlbeton C30/37", "Non-precast concrete", "NonPrecast", "not precast", "Ortbeton",
        "kein Fertigteil", "Ortbetonergänzung Fertigteil", "niet-prefab beton", "beton i.h.w.g.",
        "Béton coulé en place", "Hormigón in situ", "beton nieprefabrykowany", "現場打ちコンクリート", "非预制混凝土",
        "现浇混凝土", "Topping on hollow core", "Prefab timber", "Prefab staal", "Holz vorgefertigt",
        "Upcast beam", "Forecast",
    ],
)  # fmt: skip
def test_other_names_and_materials_do_not(text):
    b = Builder()
    made_of(b, text), b.element(name=text)
    assert roots(b) == []


def test_a_precast_name_does_not_make_concrete_of_other_things(b):
    made_of(b, "Steel S355", name="Precast support")
    made_of(b, None, PROXY, "Precast lifting anchor")
    made_of(b, None, "IfcDoor", "Door in precast wall")
    made_of(b, PRECAST, PROXY, "Project origin")
    made_of(b, PRECAST, "IfcOpeningElement", "Precast wall")
    made_of(b, "Betonstahl B500B", name="Fertigteil")
    wall = made_of(b, "Timber", "IfcWall", "Prefab wall")
    b.element(PART, parent=wall)
    assert roots(b) == []


def test_a_value_in_a_precast_set_counts_and_the_concrete_set_does_not(b):
    own, typed, staged, concrete, blank = (b.element() for _ in range(5))
    b.pset(own, GENERAL, TypeDesignator="K")
    b.pset(beam_type := b.type("IfcBeamType", [typed]), FABRICATION, SerialNumber="1")
    b.pset(staged, PRODUCTION, Stage="Designed")
    b.pset(concrete, CONCRETE, FireRating="R60")
    b.pset(blank, GENERAL, PieceMark="", TypeDesignator=(None,))
    assert roots(b) == [own, typed, staged]
    assert b.project().pieces.of(beam_type) is None


def test_a_concrete_class_makes_no_piece_wherever_the_schema_keeps_it(b):
    wall, project = made_of(b, "Concrete", "IfcWall"), b.project()
    put(project, wall, StrengthClass="C30/37")
    assert project.pieces.of(wall) is None


@pytest.mark.parametrize(
    ("name", "yes", "no"), [("CastingMethod", "PRECAST", "INSITU"), ("ConstructionMethod", "Precast", "In-Situ")]
)
def test_the_casting_method_beats_names(b, name, yes, no):
    cast, poured = made_of(b, "Default", PROXY), made_of(b, PRECAST, name="Precast beam")
    b.pset(cast, CONCRETE, b.enumerated(name, yes))
    b.pset(poured, CONCRETE, **{name: no})
    assert roots(b) == [cast]
    assert explain(b.project(), poured) == f"Not precast: {CONCRETE}.{name} is '{no}'"


def test_ifcs_own_enumerations_count():
    b = Builder("IFC4")
    pile = b.element("IfcPile", ConstructionType="PRECAST_CONCRETE")
    made_of(b, "Concrete", "IfcPile", "Prefab", ConstructionType="CAST_IN_PLACE")
    panel = b.element(ASSEMBLY, PredefinedType="USERDEFINED", ObjectType="ELEMENT")
    b.element(PART, parent=panel, PredefinedType="INSULATION", size=(5, 0.3, 3))
    leaf = b.element(PART, parent=panel, PredefinedType="PRECASTPANEL", size=(5, 0.1, 3))
    b.element(PROXY, parent=b.element(ASSEMBLY, parent=panel))
    assert outline(b.project()) == [(pile.id(), pile.id()), (panel.id(), leaf.id())]


def test_a_cast_unit_is_one_piece_whose_carrier_is_its_largest_concrete_part(b):
    unit, project = CastUnit(b), b.project()
    assert {project.pieces.of(member) for member in unit.members} == {piece := project.pieces.of(unit.anchor)}
    assert (piece.root, piece.carrier, list(piece.members)) == (unit.root, unit.main, unit.members)
    assert [role_of(project.store, m) for m in unit.members] == ["concrete"] * 3 + ["insert"] * 2
    assert explain(project, unit.anchor).startswith("Precast, as a part of C1, Level 1: It is a cast")


def test_stated_volumes_and_then_the_part_that_has_the_data_choose_the_carrier(b):
    by_volume, by_data = CastUnit(b), CastUnit(b)
    quantities(b, by_volume.corbel, NetVolume=2.0)
    quantities(b, by_volume.main, NetVolume=1.0)
    b.pset(by_data.corbel, GENERAL, TypeDesignator="K")
    assert [piece.carrier for piece in b.project().pieces.among(None)] == [by_volume.corbel, by_data.corbel]


@pytest.mark.parametrize(("kind", "count"), [("Precast", 1), ("Prefab", 1), ("Cast in place", 0), ("Insitu", 0)])
def test_teklas_cast_unit_type_decides(b, kind, count):
    unit = CastUnit(b, **{"Cast unit type": kind})
    unit.root.PredefinedType, unit.main.Name = "NOTDEFINED", "Precast column"
    assert len(roots(b)) == count


def test_cages_and_steel_assemblies_are_no_pieces(b):
    for ifc_class, material in (("IfcReinforcingBar", None), ("IfcBeam", "STEEL/S235"), ("IfcMember", "B500B")):
        cage = b.element(ASSEMBLY, "Precast", PredefinedType="REINFORCEMENT_UNIT", AssemblyPlace="FACTORY")
        made_of(b, material, ifc_class, parent=cage)
    assert roots(b) == []


def test_a_factorys_assembly_of_concrete_is_a_piece(b):
    made = [b.element(ASSEMBLY, AssemblyPlace=place) for place in ("FACTORY", "SITE", "NOTDEFINED")]
    for assembly in made:
        made_of(b, "Concrete", parent=assembly), made_of(b, "Concrete", parent=assembly)
    assert roots(b) == made[:1]


@pytest.mark.parametrize(
    ("ifc_class", "attributes"),
    [
        (ASSEMBLY, {}), (ASSEMBLY, {"name": "Precast frame"}), (ASSEMBLY, {"name": "Precast", "AssemblyPlace": "SITE"}),
        (ASSEMBLY, {"PredefinedType": "GIRDER", "AssemblyPlace": "FACTORY"}), ("IfcRoof", {}), ("IfcSlab", {}),
    ],
)  # fmt: skip
def test_a_group_does_not_swallow_its_pieces(b, ifc_class, attributes):
    group = b.element(ifc_class, **attributes)
    planks = [made_of(b, PRECAST, "IfcSlab", size=(6, 1.2, 0.2), parent=group) for _ in range(2)]
    assert roots(b) == planks
    b.pset(planks, GENERAL, TypeDesignator="K")
    assert roots(b) == planks
    assert explain(b.project(), group) == "Not precast: It only groups other elements"


def test_an_assembly_of_cast_units_is_a_group(b):
    group = b.element(ASSEMBLY, AssemblyPlace="FACTORY")
    b.pset(group, "Tekla Assembly", Mark="A")
    units = [CastUnit(b, parent=group).root for _ in range(2)]
    assert roots(b) == units


def test_a_column_and_its_corbel_are_one_piece(b):
    column = b.element(ASSEMBLY)
    made_of(b, PRECAST, size=(0.3, 0.3, 0.3), parent=column)
    shaft = made_of(b, PRECAST, "IfcColumn", size=(0.4, 0.4, 5), parent=column)
    assert outline(b.project()) == [(column.id(), shaft.id())]


def test_a_floors_name_reaches_its_planks_but_a_bridges_not_its_deck(b):
    floor, bridge = b.element("IfcSlab", "Hollow core floor"), b.element(ASSEMBLY, "Precast bridge")
    planks = [made_of(b, "Concrete", "IfcSlab", parent=floor) for _ in range(2)]
    made_of(b, "Concrete", "IfcSlab", "Topping", parent=floor)
    made_of(b, "Concrete", "IfcSlab", parent=bridge), made_of(b, "Concrete", "IfcBeam", parent=bridge)
    assert roots(b) == planks


def test_a_stair_with_precast_values_is_the_piece_unless_its_parts_are(b):
    stairs = [b.element("IfcStair"), b.element("IfcStair")]
    parts = [
        made_of(b, m, c, parent=s)
        for s, m in zip(stairs, ("Concrete", PRECAST), strict=True)
        for c in ("IfcStairFlight", "IfcSlab")
    ]
    b.pset(stairs, GENERAL, TypeDesignator="T")
    assert set(roots(b)) == {stairs[0], *parts[2:]}
    decide(project := b.project(), parts[2:], False)
    assert project.pieces.of(parts[2]) is None


@pytest.mark.parametrize("ifc_class", ["IfcWall", ASSEMBLY])
def test_a_layers_own_values_do_not_move_the_carrier(b, ifc_class):
    panel = b.element(ifc_class)
    outer, foam, inner = (
        made_of(b, material, PART, size=(5, thickness, 3), parent=panel)
        for material, thickness in ((PRECAST, 0.07), ("EPS", 0.2), (PRECAST, 0.15))
    )
    project, expected = b.project(), [(panel.id(), (inner if ifc_class == ASSEMBLY else panel).id())]
    assert outline(project) == expected
    put(project, outer, LiftingStrength="20 MPa")
    assert outline(project) == outline(b.project()) == expected
    assert role_of(project.store, foam) == "other"


def test_materials_come_from_layers_and_types(b):
    slab, typed = b.element("IfcSlab"), b.element()
    layered(b, slab, Ortbeton=200.0, Fertigteil=50.0)
    b.material([b.type("IfcBeamType", [typed])], PRECAST)
    bare, roles = b.element(), roles_in(b.project().store)
    names = [[material.name for material in roles.materials(e)] for e in (slab, typed, bare)]
    assert names == [["Ortbeton", "Fertigteil"], [PRECAST], []]
    assert set(roots(b)) == {slab, typed}


@pytest.mark.parametrize("name", ["tekla-balconies", "geelen-floor", "archicad-stairs", "pgsuper-girders"])
def test_edits_leave_the_pieces_as_they_are(name):
    project = supplied(name)
    before = outline(project)
    members = [member for piece in project.pieces.among(None) for member in piece.members]
    project.apply(plan_set(project, members, {"LiftingStrength": "20 MPa", "StrengthClass": "C35/45"}))
    project.apply(plan_stage(project, members, "Produced"))
    project.apply(plan_adopt(project, overwrite=True))
    assert outline(project) == outline(type(project)(project.file)) == before


def test_an_edit_affects_the_whole_tree(b):
    unit, project = CastUnit(b), b.project()
    assert project.pieces.forget([unit.anchor.id()]) == {member.id() for member in unit.members}


def test_the_users_decision_wins_both_ways_and_can_be_withdrawn(b):
    unit, steel, project = CastUnit(b), made_of(b, "Steel"), b.project()
    before = oracle.snapshot(b.file)
    decide(project, [unit.anchor], False)
    decide(project, [steel], True)
    assert outline(project) == [(steel.id(), steel.id())]
    assert all(project.pieces.is_declined(member) for member in unit.members)
    assert oracle.raw(unit.root, PRODUCTION, "IsPrecast") is False
    with pytest.raises(CastwayError, match="Stages are for precast pieces"):
        plan_stage(project, [unit.main], "Produced")
    assert not plan_precast(project, [steel], True)
    decide(project, [unit.main, steel], None)
    assert outline(project) == [(unit.root.id(), unit.main.id())]
    assert oracle.snapshot(b.file) == before
    assert not oracle.orphans(b.file)


def test_no_beats_the_standard_sets_also_on_the_carrier(b):
    unit = CastUnit(b)
    b.pset(unit.main, GENERAL, TypeDesignator="K")
    b.pset(unit.main, PRODUCTION, IsPrecast=(False, "IfcBoolean"))
    assert roots(b) == []


def test_a_decision_on_a_group_covers_all_below_until_one_is_decided_itself(b):
    group = b.element(ASSEMBLY)
    beams, project = [made_of(b, PRECAST, parent=group) for _ in range(2)], b.project()
    decide(project, [group], True)
    assert outline(project) == [(group.id(), beams[0].id())]
    decide(project, [group], False)
    assert outline(project) == []
    decide(project, [beams[1]], True)
    assert outline(project) == [(beams[1].id(), beams[1].id())]
    decide(project, [beams[0]], None)
    assert [root for root, _ in outline(project)] == [beam.id() for beam in beams]
    assert project.store.get(group, IS_PRECAST) is None


def test_only_elements_can_be_decided_on(b):
    with pytest.raises(CastwayError, match="does not apply to Level 1"):
        plan_precast(b.project(), [b.storey], True)


CLASSES = st.sampled_from([ASSEMBLY, "IfcSlab", "IfcBeam", "IfcCovering", PART, PROXY])
KINDS = st.lists(st.tuples(CLASSES, st.sampled_from([None, PRECAST, "Concrete", "Steel"])), min_size=6, max_size=6)
LINKS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=8)


@given(KINDS, LINKS, st.permutations(range(6)))
def test_any_aggregation_gives_disjoint_pieces_that_edits_keep(kinds, links, order):
    """Cycles, elements with two parents and elements in themselves are among them."""
    b = Builder("IFC4")
    elements = [made_of(b, material, ifc_class, size=(1, 1, n + 1)) for n, (ifc_class, material) in enumerate(kinds)]
    for parent, child in links:
        b.aggregate(elements[parent], [elements[child]])
    project = b.project()
    pieces = project.pieces.among([elements[n] for n in order])
    members = [member for piece in pieces for member in piece.members]
    assert len(members) == len(set(members))
    assert outline(project) == (before := outline(b.project()))
    if members:
        put(project, members, LiftingStrength="20 MPa", SerialNumber="1")
        assert outline(project) == outline(b.project()) == before


def test_a_very_deep_tree_is_no_problem():
    b, parent = Builder(), None
    for _ in range(1500):
        parent = b.element(ASSEMBLY, parent=parent)
    beam = made_of(b, PRECAST, parent=parent)
    assert outline(b.project()) == [(parent.id(), beam.id())]


@pytest.mark.parametrize("name", ["tekla-bands", "tekla-balconies", "geelen-floor"])
def test_the_shortcut_to_the_carrier_agrees_with_the_judging(name):
    judged = supplied(name)
    file = judged.file
    judged.apply(plan_adopt(judged))
    quick = Project(file).pieces
    sure = [element for element in file.by_type("IfcElement") if quick.surely_stands_for_itself(element)]
    assert sure
    assert [judged.subject(element) for element in sure] == sure
