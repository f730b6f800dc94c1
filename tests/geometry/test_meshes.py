import numpy as np
import pytest

from castway.geometry.compare.congruence import find_motion
from castway.geometry.compare.congruent_sets import group_congruent
from castway.geometry.compare.frames import moved
from castway.geometry.compare.shape import Part, Shape
from castway.geometry.meshes import build_meshes
from castway.geometry.solids import Mesh, Solid
from support.casts import HOLED, Design, Yard, motion, rectangle, retriangulated
from support.models import Builder


@pytest.mark.parametrize("unit", ["mm", "ft"])
def test_copies_are_built_once_and_each_stands_in_its_own_place(unit):
    yard, places = Yard(unit=unit), [motion((0.1 * n, 1, n), (n, 20, -n)) for n in range(3)]
    elements = [yard.cast(HOLED, where) for where in places] + [yard.cast(HOLED.with_hole_moved(0.005), places[0])]
    meshes = build_meshes(yard.file, elements)
    assert [meshes[e.id()].solid is meshes[elements[0].id()].solid for e in elements] == [True, True, True, False]
    for element, where in zip(elements, places, strict=False):
        local = moved(np.linalg.inv(where), meshes[element.id()].world_vertices())
        assert (*local.min(axis=0), *local.max(axis=0)) == pytest.approx((0, 0, 0, 3, 1.2, 0.2), abs=1e-7)
        assert meshes[element.id()].volume == pytest.approx((3 * 1.2 - 0.2 * 0.1) * 0.2)


def mesh_of(design):
    yard = Yard()
    element = yard.cast(design)
    return build_meshes(yard.file, [element])[element.id()]


def rewritten(mesh, random, noise=0.0):
    vertices, triangles = retriangulated(mesh.vertices, mesh.triangles, random)
    vertices = moved(motion(random.normal(size=3), random.normal(size=3) * 1e5), vertices)
    return [Part(Mesh(Solid(vertices + random.uniform(-noise, noise, vertices.shape), triangles), np.eye(4)))]


@pytest.mark.parametrize(
    "design", [HOLED, Design(rectangle(0.3, 0.3), 8.0), Design(0.2, 3.0, ((0.1, 0.0, rectangle(0.03, 0.03)),))]
)
def test_coordinates_rounded_to_half_a_millimetre_still_match(design):
    mesh, random = mesh_of(design), np.random.default_rng(2)
    for _ in range(5):
        assert find_motion(Shape([Part(mesh)]), Shape(rewritten(mesh, random, 0.00025)), 0.001) is not None


def test_many_kinds_of_one_outer_size_sort_alike_in_any_order():
    random = np.random.default_rng(3)
    kinds = [mesh_of(HOLED.with_hole_moved(0.005 * n)) for n in range(6)]
    order = random.permutation(18) % 6
    sets = group_congruent([("", rewritten(kinds[n], random)) for n in order], 0.001)
    assert sorted(order[each.bodies].tolist() for each in sets) == [[n] * 3 for n in range(6)]


def test_elements_in_an_aggregation_cycle_are_left_out():
    b = Builder()
    first, second, below, sound = (b.element(size=(1, 1, 1)) for _ in range(4))
    b.aggregate(first, [second, below])
    b.aggregate(second, [first])
    assert list(build_meshes(b.file, [first, second, below, sound])) == [sound.id()]
