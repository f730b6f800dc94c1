"""A client's requirements: checking against an IDS, and keeping it in the project."""

from __future__ import annotations

import bpy
from bpy.props import BoolProperty, StringProperty

from ..common.messages import say
from ..hosts import state
from .base import HIDDEN, Command, FileCommand, Given, in_scope, path_of, scope_property
from .running import Steps


class CASTWAY_OT_validate_ids(FileCommand, bpy.types.Operator):
    bl_idname = "castway.validate_ids"
    bl_label = say("Check against IDS")
    bl_description = say("Validate, with an IDS that is not stored in the project. Nothing is edited")
    bl_options: set[str] = set()
    asks = ("scope",)
    filter_glob: StringProperty(default="*.ids;*.xml", options=HIDDEN)
    scope: scope_property("ALL")
    geometry: BoolProperty(options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        session, path = state.session(), path_of(given)
        elements = in_scope(session, given.scope)
        validation = session.validation = yield lambda: session.validate(elements, given.geometry, ids=[path])
        session.line, session.line_number = None, -1
        return [validation.summary]


class CASTWAY_OT_require_file(FileCommand, bpy.types.Operator):
    bl_idname = "castway.require_file"
    use_case = "requirements.require_file"
    bl_label = say("Add Requirements")
    bl_description = say(
        "Store a client's IDS or property set templates in the project. The form then asks for their properties"
    )
    filter_glob: StringProperty(default="*.ids;*.xml;*.ifc", options=HIDDEN)
    replace: StringProperty(description="The name of the stored file that it takes the place of", options=HIDDEN)

    @staticmethod
    def arguments(given: Given) -> dict[str, str]:
        return {"path": path_of(given)}


class CASTWAY_OT_remove_requirements(Command, bpy.types.Operator):
    bl_idname = "castway.remove_requirements"
    use_case = "requirements.remove_requirements"
    bl_label = say("Remove Requirements")
    bl_description = say("Remove this file's requirements from the project. The values stay")
    name: StringProperty(options=HIDDEN)


CLASSES = (CASTWAY_OT_validate_ids, CASTWAY_OT_require_file, CASTWAY_OT_remove_requirements)
