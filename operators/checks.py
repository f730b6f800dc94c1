"""Validating, and acting on the findings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ..common.messages import CastwayError, say
from ..hosts import core, state
from ..hosts.language import tr
from ..hosts.properties import named
from .base import HIDDEN, Command, Given, chosen, edit, in_scope, scope_property
from .browsing import REVIEW_TAB, open_tab
from .running import Steps

if TYPE_CHECKING:
    from ..checks.findings import Finding
    from ..hosts.session import Session


class CASTWAY_OT_validate(Command, bpy.types.Operator):
    bl_idname = "castway.validate"
    bl_label = say("Validate")
    bl_description = say("Check properties against the standard and against engineering sense. Nothing is edited")
    bl_options: set[str] = set()
    scope: scope_property("SELECTED")
    geometry: BoolProperty(**named(say("Check shapes too")))
    covered: BoolProperty(description="List only the findings about precast and road data", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        elements = in_scope(session, given.scope)
        if given.by_mouse:
            open_tab(REVIEW_TAB)
        options = {name: getattr(given, name) for name in ("geometry", "covered")}
        options |= {"others": session.site.paths()} if given.geometry else {}
        validation = session.validation = yield lambda: session.validate(elements, **options)
        session.line, session.line_number = None, -1
        return [validation.summary]


class CASTWAY_OT_validate_again(Command, bpy.types.Operator):
    bl_idname = "castway.validate_again"
    bl_label = say("Validate Again")
    bl_description = say("Repeat the last check, with its shapes and other files")
    bl_options = {"INTERNAL"}

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        validation = session.validation = yield lambda: session.validate_again(session.validation)
        return [validation.summary]


class CASTWAY_OT_fold_findings(Command, bpy.types.Operator):
    bl_idname = "castway.fold_findings"
    bl_label = say("Show")
    bl_description = say("Show another part of the list")
    bl_options = {"INTERNAL"}
    key: StringProperty(options=HIDDEN)
    open: BoolProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> list[str]:
        state.session().openings[given.key] = "brief" if given.open else "closed"
        return []


class _OnFindings(Command):
    """Works on the findings of the last validation that fit the arguments. Without any, that is all of them."""

    rule: StringProperty(description="A rule's id", options=HIDDEN)
    property: StringProperty(description="A property's bare name", options=HIDDEN)
    global_id: StringProperty(options=HIDDEN)
    group: IntProperty(description="A row of the panel's list", default=-1, options=HIDDEN)
    index: IntProperty(description="A finding in that row", default=-1, options=HIDDEN)
    search: StringProperty(description="Words, as in the panel's search", options=HIDDEN)
    covered: BoolProperty(description="Only findings about precast and road data", options=HIDDEN)


def _findings(session: Session, given: Given) -> list[Finding]:
    if (last := session.validation) is None:
        raise CastwayError(say("There are no findings yet. Validate first."))
    found: Any = last.report.findings
    if given.group >= 0:
        found = [f for group in last.groups[given.group : given.group + 1] for f in group.findings]
    if given.index >= 0:
        found = found[given.index : given.index + 1]
    if words := given.search.casefold().split():
        matching, titles = core.checks.listing.matches, core.hosts.validation.rule_titles()
        fitting = {id(group.findings[place]) for group in last.groups for place in matching(group, words, titles)}
        found = [finding for finding in found if id(finding) in fitting]
    wanted = {name: value for name in ("rule", "property", "global_id", "covered") if (value := getattr(given, name))}
    return [f for f in found if all(getattr(f, name) == value for name, value in wanted.items())]


def _and_validate_again(session: Session, steps: Steps) -> Steps:
    lines = yield from steps
    if last := session.validation:
        session.validation = session.brought_up(last)
    return lines


def _current(session: Session) -> Session:
    """Edits start from findings that describe the model as it is."""
    last = session.validation
    if last and last.report.revision != session.project.journal.revision:
        raise CastwayError(say("The model has changed since the check: check it again"))
    return session


class CASTWAY_OT_select_findings(_OnFindings, bpy.types.Operator):
    bl_idname = "castway.select_findings"
    bl_label = say("Select")

    @classmethod
    def description(cls, _context: bpy.types.Context, _given: Any) -> str:
        return tr(say("Select and frame the elements"))

    @staticmethod
    def steps(given: Given) -> list[str]:
        session = state.session()
        return session.select({finding.element_id for finding in _findings(session, given)})


class CASTWAY_OT_fix(_OnFindings, bpy.types.Operator):
    bl_idname = "castway.fix"
    use_case = "checks.fix"
    bl_label = say("Fix")
    bl_description = say("Repair what has one right answer. Shows a preview first")

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        last = session.validation
        if last is None or given.group < 0:
            session.validation = yield lambda: session.brought_up(last) if last else session.validate(None)
        findings = _findings(_current(session), given)
        steps = edit(session, cls.work(session, given, findings=findings), preview=True)
        return (yield from _and_validate_again(session, steps))


class CASTWAY_OT_guess(_OnFindings, bpy.types.Operator):
    bl_idname = "castway.guess"
    use_case = "checks.guess"
    bl_label = say("Use Likely Value")
    bl_description = say("Write the value that was likely meant. It is a guess, so look at the preview")

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = _current(state.session())
        guesses = [finding for finding in _findings(session, given) if finding.fix and not finding.fix.safe]
        if len(guesses) != 1:
            raise CastwayError(say("Guesses are applied one by one. Findings that fit: {count}", count=len(guesses)))
        steps = edit(session, cls.work(session, given, finding=guesses[0]), preview=True)
        return _and_validate_again(session, steps)


class CASTWAY_OT_remedy(_OnFindings, bpy.types.Operator):
    bl_idname = "castway.remedy"
    use_case = "checks.remedy"
    bl_label = say("Use Likely Value")
    bl_description = say("Write what was likely meant, as one undo step")
    scope: EnumProperty(
        items=[("LISTED", "Listed", "The last check's findings"), ("SELECTED", "Selected", "The selection's findings")],
        options=HIDDEN,
    )

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        if given.scope == "SELECTED":
            elements = chosen(session)
            report = yield lambda: session.checker.run(elements, all_sides=False)
            fits = {name: value for name in ("rule", "property") if (value := getattr(given, name))}
            findings = [f for f in report.findings if all(getattr(f, name) == value for name, value in fits.items())]
        else:
            findings = _findings(_current(session), given)
        # One finding's button has said what it writes. Several, or a type's, show that first.
        shows = len(findings) > 1 or any(session.project.store.index.is_type(each.element_id) for each in findings)
        steps = edit(session, cls.work(session, given, findings=findings), preview=shows)
        return (yield from _and_validate_again(session, steps))


class CASTWAY_OT_require_usual(Command, bpy.types.Operator):
    bl_idname = "castway.require_usual"
    use_case = "checks.require_usual"
    bl_label = say("Require the Usual Fields")
    bl_description = say(
        "Require the mark from Approved on, the serial and the stripping and lifting strengths from Produced on, "
        "and the transport strength from Shipped on"
    )

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        lines = yield from _and_validate_again(session, edit(session, cls.work(session, given)))
        return [". ".join(map(tr, lines[1:] or lines))]


class CASTWAY_OT_waive(_OnFindings, bpy.types.Operator):
    bl_idname = "castway.waive"
    use_case = "checks.waive"
    bl_label = say("Waive")
    bl_description = say("Accept this with a reason, which is stored in the IFC. It returns if the value changes")
    asks = ("reason",)
    reason: StringProperty(**named(say("Reason")))

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = _current(state.session())
        findings = _findings(session, given)
        return _and_validate_again(session, edit(session, cls.work(session, given, findings=findings)))


class CASTWAY_OT_unwaive(Command, bpy.types.Operator):
    bl_idname = "castway.unwaive"
    use_case = "checks.unwaive"
    bl_label = say("Withdraw Waivers")
    bl_description = say("Withdraw the waivers of the selected elements, so that their findings return")

    @classmethod
    def steps(cls, given: Given) -> Steps:
        session = state.session()
        return _and_validate_again(session, edit(session, cls.work(session, given)))


CLASSES = (
    CASTWAY_OT_validate,
    CASTWAY_OT_validate_again,
    CASTWAY_OT_fold_findings,
    CASTWAY_OT_select_findings,
    CASTWAY_OT_fix,
    CASTWAY_OT_guess,
    CASTWAY_OT_remedy,
    CASTWAY_OT_require_usual,
    CASTWAY_OT_waive,
    CASTWAY_OT_unwaive,
)
