import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from castway.common.messages import CastwayError
from castway.geometry.compare.frames import moved
from castway.geometry.compare.shape import Part, Shape
from castway.geometry.meshes import build_meshes
from castway.ifc.files.model_file import open_file
from castway.production.marks.identity import group_pieces, identical_to, why_different
from castway.production.marks.piece_shapes import Shapes, shape_difference
from castway.production.marks.settings import Marking
from castway.production.stages import plan_stage
from castway.production.suppliers.vendor import mark_of
from castway.project.project import Project
from castway.psets.coverage import GENERAL
from support.casts import HANDED, HOLED, PLAIN, WAYS, Design, Yard, configure, motion, rectangle
from support.models import put, real_model

SURVEY = (155_000.0, 5_463_000.0, 30.0)
# A round hole that is faceted in two ways has no corners to follow.
HOLE_MOVED = ["opening moved 5 mm", *(f"the concrete differs by up to {gap} mm" for gap in (4.8, 4.9, 5, 5.1, 5.2))]

turns = st.tuples(*[st.floats(-3, 3)] * 3)
shifts = st.sampled_from([(0, 0, 0), SURVEY]).flatmap(lambda far: st.tuples(*(st.floats(x - 50, x + 50) for x in far)))
places = st.builds(motion, turns, shifts)
ways = st.sampled_from(WAYS)
units = st.sampled_from(["mm", "m", "ft"])


def examples(count):
    """Without shrinking, which would build solids for minutes."""
    return settings(max_examples=count, phases=[Phase.generate])


@st.composite
def designs(draw):
    """Panels with a hole off every axis, and an insert that gives them a top and a bottom."""
    length, width = draw(st.floats(1.5, 9)), draw(st.floats(0.8, 1.4))
    outline = draw(
        st.sampled_from(
            [
                ((0, 0), (length, 0), (length, width), (0, width)),
                ((0, 0), (length, 0), (length - 0.3, width), (0, width)),
                ((0, 0), (length, 0), (length, width), (0, width), (-0.2, width / 2)),
            ]
        )
    )
    hole = draw(st.floats(0.2, 0.5)), draw(st.floats(0.15, 0.3)), draw(st.sampled_from([rectangle(0.1, 0.06), 0.03]))
    return Design(outline, draw(st.floats(0.15, 0.4)), (hole,), ((1.0, 0.5, 0.085, rectangle(0.05, 0.03)),))


def roots(yard):
    return [{piece.root for piece in group} for group in group_pieces(yard.project()).groups]


def why(first, second, **options):
    yard = Yard()
    a, b = yard.cast(first), yard.cast(second, motion((0.3, -1, 2), (9, 8, 7)), **options)
    return why_different(yard.project(), a, b)


@examples(12)
@given(designs(), places, places, ways, ways, units)
def test_neither_motion_nor_the_way_of_writing_changes_the_group(design, here, there, way, other_way, unit):
    yard = Yard(unit=unit)
    twins = {yard.cast(design, here, way), yard.cast(design, there, other_way)}
    assert roots(yard) == [twins]


@examples(6)
@given(designs(), places, ways, units, units)
def test_a_piece_has_the_same_shape_in_a_file_of_other_units(design, there, way, unit, other_unit):
    sides = []
    for yard, where, how in ((Yard(unit=unit), motion(), "swept"), (Yard(unit=other_unit), there, way)):
        element, project = yard.cast(design, where, how), yard.project()
        piece = project.pieces.of(element)
        sides += [Shapes(project, [piece]), piece]
    assert shape_difference(*sides) is None
    assert sides[2].centre(sides[3]) == pytest.approx((there @ [*sides[0].centre(sides[1]), 1])[:3], abs=1e-5)


@examples(6)
@given(designs(), places, ways)
def test_a_mirror_image_is_another_piece_and_reported(design, there, way):
    yard = Yard()
    a, b = yard.cast(design), yard.cast(design.mirrored(), there, way)
    grouping = group_pieces(yard.project())
    assert [{group[0].root for group in pair} for pair in grouping.mirrored] == [{a, b}]
    assert grouping.comparison.difference(*(group[0] for group in grouping.groups)) == "mirrored"


@examples(8)
@given(designs(), places, ways, st.floats(0, 6.28))
def test_a_hole_moved_by_five_millimetres_changes_the_group(design, there, way, angle):
    yard = Yard()
    yard.cast(design)
    yard.cast(design.with_hole_moved(0.005 * math.cos(angle), 0.005 * math.sin(angle)), there, way)
    grouping = group_pieces(yard.project())
    assert [len(group) for group in grouping.groups] == [1, 1]
    assert grouping.comparison.difference(*(group[0] for group in grouping.groups)) in HOLE_MOVED


def polygon(sides, radius):
    return tuple(
        (radius * math.cos(n * math.tau / sides), radius * math.sin(n * math.tau / sides)) for n in range(sides)
    )


@pytest.mark.parametrize(
    "design",
    [
        Design(rectangle(0.5, 0.5), 0.5),
        Design(rectangle(0.4, 0.4), 6.0, ((0.1, 0.05, 0.02),)),
        Design(polygon(8, 0.3), 3.0, ((0.1, 0.05, 0.02),)),
        Design(0.3, 4.0),
        Design(0.3, 4.0, ((0.15, 0.05, 0.02),)),
        Design(0.6, 1.04, ((0.0, 0.0, 0.5),)),
        HOLED,
    ],
    ids=["cube", "square", "octagon", "round", "round with a duct", "ring", "panel that turns over"],
)
def test_symmetric_shapes_equal_their_mirror_image_however_turned(design):
    yard, random = Yard(), np.random.default_rng(5)
    made = [(design, "swept"), (design, "retriangulated"), (design.mirrored(), "baked")]
    twins = {yard.cast(each, motion(random.normal(size=3), SURVEY), way) for each, way in made}
    assert roots(yard) == [twins]


def test_a_duct_moved_in_a_round_column_is_seen():
    column = Design(0.3, 4.0, ((0.15, 0.0, 0.02),))
    assert why(column, column.with_hole_moved(0.005), way="retriangulated")


@pytest.mark.parametrize("length", [3.0, 3.0005, 3.001, 3.005, 3.05])
def test_sizes_on_either_side_of_a_rounding_boundary_match(length):
    assert why(*(Design(rectangle(length + step, 1.2)) for step in (-0.0003, 0.0003))) is None


def test_numbers_on_either_side_of_a_rounding_boundary_and_in_other_units_match():
    yard = Yard()
    values = [(24.9999999, "MPa"), (25.0000001, "MPa"), (25e6 / 6894.7572932, "psi")]
    twins = {yard.cast(LiftingStrength=(number, "IfcPressureMeasure", unit)) for number, unit in values}
    assert roots(yard) == [twins]


INSERT = HANDED.inserts[0]
BAR = (1.0, 0.6, 0.05, 0.008)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (HANDED, replace(HANDED, inserts=((2.14, *INSERT[1:]),)), "insert moved 40 mm"),
        (*(replace(PLAIN, inserts=((x, *INSERT[1:]),)) for x in (2.1, 2.14)), "insert moved 40 mm"),
        (HANDED, replace(HANDED, inserts=((*INSERT[:3], rectangle(0.03, 0.05)),)), "insert turned"),
        (HANDED, replace(HANDED, inserts=((*INSERT[:3], 0.04),)), "insert of another shape"),
        (HANDED, HOLED, "inserts: 1 against 0"),
        (replace(HANDED, bars=(BAR,)), replace(HANDED, bars=((1.02, *BAR[1:]),)), "reinforcement moved 20 mm"),
        (PLAIN, Design(rectangle(3.04, 1.2)), "length 3000 against 3040 mm"),
        (PLAIN, replace(PLAIN, thickness=0.203), "thickness 200 against 203 mm"),
        (HOLED, HOLED.with_hole_moved(0.003, 0.004), "opening moved 5 mm"),
        (*(Design(holes=((x, 0.4, 0.03),)) for x in (0.7, 0.705)), "opening moved 5 mm"),
        (PLAIN, HOLED, "an opening or recess in only one of them"),
        (HOLED, Design(holes=((0.7, 0.4, rectangle(0.22, 0.1)),)), "the concrete differs by up to 10 mm"),
    ],
)
def test_the_first_difference_of_shape_is_named(first, second, expected):
    assert why(first, second) == expected


def test_class_material_and_design_values_count():
    assert why(PLAIN, PLAIN, ifc_class="IfcWall") == "class IfcSlab against IfcWall"
    assert why(PLAIN, PLAIN, material="C50/60") == "material 'C35/45' against 'C50/60'"
    assert why(PLAIN, PLAIN, TypeDesignator="HC") == "TypeDesignation none against 'HC'"
    yard = Yard()
    a, b = (yard.cast(LiftingStrength=(value, "IfcPressureMeasure", "MPa")) for value in (25.0, 30.0))
    assert why_different(yard.project(), a, b) == "LiftingStrength 25 against 30 MPa"


def test_the_design_values_of_layers_count():
    yard, walls = Yard(), []
    for strength in (25e6, 30e6):
        walls.append(wall := yard.element("IfcWall"))
        yard.pset(wall, GENERAL, TypeDesignator="Sandwich")
        for y, value in ((0, 20e6), (0.2, strength)):
            layer = yard.element("IfcBuildingElementPart", size=(3, 0.1, 2), at=(0, y, 0), parent=wall)
            yard.pset(layer, GENERAL, LiftingStrength=(value, "IfcPressureMeasure"))
    assert why_different(yard.project(), *walls) == "LiftingStrength 25 against 30 MPa"


def test_what_belongs_to_one_physical_piece_does_not_count():
    yard = Yard()
    a, b = (yard.cast(ifc_class="IfcColumn", name=name) for name in "AB")
    project = yard.project()
    put(project, a, SerialNumber="7", DesignLocationNumber="A1", Status="new", PieceMark="X", Roll="90°", Slope="90°")
    project.apply(plan_stage(project, [a], "Erected"))
    assert why_different(project, a, b) is None


@pytest.mark.parametrize(
    ("setting", "design", "name"),
    [
        ({"inserts": False}, replace(HANDED, inserts=()), "Panel"),
        ({"reinforcement": False}, replace(HANDED, bars=(BAR,)), "Panel"),
        ({"tolerance": 0.005}, HANDED.with_hole_moved(0.004), "Panel"),
        ({"names": True}, HANDED, "Other"),
    ],
)
def test_settings_choose_what_counts(setting, design, name):
    yard = Yard()
    a, b = yard.cast(HANDED), yard.cast(design, name=name)
    project = yard.project()
    before = why_different(project, a, b)
    configure(project, **setting)
    after = why_different(project, a, b)
    assert after == ("name 'Panel' against 'Other'" if "names" in setting else None)
    assert bool(before) != bool(after)
    assert len(group_pieces(project).groups) == 1 + bool(after)


@pytest.mark.parametrize(
    "values",
    [{"tolerance": 1.0}, {"pattern": "{prefix}"}, {"prefixes": {"IfcColum": "C"}}, {"prefixes": {"IfcWall": "\n"}}],
)
def test_senseless_settings_are_refused(values):
    with pytest.raises(CastwayError):
        Marking(**values)


def test_select_identical_finds_the_twins_of_any_member():
    yard = Yard()
    a, _, b, _ = yard.cast(HANDED), yard.cast(HANDED.mirrored()), yard.cast(HANDED, way="baked"), yard.cast(HOLED)
    insert = b.IsDecomposedBy[0].RelatedObjects[0]
    assert [piece.root for piece in identical_to(yard.project(), [insert])] == [a, b]


def test_questions_about_what_is_no_piece_or_cannot_be_built_name_the_cause():
    yard = Yard()
    good, bad, door = yard.cast(), yard.cast(name="Flat"), yard.element("IfcDoor")
    yard.spoil(bad)
    with pytest.raises(CastwayError, match=r"Flat.*cannot be built"):
        why_different(yard.project(), good, bad)
    with pytest.raises(CastwayError, match="cannot be built"):
        identical_to(yard.project(), [bad])
    with pytest.raises(CastwayError, match="No precast piece: Door"):
        identical_to(yard.project(), [door])


def test_only_the_concrete_is_compared_on_request():
    yard = Yard()
    elements = yard.cast(HANDED), yard.cast(HOLED), yard.cast(HANDED)
    yard.spoil(elements[2].IsDecomposedBy[0].RelatedObjects[0])
    project = yard.project()
    a, b, spoiled = pieces = project.pieces.among(elements)
    shapes = Shapes(project, pieces)
    assert shape_difference(shapes, a, shapes, b)
    assert shape_difference(shapes, a, shapes, b, body_only=True) is None
    assert not shapes.has(spoiled)
    assert shape_difference(shapes, a, shapes, spoiled, body_only=True) is None


def test_the_groups_agree_with_teklas_marks():
    project = Project(open_file(real_model("tekla-bands")).file)
    grouping = group_pieces(project)
    ranks = {piece: rank for rank, group in enumerate(grouping.groups) for piece in group}
    marks = {piece: mark_of(project, piece) for piece in ranks}
    alike = [ranks[a] == ranks[b] for a, b in combinations(ranks, 2) if marks[a] == marks[b]]
    assert (len(ranks), len(alike), all(alike)) == (94, 187, True)
    merged = [found for group in grouping.groups if len(found := {marks[piece] for piece in group}) > 1]
    assert merged == [{"AB-01-03", "AB-01-08"}]
    assert (len(grouping.groups), len(grouping.mirrored)) == (47, 6)


def test_balconies_of_nearly_one_volume_and_inertia_differ():
    assert len(group_pieces(Project(open_file(real_model("tekla-balconies")).file)).groups) == 3


@pytest.mark.parametrize("corners", [4, 5, 9, 24])
def test_a_small_hole_is_among_the_first_places_compared(corners):
    """Otherwise each pair of pieces that differ only there needs a full search, as it may beside many more facets."""
    arch = [(1.5 + 1.5 * math.cos(a), 1 + 0.2 * math.sin(a)) for a in np.linspace(0, math.pi, corners - 2)]
    yard = Yard()
    panel = yard.cast(Design(((0, 0), (3, 0), *arch), holes=((0.7, 0.4, rectangle(0.05, 0.05)),)), motion())
    shape = Shape([Part(build_meshes(yard.file, [panel])[panel.id()])])
    off_center = np.abs(moved(shape.placement, shape.probes.at)[:, :2] - (0.7, 0.4))
    # On the walls across and along, since a hole that has moved one way still touches the other two.
    on_walls = np.isclose(off_center, 0.025) & (off_center[:, ::-1] < 0.024)
    assert on_walls.any(axis=0).all()


@pytest.mark.parametrize("with_insert", [False, True])
def test_a_name_that_says_concrete_does_not_part_pieces_that_the_user_calls_precast(with_insert):
    yard, design = Yard(), HANDED if with_insert else PLAIN
    a, b = (yard.cast(design, ifc_class="IfcCovering", material="M1", name=n) for n in ("Precast concrete", "Cap"))
    assert why_different(yard.project(), a, b) is None
