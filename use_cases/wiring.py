"""Calling a use case with what a script, a command line or an operator was given."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Annotated, Any, Generic, TypeVar, get_args, get_origin, get_type_hints

from ..project.arrays import array_warning
from ..project.project import Project
from ..project.selecting import Lookup, no_lookup
from ..psets.plan import Plan
from .arguments import Chosen, as_text

R = TypeVar("R")
_PLAIN: dict[object, Callable[[Any], Any]] = {
    str: as_text,
    str | None: lambda given: given if given is None else as_text(given),
    bool: bool,
}


class UseCase(Generic[R]):
    """A function of a `Project` and of named parameters, whose annotations say how each is read (see `arguments`).

    It has the name of its method on `Model`. One that edits returns a `Plan`, or a result that has one, and leaves the
    preview and the writing to its caller.
    """

    def __init__(self, function: Callable[..., R]) -> None:
        self.function, self.name = function, function.__name__
        _, *parameters = inspect.signature(function).parameters.values()
        self.parameters = tuple(each.name for each in parameters)
        self.defaults = {each.name: each.default for each in parameters if each.default is not each.empty}

    def run(self, project: Project, given: Mapping[str, Any], lookup: Lookup = no_lookup) -> R:
        """`given` must hold every parameter, so that no caller can fall behind. Anything else in it is passed over."""
        if missing := [name for name in self.parameters if name not in given]:
            raise NotImplementedError(f"A caller of {self.name} does not offer {', '.join(missing)}")
        values = {}
        for name in self.parameters:
            reader, value = self._readers[name], given[name]
            values[name] = reader.read(project.file, value, lookup) if isinstance(reader, Chosen) else reader(value)
        result = self.function(project, **values)
        plan = getattr(result, "plan", result)
        if isinstance(plan, Plan) and (warning := array_warning(plan)):
            plan.notes.insert(0, warning)
        return result

    @cached_property
    def _readers(self) -> dict[str, Chosen | Callable[[Any], Any]]:
        return {name: _reader(hint) for name, hint in get_type_hints(self.function, include_extras=True).items()}


def _reader(hint: Any) -> Chosen | Callable[[Any], Any]:
    return get_args(hint)[1] if get_origin(hint) is Annotated else _PLAIN.get(hint, lambda given: given)
