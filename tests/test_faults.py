"""A write that fails, or a cancel, at any point: the model stays as it was, and the work can be done again."""

import contextlib
import itertools
from datetime import date

import ifcopenshell
import pytest

from castway.checks.fixes import plan_fixes
from castway.checks.run import Checker, check
from castway.checks.waivers import plan_waive
from castway.colors import SCHEMES, Choice
from castway.colors.coloring import Colorist
from castway.common import progress
from castway.common.messages import Cancelled
from castway.exchange.settings import plan_settings
from castway.production.marks.assigning import plan_marks
from castway.production.stages import plan_stage
from castway.production.suppliers.adopt import plan_adopt
from castway.project.editing import plan_set
from castway.project.project import Project
from support import oracle
from support.models import put
from support.sites import GENERAL, Site

EDITS = {
    "unsharing": lambda p, s: plan_set(p, [*s.beams[:2], s.columns[0]], {"CornerChamfer": "20 mm"}),
    "in place": lambda p, s: plan_set(p, s.beams, {"CornerChamfer": "20 mm"}),
    "clearing": lambda p, s: plan_set(p, [*s.columns, s.beam_type], {"CornerChamfer": None, "LiftingStrength": None}),
    "new sets": lambda p, s: plan_set(
        p, [s.cast.root], {"Status": "new", "ReleaseStrength": "30 MPa", "SupportDuringTransportDocReference": "a.pdf"}
    ),
    "stage": lambda p, s: plan_stage(p, s.beams[:2], "Produced", "2026-03-05"),
    "settings": lambda p, s: plan_settings(p, {"Weights": {"density": 2400}, "Checks": {"off": ["plugging"]}}),
    "fixes": lambda p, s: plan_fixes(p, check(p).findings),
    "waivers": lambda p, s: plan_waive(p, check(p).findings[:2], "agreed"),
    "adopt": lambda p, s: plan_adopt(p),
    "marks": lambda p, s: plan_marks(p, s.columns),
}


class Injected(Exception):
    pass


def faulty_site(schema):
    """With something to fix, something to undo and something to redo."""
    site = Site(schema)
    site.pset(site.columns[0], GENERAL, ReleaseStrength=(30e6, "IfcReal"))
    site.pset(site.columns[1], "Pset_ColumnCommon", LoadBearing="yes")
    project = site.project()
    put(project, site.pipe, Status="new")
    put(project, site.pipe, Status="existing")
    site.file.undo()
    return site, project


def state(file):
    stacks = [[(id(each), len(each.operations)) for each in stack] for stack in (file.history, file.future)]
    return oracle.records(file), stacks, file.transaction


def outcome(project):
    report = check(project)
    return oracle.snapshot(project.file), [(f.rule, f.message) for f in report.findings], oracle.orphans(project.file)


@contextlib.contextmanager
def failing_write(number):
    """The real methods do the work, but for that one call. One that makes an entity also sets its attributes."""
    calls = itertools.count()

    def wrapped(method):
        def write(*arguments, **options):
            if next(calls) == number:
                raise Injected
            return method(*arguments, **options)

        return write

    writes = [(ifcopenshell.file, name) for name in ("create", "create_entity", "remove")]
    writes += [(ifcopenshell.entity_instance, name) for name in ("__setitem__", "set_attribute_value_py")]
    with pytest.MonkeyPatch.context() as patch:
        for owner, name in writes:
            if hasattr(owner, name):
                patch.setattr(owner, name, wrapped(getattr(owner, name)))
        yield


@contextlib.contextmanager
def cancelled_report(number):
    calls = itertools.count()

    def listen(label, done, total):
        if next(calls) == number:
            raise Cancelled(label)

    with pytest.MonkeyPatch.context() as patch, progress.listening(listen):
        patch.setattr(progress, "_INTERVAL", 0)
        yield


def interruptions(work, interrupt=cancelled_report, every=1):
    """Yield after each interrupted attempt, each one further in, until the work gets through."""
    for number in itertools.count(0, every):
        try:
            with interrupt(number):
                work()
        except (Injected, Cancelled):
            yield number
        else:
            assert number
            return


@pytest.mark.parametrize("interrupt", [failing_write, cancelled_report])
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4X3"])
@pytest.mark.parametrize("name", EDITS)
def test_an_interrupted_edit_leaves_the_model_and_its_history_as_they_were(name, schema, interrupt):
    twin, undisturbed = faulty_site(schema)
    assert undisturbed.apply(EDITS[name](undisturbed, twin))
    site, project = faulty_site(schema)
    before, plans = state(site.file), [EDITS[name](project.sync(), site)]
    for _ in interruptions(lambda: project.apply(plans[-1]), interrupt):
        assert state(site.file) == before
        plans.append(EDITS[name](project, site))
    assert outcome(project) == outcome(undisturbed)
    site.file.undo()
    assert oracle.records(site.file) == before[0]


@pytest.mark.parametrize("name", EDITS)
def test_cancelled_planning_spoils_nothing_that_the_project_has_read(name):
    site, project = faulty_site("IFC4")
    expected, before = EDITS[name](site.project(), site).rows(), state(site.file)
    projects = [project]
    for _ in interruptions(lambda: list(progress.track([0], "")) and EDITS[name](projects[-1], site), every=2):
        assert EDITS[name](projects[-1], site).rows() == expected
        projects.append(site.project())
    assert state(site.file) == before


def test_a_failure_inside_an_open_transaction_keeps_what_came_before_it():
    site, project = faulty_site("IFC4")
    site.file.begin_transaction()
    site.pipe.Name = "Renamed"
    before = state(site.file)
    for _ in interruptions(lambda: project.apply(EDITS["unsharing"](project, site)), failing_write):
        assert state(site.file) == before
        assert len(site.file.transaction.operations) == 1


@pytest.mark.parametrize("is_incremental", [False, True])
@pytest.mark.parametrize("is_selection", [False, True])
def test_a_cancelled_check_is_right_the_next_time(is_selection, is_incremental):
    site, project = faulty_site("IFC4X3")
    elements, checkers, numbers = site.beams if is_selection else None, [], itertools.count()

    def prepare():
        checkers.append(Checker(Project(site.file, project.journal)))
        if is_incremental:
            checkers[-1].run()
        put(project, site.beams[:2], SerialNumber=f"S{next(numbers)}")

    prepare()
    for _ in interruptions(lambda: checkers[-1].run(elements)):
        assert checkers[-1].run().findings == check(site.project()).findings
        prepare()
    assert "repeated-serial" in {finding.rule for finding in checkers[-1].run().findings}


def test_a_cancelled_check_of_shapes_is_right_the_next_time():
    site, project = faulty_site("IFC4X3")
    put(project, site.carriers, PieceMark="M1")
    put(project, site.columns, Slope="45°")
    expected, checker = check(site.project(), geometry=True).findings, Checker(project)
    assert len(expected) > len(check(site.project()).findings)
    before = state(site.file)
    for _ in interruptions(lambda: checker.run(geometry=True), every=5):
        assert state(site.file) == before
    assert checker.run(geometry=True).findings == expected


@pytest.mark.parametrize("is_incremental", [False, True])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_cancelled_coloring_is_right_the_next_time(scheme, is_incremental):
    site, project = faulty_site("IFC4X3")
    choice, report, colorists, numbers = Choice(scheme, "CornerChamfer"), check(project), [], itertools.count(1)

    def prepare():
        colorists.append(Colorist(Project(site.file, project.journal)))
        if is_incremental:
            colorists[-1].color(choice, report)
        n = next(numbers)
        values = {"PieceMark": f"M{n}", "ProductionLotId": f"L{n}", "CornerChamfer": f"{n} mm"}
        dates = {"ShippedDate": [None, date(2026, 1, 1)][n % 2], "PlannedShippedDate": date(2026, 1, 1)}
        put(project, site.beams[:2], Status=["new", "existing"][n % 2], **values, **dates)

    def shown(colorist):
        coloring = colorist.color(choice, report)
        return coloring.swatches, coloring.counts, coloring.classes.tolist()

    prepare()
    for _ in interruptions(lambda: shown(colorists[-1])):
        assert shown(colorists[-1]) == shown(Colorist(site.project()))
        prepare()
