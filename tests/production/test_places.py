"""Storeys, and the order in which pieces are numbered."""

import castway
from support import placing
from support.models import Builder
from support.suppliers import made_of

PRECAST = "Precast concrete"


def numbers(b, elements):
    model = castway.Model(b.file)
    model.number(None, "SerialNumber", "{n}")
    return [int(model.get(element, "SerialNumber")) for element in elements]


def test_storeys_of_one_name_in_two_buildings_stay_apart():
    b, beams = Builder(), []
    for title, names in (("West", ["Ground"]), ("East", ["Roof", "Ground"])):
        b.aggregate(b.root, [building := b.rooted("IfcBuilding", title)])
        for name in names:
            b.storey = b.rooted("IfcBuildingStorey", name, Elevation=3000.0 * (name == "Roof"))
            b.aggregate(building, [b.storey])
            beams.append(made_of(b, PRECAST))
    assert list(castway.Model(b.file).progress().storeys) == ["East: Ground", "Roof", "West: Ground"]
    assert numbers(b, beams) == [3, 2, 1]


def test_a_storey_without_an_elevation_sorts_among_those_that_have_one():
    b = Builder()
    b.aggregate(b.root, [building := b.rooted("IfcBuilding")])
    building.ObjectPlacement = b.file.createIfcLocalPlacement(None, b._axes((0, 0, 400)))
    for name, height, stated in (("A", 6, 6000.0), ("B", 3, None), ("C", 0, 0.0)):
        where = b.file.createIfcLocalPlacement(building.ObjectPlacement, b._axes((0, 0, height)))
        b.storey = b.rooted("IfcBuildingStorey", name, Elevation=stated, ObjectPlacement=where)
        b.aggregate(building, [b.storey])
        made_of(b, PRECAST)
    assert list(castway.Model(b.file).progress().storeys) == ["C", "B", "A"]


def test_kerbs_are_numbered_along_the_road_round_a_hairpin():
    b = Builder()
    road, kerbs = placing.hairpin(b), [made_of(b, PRECAST, "IfcKerb") for _ in range(4)]
    for kerb, distance in zip(kerbs, (22_000.0, 1000.0, 16_000.0, 8000.0), strict=True):
        kerb.ObjectPlacement = placing.along(b, road, distance)
    assert numbers(b, kerbs) == [4, 1, 3, 2]


def test_columns_on_a_grid_are_numbered_by_their_true_place():
    b = Builder()
    axes = placing.grid(b, ((0, 0), (9000, 0)), ((0, 0), (0, 9000)))
    columns = [made_of(b, PRECAST, "IfcColumn") for _ in range(3)]
    for column, north in zip(columns, (5000.0, -2000.0, 0.0), strict=True):
        column.ObjectPlacement = placing.on_grid(b, axes, (north, 0.0))
    assert numbers(b, columns) == [3, 1, 2]
