"""Runs inside a Blender window: arranges the sidebar, sends events, and steps through a tour between draws."""

import os
import sys
import traceback
from collections import Counter
from pathlib import Path

import addon_utils
import bpy
from mathutils import Euler

HOST, FOLDER = os.environ["CASTWAY_TOUR_HOST"], Path(os.environ["CASTWAY_TOUR_FOLDER"])
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.smooth_view = 0
bpy.context.preferences.system.viewport_aa = "FXAA"
for _name in ("bonsai", "castway") if HOST == "bonsai" else ("castway",):
    addon_utils.enable(_name, default_set=True)

from castway import panels  # noqa: E402
from castway.hosts import state  # noqa: E402

drawn = Counter()
"""Per panel, how often it has been drawn to its end."""
calls = {}
"""Per panel, the Python calls of its last draw."""
_shown = []


def window():
    return bpy.context.window_manager.windows[0]


def region(kind="UI", editor="VIEW_3D"):
    area = next(area for area in window().screen.areas if area.type == editor)
    return area, next(each for each in area.regions if each.type == kind)


def in_viewport():
    area, main = region("WINDOW")
    return bpy.context.temp_override(window=window(), area=area, region=main)


def show(*keys, unfolded=False):
    """Open these panels in the first one's tab, and hide the others. Blender has no other way to open a panel."""
    originals = [each for each in panels.CLASSES if issubclass(each, bpy.types.Panel)]
    for each in (*_shown, *originals):
        if each.is_registered:
            bpy.utils.unregister_class(each)
    _shown.clear()
    chosen = {key: next(each for each in originals if each.__name__ == f"CASTWAY_PT_{key}") for key in keys}
    tab = chosen[keys[0]].bl_category
    for key, original in chosen.items():
        attributes = {name: value for name, value in vars(original).items() if name.startswith("bl_")}
        attributes.pop("bl_rna", None)
        attributes |= {"bl_category": tab, "bl_options": set()}
        attributes |= {"poll": vars(original)["poll"], "draw": _counting(key, original, unfolded)}
        _shown.append(type(f"TEST_PT_{key}_{sum(drawn.values())}", (bpy.types.Panel,), attributes))
        bpy.utils.register_class(_shown[-1])
    # Blender knows a tab only once it has drawn it.
    region()[1].tag_redraw()
    yield
    yield
    region()[1].active_panel_category = tab
    yield from settle()


class _Unfolded:
    """A real layout whose sections all start open."""

    def __init__(self, layout):
        self.layout, self._real = self, layout

    def __getattr__(self, name):
        return getattr(self._real, name)

    def panel(self, idname, default_closed):
        return self._real.panel(f"{idname}_open", default_closed=False)


def _counting(key, original, unfolded):
    def draw(self, context):
        count = Counter()
        sys.setprofile(lambda _frame, event, _argument: count.update([event]))
        try:
            original.draw(_Unfolded(self.layout) if unfolded else self, context)
        finally:
            sys.setprofile(None)
        drawn[key] += 1
        calls[key] = count["call"] + count["c_call"]

    return draw


def settle():
    """Until the panels have asked for their data, got it, and been drawn with it."""
    for _ in range(2):
        region()[1].tag_redraw()
        yield
        yield
        while state.running or (state.current and state.current.views.job):
            yield


def press(key, at=None, **modifiers):
    x, y = at or (window().width // 2, window().height // 2)
    for kind, value in (("MOUSEMOVE", "NOTHING"), (key, "PRESS"), (key, "RELEASE"))[: 1 if key == "MOUSEMOVE" else 3]:
        window().event_simulate(kind, value, x=x, y=y, **modifiers)
        yield


def hover(x, y):
    """The first move only leaves the button that the mouse was over, and the second finds the next."""
    for offset in (1, 0):
        yield from press("MOUSEMOVE", (x - offset, y))


def click_at(x, y):
    yield from hover(x, y)
    yield from press("LEFTMOUSE", (x, y))


def type_text(text, at):
    for letter in text:
        window().event_simulate("A", "PRESS", unicode=letter, x=at[0], y=at[1])
        window().event_simulate("A", "RELEASE", x=at[0], y=at[1])
    yield


def frame_the_hall():
    """The demo's building, left of the sidebar."""
    space = region()[0].spaces.active
    space.shading.studio_light = "paint.sl"
    view = space.region_3d
    view.view_rotation = Euler((1.15, 0, 0.45)).to_quaternion()
    view.view_location, view.view_distance = (12.5, 2, 0.5), 44
    yield from settle()


def shoot(name, part="sidebar", height=None):
    """The test outside grabs the screen, since Blender's own screenshots are black under Xvfb."""
    if os.environ.get("CASTWAY_SCREENSHOTS"):
        # Panels slide into place.
        yield from settle()
        yield from settle()
        area, sidebar = region()
        box = {"sidebar": sidebar, "viewport": area}.get(part)
        x, y, width, full = (box.x, box.y, box.width, box.height) if box else (0, 0, window().width, window().height)
        _grab(name, x, window().height - y - full, width, height or full)


def _grab(name, *box):
    print("SHOT", name, *box, flush=True)
    sys.stdin.readline()


def run(tour):
    def step():
        try:
            next(tour)
            return 0.12
        except StopIteration:
            print("TOUR ENDED", flush=True)
        except BaseException:  # noqa: BLE001 - the test outside reads the traceback
            traceback.print_exc()
            if os.environ.get("CASTWAY_SCREENSHOTS"):
                _grab("failure", 0, 0, window().width, window().height)
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(0)

    bpy.app.timers.register(step, first_interval=0.5, persistent=True)
