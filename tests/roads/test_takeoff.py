import json
import math

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

from castway import CastwayError, Model
from castway.geometry.meshes import build_meshes
from support import oracle
from support.cli import castway
from support.models import Builder
from support.roads import alignment, extrusion, frame, layer, point, road, sectioned, shaped
from support.step import with_value

SURVEY = (512_345.678, 6_789_012.345, 123.4)


@pytest.fixture
def b():
    return Builder()


def row_of(b, element):
    return Model(b.file).takeoff(element).by_id[element.id()]


@pytest.mark.parametrize("fault", ["none", "wound", "inside out", "no ends", "doubled", "loose faces", "loose top"])
def test_a_mesh_has_its_volume_however_it_is_put_together(b, fault):
    item = layer(b, 60, 7, 0.2, radius=50, grade=0.04, fall=0.025)
    faces, random = [list(face) for face in item.CoordIndex], np.random.default_rng(1)
    points = list(item.Coordinates.CoordList)
    volume = abs(np.linalg.det(np.array(points)[np.array(faces) - 1] / 1000).sum()) / 6
    if fault == "loose faces":
        points, faces = (
            [points[n - 1] for face in faces for n in face],
            np.arange(1, 3 * len(faces) + 1).reshape(-1, 3).tolist(),
        )
    elif fault == "loose top":
        faces = [face for face in faces if len({(n - 1) % 6 < 3 for n in face}) == 1]
    faces = {
        "wound": [face[:: random.choice((1, -1))] for face in faces],
        "inside out": [face[::-1] for face in faces],
        "no ends": faces[:-8],
        "doubled": faces + [face[::-1] for face in faces],
    }.get(fault, faces)
    item.Coordinates.CoordList, item.CoordIndex = points, faces
    row = row_of(b, shaped(b, "IfcCourse", item, turned=frame(90, 37), at=SURVEY))
    assert (row.thickness, row.volume, (row.width, row.area)) == (0.2, approx(volume), approx((7, 420), rel=1e-3))


def test_shells_that_look_different_ways_add_up(b):
    first, second = layer(b, 20, 3.5, left=0), layer(b, 20, 3.5, left=10)
    second.CoordIndex = [face[::-1] for face in second.CoordIndex]
    assert row_of(b, shaped(b, "IfcCourse", first, second)).volume == approx(28)


def test_what_varies_has_a_range_and_still_a_volume(b):
    row = row_of(b, shaped(b, "IfcCourse", layer(b, 40, (5, 8))))
    assert (row.width, row.width_range, row.area, row.volume) == (None, (5, 8), approx(260), approx(52))
    row = row_of(b, shaped(b, "IfcCourse", layer(b, 40, 7, (0.1, 0.2))))
    assert (row.thickness, row.thickness_range, row.volume) == (None, approx((0.1, 0.2), abs=1e-3), approx(42))


@pytest.mark.parametrize("outline", [None, [(0, 0), (30, 0), (30, 7), (18, 7), (18, 20), (12, 20), (12, 7), (0, 7)]])
def test_an_extrusion_is_what_the_kernel_makes_of_it(b, outline):
    item = extrusion(b, outline, 0.25, frame(88, 20), size=(30, 7), direction=(0.0, 0.1, 1.0))
    course = shaped(b, "IfcCourse", item, at=(3, 4, 5))
    assert row_of(b, course).volume == approx(build_meshes(b.file, [course])[course.id()].volume)


def test_a_sectioned_solid_follows_clothoids_and_bends_as_pappus_says(b):
    _, curve = alignment(b, (50, 0, 0), (60, 0, 0.01), (80, 0.01, 0.01), (60, 0.01, 0))
    lane = shaped(b, "IfcCourse", sectioned(b, curve, 0, 250, 3.5, left=3.5))
    length = 250 - 1.75 * 1.4
    row = row_of(b, lane)
    assert (row.thickness, row.width, row.length, row.volume) == approx((0.2, 3.5, length, length * 0.7), rel=1e-4)
    assert build_meshes(b.file, [lane])[lane.id()].volume == approx(row.volume)


def test_a_parameter_along_a_clothoid_is_a_length(b):
    _, curve = alignment(b, (60, 0, 0.01))
    lane = shaped(b, "IfcCourse", sectioned(b, curve, 0, 60, 3.5, left=3.5))
    for segment in b.file.by_type("IfcCurveSegment"):
        if segment.ParentCurve.is_a("IfcClothoid"):
            segment.SegmentLength = b.file.createIfcParameterValue(segment.SegmentLength[0])
    assert row_of(b, lane).length == approx(60 - 1.75 * 0.3, rel=1e-4)


def test_a_course_whose_placement_has_no_axes_is_unknown(b):
    course = shaped(b, "IfcCourse", layer(b, 20, 3.5, 0.2, 0))
    text = with_value(b.file.to_string(), course.ObjectPlacement, 1, "$")
    assert Model(ifcopenshell.file.from_string(text)).takeoff().rows[0].volume is None


def test_a_short_sectioned_solid_is_long_the_way_that_its_directrix_runs(b):
    curve = b.file.createIfcPolyline([point(b, (0, 0, 0)), point(b, (60, 80, 0))])
    course = shaped(b, "IfcCourse", sectioned(b, curve, 10, 14, 12))
    Model(b.file).measure()
    assert (row_of(b, course).length, Model(b.file).get(course, "NominalWidth")) == (4, 12)


def test_a_profile_of_any_kind_is_swept(b):
    _, curve = alignment(b, (50, 0, 0))
    pipe = b.file.createIfcCircleHollowProfileDef("AREA", None, None, 500.0, 100.0)
    kerb = shaped(b, "IfcKerb", sectioned(b, curve, 0, 50, profile=pipe))
    assert row_of(b, kerb).volume == approx(50 * math.pi * (0.5**2 - 0.4**2), rel=2e-3)


def test_a_sectioned_solid_that_cannot_be_read_is_unknown(b):
    _, curve = alignment(b, (50, 0, 0))
    course = shaped(b, "IfcCourse", sectioned(b, curve, 10, 10))
    assert (row_of(b, course).volume, row_of(b, course).remark) == (None, "Its shape cannot be built")


@pytest.mark.parametrize(("thickness", "top", "volume"), [(0.04, 0, 33.6), (0.5, 0, 70), (0.1, -0.24, 47.6)])
def test_a_pavements_own_body_is_counted_once(b, thickness, top, volume):
    pavement = shaped(b, "IfcPavement", layer(b, thickness=thickness, top=top))
    for each in ((0.04, 0), (0.2, -0.04)):
        shaped(b, "IfcCourse", layer(b, 20, 7, *each), parent=pavement)
    assert (row_of(b, pavement).volume, row_of(b, pavement).thickness) == approx((volume, volume / 140))


def test_a_density_comes_from_the_file_or_else_from_the_settings_and_says_so(b):
    names = ("Mix A", "Asphalt concrete", "Foamed glass", "Mystery")
    courses = [shaped(b, "IfcCourse", layer(b, left=10 * n)) for n in range(4)]
    for course, name in zip(courses, names, strict=True):
        b.material([course], name)
    stated = b.single("MassDensity", 2500.0, "IfcMassDensityMeasure")
    b.file.createIfcMaterialProperties("Pset_MaterialCommon", None, [stated], b.file.by_type("IfcMaterial")[0])
    model = Model(b.file)
    model.configure("Densities", asphalt=2350, materials={"foamed glass": 250, "Mix A": 1000})
    model.edit_courses(courses[1], status="demolish")
    found = model.takeoff()
    assert [(row.density.source, round(row.mass / 28)) for row in found.rows] == [
        ("file", 2500), ("settings", 2350), ("settings", 250), ("settings", 2200),
    ]  # fmt: skip
    assert "Mystery: 2200 kg/m³, from the settings, for a material that is not known" in found.notes()
    assert {key: round(total.volume) for key, total in found.totals(lambda row: row.status).items()} == {
        None: 84,
        "DEMOLISH": 28,
    }
    with pytest.raises(CastwayError, match="between 10 and 10000"):
        model.configure("Densities", asphalt=2.4)


def test_the_quantity_sets_are_written_on_request_in_the_files_units_and_only_once(b, tmp_path):
    pavement, [(surface, base)] = road(b, alignment(b, (100, 0, 0))[1], 0, 100)
    kept = b.file.createIfcQuantityVolume("GrossVolume", None, None, 1.0)
    shared = b.rooted("IfcElementQuantity", "Qto_CourseBaseQuantities", Quantities=[kept])
    b.rooted("IfcRelDefinesByProperties", RelatedObjects=[surface, base], RelatingPropertyDefinition=shared)
    model, before = Model(b.file), oracle.records(b.file)
    model.takeoff()
    assert oracle.records(b.file) == before
    model.takeoff(write=True)

    def quantities(element):
        return {each.Name: each[3] for found in oracle.sets_of(element) for each in found.Quantities}

    assert quantities(surface) == approx(
        {"GrossVolume": 1, "Length": 100_000, "Width": 7000, "Thickness": 40, "Volume": 28, "Weight": 28 * 2200}
    )
    assert (quantities(base)["Volume"], quantities(pavement)["NetVolume"]) == approx((140, 168))
    assert not model.takeoff(write=True).plan
    assert not oracle.schema_errors(b.file)
    model.undo()
    assert oracle.records(b.file) == before


def test_the_command_keeps_its_json_apart_from_what_it_writes(b, tmp_path):
    road(b, alignment(b, (100, 0, 0))[1], 20, 100)
    result = castway("takeoff", b.save(tmp_path), "--json", "-o", tmp_path / "out.ifc")
    pavement, surface, _ = json.loads(result.out)["elements"]
    assert (pavement["class"], pavement["pavement"], surface["pavement"]) == ("IfcPavement", None, "Main road")
    assert (surface["start_station"], surface["end_station"], surface["stage"]) == (20, 100, None)
    assert "Qto_PavementBaseQuantities" in (tmp_path / "out.ifc").read_text()
    assert "0+020" in castway("takeoff", b.save(tmp_path)).out
