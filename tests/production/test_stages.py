import dataclasses
from datetime import date

import pytest

from castway.common.messages import CastwayError, NeedsConfirmation
from castway.production.stages import (
    plan_advance,
    plan_chain,
    plan_planned,
    plan_release,
    plan_stage,
    stage_of,
    standing_of,
)
from castway.project.chain import HOLD_REASON, Chain
from castway.psets.coverage import FABRICATION, PRODUCTION
from support import oracle
from support.models import SCHEMAS, Builder
from support.oracle import raw


@pytest.fixture(params=SCHEMAS)
def made(request):
    b = Builder(request.param)
    beam = b.element()
    yield b.project(), beam
    assert not oracle.schema_errors(b.file)
    assert not oracle.orphans(b.file)


def move(project, element, *arguments, confirmed=False):
    return project.apply(plan_stage(project, [element], *arguments), confirmed=confirmed)


def test_produced_goes_to_the_standard_date_and_the_rest_to_our_set(made):
    project, beam = made
    move(project, beam, "produced", "2026-03-05")
    move(project, beam, "Shipped", "2026-03-09")
    standard_set = PRODUCTION if project.file.schema == "IFC2X3" else FABRICATION
    assert raw(beam, standard_set, "ActualProductionDate") == "2026-03-05T00:00:00"
    assert raw(beam, PRODUCTION, "ShippedDate") == "2026-03-09T00:00:00"
    assert raw(beam, PRODUCTION, "Stage") == "Shipped"


def test_the_two_standard_dates_alone_give_a_stage():
    b = Builder("IFC4")
    beam = b.element()
    b.pset(beam, FABRICATION, ActualErectionDate=("2026-04-01T00:00:00", "IfcDateTime"))
    b.pset(beam, PRODUCTION, Stage="Approved")
    assert stage_of(b.project(), beam).name == "Erected"


def test_without_a_date_it_is_today_and_a_second_time_changes_nothing(made):
    project, beam = made
    move(project, beam, "Approved")
    assert standing_of(project, beam).dates[1].date() == date.today()
    move(project, beam, "Approved", "2026-01-01")
    assert not plan_stage(project, [beam], "Approved")


def test_moving_back_asks_and_then_drops_the_later_dates(made):
    project, beam = made
    move(project, beam, "Produced", "2026-03-05")
    move(project, beam, "Erected", "2026-04-01")
    with pytest.raises(NeedsConfirmation, match="drops their later dates"):
        move(project, beam, "Produced")
    assert stage_of(project, beam).name == "Erected"
    move(project, beam, "Produced", confirmed=True)
    standing = standing_of(project, beam)
    assert (standing.rank, [moment.date() for moment in standing.dates.values()]) == (2, [date(2026, 3, 5)])


def test_advancing_takes_each_piece_one_stage_on(made):
    project, beam = made
    move(project, beam, "Delivered", "2026-03-05")
    project.apply(plan_advance(project, [beam], "2026-03-06"))
    assert stage_of(project, beam).name == "Erected"
    assert "last stage" in plan_advance(project, [beam]).remarks()[0]


def test_a_held_piece_keeps_its_stage_and_waits_for_release(made):
    project, beam = made
    move(project, beam, "Produced", "2026-03-05")
    move(project, beam, "rejected", "2026-03-06", "Cracked")
    assert (standing_of(project, beam).hold, project.get(beam, HOLD_REASON)) == ("Rejected", "Cracked")
    with pytest.raises(CastwayError, match="Release first"):
        move(project, beam, "Shipped")
    project.apply(plan_release(project, [beam]))
    assert (standing_of(project, beam).hold, stage_of(project, beam).name) == (None, "Produced")


def test_a_planned_date_is_no_stage(made):
    project, beam = made
    project.apply(plan_planned(project, [beam], "Erected", "2026-05-01"))
    assert stage_of(project, beam) is None
    assert project.get(beam, project.field("PlannedErectedDate")) == "2026-05-01T00:00:00"


def test_a_changed_chain_travels_in_the_file(made):
    project, beam = made
    move(project, beam, "Produced", "2026-03-05")
    stages = list(project.chain.stages)
    stages[2] = dataclasses.replace(stages[2], name="Gegossen", color="#112233")
    stages.insert(3, project.chain.new_stage("養生"))
    project.apply(plan_chain(project, stages))
    reopened = type(project)(type(project.file).from_string(project.file.to_string()))
    beam = reopened.file.by_id(beam.id())
    assert stage_of(reopened, beam).name == "Gegossen"
    move(reopened, beam, "養生", "2026-03-06")
    assert stage_of(reopened, beam).name == "養生"


def test_a_stage_in_use_stays_and_the_default_chain_is_never_written(made):
    project, beam = made
    assert not plan_chain(project, Chain().stages)
    move(project, beam, "Stored", "2026-03-05")
    with pytest.raises(CastwayError, match=r"'Stored' cannot be removed\. Pieces that use it: 1"):
        plan_chain(project, [stage for stage in project.chain.stages if stage.name != "Stored"])
    assert plan_chain(project, [stage for stage in project.chain.stages if stage.name != "Shipped"])


def test_bad_input_names_its_cause():
    b = Builder()
    project, beam, road = b.project(), b.element(), b.element("IfcPavement")
    with pytest.raises(CastwayError, match="did you mean Produced"):
        plan_stage(project, [beam], "Prodused")
    with pytest.raises(CastwayError, match="do not apply to IfcPavement"):
        plan_stage(project, [road], "Produced")
    with pytest.raises(CastwayError, match="Nothing is selected"):
        plan_stage(project, [], "Produced")
