"""Runs inside a Blender window, in the host's default layout: types into the real form with simulated events."""

import os
import sys
from pathlib import Path

import bpy
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Euler, Vector

sys.path.insert(0, str(Path(__file__).parent))

from stagehand import (
    FOLDER,
    HOST,
    click_at,
    frame_the_hall,
    hover,
    in_viewport,
    press,
    region,
    run,
    settle,
    shoot,
    type_text,
    window,
)

import castway
from castway.commands.demo import filled_demo
from castway.hosts import state
from castway.hosts.boxes import box_name
from castway.operators.browsing import REVIEW_TAB

STRENGTHS = STRIPPING, LIFTING, TRANSPORT = "FormStrippingStrength", "LiftingStrength", "TransportationStrength"
places = {}
"""Where each box was last seen in the window."""


def form():
    return state.current.form.value


def column(number):
    return sorted(state.current.file.by_type("IfcColumn"), key=lambda each: each.id())[number]


def stored(number, *names):
    return [castway.active_model().get(column(number), name) for name in names]


def open_model(path):
    with in_viewport():
        if HOST == "bonsai":
            bpy.ops.bim.load_project(filepath=str(path))
        else:
            bpy.data.batch_remove(list(bpy.data.objects))
            bpy.ops.castway.open_model(filepath=str(path))
    yield from settle()
    with in_viewport():
        bpy.ops.castway.show_sidebar()
        bpy.ops.view3d.view_all()
        bpy.ops.ed.undo_push(message="Open")
    yield from settle()


def on_screen(element):
    (area, main), obj = region("WINDOW"), state.current.host.objects()[element.id()]
    middle = obj.matrix_world @ (sum(map(Vector, obj.bound_box), Vector()) / 8)
    x, y = location_3d_to_region_2d(main, area.spaces.active.region_3d, middle)
    return main.x + round(x), main.y + round(y)


def pick(number):
    yield from click_at(*on_screen(column(number)))
    yield from settle()
    assert form().ids == [column(number).id()]


def look_for(*keys, kind="UI", editor="VIEW_3D"):
    """Move the mouse down the boxes, without scrolling, until it has been over all of these."""
    (area, part), names = region(kind, editor), {box_name(key): key for key in keys}
    x, y = part.x + round(0.62 * part.width), part.y + part.height - 60
    while names:
        assert y > part.y, f"{list(names.values())} cannot be seen without scrolling"
        yield from hover(x, y)
        with bpy.context.temp_override(window=window(), area=area, region=part):
            hovered = bpy.context.property
        if hovered and (key := names.pop(hovered[1].rpartition(".")[2], None)):
            places[key] = x, y
        y -= 18


def begin(key, text):
    yield from click_at(*places[key])
    yield from type_text(text, places[key])


def hit(key, **modifiers):
    yield from press(key, places[LIFTING], **modifiers)
    yield from settle()


def undo():
    yield from hit("Z", ctrl=True)


def enter_and_escape():
    yield from begin(LIFTING, "28")
    yield from hit("RET")
    assert stored(0, LIFTING) == [28e6], "Enter writes"
    yield from begin(LIFTING, "44")
    yield from hit("ESC")
    assert (stored(0, LIFTING), form().shown(LIFTING)) == ([28e6], "28 MPa"), "Esc cancels"


def tab_and_undo():
    """The keys come at once, as from a quick typist. The middle box is only passed through."""
    yield from begin(STRIPPING, "18")
    for _ in range(2):
        window().event_simulate("TAB", "PRESS", x=places[STRIPPING][0], y=places[STRIPPING][1])
        window().event_simulate("TAB", "RELEASE", x=places[STRIPPING][0], y=places[STRIPPING][1])
    yield from type_text("5000", places[STRIPPING])
    yield from settle()
    yield from type_text(" psi", places[STRIPPING])
    yield from hit("RET")
    found = [form().shown(key) for key in STRENGTHS]
    assert found == ["18 MPa", "28 MPa", "34.4738 MPa"], f"Tab writes and goes on: {found}"
    for expected in ([18e6, 28e6, None], [None, 28e6, None]):
        yield from undo()
        assert stored(0, *STRENGTHS) == expected, "each entry is one undo step"


def typo_and_undo():
    before = state.current.file.to_string()
    yield from begin(LIFTING, "3o")
    yield from hit("RET")
    assert (form().shown(LIFTING), list(form().errors)) == ("3o", [LIFTING]), "a bad entry stays, with its cause"
    assert state.current.file.to_string() == before
    yield from undo()
    assert (form().shown(LIFTING), form().errors) == ("28 MPa", {}), "Ctrl+Z takes back the typo, and nothing else"


def leaving():
    yield from begin(LIFTING, "31")
    # As with any field, the first click only ends the entry.
    yield from click_at(*on_screen(column(1)))
    yield from settle()
    yield from pick(1)
    assert stored(0, LIFTING) + stored(1, LIFTING) == [31e6, 25e6], "an entry goes to the column that it was typed for"
    yield from begin(LIFTING, "wrong")
    yield from hit("RET")
    yield from pick(2)
    assert (form().shown(LIFTING), form().errors) == ("25 MPa", {}), "a bad entry ends with its selection"
    yield from begin(LIFTING, "39")
    state.current.select([column(1).id()], frame=False)
    yield from settle()
    yield from hit("RET")
    assert stored(1, LIFTING) == [25e6], "a script that selects in mid-entry hands the entry to no other column"
    # That Enter has begun a new entry, in the box under the mouse.
    yield from hit("ESC")


def dialog():
    seen, kind = [], bpy.types.CASTWAY_OT_set_property
    draw = kind.draw
    kind.draw = lambda self, context: (seen.append((self.value, self.refusal)), draw(self, context))[1]
    yield from press("MOUSEMOVE", at := on_screen(column(1)))
    with in_viewport():
        bpy.ops.castway.set_property("INVOKE_DEFAULT", True, value="30 MPa")
    yield from settle()
    yield from press("RET", at)
    yield from settle()
    assert seen[-1] == ("30 MPa", "Unknown property ''"), f"a dialog opens again with what was typed: {seen}"
    yield from press("ESC", at)
    yield from settle()
    del kind.draw


def copying():
    yield from pick(2)
    at = on_screen(column(2))
    yield from press("D", at, shift=True)
    yield from press("MOUSEMOVE", (at[0] + 60, at[1]))
    yield from press("RET", (at[0] + 60, at[1]))
    yield from settle()
    assert form().ids == [column(3).id()]
    assert [form().shown(key) for key in ("PieceMark", "SerialNumber")] == ["C2", ""], "a copy has no serial"


def show_object_information():
    for each in window().screen.BIMAreaProperties:
        each.tab = "OBJECT"


def object_information():
    show_object_information()
    yield from pick(0)
    yield from look_for("PieceMark", *STRENGTHS, kind="WINDOW", editor="PROPERTIES")
    yield from begin(TRANSPORT, "35")
    yield from hit("RET")
    assert stored(0, TRANSPORT) == [35e6]


def overview():
    filled_demo().save(FOLDER / "demo.ifc")
    yield from open_model(FOLDER / "demo.ifc")
    space = region()[0].spaces.active
    space.overlay.show_text = space.overlay.show_cursor = space.overlay.show_extras = False
    yield from frame_the_hall()
    with in_viewport():
        bpy.ops.castway.color_by(scheme="STAGE")
    state.current.select([column(2).id()], frame=False)
    show_object_information()
    region()[1].active_panel_category = REVIEW_TAB
    bpy.context.scene.castway.show_legend = bpy.context.scene.castway.show_cranes = False
    yield from shoot("overview", "window")


def tour():
    yield from press("ESC")
    yield from open_model(FOLDER / "columns.ifc")
    assert state.current.outlines.value == [("3 pieces, 3 marks", "check")]
    view = region()[0].spaces.active.region_3d
    view.view_rotation, view.view_distance = Euler((1.4, 0, 0)).to_quaternion(), 25
    yield from settle()
    yield from pick(0)
    # The stage stands between the mark and the strengths.
    yield from look_for("PieceMark", *STRENGTHS)
    assert form().summary.can_have_stage
    in_bonsai = (copying, object_information) if HOST == "bonsai" else ()
    for part in (enter_and_escape, tab_and_undo, typo_and_undo, leaving, *in_bonsai, dialog):
        yield from part()
    if in_bonsai and os.environ.get("CASTWAY_SCREENSHOTS"):
        yield from overview()


run(tour())
