"""Driving the add-on in the real `bpy`, on either host."""

import addon_utils
import bpy
import ifcopenshell

import castway
from castway.hosts import state, watching

ops = bpy.ops.castway
UNDOABLE = ("EXEC_DEFAULT", True)


def enable(name):
    assert addon_utils.enable(name, default_set=True, handle_error=_raise)


def disable(name):
    addon_utils.disable(name, default_set=True, handle_error=_raise)


def _raise(error):
    raise error


def settle():
    """What the timer does in a window."""
    while watching.tick() < 0.05:
        pass


class App:
    def __init__(self, host, folder):
        self.host, self.folder = host, folder

    def open(self, model):
        """A `Builder`, or the path of a file."""
        path = str(model.save(self.folder) if hasattr(model, "save") else model)
        if self.host == "bonsai":
            bpy.ops.bim.load_project(filepath=path)
        else:
            bpy.ops.wm.read_homefile(use_empty=True)
            ops.open_model(filepath=path)
        bpy.ops.ed.undo_push(message="Open")
        self.select()
        return castway.active_model()

    def saved(self, name="saved.ifc"):
        """The model as the host writes it."""
        path = str(self.folder / name)
        if self.host == "bonsai":
            bpy.ops.bim.save_project(filepath=path, should_save_as=True)
        else:
            ops.save_model(filepath=path)
        return ifcopenshell.open(path)

    @property
    def session(self):
        return state.session()

    def object(self, element):
        return self.session.host.objects()[element.id()]

    def select(self, *elements):
        """The first becomes the active one."""
        layer = bpy.context.view_layer
        for obj in list(layer.objects.selected):
            obj.select_set(False)
        for element in elements:
            self.object(element).select_set(True)
        layer.objects.active = self.object(elements[0]) if elements else None
        self.session.notice_scene_change()

    def selected(self):
        return {element.id() for element in self.session.selection()}

    def color(self, element):
        return tuple(self.object(element).color)

    def legend(self):
        coloring = self.session.colors.now().coloring
        return {swatch.label: count for swatch, count in zip(coloring.swatches, coloring.counts, strict=True) if count}

    def form(self):
        self.session.look()
        return self.session.form.now()

    def type(self, key, value):
        """Through the property that the form's box shows."""
        from castway.hosts.boxes import box_name

        self.form()
        setattr(bpy.context.window_manager.castway.boxes, box_name(key), value)


def shading():
    return next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D").spaces.active.shading
