"""Bodies that Castway reads itself are held against those that IfcOpenShell builds."""

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from castway.geometry.compare.congruence import gaps_between
from castway.geometry.compare.shape import Part, Shape
from castway.geometry.meshes import DEFLECTION, build_meshes
from castway.geometry.placements import seen_from
from castway.geometry.plain_bodies import PlainBodies
from castway.geometry.solids import Mesh, Solid
from castway.ifc.file_units import FileUnits
from support.bodies import ARCS, BOX, ITEMS, NOTCHED, Workshop, star
from support.casts import motion, rectangle
from support.models import SAVABLE_NAMES, real_model


def plain_bodies(file):
    return PlainBodies(FileUnits(file), DEFLECTION)


def is_plain(shop, element):
    return plain_bodies(shop.file).of(element) is not None


def by_kernel(element):
    options = ifcopenshell.geom.settings()
    options.set("use-world-coords", True)
    options.set("mesher-linear-deflection", DEFLECTION)
    body = next(each for each in element.Representation.Representations if each.RepresentationIdentifier == "Body")
    shape = ifcopenshell.geom.create_shape(options, element, body)
    vertices, triangles = np.reshape(shape.geometry.verts, (-1, 3)), np.reshape(shape.geometry.faces, (-1, 3))
    return Mesh(Solid(vertices, triangles), np.eye(4))


def assert_as_by_kernel(file, element, within=1e-7):
    ours, theirs = build_meshes(file, [element])[element.id()], by_kernel(element)
    a, b = Shape([Part(ours)]), Shape([Part(theirs)])
    assert max(gaps.max() for gaps in gaps_between(a, b, seen_from(b.placement, a.placement), 0.001)) < within
    assert (ours.volume, a.area) == pytest.approx((theirs.volume, b.area), rel=100 * within)


def anywhere(random):
    return motion(random.normal(size=3), random.normal(size=3) * 10)


@pytest.mark.parametrize("written", ITEMS)
@settings(max_examples=8)
@given(seed=st.integers(0, 2**32), unit=st.sampled_from(["m", "mm", "ft"]), maps=st.integers(0, 2), holes=st.booleans())
def test_a_plain_body_is_what_the_kernel_builds(written, seed, unit, maps, holes):
    random, shop = np.random.default_rng(seed), Workshop(unit=unit)
    items = []
    for _ in range(random.integers(1, 3)):
        rings = [star(random, 1, 2), *[star(random, 0.1, 0.3)] * holes]
        along = (*random.normal(size=2), random.choice([-1, 1]) * random.uniform(0.1, 2))
        item = shop.item(written, rings, along, anywhere(random))
        for _ in range(maps):
            item = shop.mapped([item], anywhere(random), anywhere(random))
        items.append(item)
    element = shop.made_of(items, anywhere(random))
    assert is_plain(shop, element)
    assert_as_by_kernel(shop.file, element)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_a_turned_rectangle_and_a_brep_in_every_schema(schema):
    shop = Workshop(schema)
    for item in (shop.block(0.3, 0.5, 4, at=(0.1, 0.2), x=(3, 4)), shop.item("brep", [NOTCHED])):
        element = shop.made_of([item], motion((1, 2, 3), (4, 5, 6)))
        assert is_plain(shop, element)
        assert_as_by_kernel(shop.file, element)


@pytest.mark.parametrize("name", [name for name in SAVABLE_NAMES if name != "pgsuper-girders"])
def test_the_plain_bodies_of_suppliers_are_what_the_kernel_builds(name):
    file = ifcopenshell.open(real_model(name))
    bodies = plain_bodies(file)
    plain = [element for element in file.by_type("IfcElement") if not element.HasOpenings and bodies.of(element)]
    assert plain
    for element in plain[:: -(-len(plain) // 12)]:
        written = str(file.traverse(element.Representation))
        # Rounded coordinates warp a face a little, and the two may cut it along different diagonals.
        assert_as_by_kernel(file, element, DEFLECTION if "IfcCircle" in written or "IfcArcIndex" in written else 1e-5)


@pytest.mark.parametrize("written", ARCS)
@settings(max_examples=12)
@given(
    seed=st.integers(0, 2**32), angle_unit=st.sampled_from(["rad", "deg"]), forward=st.booleans(), same=st.booleans()
)
def test_a_sector_has_its_true_area_however_its_arc_is_written(written, seed, angle_unit, forward, same):
    random, shop = np.random.default_rng(seed), Workshop(angle_unit=angle_unit)
    radius, start, sweep = (
        random.uniform(0.05, 3),
        random.uniform(0, 6.2),
        random.uniform(0.3, 6) * (1 if forward else -1),
    )
    element = shop.made_of([shop.sector(written, random.normal(size=2), radius, start, sweep, same)], anywhere(random))
    true_area, lost = radius**2 * abs(sweep) / 2, DEFLECTION * radius * abs(sweep)
    assert true_area - lost < plain_bodies(shop.file).of(element).volume < true_area
    assert_as_by_kernel(shop.file, element, DEFLECTION)


def test_an_arc_in_another_unit_than_the_file_declares_is_declined():
    shop = Workshop(angle_unit="rad")
    shop.radians = np.pi / 180
    assert not is_plain(shop, shop.made_of([shop.sector("parameters", (0, 0), 1, 0.2, 1.5)]))


@pytest.mark.parametrize("radius", [0.004, 0.15, 2.0])
def test_a_circle_keeps_its_width_as_a_profile_and_as_a_hole(radius):
    shop = Workshop()
    column, plank = shop.block(1, 1, 1), shop.item("polyline", [rectangle(5, 5), BOX], (0, 0, 1))
    position = column.SweptArea.Position
    column.SweptArea = shop.file.createIfcCircleProfileDef("AREA", None, position, radius * 1000)
    plank.SweptArea.InnerCurves = [shop.file.createIfcCircle(position, radius * 1000)]
    elements = [shop.made_of([item]) for item in (column, plank)]
    solid, holed = map(plain_bodies(shop.file).of, elements)
    assert np.ptp(solid.vertices, axis=0) == pytest.approx((2 * radius, 2 * radius, 1))
    assert solid.volume + holed.volume == pytest.approx(25)
    for element in elements:
        assert_as_by_kernel(shop.file, element, DEFLECTION)


def test_shells_that_look_inward_or_repeat_their_points_add_up_with_the_rest():
    shop = Workshop()
    inward, loose = (shop.item("triangles", [BOX], where=motion(shift=(0, 0, z))) for z in (1, 2))
    inward.CoordIndex = [corners[::-1] for corners in inward.CoordIndex]
    points = [loose.Coordinates.CoordList[row - 1] for corners in loose.CoordIndex for row in corners]
    loose.Coordinates.CoordList = [*points, (9e5, 0.0, 0.0)]
    loose.CoordIndex = np.arange(1, len(points) + 1).reshape(-1, 3).tolist()
    element = shop.made_of([shop.item("polyline", [BOX]), inward, loose])
    mesh = plain_bodies(shop.file).of(element)
    assert mesh.volume == pytest.approx(3 * 2 * 1 * 0.2)
    assert len(mesh.vertices) == 3 * 8


def test_occurrences_of_a_map_share_its_solid_wherever_their_items_put_it():
    shop = Workshop()
    first = shop.mapped([shop.item("polyline", [NOTCHED])], motion(shift=(1, 0, 0)), np.eye(4))
    second = shop.file.createIfcMappedItem(first.MappingSource, shop.operator(motion((0, 1, 0), (0, 5, 0))))
    elements = [shop.made_of([item]) for item in (first, second)]
    assert len({mesh.solid for mesh in build_meshes(shop.file, elements).values()}) == 1
    for element in elements:
        assert_as_by_kernel(shop.file, element)


def scaled(shop):
    item = shop.mapped([shop.item("polyline", [NOTCHED])])
    item.MappingTarget.Scale = 2.0
    return item


def stretched(shop):
    item, origin = shop.mapped([shop.item("polyline", [NOTCHED])]), shop.point((0, 0, 0))
    item.MappingTarget = shop.file.createIfcCartesianTransformationOperator3DnonUniform(LocalOrigin=origin, Scale2=2.0)
    return item


def mirrored(shop):
    return shop.mapped([shop.item("polyline", [NOTCHED])], np.diag([1.0, -1, 1, 1]))


def oval(shop):
    item = shop.block(1, 2, 3)
    item.SweptArea = shop.file.createIfcEllipseProfileDef("AREA", None, None, 1000.0, 2000.0)
    return item


def rounded(shop):
    item = shop.block(1, 2, 3)
    item.SweptArea = shop.file.createIfcRoundedRectangleProfileDef("AREA", None, None, 1000.0, 2000.0, 200.0)
    return item


def hollow(shop):
    item = shop.block(1, 2, 3)
    item.SweptArea = shop.file.createIfcRectangleHollowProfileDef("AREA", None, None, 1000.0, 2000.0, 100.0)
    return item


def tapered(shop):
    start, end = shop.block(1, 2, 3), shop.block(0.5, 1, 3)
    return shop.file.createIfcExtrudedAreaSolidTapered(*start, end.SweptArea)


def clipped(shop):
    return shop.file.createIfcBooleanResult("DIFFERENCE", shop.block(1, 2, 3), shop.block(1, 1, 1, at=(0.5, 0)))


def warped(shop):
    item = shop.item("polygons", [BOX])
    (x, y, z), *others = item.Coordinates.CoordList
    item.Coordinates.CoordList = [(x, y, z - 5), *others]
    return item


def open_shell(shop):
    item = shop.item("triangles", [BOX])
    item.CoordIndex = item.CoordIndex[1:]
    return item


def one_face_turned(shop):
    item = shop.item("brep", [BOX])
    bound = item.Outer.CfsFaces[0].Bounds[0]
    bound.Orientation = not bound.Orientation
    return item


def repeated_corner(shop):
    return shop.item("polyline", [(BOX[0], *BOX)])


@pytest.mark.parametrize(
    "make",
    [scaled, stretched, mirrored, oval, rounded, hollow, tapered, clipped, warped, open_shell, one_face_turned,
     repeated_corner],
)  # fmt: skip
def test_one_item_that_is_not_plain_leaves_the_whole_body_to_the_kernel(make):
    shop = Workshop()
    element = shop.made_of([shop.block(1, 1, 1, at=(9, 9)), make(shop)], motion((1, 2, 3), (4, 5, 6)))
    assert not is_plain(shop, element)
    mesh = build_meshes(shop.file, [element])[element.id()]
    ours, theirs = mesh.world_vertices(), by_kernel(element).vertices
    assert (*ours.min(axis=0), *ours.max(axis=0)) == pytest.approx((*theirs.min(axis=0), *theirs.max(axis=0)), abs=0.01)


@pytest.mark.parametrize(
    ("rings", "along"),
    [
        ([((0, 0), (1, 1), (1, 0), (0, 2))], (0, 0, 1)),
        ([((0, 0), (1, 0), (2, 0))], (0, 0, 1)),
        ([BOX, rectangle(3, 0.5)], (0, 0, 1)),
        ([BOX, ((0, 0), (1, 0), (0, 0.2))], (0, 0, 1)),
        ([BOX], (1, 0, 0)),
    ],
    ids=["crossing", "no area", "hole sticks out", "hole touches", "swept in its plane"],
)
def test_a_profile_that_bounds_no_solid_is_declined(rings, along):
    shop = Workshop()
    assert not is_plain(shop, shop.made_of([shop.item("polyline", rings, along)]))


@pytest.mark.parametrize("start", range(4))
@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("corner", [(2, 1.5), (1, 0.5), (0.4, 0.3)], ids=["convex", "straight", "dart"])
def test_four_corners_in_any_order_are_what_the_kernel_builds(corner, sense, start):
    ring, shop = ((0, 0), (2, 0), corner, (0, 1))[::sense], Workshop()
    element = shop.made_of([shop.item("polyline", [ring[start:] + ring[:start]])])
    assert is_plain(shop, element)
    assert_as_by_kernel(shop.file, element)


@pytest.mark.parametrize("row", [0, -1, 99])
@pytest.mark.parametrize("written", ["triangles", "polygons", "segments"])
def test_a_corner_that_is_not_in_the_list_is_declined(written, row):
    shop = Workshop()
    item = shop.item(written, [BOX])
    if written == "segments":
        item.SweptArea.OuterCurve.Segments = [shop.file.create_entity("IfcLineIndex", (1, 2, 3, row, 1))]
    elif written == "triangles":
        item.CoordIndex = [[row if n == 8 else n for n in corners] for corners in item.CoordIndex]
    else:
        for face in item.Faces:
            face.CoordIndex = [row if n == 8 else n for n in face.CoordIndex]
    assert not is_plain(shop, shop.made_of([item]))


def test_a_map_within_itself_is_declined():
    shop = Workshop()
    item = shop.mapped([shop.block(1, 1, 1)])
    item.MappingSource.MappedRepresentation.Items = [item]
    assert not is_plain(shop, shop.made_of([item]))


def test_an_older_shapely_leaves_polygons_to_the_kernel(monkeypatch):
    monkeypatch.delattr(shapely, "constrained_delaunay_triangles")
    shop = Workshop()
    element = shop.made_of([shop.item("polyline", [NOTCHED])])
    assert not is_plain(shop, element)
    assert_as_by_kernel(shop.file, element)
