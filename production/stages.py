"""Where a piece or a course stands in its chain of stages, and moving it along."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from ..common.dates import as_datetime, parse_date
from ..common.messages import CastwayError, Message, not_one_of, quote, say
from ..common.progress import track
from ..ifc.entities import Entity
from ..ifc.trees import tree_of
from ..project.chain import (
    HOLD,
    HOLD_DATE,
    HOLD_REASON,
    ON_HOLD,
    PRODUCED,
    STAGE,
    STANDARD_DATES,
    Chain,
    Laying,
    Stage,
    hold_named,
)
from ..project.editing import require_selection
from ..project.naming import names_of
from ..project.project import Project
from ..project.road_roles import is_laid, is_pavement
from ..psets.coverage import FABRICATION, GENERAL, PRODUCTION
from ..psets.fields import find_field
from ..psets.paving import COURSE, KERB, PAVEMENT, PAVING
from ..psets.plan import Plan, listed_names
from ..psets.values import parse_value

When = str | date | None

_BACK = say("moves back")
_EARLY = say("The date lies before that of an earlier stage")


class Standing(NamedTuple):
    """What a carrier records. Ranks are places in its chain."""

    rank: int = -1
    """The furthest stage that the stored stage or any date shows, or -1."""
    dates: dict[int, datetime] = {}
    planned: dict[int, datetime] = {}
    hold: str | None = None
    """`ON_HOLD` or `REJECTED`."""
    held_since: datetime | None = None


_NOTHING = Standing()


def standing_of(project: Project, carrier: Entity) -> Standing:
    store = project.store
    present = store.names_in(carrier, (PRODUCTION, FABRICATION, GENERAL, PAVING))
    if not present:
        return _NOTHING
    chain = project.chain_of(carrier)
    dates: dict[int, datetime] = {}
    planned: dict[int, datetime] = {}
    stored = chain.lookup(store.get(carrier, STAGE)) if "stage" in present else None
    for rank, stage in enumerate(chain.stages):
        for field, found in ((stage.date, dates), (stage.planned, planned)):
            if field.name.casefold() in present and (moment := as_datetime(store.get(carrier, field))):
                found[rank] = moment
    rank = max([chain.ranks[stored.key] if stored else -1, *dates])
    if "hold" in present and (hold := store.get(carrier, HOLD)):
        return Standing(rank, dates, planned, hold_named(hold) or ON_HOLD, as_datetime(store.get(carrier, HOLD_DATE)))
    return Standing(rank, dates, planned)


def stage_of(project: Project, carrier: Entity) -> Stage | None:
    rank = standing_of(project, carrier).rank
    return project.chain_of(carrier).stages[rank] if rank >= 0 else None


def stage_meant(project: Project, element: Entity) -> Stage | None:
    """That of the element's piece, or of the course itself. A pavement is as far as the last of its courses."""
    carriers = courses_in(project, element) or [project.subject(element)]
    return stage_of(project, min(carriers, key=lambda carrier: standing_of(project, carrier).rank))


def courses_in(project: Project, element: Entity) -> list[Entity]:
    """What follows the courses' chain for this element: the course itself, or the courses of a pavement."""
    if is_laid(project.store, element):
        return [element]
    parts = tree_of(element) if is_pavement(project.store, element) else []
    return [part for part in parts if is_laid(project.store, part)]


def is_produced(project: Project, carrier: Entity) -> bool:
    """Whether the piece exists in concrete."""
    produced = project.chain.ranks.get(PRODUCED)
    if produced is not None and not is_laid(project.store, carrier) and standing_of(project, carrier).rank >= produced:
        return True
    return any(project.store.get(carrier, find_field(name)) for name in STANDARD_DATES.values())


def plan_stage(project: Project, elements: Sequence[Entity], name: str, on: When = None, reason: str = "") -> Plan:
    """Put pieces at a stage, on hold or among the rejected. Without a date it is today, or the one they have."""
    if hold := hold_named(name):
        return _plan_hold(project, elements, hold, on, reason)
    plan, stages = _start_with(project, elements, name)
    free, stamp = _not_held(project, plan, [carrier for carrier, _ in stages.values()]), _stamp(on)
    for carrier in track(free, say("Preparing the changes")):
        move_to(project, plan, carrier, stages[carrier.id()][1], stamp)
    return ask_about_moves_back(plan)


def plan_advance(project: Project, elements: Sequence[Entity], on: When = None) -> Plan:
    """Move each piece to the stage after its own."""
    plan, carriers = _start(project, elements)
    for carrier in track(_not_held(project, plan, carriers), say("Preparing the changes")):
        stages, rank = project.chain_of(carrier).stages, standing_of(project, carrier).rank + 1
        if rank < len(stages):
            move_to(project, plan, carrier, stages[rank], _stamp(on))
        else:
            plan.skip(carrier, say("It is at the last stage"))
    return plan


def plan_planned(project: Project, elements: Sequence[Entity], name: str, on: When) -> Plan:
    """Set the date for which a stage is planned. No date clears it."""
    plan, stages = _start_with(project, elements, name)
    stamp = _stamp(on)
    for carrier, stage in track(stages.values(), say("Preparing the changes")):
        plan.set(carrier, stage.planned, stamp)
    return plan


def plan_release(project: Project, elements: Sequence[Entity]) -> Plan:
    """End a hold or a rejection. The piece is at its stage again."""
    plan, carriers = _start(project, elements)
    for carrier in track(carriers, say("Preparing the changes")):
        for field in (HOLD, HOLD_REASON, HOLD_DATE):
            plan.set(carrier, field, None)
    return plan


def move_to(project: Project, plan: Plan, carrier: Entity, stage: Stage, stamp: str | None) -> None:
    """Plan one piece's stage, dropping its later dates. `ask_about_moves_back` must follow."""
    chain, standing = project.chain_of(carrier), standing_of(project, carrier)
    rank = chain.ranks[stage.key]
    plan.set(carrier, STAGE, stage.key, _BACK if standing.rank > rank else "")
    if stamp or (rank not in standing.dates and standing.rank < rank):
        stamp = stamp or parse_date(date.today())
        plan.set(carrier, stage.date, stamp)
        moment = as_datetime(stamp)
        is_early = any(r < rank and moment and moment.date() < d.date() for r, d in standing.dates.items())
        if is_early and _EARLY not in plan.notes:
            plan.notes.append(_EARLY)
    for later in chain.stages[rank + 1 : standing.rank + 1]:
        reading = plan.store.read(carrier, later.date)
        if reading and reading.inherited:
            raise CastwayError(say("{name} comes from the type: clear it there", name=later.date.key))
        plan.set(carrier, later.date, None, _BACK)


def ask_about_moves_back(plan: Plan) -> Plan:
    back = {change.element.id(): change.element for change in plan.changes if change.note is _BACK}
    if back:
        plan.question = say(
            "This moves {count} back ({names}) and drops their later dates",
            count=len(back),
            names=listed_names(plan.name, back.values()),
        )
    return plan


def plan_chain(project: Project, stages: Sequence[Stage], kind: type[Chain] = Chain) -> Plan:
    """Replace one of the project's chains. A stage that is in use, if only for a date, cannot be removed."""
    plan, chain = project.plan(), kind(tuple(stages))
    for stage in (present := project.settings.get(kind)).stages:
        if stage.key not in chain.ranks and (count := _count_users(project, present, stage)):
            raise CastwayError(
                say(
                    "The stage {name} cannot be removed. Pieces that use it: {count}",
                    name=quote(stage.name),
                    count=count,
                )
            )
    project.settings.plan(plan, chain)
    return plan


def role_named(word: str) -> str | None:
    """In place of a stage, a requirement may name Pavement, Course or Kerb, and then always holds for those."""
    name = word.strip().casefold().removeprefix("ifc")
    return next((role for role in (PAVEMENT, COURSE, KERB) if role.casefold() == f"ifc{name}"), None)


def requirement_key(project: Project, word: str) -> str:
    """What the settings file a requirement under."""
    if role := role_named(word):
        return role.removeprefix("Ifc")
    return (project.chain.lookup(word) or project.laying.lookup(word) or project.chain.find(word)).key


def require_chain(project: Project) -> None:
    """No stage is set while the default chain stands in for the project's own."""
    if problem := project.settings.problem(Chain) or project.settings.problem(Laying):
        raise CastwayError(say("The project's stages cannot be read. {cause}", cause=problem))


def _count_users(project: Project, chain: Chain, stage: Stage) -> int:
    store = project.store
    return sum(
        chain.lookup(store.get(element, STAGE)) == stage
        or any(store.read(element, field) for field in (stage.date, stage.planned))
        for element in track(project.file.by_type("IfcElement"), say("Reading properties"))
        if project.chain_of(element) is chain
    )


def _plan_hold(project: Project, elements: Sequence[Entity], hold: Message, on: When, reason: str) -> Plan:
    plan, carriers = _start(project, elements)
    text, stamp = parse_value(HOLD_REASON, reason), _stamp(on or date.today())
    for carrier in track(carriers, say("Preparing the changes")):
        is_new = standing_of(project, carrier).hold != hold
        plan.set(carrier, HOLD, hold.template)
        if reason.strip() or is_new:
            plan.set(carrier, HOLD_REASON, text)
        if on or is_new:
            plan.set(carrier, HOLD_DATE, stamp)
    return plan


def _start(project: Project, elements: Sequence[Entity]) -> tuple[Plan, list[Entity]]:
    """A plan, and the carriers. An element that may be precast becomes a piece by getting a stage."""
    require_selection(elements)
    plan, carriers = project.plan(), dict[int, Entity]()
    require_chain(project)
    for element in track(elements, say("Finding pieces")):
        if courses := courses_in(project, element):
            carriers.update((course.id(), course) for course in courses)
            continue
        carrier = project.target(element, STAGE) if element.is_a("IfcElement") else None
        if carrier is None or project.pieces.is_declined(carrier):
            plan.skip(element, say("It is no precast piece"))
        else:
            carriers[carrier.id()] = carrier
    if not carriers:
        named = f"{elements[0].is_a()} ({names_of(project, elements)})"
        raise CastwayError(
            say("Stages are for precast pieces and courses, and do not apply to {element}", element=named)
        )
    return plan, list(carriers.values())


def _start_with(
    project: Project, elements: Sequence[Entity], name: str
) -> tuple[Plan, dict[int, tuple[Entity, Stage]]]:
    """A plan, and by id the carriers whose chain has a stage of that name, each with that stage."""
    project.sync()
    if not (project.chain.lookup(name) or project.laying.lookup(name)):
        (project.laying if any(courses_in(project, each) for each in elements[:1]) else project.chain).find(name)
    plan, carriers = _start(project, elements)
    found = {}
    for carrier in carriers:
        if stage := project.chain_of(carrier).lookup(name):
            found[carrier.id()] = carrier, stage
        else:
            plan.skip(carrier, say("Its chain has no stage {name}", name=quote(name)))
    if not found:
        raise not_one_of(name, [stage.name for stage in project.chain_of(carriers[0]).stages])
    return plan, found


def _not_held(project: Project, plan: Plan, carriers: list[Entity]) -> list[Entity]:
    free = []
    for carrier in track(carriers, say("Preparing the changes")):
        if standing_of(project, carrier).hold:
            plan.skip(carrier, say("It is on hold or rejected: release it first"))
        else:
            free.append(carrier)
    if not free:
        raise CastwayError(say("{element}: on hold or rejected. Release first", element=names_of(project, carriers)))
    return free


def parse_day(text: str) -> date:
    return datetime.fromisoformat(parse_date(text)).date()


def _stamp(on: When) -> str | None:
    if on is None or (isinstance(on, str) and not on.strip()):
        return None
    return parse_date(on if isinstance(on, date) else str(on))
