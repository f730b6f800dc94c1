"""Imports point one way."""

import ast
import sys

import pytest

from support.models import ROOT
from support.source import package_files

CORE = {"psets", "production", "checks", "exchange"}
EVERYTHING = CORE | {"model", "commands", "hosts", "operators", "panels", "addon"}
MAY_IMPORT = {
    "psets": set(),
    "production": {"psets"},
    "checks": {"production", "psets"},
    "exchange": CORE,
    "model": CORE,
    "commands": CORE | {"model"},
    "hosts": CORE,
    "operators": CORE | {"hosts"},
    "panels": CORE | {"hosts", "operators"},
    "addon": EVERYTHING,
    "__init__": {"psets", "model", "addon"},
    "__main__": {"commands"},
}
BLENDER = {"addon_utils", "blf", "bmesh", "bpy", "bpy_extras", "gpu", "gpu_extras", "mathutils"}
BLENDER_SIDE = {"hosts", "operators", "panels", "addon"}
# Blender and Bonsai bring these along. The extension bundles nothing, so it has no others.
SHIPPED = {"bcf", "dateutil", "ifcopenshell", "ifctester", "lark", "natsort", "numpy", "openpyxl", "shapely"}


def layer(name):
    """Any other module at the root is a part of `Model`."""
    return "model" if name not in MAY_IMPORT and (ROOT / f"{name}.py").exists() else name


def imports(node, in_function=False):
    """The line, the number of leading dots, the dotted name, and whether it waits for a call."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            start = child.module.split(".") if getattr(child, "module", None) else []
            for alias in child.names:
                yield child.lineno, getattr(child, "level", 0), [*start, *alias.name.split(".")], in_function
        yield from imports(child, in_function or isinstance(child, ast.FunctionDef))


def breaches(path, text):
    *package, _ = parts = path.removesuffix(".py").split("/")
    own = layer(parts[0])
    for line, dots, name, in_function in imports(ast.parse(text)):
        if dots > len(package) + 1:
            allowed = False
        elif dots:
            other = layer([*package[: len(package) + 1 - dots], *name][0])
            draws = (path, other, in_function) == ("commands/picture.py", "hosts", True)
            allowed = draws or other in {own, "__version__", *MAY_IMPORT[own]}
        elif name[0] == "bonsai":
            allowed = path == "hosts/bonsai.py"
        elif name[0] in BLENDER:
            allowed = own in BLENDER_SIDE
        else:
            allowed = name[0] in SHIPPED | sys.stdlib_module_names
        if not allowed:
            yield f"{path}:{line} imports {'.' * dots}{'.'.join(name)}"


def test_the_package_keeps_the_import_rule():
    paths = sorted(path for path in package_files() if path.endswith(".py"))
    assert {layer(path.removesuffix(".py").split("/")[0]) for path in paths} == set(MAY_IMPORT)
    assert [breach for path in paths for breach in breaches(path, (ROOT / path).read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("psets/a.py", "from ..production.project import Project"),
        ("psets/a.py", "from .. import checks"),
        ("psets/a.py", "from .. import Model"),
        ("psets/a.py", "from ... import psets"),
        ("production/shapes/a.py", "def f():\n    from ...checks import run"),
        ("checks/__init__.py", "if TYPE_CHECKING:\n    from ..exchange import schemes"),
        ("exchange/a.py", "from ..model import Model"),
        ("model.py", "from .hosts import state"),
        ("hosts/a.py", "from ..operators import base"),
        ("operators/a.py", "from ..panels import form"),
        ("panels/a.py", "from .. import addon"),
        ("commands/demo.py", "def f():\n    from ..hosts.render import render"),
        ("commands/picture.py", "from ..hosts.render import render"),
        ("commands/picture.py", "def f():\n    import bpy"),
        ("exchange/a.py", "from mathutils import Vector"),
        ("hosts/state.py", "def f():\n    import bonsai.tool"),
        ("panels/a.py", "from castway.psets import fields"),
        ("checks/a.py", "import psets.fields"),
        ("exchange/a.py", "import yaml"),
    ],
)
def test_each_kind_of_breach_is_found(path, text):
    assert len(list(breaches(path, text))) == 1
