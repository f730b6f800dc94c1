"""Imports point one way."""

import ast
import re
import sys
import tomllib
from collections import Counter
from graphlib import CycleError, TopologicalSorter

import pytest

from support.models import ROOT
from support.source import package_files

ORDER = [
    "common", "ifc", "geometry", "psets", "project", "measuring", "production", "roads", "erection", "forms", "checks",
    "colors", "exchange", "use_cases",
]  # fmt: skip
"""Each imports only those before it."""
CORE = {name for name in ORDER if (ROOT / name).is_dir()}
EVERYTHING = CORE | {"model", "commands", "hosts", "operators", "panels", "addon"}
MAY_IMPORT = {name: set(ORDER[: ORDER.index(name)]) for name in CORE} | {
    "scripting": CORE,
    "model": CORE | {"scripting"},
    "commands": CORE | {"model"},
    "hosts": CORE,
    "operators": CORE | {"hosts"},
    "panels": CORE | {"hosts", "operators"},
    "addon": EVERYTHING,
    "__init__": CORE | {"model", "addon"},
    "__main__": {"commands"},
}
BLENDER = {"addon_utils", "blf", "bmesh", "bpy", "bpy_extras", "gpu", "gpu_extras", "mathutils"}
BLENDER_SIDE = {"hosts", "operators", "panels", "addon"}
# Blender and Bonsai bring these along. The extension bundles segno, and has no others.
SHIPPED = {
    "bcf",
    "ifcopenshell",
    "ifctester",
    "lark",
    "natsort",
    "numpy",
    "openpyxl",
    "shapely",
    "xmlschema",
}


def layer(name):
    """Any other module at the root is a part of `Model`."""
    return "model" if name not in MAY_IMPORT and (ROOT / f"{name}.py").exists() else name


def through_core(node):
    """The dotted name behind `core.`, which is an import too."""
    name = []
    while isinstance(node, ast.Attribute):
        name, node = [node.attr, *name], node.value
    return name if getattr(node, "id", "") == "core" and name and (ROOT / name[0]).is_dir() else None


def imports(node, depth, in_function=False):
    """The line, the number of leading dots, the dotted name, and whether it waits for a call."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            start = child.module.split(".") if getattr(child, "module", None) else []
            for alias in child.names:
                yield child.lineno, getattr(child, "level", 0), [*start, *alias.name.split(".")], in_function
        elif (name := through_core(child)) is not None:
            yield child.lineno, depth, name, True
            continue
        yield from imports(child, depth, in_function or isinstance(child, ast.FunctionDef))


def breaches(path, text):
    *package, _ = parts = path.removesuffix(".py").split("/")
    own = layer(parts[0])
    for line, dots, name, in_function in imports(ast.parse(text), len(parts)):
        if dots > len(package) + 1:
            allowed = False
        elif dots:
            other = layer([*package[: len(package) + 1 - dots], *name][0])
            draws = (path, other, in_function) == ("commands/picture.py", "hosts", True)
            allowed = draws or other in {own, *MAY_IMPORT[own]}
        elif name[0] == "bonsai":
            allowed = path == "hosts/bonsai.py"
        elif name[0] in BLENDER:
            allowed = own in BLENDER_SIDE
        else:
            allowed = name[0] in SHIPPED | {"segno"} | sys.stdlib_module_names
        if not allowed:
            yield f"{path}:{line} imports {'.' * dots}{'.'.join(name)}"


def test_the_package_keeps_the_import_rule():
    paths = sorted(path for path in package_files() if path.endswith(".py"))
    assert {layer(path.removesuffix(".py").split("/")[0]) for path in paths} == set(MAY_IMPORT)
    assert [breach for path in paths for breach in breaches(path, (ROOT / path).read_text(encoding="utf-8"))] == []


def test_exactly_what_is_imported_is_declared():
    found = {name[0] for text in sources().values() for _, dots, name, _ in imports(ast.parse(text), 0) if not dots}
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    names = {re.match(r"[\w-]+", each)[0].removesuffix("-client") for each in declared}
    assert found - sys.stdlib_module_names - BLENDER - {"bonsai"} - set(MAY_IMPORT) == names


def sources():
    return {path: (ROOT / path).read_text(encoding="utf-8") for path in package_files() if path.endswith(".py")}


def module_graph(texts):
    """For each module, those that it imports anywhere: at the top, for typing, in a function or through `core`."""
    graph = {path: set() for path in texts}
    for path, text in texts.items():
        *package, _ = parts = path.split("/")
        for _, dots, name, _ in imports(ast.parse(text), len(parts)):
            target = [*package[: len(package) + 1 - dots], *name]
            stems = ("/".join(target[:end]) for end in range(len(target), 0, -1))
            found = (each for stem in stems for each in (f"{stem}.py", f"{stem}/__init__.py") if each in texts)
            # The lazy step names every folder for the type checker, and imports none.
            if dots and path != "hosts/core.py":
                graph[path] |= {next(found, "__init__.py")} - {path}
    return graph


def folder_graph(modules):
    """A module at the root stands for itself."""
    graph = {}
    for path, others in modules.items():
        own, *folders = (each.rpartition("/")[0] or each for each in (path, *others))
        graph.setdefault(own, set()).update(set(folders) - {own})
    return graph


def circle(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_neither_modules_nor_folders_import_in_a_circle():
    modules = module_graph(sources())
    assert (circle(modules), circle(folder_graph(modules))) == (None, None)


def test_a_circle_is_found_however_it_is_hidden():
    texts = {"hosts/a.py": "def f():\n    core.hosts.b.g()", "hosts/b.py": "if TYPE_CHECKING:\n    from .a import f"}
    assert set(circle(module_graph(texts))) == set(texts)
    modules = module_graph({"ifc/a.py": "from .files import b", "ifc/files/b.py": "from ..c import x", "ifc/c.py": ""})
    assert (circle(modules), set(circle(folder_graph(modules)))) == (None, {"ifc", "ifc/files"})


def test_what_blender_loads_is_lazy_through_core_alone():
    waiting = [
        f"{path}:{node.lineno}"
        for path, text in sources().items()
        if path.startswith(("hosts/", "operators/", "panels/"))
        for function in ast.walk(ast.parse(text))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.ImportFrom) and node.level
    ]
    assert waiting == []


def test_no_folder_holds_more_than_a_fifth_of_the_source():
    lines = Counter()
    for path, text in sources().items():
        lines[path.split("/")[0]] += text.count("\n")
    assert {name: count for name, count in lines.items() if count > lines.total() / 5} == {}


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("psets/a.py", "from ..production.project import Project"),
        ("psets/a.py", "from .. import checks"),
        ("exchange/a.py", "from .. import __version__"),
        ("ifc/a.py", "from ..geometry import meshes"),
        ("hosts/a.py", "def f():\n    core.operators.base.edit()"),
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
