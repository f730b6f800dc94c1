"""Opening and saving in the standalone host, and upgrading drafts in both."""

from __future__ import annotations

from contextlib import nullcontext
from functools import partial
from itertools import count
from pathlib import Path

import bpy
from bpy.props import BoolProperty, StringProperty

from ..common.messages import CastwayError, say
from ..hosts import bonsai, core, standalone, state
from ..hosts.viewport import painting
from ..ifc.malformed_values import explaining_malformed_values
from .base import HIDDEN, FileCommand, Given, confirm_property, path_of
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
    force: BoolProperty(description="Replace the file even if it has changed since it was opened", options=HIDDEN)

    @staticmethod
    def steps(given: Given) -> Steps:
        session = state.session()
        if (source := state.source()) is None:
            raise CastwayError(say("Bonsai holds the model. Open and save it from the File menu."))
        path = path_of(given) if given.filepath else session.host.path()
        save = partial(core.ifc.files.model_file.save_file, source, path, adopt=True)
        try:
            yield partial(save, force=given.force)
        except core.ifc.files.writing.ChangedOnDisk as error:
            advice = say("To keep both, cancel and save under another name.")
            if not (yield Preview([advice], warning=error.message, confirm=say("Overwrite"))):
                raise
            yield partial(save, force=True)
        state.STANDALONE.mark_saved()
        return [say("Wrote {path}", path=path)]


class CASTWAY_OT_upgrade(FileCommand, bpy.types.Operator):
    bl_idname = "castway.upgrade"
    bl_label = say("Upgrade Draft IFC")
    bl_description = say("Convert a file of a draft of IFC 4.3 to the released schema, so that Bonsai can open it")
    filter_glob: StringProperty(default="*.ifc;*.ifczip", options=HIDDEN)
    output: StringProperty(description="Where to write the file. By default it goes beside the draft", options=HIDDEN)
    confirm: confirm_property()

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        if not self.properties.is_property_set("filepath", ghost=False):
            self.filepath = state.BONSAI.unreadable_path() if bonsai.is_enabled() else ""
        if not state.STANDALONE.holds_draft():
            return super().invoke(context, event)
        self.by_mouse = True
        return self.execute(context)

    @staticmethod
    def steps(given: Given) -> Steps:
        """Without a file it takes the open model, which is then saved in the released schema."""
        if not standalone.is_available():
            raise CastwayError(state.next_step())
        files, session = core.ifc.files, state.session() if state.sync() else None
        source = None if given.filepath else state.source()
        if is_file := source is None:
            path = path_of(given)
            source = yield lambda: files.model_file.open_file(path)
        assert source is not None
        if not (upgrade := files.upgrading.upgrade_of(source)):
            return [upgrade.summary()]
        header = say("Name"), say("Count"), say("Remark")
        agreed = yield Preview([upgrade.summary()], header, lambda _: upgrade.rows(), (4, 1, 2), upgrade.question)
        with nullcontext() if is_file or session is None else session.editing():
            files.upgrading.apply_upgrade(source, confirmed=given.confirm or agreed)
        if is_file:
            output = bpy.path.abspath(given.output) if given.output else _beside(Path(path).expanduser())
            yield lambda: files.model_file.save_file(source, output)
            return [say("Wrote {path}. Open that file now.", path=output)]
        if session:
            session.notices[:] = [notice for notice in session.notices if notice not in source.reading_notices]
        return [upgrade.summary()]


def _beside(draft: Path) -> str:
    """A name that no file has, since someone may have worked in an earlier upgrade."""
    endings = ("" if number == 1 else f"-{number}" for number in count(1))
    names = (draft.with_name(f"{draft.stem}-upgraded{ending}{draft.suffix}") for ending in endings)
    return str(next(name for name in names if not name.exists()))


CLASSES = (CASTWAY_OT_open_model, CASTWAY_OT_save_model, CASTWAY_OT_upgrade)
