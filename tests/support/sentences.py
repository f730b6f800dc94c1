"""The sentences of the interface, collected from the source."""

import ast
import functools

from support.models import ROOT

_NO_SOURCE = {"tests", "benchmarks", "fuzz", "tools", "build", "dist", "demo"}
# Only a terminal shows what the commands say, and it stays English.
_TERMINAL = {"commands"}


def source_files():
    paths = (path.relative_to(ROOT) for path in sorted(ROOT.rglob("*.py")))
    return [path for path in paths if path.parts[0] not in _NO_SOURCE and not path.parts[0].startswith(".")]


def calls_in(path):
    tree = ast.parse((ROOT / path).read_text(encoding="utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call)]


def say_calls(path):
    return [call for call in calls_in(path) if isinstance(call.func, ast.Name) and call.func.id == "say"]


@functools.cache
def sentences():
    """Each template, with the files that use it."""
    found = {}
    for path in source_files():
        for call in say_calls(path) if path.parts[0] not in _TERMINAL else ():
            if isinstance(call.args[0], ast.Constant):
                found.setdefault(call.args[0].value, []).append(path.as_posix())
    return found
