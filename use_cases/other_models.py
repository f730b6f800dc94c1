"""The parameter for other suppliers' models."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import ifcopenshell

from ..ifc.files.model_file import open_file
from ..project.project import Project
from .arguments import as_path

_last_read: dict[tuple[str, int, int], Project] = {}
"""The files of the last call, by path, time and size. A plan is made in several steps, and each needs their shapes."""


def as_others(given: Any) -> list[Project]:
    """Other suppliers' models, to be read: a path or an open model, or several."""
    is_one = isinstance(given, str | os.PathLike | ifcopenshell.file) or not isinstance(given, Iterable)
    found: dict[object, Project] = {}
    for each in [] if given is None else [given] if is_one else given:
        if isinstance(each, Project):
            found[each] = each
        elif isinstance(file := getattr(each, "file", each), ifcopenshell.file):
            found[id(file)] = Project(file)
        elif (key := _state_of(path := as_path(each))) not in found:
            found[key] = _last_read.get(key) or Project(open_file(path).file)
    if files := {key: project for key, project in found.items() if isinstance(key, tuple)}:
        _last_read.clear()
        _last_read.update(files)
    return list(found.values())


def _state_of(path: str) -> tuple[str, int, int]:
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return path, -1, -1
    return os.path.realpath(path), status.st_mtime_ns, status.st_size


Others: TypeAlias = Annotated[Sequence[Project], as_others]
