"""A reissue keeps what was entered for roads and for erection."""

import pytest
from ifcopenshell.util.element import get_aggregate, get_psets

import castway
from support.issues import Issue, guid
from support.models import shared


def entered(element):
    return {name: {**values, "id": 0} for name, values in get_psets(element).items()}


def road(number, schema, has_same_ids=False, length=20):
    issue, kind = Issue(number, schema), "IfcCourse" if schema == "IFC4X3" else "IfcBuildingElementProxy"
    courses = [issue.element(kind, "Layer", (length, 7, 0.1), (0, 0, 0.1 * n)) for n in range(3)]
    for n, course in enumerate(courses if has_same_ids else ()):
        course.GlobalId = guid(n)
    return castway.Model(issue.file), courses


@pytest.mark.parametrize(("has_same_ids", "length"), [(True, 25), (False, 20), (False, 20.01)])
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4X3"])
def test_courses_keep_their_values_and_the_pavement_that_the_user_made(schema, has_same_ids, length):
    (old, before), (new, after) = road(1, schema, has_same_ids), road(2, schema, has_same_ids, length)
    old.set_course(before, True)
    old.pavement(before, "Main road")
    old.set(pavement := get_aggregate(before[0]), NominalWidth="7 m")
    old.set_stage(before[0], "Tested", "2026-03-05")
    old.set_stage(before[1], "Laid", "2026-03-06")
    old.set(before[1], NominalThickness="100 mm")
    assert not new.carry(old).plan.skipped
    assert list(map(entered, after)) == list(map(entered, before))
    [made] = {get_aggregate(course) for course in after}
    assert (made.Name, made.GlobalId, entered(made)) == ("Main road", pavement.GlobalId, entered(pavement))
    assert not new.carry(old).plan
    new.undo()
    assert [(entered(course), get_aggregate(course)) for course in after] == [({}, None)] * 3


def test_a_precast_course_keeps_the_chain_of_pieces():
    (old, before), (new, after) = road(1, "IFC4X3"), road(2, "IFC4X3")
    old.set_precast(before[0], True)
    old.set_stage(before[0], "Shipped", "2026-03-05")
    new.carry(old)
    assert entered(after[0]) == entered(before[0])


def test_a_real_road_with_new_global_ids_keeps_its_stages():
    old, new = (castway.open(shared("cases/real/road-indot-rc3.ifc")) for _ in range(2))
    for day, course in enumerate(courses := old.file.by_type("IfcCourse"), 1):
        old.set_stage(course, "Laid", f"2026-03-{day:02}")
    for each in new.file.by_type("IfcRoot"):
        each.GlobalId = guid(each.id())
    new.carry(old)
    assert [entered(new.file.by_id(course.id())) for course in courses] == list(map(entered, courses))


def test_the_order_of_erection_loads_and_cranes_are_kept():
    issues = Issue(1), Issue(2)
    before, after = ([issue.plank(f"P{n}", (0, 1.2 * n, 0)) for n in range(3)] for issue in issues)
    old, new = (castway.Model(issue.file) for issue in issues)
    for n, plank in enumerate(before, 1):
        old.set(plank, ErectionSequence=n, LoadNumber=4)
    old.set_crane("T1", x="12 m", y="-8 m", chart="20 m: 8 t")
    new.carry(old)
    assert list(map(entered, after)) == list(map(entered, before))
    assert entered(issues[1].root) == entered(issues[0].root) != {}
