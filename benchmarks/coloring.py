"""Coloring the viewport, against Bonsai's `colour_by_property`.

python benchmarks/coloring.py [--sizes 1000 10000] [--variants plain shared] [--repeat 3]

Castway runs inside Bonsai where that is importable. Otherwise it runs standalone, and there is no peer. Each starts in
a process of its own on a freshly loaded model, and colors by status. Castway then goes on to the stages for the first
time, changes between the two, and moves the date slider through the year.
"""

from __future__ import annotations

import statistics
from collections.abc import Iterator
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


def time_castway(count: int, variant: str) -> tuple[float, ...]:
    import bpy

    load(count, variant)
    status, stage = (partial(bpy.ops.castway.color_by, scheme=scheme) for scheme in ("STATUS", "STAGE"))
    first = seconds(status)
    _verify(count)
    second = seconds(stage)
    again = statistics.median(seconds(work) for work in (status, stage) * 3)
    step = statistics.median(seconds(partial(_slide, n / 10)) for n in range(1, 10))
    return first, second, again, step, peak_memory()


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
    taken = seconds(bpy.ops.bim.colour_by_property)
    _verify(count)
    # It keeps nothing, so each of the four would cost it the same.
    return (taken,) * 4


def _verify(count: int) -> None:
    import bpy

    if sum(obj.name.startswith("IfcColumn/") and obj.color[:] != (1, 1, 1, 1) for obj in bpy.data.objects) < count:
        raise SystemExit("Not every column was colored")


def rows(sizes: list[int], variants: list[str], repeat: int) -> Iterator[str]:
    yield "In Bonsai" if HAS_BONSAI else "Standalone: Bonsai is not importable"
    titles = ("first [ms]", "new scheme [ms]", "change back [ms]", "slider [ms]")
    yield f"variant      pieces  {'  ratio  '.join(titles)}  ratio  peak [MB]"
    for variant in variants:
        # Loading more into Blender takes many minutes.
        for count in (size for size in sizes if size <= LARGEST_FOR_PEER):
            ours, ratios = compare(repeat, time_castway, time_bonsai if HAS_BONSAI else None, count, variant)
            cells = (f"{ours[n] * 1e3:{len(title)}.0f} {shown(ratios, n)}" for n, title in enumerate(titles))
            yield f"{variant:11} {count:7}  {'  '.join(cells)} {ours[-1]:10.0f}"


if __name__ == "__main__":
    main(rows, "Time coloring against Bonsai's.")
