"""Opening and saving in the standalone host."""

from __future__ import annotations

from pathlib import Path

import bpy
from bpy.props import BoolProperty, StringProperty

from ..common.messages import CastwayError, say
from ..hosts import bonsai, core, standalone, state
from ..hosts.viewport import painting
from ..ifc.malformed_values import explaining_malformed_values
from .base import HIDDEN, FileCommand, Given, path_of
from .running import Preview, Steps


class CASTWAY_OT_open_model(FileCommand, bpy.types.Operator):
    bl_idname = "castway.open_model"
    bl_label = say("Open IFC")
    bl_description = say("Open an IFC file, to edit its properties without Bonsai")
    filter_glob: StringProperty(default="*.ifc;*.ifczip", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        if bonsai.is_enabled():
            raise CastwayError(say("Bonsai holds the model. Open and save it from the File menu."))
        if not standalone.is_available():
            raise CastwayError(state.next_step())
        path, lines = path_of(given), list[str]()
        if state.STANDALONE.has_unsaved_edits():
            lines.append(say("The earlier model has unsaved edits. Undo brings it back."))
            yield Preview(lines)
        if state.current:
            state.session()
        source = yield lambda: core.ifc.files.model_file.open_file(path)
        with explaining_malformed_values(lambda: [source.file]):
            scenery = yield lambda: core.colors.scenery.build_scenery(core.project.project.Project(source.file))
        collection, objects = core.hosts.viewport.objects.build_collection(Path(path).name, scenery)
        state.close()
        state.STANDALONE.show(source, collection)
        scene = bpy.context.scene.castway
        scene.scheme = scene.isolated = scene.reissue = ""
        painting.restore_shading()
        core.hosts.viewport.selecting.frame_objects([obj for obj in objects.values() if obj.data])
        if session := state.sync():
            session.notices += [*source.notices, *scenery.notices]
        return [
            say("Opened {name}. Elements: {count}", name=Path(path).name, count=len(objects)),
            *lines,
            *source.notices,
            *scenery.notices,
        ]


class CASTWAY_OT_save_model(FileCommand, bpy.types.Operator):
    bl_idname = "castway.save_model"
    bl_label = say("Save IFC")
    bl_description = say("Save the model. The file is replaced whole or not at all")
    bl_options: set[str] = set()
    suffix = ".ifc"
    filter_glob: StringProperty(default="*.ifc;*.ifczip", options=HIDDEN)
    check_existing: BoolProperty(default=True, options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        if (source := state.source()) is None:
            raise CastwayError(say("Bonsai holds the model. Open and save it from the File menu."))
        path = path_of(given) if given.filepath else session.host.path()
        yield lambda: core.ifc.files.model_file.save_file(source, path)
        state.STANDALONE.mark_saved(Path(path).expanduser())
        return [say("Wrote {path}", path=path)]


CLASSES = (CASTWAY_OT_open_model, CASTWAY_OT_save_model)
