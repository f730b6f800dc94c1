"""Broken geometry costs its own piece and nothing else. Unguarded, most of these faults end the process."""

import pytest

import castway
from castway.geometry.bulk import Bulks
from castway.geometry.meshes import build_meshes
from castway.ifc.file_units import FileUnits
from castway.psets.coverage import GENERAL
from support.bodies import BOX, Workshop
from support.casts import HOLED
from support.step import with_value, written

WRONG = ("$", "'x'", "1.E308", "IFCLABEL('x')", "()", "#{itself}", "(#{itself})")


def item_of(shop, ifc_class):
    file = shop.file
    if ifc_class == "IfcBooleanResult":
        return file.createIfcBooleanResult("DIFFERENCE", shop.block(1, 2, 3), shop.block(1, 1, 1, at=(0.5, 0)))
    if ifc_class == "IfcSweptDiskSolid":
        return file.createIfcSweptDiskSolid(file.createIfcPolyline([shop.point((x, 0, 0)) for x in (0, 1)]), 8.0)
    if ifc_class == "IfcTrimmedCurve":
        return shop.sector("ends", (0, 0), 1, 0.2, 1.5)
    way = {"IfcTriangulatedFaceSet": "triangles", "IfcPolygonalFaceSet": "polygons"}.get(ifc_class, "polyline")
    return shop.mapped([shop.item(way, [BOX])])


@pytest.mark.parametrize(
    ("ifc_class", "position", "value"),
    [
        ("IfcPolyline", 0, "()"),
        ("IfcPolyline", 0, "(#{itself})"),
        ("IfcSweptDiskSolid", 1, "0."),
        ("IfcBooleanResult", 1, "#{itself}"),
        ("IfcBooleanResult", 2, "#{itself}"),
        ("IfcLocalPlacement", 0, "#{itself}"),
        ("IfcTrimmedCurve", 0, "#{itself}"),
        ("IfcMappedItem", 0, "IFCLABEL('x')"),
        ("IfcTriangulatedFaceSet", 0, "#{itself}"),
        ("IfcPolygonalFaceSet", 0, "IFCLABEL('x')"),
        ("IfcExtrudedAreaSolid", 3, "1.E308"),
        ("IfcProductDefinitionShape", 2, "7"),
        ("IfcSlab", 6, "'x'"),
    ],
)
@pytest.mark.parametrize("schema", ["IFC4", "IFC4X3"])
def test_the_piece_is_named_and_the_others_are_marked(tmp_path, schema, ifc_class, position, value):
    shop = Workshop(schema)
    broken, sound = shop.made_of([item_of(shop, ifc_class)]), shop.cast(HOLED)
    shop.pset(broken, GENERAL, ManufacturingToleranceClass="A")
    assert len(build_meshes(shop.file, [broken, sound])) == 2
    entity = next(each for each in shop.file.traverse(broken) if each.is_a(ifc_class))
    model = castway.open(written(tmp_path, with_value(shop.file.to_string(), entity, position, value)))
    assert model.mark().remarks()[-1].endswith("Its geometry cannot be built")
    assert [model.get(each.GlobalId, "PieceMark") for each in (broken, sound)] == [None, "S-001"]


@pytest.mark.parametrize("of_whole", [False, True])
def test_a_broken_opening_leaves_out_what_it_cuts(of_whole):
    shop = Workshop()
    whole, sound = shop.cast(HOLED), shop.cast(HOLED)
    part = shop.made_of([shop.block(1, 1, 1)])
    shop.aggregate(whole, [part])
    opening = whole.HasOpenings[0].RelatedOpeningElement
    opening.Representation.Representations[0].Items[0].SweptArea.OuterCurve.Points = []
    assert list(build_meshes(shop.file, [part if of_whole else whole, sound])) == [sound.id()]


def test_a_long_chain_of_cuts_is_no_circle():
    shop = Workshop()
    item = shop.block(1, 1, 1)
    for _ in range(40):
        item = shop.file.createIfcBooleanResult("DIFFERENCE", item, shop.block(1, 1, 1, at=(0.75, 0)))
    element = shop.made_of([item])
    assert build_meshes(shop.file, [element])[element.id()].volume == pytest.approx(0.75)


@pytest.mark.parametrize("way", ["segments", "triangles", "polygons", "brep", "ends", "IfcBooleanResult"])
def test_no_wrong_value_stops_the_reading_of_sizes(tmp_path, way):
    shop = Workshop()
    if way in ("ends", "IfcBooleanResult"):
        item = item_of(shop, "IfcTrimmedCurve" if way == "ends" else way)
    else:
        item = shop.mapped([shop.item(way, [BOX])]) if way == "segments" else shop.item(way, [BOX])
    element, read = shop.made_of([item]), []
    text, shape = shop.file.to_string(), shop.file.traverse(element.Representation if way == "segments" else item)
    for entity in {each.is_a(): each for each in shape if each.id() and "Context" not in each.is_a()}.values():
        for position, value in ((position, value) for position in range(len(entity)) for value in WRONG):
            file = castway.open(written(tmp_path, with_value(text, entity, position, value))).file
            read.append(Bulks(FileUnits(file)).of(file.by_id(element.id())))
    assert None in read and all(0 < bulk.volume < float("inf") for bulk in read if bulk)
