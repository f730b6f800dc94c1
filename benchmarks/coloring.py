"""Colors inside Bonsai: the first coloring, and what an edit or a move costs while they are on.

python benchmarks/coloring.py [--exporters tekla] [--copies 30] [--repeat 3]

It needs a Python in which `bonsai` is importable. One process loads the model, and then both tools take turns on it,
each time with nothing read before. The peer is Bonsai's `colour_by_property` on `Tag`, against Castway's marks. An edit
sets the mark of one piece. A move shifts one object and has Bonsai write its placement. Both count all that Castway's
timer then does for the colors, and the edit also what it does for the form.

Blender's own update of the recolored objects comes on top for both tools, and is in no figure.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from statistics import median
from typing import Any

from exports import export_path, pieces_in
from timing import alone, main_on_exports, peak_memory, seconds

EDITS = 9


def load(path: str) -> None:
    import bpy  # noqa: I001 (it puts addon_utils on the path)
    import addon_utils

    for name in ("castway", "bonsai"):
        addon_utils.enable(name, default_set=True)
    bpy.ops.bim.load_project(filepath=path)
    bpy.context.view_layer.update()


def own_seconds(work: Callable[[], object]) -> float:
    """The time that the work takes itself, without that of Blender's update of the scene."""
    import bpy

    marks: list[float] = []
    handlers = bpy.app.handlers.depsgraph_update_pre, bpy.app.handlers.depsgraph_update_post

    def mark(*_: object) -> None:
        marks.append(time.process_time())

    handlers[0].append(mark)
    handlers[1].insert(0, mark)
    taken = seconds(work)
    for each in handlers:
        each.remove(mark)
    return taken - sum(end - start for start, end in zip(marks[::2], marks[1::2], strict=True))


def measure(repeat: int) -> dict[str, float]:
    """On the model that is loaded, in seconds. It runs in a window too."""
    import bpy

    from castway.hosts import state

    options = bpy.context.scene.BIMSearchProperties
    options.colourscheme_key, options.colourscheme_query = "QUERY", "Tag"
    peer, first = [], []
    for _ in range(repeat):
        bpy.ops.castway.clear_colors()
        options.colourscheme.clear()
        peer.append(own_seconds(bpy.ops.bim.colour_by_property))
        state.close()
        first.append(own_seconds(partial(bpy.ops.castway.color_by, scheme="MARK")))
    session = state.session()
    pieces = session.project.pieces.among(None)
    objects = session.host.objects()
    bodies = [
        next(objects[m.id()] for m in p.members if m.Representation and m.id() in objects) for p in pieces[:EDITS]
    ]
    _settle()
    edits = [_on(obj, _edit) for obj in bodies]
    if len({obj.color[:] for obj in bodies}) != 1 or "Edited" not in map(
        _label, session.colors.now().coloring.swatches
    ):
        raise SystemExit("The colors have not followed the edits")
    moves = []
    for obj in bodies:
        bpy.ops.castway.color_by(scheme="MARK")
        on = _on(obj, partial(_move, obj))
        bpy.ops.castway.clear_colors()
        moves.append((on, _on(obj, partial(_move, obj))))
    on, off = map(median, zip(*moves, strict=True))
    return {"peer": median(peer), "first": median(first), "edit": median(edits), "on": on, "off": off}


def _label(swatch: Any) -> str:
    return swatch.label


def _on(obj: Any, work: Callable[[], object]) -> float:
    import bpy

    layer = bpy.context.view_layer
    for selected in list(layer.objects.selected):
        selected.select_set(False)
    obj.select_set(True)
    layer.objects.active = obj
    layer.update()
    _settle()
    return own_seconds(lambda: (work(), _settle()))


def _edit() -> None:
    import bpy

    from castway.hosts import state

    bpy.ops.castway.set_property(name="PieceMark", value="Edited")
    state.session().form.shown()


def _move(obj: Any) -> None:
    import bpy

    obj.location.x += 0.1
    bpy.ops.bim.edit_object_placement(obj=obj.name)


def _settle() -> None:
    """What the timer does in a window."""
    from castway.hosts import state, watching

    watching.tick()
    while state.current and state.current.views.job:
        watching.tick()


def time_all(path: str, repeat: int) -> tuple[dict[str, float], float]:
    load(path)
    return measure(repeat), peak_memory()


def row(name: str, times: dict[str, float]) -> str:
    peer, first, edit, on, off = (times[key] for key in ("peer", "first", "edit", "on", "off"))
    coloring = f"{first:10.2f} {peer / first:13.1f}"
    return f"{name} {coloring} {edit * 1e3:10.1f} {edit / peer:8.3f} {on * 1e3:10.1f} {on / off:8.2f}"


def rows(exporters: list[str], copies: list[int], repeat: int) -> Iterator[str]:
    if find_spec("bonsai") is None:
        yield "Left out: Bonsai is not importable"
        return
    yield "exporter   pieces  first [s]  times as fast  edit [ms]  of peer  move [ms]  of off  peak [MB]"
    for exporter in exporters:
        for count in copies:
            times, memory = alone(time_all, str(export_path(exporter, count)), repeat)
            yield f"{row(f'{exporter:9} {pieces_in(exporter, count):7}', times)} {memory:10.0f}"


if __name__ == "__main__":
    main_on_exports(rows, "Time the colors against Bonsai's.", copies=[3, 30])
