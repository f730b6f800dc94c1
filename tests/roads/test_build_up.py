import numpy as np
import pytest
from ifcopenshell.util.element import get_container
from pytest import approx

from castway import CastwayError, Model
from castway.forms.form import Form
from castway.geometry.placements import placements_of
from support import oracle
from support.cli import castway
from support.models import SCHEMAS, Builder
from support.roads import alignment, layer, road, shaped


def slabs(b):
    """The lower comes first."""
    return [
        b.element("IfcSlab", name, (20, 7, size), (5, 6, z)) for name, size, z in (("Base", 0.2, 0), ("Top", 0.04, 0.2))
    ]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_slabs_become_courses_and_a_pavement_in_any_schema(schema, tmp_path):
    b = Builder(schema)
    base, top = courses = slabs(b)
    model, placed = Model(b.file), placements_of(b.file, courses)
    with pytest.raises(CastwayError, match="No course is selected"):
        model.pavement(courses, "Yard")
    model.set_course(courses, True)
    before = oracle.records(b.file)
    model.pavement(base, "Yard")
    model.pavement(courses, "Yard")
    (found,) = model.build_up()
    assert ([course.name for course in found.courses], found.total) == (["Top", "Base"], 0.24)
    assert found.pavement.is_a() == ("IfcPavement" if schema == "IFC4X3" else "IfcElementAssembly")
    assert get_container(found.pavement) == b.storey and not top.ContainedInStructure
    assert top.ObjectPlacement.PlacementRelTo == found.pavement.ObjectPlacement
    assert all(np.allclose(matrix, placed[key]) for key, matrix in placements_of(b.file, courses).items())
    model.undo(), model.undo()
    assert oracle.records(b.file) == before
    model.pavement(courses, "Yard")
    model.measure()
    model.set(top, Status="new")
    model.set_stage(courses, "Laid", "2026-03-05")
    pavement = model.takeoff(write=True).rows[0]
    assert (pavement.status, pavement.stage, pavement.volume) == ("NEW", "Laid", approx(33.6))
    assert [model.get(each, "NominalThickness") for each in (pavement.element, top)] == [0.24, 0.04]
    assert (model.pieces(), model.check(geometry=True).findings) == ([], [])
    assert not oracle.schema_errors(b.file) and not oracle.departures(b.file)
    model.set(top, NominalThickness="50 mm")
    assert [each.rule for each in model.check().findings] == ["course-sum"]


def test_yes_no_and_auto(tmp_path):
    b = Builder()
    course, slab = shaped(b, "IfcCourse", layer(b)), slabs(b)[0]
    b.material([slab], "Precast concrete")
    path = b.save(tmp_path)

    def after(query, answer):
        assert castway("course", path, "--in-place", "--select", query, answer).status == 0
        return castway("takeoff", path).out

    assert "Base" in after(slab.GlobalId, "yes") and "Base" not in castway("pieces", path).out
    assert course.Name not in after("IfcCourse", "no")
    assert course.Name in (out := after("IfcCourse, IfcSlab", "auto")) and "Base" not in out


def test_the_shapes_and_not_the_names_say_what_lies_on_what():
    b = Builder()
    pavement = b.element("IfcPavement")
    for name, form in {"Shoulder": (7, 0.2, -0.04), "Lane": (3.5, 0.04, 0), "Other lane": (3.5, 0.04, 0)}.items():
        left = {"Lane": 0, "Other lane": -3.5}.get(name)
        shaped(b, "IfcCourse", layer(b, 40, *form, left=left), parent=pavement).Name = name
    model = Model(b.file)
    model.measure()
    assert model.check().findings == []
    model.set(pavement, NominalThickness="280 mm")
    assert "add up to 240 mm" in model.check().findings[0].message


def test_a_milled_course_has_a_status_of_its_own_and_its_replacement_counts_once():
    b = Builder()
    pavement = b.element("IfcPavement")
    old, new, base = (
        shaped(b, "IfcCourse", layer(b, 20, 7, *f), parent=pavement) for f in ((0.04, 0), (0.04, 0), (0.2, -0.04))
    )
    model = Model(b.file)
    model.set(old, Status="existing")
    model.edit_courses(old, status="demolish")
    assert [model.get(each, "Status") for each in (pavement, old, base)] == ["EXISTING", "DEMOLISH", "EXISTING"]
    assert [course.element for course in model.build_up()[0].courses] == [new, base]


def test_the_form_edits_a_build_up_in_place_and_names_the_status_that_it_writes():
    b = Builder()
    pavement, [_, (surface, base)] = road(b, alignment(b, (300, 0, 0))[1], 0, 200, 300)
    b.material([surface, base], "Old mix")
    form = Form(project := b.project(), [surface])
    assert [(row.id, row.measured) for row in form.road.rows] == [(surface.id(), "40 mm"), (base.id(), "200 mm")]
    assert (form.inputs["Status"].label, form.title, len(form.road.beside)) == (
        "Pavement status",
        "Surface, 0+200 to 0+300",
        2,
    )
    for key, text in zip(form.road.rows[0].keys, ("SMA 11", "45", "DEMOLISH"), strict=True):
        form.enter(key, text)
    form.enter("Pset_PavementCommon.NominalThickness", "240")
    project.apply(form.plan())
    form.discard()
    rows = Model(b.file).takeoff().by_id
    assert [(rows[each.id()].material, rows[each.id()].status) for each in (surface, base, pavement)] == [
        ("SMA 11", "DEMOLISH"), ("Old mix", None), (None, None),
    ]  # fmt: skip
    assert (form.refresh().road.total, form.road.agrees, form.inputs["Status"].label) == (
        "245 mm",
        False,
        "Course status",
    )


def test_a_kerbs_sizes_stay_in_the_set_that_it_has():
    b = Builder()
    plain, precast = (shaped(b, "IfcKerb", layer(b, 20, 0.15, 0.3, left=left)) for left in (0, 5))
    b.pset(precast, "Pset_PrecastKerbStone", NominalLength=(1000.0, "IfcNonNegativeLengthMeasure"))
    model = Model(b.file)
    model.measure()
    assert oracle.raw(plain, "Pset_KerbStone", "NominalHeight") == 300
    assert [oracle.raw(precast, "Pset_PrecastKerbStone", name) for name in ("NominalHeight", "NominalLength")] == [
        300,
        1000,
    ]
    assert [piece.root for piece in model.pieces()] == [precast]
    assert {"Upstand", "Mountable", "Radius"} <= Form(b.project(), [plain]).inputs.keys()
