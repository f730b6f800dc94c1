import numpy as np
import pytest

from castway.geometry.meshes import whole_meshes
from castway.geometry.placements import placements_of
from support import placing
from support.casts import HOLED, Yard
from support.models import SCHEMAS, Builder

UP_AT_5, ACROSS_AT_3 = ((5000, 0), (5000, 9000)), ((0, 3000), (4000, 3000))


def where(b, element):
    return placements_of(b.file, [element])[element.id()]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_on_a_grid_with_offsets_to_the_left_of_each_axis(schema):
    b = Builder(schema)
    column = b.element("IfcColumn", size=(0.4, 0.2, 3))
    axes = placing.grid(b, UP_AT_5, ACROSS_AT_3, at=(100_000, 0, 1000))
    column.ObjectPlacement = placing.on_grid(b, axes, (100.0, 200.0, 50.0))
    assert where(b, column)[:3, 3] == pytest.approx((104.9, 3.2, 1.05))
    corners = whole_meshes(b.file, [column])[column.id()].world_vertices()
    assert (*corners.min(axis=0), *corners.max(axis=0)) == pytest.approx((104.7, 3.2, 1.05, 104.9, 3.6, 4.05))


def test_on_a_radial_grid():
    b = Builder()
    column = b.element("IfcColumn")
    column.ObjectPlacement = placing.on_grid(b, placing.grid(b, ((0, 0), (9000, 9000)), placing.arc(b, 10_000)))
    assert where(b, column)[:2, 3] == pytest.approx((50**0.5, 50**0.5), abs=1e-4)
    assert where(b, column)[:2, 0] == pytest.approx((0.5**0.5, 0.5**0.5))


def test_a_piece_on_a_grid_keeps_its_openings_and_the_model_is_untouched():
    yard = Yard()
    slab = yard.cast(HOLED, np.eye(4))
    slab.ObjectPlacement.PlacementRelTo = placing.on_grid(yard, placing.grid(yard, ACROSS_AT_3, UP_AT_5))
    slab.HasOpenings[0].RelatedOpeningElement.ObjectPlacement.PlacementRelTo = slab.ObjectPlacement
    before = yard.file.to_string()
    mesh = whole_meshes(yard.file, [slab])[slab.id()]
    assert mesh.volume == pytest.approx((3 * 1.2 - 0.2 * 0.1) * 0.2)
    assert mesh.world_vertices().min(axis=0) == pytest.approx((5, 3, 0))
    assert yard.file.to_string() == before


def test_along_a_curve():
    b = Builder()
    road, kerbs = placing.hairpin(b), [b.element("IfcKerb", size=(1, 0.15, 0.3)) for _ in range(2)]
    for kerb, distance in zip(kerbs, (2000.0, 17_000.0), strict=True):
        kerb.ObjectPlacement = placing.along(b, road, distance, 500.0)
    assert [tuple(where(b, kerb)[:3, 3]) for kerb in kerbs] == [pytest.approx(p) for p in ((2, 4.5, 0), (7, -0.5, 0))]
    assert whole_meshes(b.file, kerbs)[kerbs[1].id()].world_vertices().min(axis=0) == pytest.approx((6, -0.65, 0))


def test_a_linear_placement_counts_on_from_the_one_above():
    b = Builder()
    road, kerb = placing.hairpin(b), b.element("IfcKerb", size=(1, 0.15, 0.3))
    kerb.ObjectPlacement = placing.along(b, road, 15_000.0, 500.0)
    kerb.ObjectPlacement.PlacementRelTo = placing.along(b, road, 2000.0)
    assert where(b, kerb)[:3, 3] == pytest.approx((7, -0.5, 0))
    assert whole_meshes(b.file, [kerb])[kerb.id()].world_vertices().min(axis=0) == pytest.approx((6, -0.65, 0))


def test_a_linear_placement_without_a_curve_falls_back_on_its_cartesian_position():
    b = Builder()
    kerb = b.element("IfcKerb", size=(1, 0.15, 0.3))
    kerb.ObjectPlacement = placing.along(b, b.file.createIfcPolyline([]), 2000.0)
    kerb.ObjectPlacement.CartesianPosition = b._axes((7, 8, 9))
    assert where(b, kerb)[:3, 3] == pytest.approx((7, 8, 9))


def test_axes_that_never_meet_and_circles_of_placements_are_left_out():
    b = Builder()
    parallel, circular, sound = (b.element(at=(1, 2, 3)) for _ in range(3))
    parallel.ObjectPlacement = placing.on_grid(b, placing.grid(b, UP_AT_5, ((0, 0), (0, 1000))))
    circular.ObjectPlacement.PlacementRelTo = circular.ObjectPlacement
    assert list(placements_of(b.file, [parallel, circular, sound])) == [sound.id()]
