"""What all operators share. They reach the rest of Castway through `core`, so that enabling it loads nothing heavy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty
from mathutils import Color

from ..common.messages import CastwayError, say
from ..hosts import core, state, watching
from ..hosts.language import CONTEXT, tr
from ..hosts.properties import named
from .dialogs import asking_again, draw_refusal
from .previews import preview_of
from .running import Run, Steps

if TYPE_CHECKING:
    from ..hosts.session import Session
    from ..ifc.entities import Entity
    from ..psets.plan import Plan

    class Mixin(bpy.types.Operator): ...

else:
    # Blender takes properties only from base classes that are not operators themselves.
    Mixin = object

HIDDEN = {"HIDDEN", "SKIP_SAVE"}
Given = Any
"""An operator's arguments as plain attributes, which outlive the operator. `passed` names those that were given."""


class Command(Mixin):
    """With its arguments it needs no dialog. A button asks for `asks` where the first of them is not given."""

    bl_translation_context = CONTEXT
    bl_options = {"UNDO"}
    asks: tuple[str, ...] = ()
    use_case = ""
    """Its module in `use_cases` and its name, such as "pieces.adopt"."""
    previews = False
    by_mouse: BoolProperty(options=HIDDEN)
    in_dialog: BoolProperty(options=HIDDEN)
    refusal: StringProperty(description="Why the dialog's entries were not taken the last time", options=HIDDEN)

    @classmethod
    def steps(cls, given: Given) -> Steps | list[str]:
        """The operator's work; see `running`. What cannot take long may simply return its lines.

        Unless it is overridden, the use case plans an edit, which is written as one undo step.
        """
        session = state.session()
        return edit(session, cls.work(session, given), preview=cls.previews, confirm=getattr(given, "confirm", False))

    @classmethod
    def work(cls, session: Session, given: Given, **more: Any) -> Callable[[], Any]:
        """The call of the use case. Arguments reach the parameters of their name; `elements` follows from `scope`."""
        use_case = core.find(f"use_cases.{cls.use_case}")
        values = vars(given) | cls.arguments(given) | more
        if "elements" in use_case.parameters and "elements" not in values:
            values["elements"] = in_scope(session, values.get("scope", "SELECTED"))
        return lambda: use_case.run(session.project, values)

    @staticmethod
    def arguments(given: Given) -> dict[str, Any]:
        """Those parameters of the use case that the operator offers under another name or in another form."""
        return {}

    def prefill(self, session: Session) -> None:
        """Put present values into the dialog."""

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        self.by_mouse = True
        if not self.refusal and (not self.asks or self.properties.is_property_set(self.asks[0])):
            return self.execute(context)
        self.in_dialog = True
        try:
            if not self.refusal:
                self.prefill(state.session())
        except CastwayError as error:
            self.report({"ERROR"}, tr(error.message))
            return {"CANCELLED"}
        title, confirm = tr(self.title()), tr(say("OK"))
        return context.window_manager.invoke_props_dialog(
            self, width=380, title=title, confirm_text=confirm, translate=False
        )

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in self.asks:
            self.layout.prop(self, name)
        draw_refusal(self)

    def execute(self, _context: bpy.types.Context) -> set[str]:
        watching.call_hooks()
        values = {name: v[:] if isinstance(v, Color) else v for name, v in self.as_keywords().items()}
        passed = {name for name in values if self.properties.is_property_set(name)}
        steps = _as_steps(type(self).steps, SimpleNamespace(**values, passed=passed))
        run = Run(steps, self.title(), "UNDO" in self.bl_options, self.by_mouse and not bpy.app.background)
        run.ask_again = asking_again(self) if self.in_dialog else None
        return {"FINISHED"} if run.advance(self) else {"CANCELLED"}

    @classmethod
    def title(cls) -> str:
        """On an instance, Blender gives back plain text, which has forgotten how to be translated."""
        return vars(cls)["bl_label"]


class FileCommand(Command):
    """A button opens the file browser, with `asks` at its side."""

    suffix = ""
    """For a file to write: what the suggested name ends in."""
    filepath: StringProperty(subtype="FILE_PATH", **named(say("File")))

    def invoke(self, context: bpy.types.Context, _event: bpy.types.Event) -> set[str]:
        self.by_mouse = True
        if self.filepath and not self.refusal:
            return self.execute(context)
        self.in_dialog = bool(self.asks or self.suffix)
        if not self.refusal and (host := state.host()) and host.path():
            model = Path(host.path())
            self.filepath = str(model.with_name(model.stem + self.suffix)) if self.suffix else f"{model.parent}/"
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


def scope_property(default: str) -> Any:
    items = [("SELECTED", say("Selection"), ""), ("ALL", say("Whole model"), "")]
    return EnumProperty(items=items, default=default, **named(say("Scope")))


def confirm_property() -> Any:
    return BoolProperty(description="Agree where the edit drops data", options=HIDDEN)


def property_names(_operator: Any, _context: Any, _text: str) -> list[tuple[str, str]]:
    """For a search box: every property, with its label."""
    clients = state.current.project.requirements.fields if state.current and not state.running else []
    return [(field.key, tr(field.label)) for field in (*clients, *core.psets.fields.named_fields().values())]


def chosen(session: Session) -> list[Entity]:
    """The selection, which must not be empty."""
    core.project.editing.require_selection(elements := session.selection())
    return elements


def in_scope(session: Session, scope: str) -> list[Entity] | None:
    return None if scope == "ALL" else chosen(session)


def path_of(given: Given) -> str:
    if not given.filepath.strip():
        raise CastwayError(say("Name a file"))
    return bpy.path.abspath(given.filepath)


def edit(session: Session, planner: Callable[[], Plan], *, preview: bool = False, confirm: bool = False) -> Steps:
    """Plan, show where that is wanted or something would be dropped, and write as one undo step."""
    plan: Plan = yield planner
    lines = [plan.summary(), *plan.remarks()]
    warning = core.project.arrays.array_warning(plan)
    if warning and warning not in lines:
        lines.insert(1, warning)
    if preview or warning or (plan.question and not confirm):
        shown = preview_of(plan, [line for line in lines if plan.question or line != warning])
        confirm |= yield replace(shown, warning=plan.question or warning)
    with session.editing():
        yield lambda: session.project.apply(plan, confirmed=confirm)
    return lines


def _as_steps(steps: Callable[[Given], Steps | list[str]], given: Given) -> Steps:
    result = steps(given)
    return result if isinstance(result, list) else (yield from result)
