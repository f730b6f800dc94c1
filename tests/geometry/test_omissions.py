"""The kernel hands over what it could build, and at most logs the rest."""

import numpy as np
import pytest

from castway.geometry.meshes import build_meshes, whole_meshes
from support.bodies import Workshop
from support.casts import motion


def sound_sector(shop):
    return shop.sector("parameters", (0, 0), 2, np.pi / 2, np.pi / 2)


def gappy_sector(shop):
    """Its straight edges miss the arc by 5 µm, as in a real export, which defeats some versions of the kernel."""
    sector = sound_sector(shop)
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
def test_a_shape_that_lacks_something_is_not_whole(way):
    shop = Workshop()
    partial, sound = WAYS[way](shop, flat_block(shop)), WAYS[way](shop, sound_sector(shop))
    assert list(whole_meshes(shop.file, [partial, sound])) == [sound.id()]


@pytest.mark.parametrize("way", WAYS)
def test_a_shape_with_a_gap_is_whole_only_where_the_kernel_has_bridged_it(way):
    shop = Workshop()
    elements = [WAYS[way](shop, sector(shop)) for sector in (gappy_sector, sound_sector)]
    meshes = build_meshes(shop.file, elements)
    gappy, sound = (meshes[each.id()] for each in elements)
    assert sound.is_whole
    assert gappy.is_whole == (gappy.solid.volume == pytest.approx(sound.solid.volume, rel=1e-4))


@pytest.mark.parametrize("way", WAYS)
def test_a_cut_that_misses_the_body_is_no_omission(way):
    shop = Workshop()
    element = WAYS[way](shop, shop.block(1, 1, 1, at=(50, 0)))
    assert build_meshes(shop.file, [element])[element.id()].is_whole


@pytest.mark.parametrize("spoilt", [gappy_sector, flat_block])
def test_every_user_of_a_spoilt_map_is_partial(spoilt):
    shop = Workshop()
    first = shop.mapped([cut(shop, shop.block(6, 6, 0.2), spoilt(shop))])
    second = shop.file.createIfcMappedItem(first.MappingSource, shop.operator(motion(shift=(0, 9, 0))))
    elements = [shop.made_of([item], motion(shift=(9 * n, 0, 0))) for n, item in enumerate((first, first, second))]
    meshes = list(build_meshes(shop.file, elements).values())
    is_cut = meshes[0].solid.volume != pytest.approx(6 * 6 * 0.2)
    assert [mesh.is_whole for mesh in meshes] == [is_cut] * 3
