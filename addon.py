"""Registering with Blender."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import bpy

from . import operators, panels
from .common.messages import CastwayError, say
from .hosts import bonsai, boxes, language, properties, state, watching

if TYPE_CHECKING:
    from .model import Model

_CLASSES = (*properties.CLASSES, *bonsai.CLASSES, *operators.CLASSES, *panels.CLASSES)
_commands: list[Any] = []


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    for module in (language, boxes, properties, watching, panels):
        module.register()
    _commands.append(bpy.utils.register_cli_command("castway", _run_command))


def unregister() -> None:
    while _commands:
        bpy.utils.unregister_cli_command(_commands.pop())
    for module in (panels, watching, properties, boxes, language):
        module.unregister()
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)


def active_model() -> Model:
    if not _commands:
        raise CastwayError(say("The Castway add-on is not enabled"))
    session = state.session()
    from .ifc.files.model_file import Source
    from .model import hosted_model

    @contextmanager
    def editing() -> Iterator[None]:
        if state.session() is not session:
            raise CastwayError(say("This model is no longer open: call active_model again"))
        with session.editing():
            yield
        session.follow()

    def lookup(given: Any) -> list[Any]:
        return session.host.elements_of([given]) if isinstance(given, bpy.types.Object) else [given]

    def catch_up() -> None:
        # An object that a script has just moved has its old matrix until then.
        if state.current is session:
            bpy.context.view_layer.update()

    return hosted_model(state.source() or Source(session.file), session.project.journal, editing, lookup, catch_up)


def _run_command(arguments: list[str]) -> int:
    from .commands import main

    return main(arguments)
