"""`castway picture`."""

from __future__ import annotations

import ctypes.util
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from importlib.util import find_spec

from ..checks.findings import Report
from ..checks.run import check
from ..colors import REPORT_PICTURES, SCHEMES, Choice
from ..colors.coloring import Colorist
from ..colors.scenery import build_scenery
from ..common.messages import CastwayError, say
from ..common.native_output import silenced
from ..exchange.reports import Checked
from ..exchange.reports.viewpoints import shots_of
from ..ifc.files.model_file import replacing, require_output
from ..production.stages import parse_day
from ..project.project import Project
from .common import add_model, open_project
from .terminal import remark, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("picture", metavar="OUT.png")
    schemes = [name.lower() for name in SCHEMES if name != "REISSUE"]
    parser.add_argument("--by", choices=schemes, type=str.lower, default="stage", help="the color scheme")
    parser.add_argument("--property", default="", metavar="NAME", help="for --by property")
    parser.add_argument("--as-of", metavar="DATE", help="show the state on that day, for stage and late")


def run(arguments: Namespace) -> int:
    require_output(arguments.picture, (".png",))
    day = parse_day(arguments.as_of) if arguments.as_of else None
    _, project = open_project(arguments.model)
    with replacing(arguments.picture) as temporary:
        temporary.write_bytes(draw(project, [Choice(arguments.by.upper(), arguments.property, day)])[0])
    tell(f"Wrote {arguments.picture}")
    return 0


def pictures_for_report(project: Project, report: Report) -> dict[str, bytes]:
    """By stage and by findings, or none where they cannot be drawn."""
    try:
        pictures = draw(project, list(REPORT_PICTURES.values()), report)
    except CastwayError as error:
        remark(f"The report has no pictures. {error}")
        return {}
    return dict(zip(REPORT_PICTURES, pictures, strict=True))


def snapshots_for(model: Checked) -> dict[int, bytes]:
    """For BCF topics. There are none where Blender cannot draw."""
    try:
        require_blender()
    except CastwayError as error:
        remark(f"The topics have no snapshots. {error}")
        return {}
    if not (shots := shots_of(model)):
        return {}
    scenery = build_scenery(model.project)
    with silenced(), silenced(2):
        from ..hosts.viewport.snapshots import snapshots

        return snapshots(scenery, shots)


def draw(project: Project, choices: Sequence[Choice], report: Report | None = None) -> list[bytes]:
    require_blender()
    colorist = Colorist(project)
    if report is None and any(choice.scheme == "FINDINGS" for choice in choices):
        report = check(project)
    colorings = [colorist.color(choice, report) for choice in choices]
    scenery = build_scenery(project)
    for notice in scenery.notices:
        remark(notice)
    # Blender tries several versions of OpenGL, and reports each that fails as an error.
    with silenced(), silenced(2):
        from ..hosts.viewport.rendering import render

        return render(scenery, colorings)


def require_blender() -> None:
    if "bpy" not in sys.modules and find_spec("bpy") is None:
        raise CastwayError(say("Drawing needs Blender: run 'blender -c castway', or install the bpy package"))
    # Without it Blender does not fail, it aborts.
    if sys.platform == "linux" and not ctypes.util.find_library("EGL"):
        raise CastwayError(say("Drawing needs the system's EGL library, with Mesa where there is no graphics card"))
