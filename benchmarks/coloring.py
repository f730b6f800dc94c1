"""Coloring the viewport, against Bonsai's `colour_by_property`.

python benchmarks/coloring.py [--sizes 1000 10000] [--variants plain shared] [--repeat 3]

Castway runs inside Bonsai where that is importable. Otherwise it runs standalone, and there is no peer. Each starts in
a process of its own on a freshly loaded model, and colors by status. Castway then gets the idle time in which it reads
the other schemes, goes through those, and moves the date slider through the year.

Blender's own update of the recolored objects comes on top for both tools. It is timed apart, and is in no ratio.
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

from models import COMMON, model_path
from timing import LARGEST_FOR_PEER, compare, main, peak_memory, seconds, shown

HAS_BONSAI = find_spec("bonsai") is not None


def load(count: int, variant: str) -> None:
    import bpy  # noqa: I001 (it puts addon_utils on the path)
    import addon_utils

    path = str(model_path(count, variant, geometry=True))
    addon_utils.enable("castway", default_set=True)
    if HAS_BONSAI:
        addon_utils.enable("bonsai", default_set=True)
        bpy.ops.bim.load_project(filepath=path)
    else:
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.castway.open_model(filepath=path)
    bpy.context.view_layer.update()


def own_seconds(work: Callable[[], object]) -> tuple[float, float]:
    """The time that the work takes itself, and that of Blender's update of the scene."""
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
    updating = sum(end - start for start, end in zip(marks[::2], marks[1::2], strict=True))
    return taken - updating, updating


def time_castway(count: int, variant: str) -> tuple[float, ...]:
    import bpy

    load(count, variant)
    color_by = bpy.ops.castway.color_by
    first, updating = own_seconds(partial(color_by, scheme="STATUS"))
    _verify(count)
    idle = seconds(_idle)
    changes = [own_seconds(partial(color_by, scheme=scheme))[0] for scheme in ("MARK", "LOT", "STATUS", "STAGE")]
    step = statistics.median(own_seconds(partial(_slide, n / 10))[0] for n in range(1, 10))
    return first, statistics.mean(changes), step, idle, updating, peak_memory()


def _idle() -> None:
    """What the timer does in a window."""
    from castway.hosts import state, watching

    watching.tick()
    while state.current and state.current.views.job:
        watching.tick()


def _slide(share: float) -> None:
    import bpy

    bpy.context.window_manager.castway.slider = share
    # An operator's call ends with this too.
    bpy.context.view_layer.update()


def time_bonsai(count: int, variant: str) -> tuple[float, ...]:
    import bpy

    load(count, variant)
    options = bpy.context.scene.BIMSearchProperties
    options.colourscheme_key, options.colourscheme_query = "QUERY", f"{COMMON}.Status"
    taken, _ = own_seconds(bpy.ops.bim.colour_by_property)
    _verify(count)
    # It keeps nothing, so each of the three would cost it the same.
    return (taken,) * 3


def _verify(count: int) -> None:
    import bpy

    if sum(obj.name.startswith("IfcColumn/") and obj.color[:] != (1, 1, 1, 1) for obj in bpy.data.objects) < count:
        raise SystemExit("Not every column was colored")


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield "In Bonsai" if HAS_BONSAI else "Standalone: Bonsai is not importable"
    titles = ("first [ms]", "other scheme [ms]", "slider [ms]")
    yield f"variant      pieces  {'  ratio  '.join(titles)}  ratio  idle [ms]  Blender [ms]  peak [MB]"
    for variant in variants:
        # Loading more into Bonsai takes many minutes.
        for count in (size for size in sizes if size <= LARGEST_FOR_PEER or not HAS_BONSAI):
            ours, ratios = compare(repeat, time_castway, time_bonsai if HAS_BONSAI else None, count, variant)
            cells = (f"{ours[n] * 1e3:{len(title)}.0f} {shown(ratios, n)}" for n, title in enumerate(titles))
            rest = f"{ours[3] * 1e3:10.0f} {ours[4] * 1e3:13.0f} {ours[5]:10.0f}"
            yield f"{variant:11} {count:7}  {'  '.join(cells)} {rest}"


if __name__ == "__main__":
    main(rows, "Time coloring against Bonsai's.")
