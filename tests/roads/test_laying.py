import json
from datetime import date

import pytest
from pytest import approx

from castway import CastwayError, Model, NeedsConfirmation
from castway.colors import Choice
from castway.colors.coloring import Colorist
from support import oracle
from support.cli import castway
from support.models import Builder
from support.roads import alignment, road, sectioned, shaped
from support.schedules import edit, rows_of


class Site:
    def __init__(self):
        self.b = b = Builder()
        self.curve = alignment(b, (300, 0, 0))[1]
        self.pavement, [(self.surface, self.base), self.further] = road(b, self.curve, 0, 100, 300)
        self.model = Model(b.file)

    def found(self):
        return [(each.rule, each.element_id) for each in self.model.recheck().findings]


@pytest.fixture
def site():
    return Site()


def test_a_course_goes_along_its_own_chain_and_becomes_no_piece(site):
    model, base = site.model, site.base
    model.set_stage(base, "Laid", "2026-03-05")
    model.advance(base, "2026-03-06")
    model.set_planned(base, "Accepted", "2026-04-01")
    assert [oracle.raw(base, "Castway_Paving", name)[:10] for name in ("Stage", "LaidDate", "PlannedAcceptedDate")] == [
        "Tested", "2026-03-05", "2026-04-01",
    ]  # fmt: skip
    assert (model.get(base, "Stage"), model.get(site.surface, "Stage"), model.pieces()) == ("Tested", None, [])
    with pytest.raises(NeedsConfirmation):
        model.set_stage(base, "Approved")
    with pytest.raises(CastwayError, match="'Erected' is not one of Designed, Approved, Laid"):
        model.set_stage(base, "Erected")
    model.set_stage(base, "On hold", reason="Soft spot")
    with pytest.raises(CastwayError, match="Release first"):
        model.advance(base)


def test_a_pavement_stands_for_its_courses_and_is_as_far_as_the_last(site):
    beam = site.b.element()
    site.model.set_stage([site.pavement, beam], "Approved", "2026-03-01")
    assert len(site.model.set_stage([site.base, beam], "Laid", "2026-03-05").skipped) == 1
    rows = site.model.takeoff().by_id
    assert [rows[each.id()].stage for each in (site.pavement, site.base)] == ["Approved", "Laid"]


def test_the_courses_chain_can_be_changed_apart_from_the_pieces(site):
    model, stages = site.model, [{"key": "Laid", "name": "Paved"}, {"key": "Sealed", "name": "Sealed"}]
    model.configure("CourseStages", stages=stages)
    model.set_stage(site.base, "Paved", "2026-03-05")
    assert len(model.settings()["Stages"]["stages"]) == 7
    with pytest.raises(CastwayError, match="cannot be removed"):
        model.configure("CourseStages", stages=stages[1:])


def test_a_course_laid_before_the_one_beneath_is_a_warning_until_that_is_mended(site):
    model, early = site.model, [("laying-order", site.surface.id())]
    shoulder = shaped(site.b, "IfcCourse", sectioned(site.b, site.curve, 0, 100, 1, 0.24, left=4.5))
    model.set_stage([site.surface, shoulder], "Laid", "2026-03-05")
    assert site.found() == early
    model.set_stage(site.base, "Laid", "2026-03-09")
    assert site.found() == early and "only on 2026-03-09" in model.check().findings[0].message
    model.set_stage(site.base, "Laid", "2026-03-05")
    assert site.found() == []
    model.edit_courses(site.further[1], status="existing")
    model.set_stage(site.further[0], "Accepted", "2026-03-05")
    assert site.found() == []


def test_a_courses_dates_and_stage_are_checked(site):
    site.b.pset(site.base, "Castway_Paving", Stage="Erected", LaidDate="2026-03-05", TestedDate="2026-03-01")
    assert {rule for rule, _ in site.found()} == {"unknown-stage", "date-order"}


def test_a_project_requires_fields_from_a_stage_on_or_always(site):
    model = site.model
    model.configure("Checks", required={"Laid": ["NominalThickness", "PavementTexture"], "Pavement": ["Status"]})
    assert site.found() == [("required", site.pavement.id())]
    model.set(site.pavement, Status="new")
    model.set_stage(site.base, "Laid", "2026-03-05")
    assert site.found() == [("required", site.base.id())]
    model.set_stage(site.pavement, "Laid", "2026-03-05")
    model.measure()
    assert [(each.element_id, each.property) for each in model.check().findings] == [
        (site.pavement.id(), "PavementTexture")
    ]


def test_colors_and_the_replay_show_the_courses_stages(site):
    site.model.set_stage(site.base, "Approved", "2026-03-01")
    site.model.set_stage(site.base, "Laid", "2026-03-05")

    def label(*choice):
        coloring = Colorist(site.b.project()).color(Choice(*choice))
        return coloring.swatches[coloring.classes[list(coloring.ids).index(site.base.id())]].label

    assert (label("STAGE"), label("STAGE", "", date(2026, 3, 2))) == ("Course: Laid", "Course: Approved")
    site.model.set_planned(site.base, "Tested", "2026-03-08")
    assert label("LATE") == "Overdue"


def test_progress_counts_square_metres_and_tonnes_and_the_report_draws_it(site, tmp_path):
    site.model.set_stage(site.base, "Laid", "2026-03-05")
    surface, base = json.loads(castway("progress", site.b.save(tmp_path), "--json").out)["courses"]
    laid = next(each for each in base["stages"] if each["stage"] == "Laid")
    assert (surface["course"], base["area"], laid["area"], laid["tonnes"]) == (
        "Surface",
        approx(2100),
        approx(700),
        approx(308),
    )
    site.model.write_report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Base, 0+000 to 0+100: Laid" in page and "Section through Main road" in page and "700 m², 308.0 t" in page


def test_stages_go_out_in_a_schedule_and_come_back(site, tmp_path):
    path = tmp_path / "road.xlsx"
    site.model.set_stage(site.base, "Laid", "2026-03-05")
    site.model.export_schedule(path)
    rows = rows_of(path)
    assert [(row["Name"], row["StartStation [m]"], row["Stage"]) for row in rows[1:4]] == [
        ("Surface", 0, None), ("Base", 0, "Laid"), ("Surface", 100, None),
    ]  # fmt: skip
    assert not site.model.import_schedule(path).plan
    site.model.import_schedule(edit(edit(path, 1, LaidDate="2026-03-09"), 2, Stage="Tested"))
    assert [row.stage for row in site.model.takeoff().rows[1:3]] == ["Laid", "Tested"]
    assert site.model.pieces() == []
