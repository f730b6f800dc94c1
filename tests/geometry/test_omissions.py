"""The kernel hands over what it could build, and at most logs the rest."""

import numpy as np
import pytest

from castway.geometry.meshes import build_meshes, whole_meshes
from support.bodies import Workshop
from support.casts import motion


def gappy_sector(shop):
    """Its straight edges miss the arc by 5 µm, as in a real export, which defeats the kernel."""
    sector = shop.sector("parameters", (0, 0), 2, np.pi / 2, np.pi / 2)
    for point in sector.SweptArea.OuterCurve.Segments[0].ParentCurve.Points[::2]:
        point.Coordinates = [each * 1.0000025 for each in point.Coordinates]
    return sector


def flat_block(shop):
    return shop.block(0, 0.1, 1)


def cut(shop, body, *cutters):
    for cutter in cutters:
        body = shop.file.createIfcBooleanResult("DIFFERENCE", body, cutter)
    return body


def with_opening(shop, cutter):
    element, opening = shop.made_of([shop.block(6, 6, 0.2)]), shop.rooted("IfcOpeningElement")
    opening.ObjectPlacement = shop._placement(np.eye(4))
    opening.Representation = shop._body(cutter, "SweptSolid")
    shop.rooted("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=opening)
    return element


WAYS = {
    "cut": lambda shop, item: shop.made_of([cut(shop, shop.block(6, 6, 0.2), item)]),
    "one of two cuts": lambda shop, item: shop.made_of(
        [cut(shop, shop.block(6, 6, 0.2), item, shop.block(0.1, 0.1, 1, at=(2, 2)))]
    ),
    "one of two items": lambda shop, item: shop.made_of([shop.block(1, 1, 1, at=(5, 5)), item]),
    "opening": with_opening,
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("spoilt", [gappy_sector, flat_block])
def test_a_shape_that_lacks_something_is_not_whole(way, spoilt):
    shop = Workshop()
    partial = WAYS[way](shop, spoilt(shop))
    sound = WAYS[way](shop, shop.sector("parameters", (0, 0), 2, np.pi / 2, np.pi / 2))
    assert list(whole_meshes(shop.file, [partial, sound])) == [sound.id()]


@pytest.mark.parametrize("way", WAYS)
def test_a_cut_that_misses_the_body_is_no_omission(way):
    shop = Workshop()
    element = WAYS[way](shop, shop.block(1, 1, 1, at=(50, 0)))
    assert build_meshes(shop.file, [element])[element.id()].is_whole


def test_every_user_of_a_spoilt_map_is_partial():
    shop = Workshop()
    first = shop.mapped([cut(shop, shop.block(6, 6, 0.2), gappy_sector(shop))])
    second = shop.file.createIfcMappedItem(first.MappingSource, shop.operator(motion(shift=(0, 9, 0))))
    elements = [shop.made_of([item], motion(shift=(9 * n, 0, 0))) for n, item in enumerate((first, first, second))]
    assert [mesh.is_whole for mesh in build_meshes(shop.file, elements).values()] == [False] * 3
