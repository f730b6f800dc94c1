"""Explains a failure by the model's values of the wrong kind, such as a number where a reference belongs.

IfcOpenShell reads such values without complaint. Most do no harm, and finding them is slow, so they are looked for
only once some work has failed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from inspect import getmembers, isfunction
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from ..common.messages import CastwayError, say

if TYPE_CHECKING:
    import ifcopenshell

T = TypeVar("T", bound=type)
_MOST_NAMED = 5


@contextmanager
def explaining_malformed_values(files: Callable[[], Iterable[ifcopenshell.file]]) -> Iterator[None]:
    """A failure that such a value can cause becomes a `CastwayError`, if the files have any. Others pass through."""
    try:
        yield
    except RecursionError as error:
        raise CastwayError(
            say("Castway cannot go on: something in the input is nested too deeply, or in itself")
        ) from error
    except (AttributeError, LookupError, RuntimeError, TypeError) as error:
        found = list(islice((value for file in files() for value in malformed_values_in(file)), _MOST_NAMED + 1))
        if not found:
            raise
        names = ", ".join([*found[:_MOST_NAMED], *["…"] * (len(found) > _MOST_NAMED)])
        cause = say("Castway cannot go on, probably since the model has values of the wrong kind: {names}", names=names)
        raise CastwayError(cause) from error


def explains_malformed_values(model_class: T) -> T:
    """The same for each public method of a class whose objects have a `file`."""

    def guarded(method: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(method)
        def call(self: Any, /, *arguments: Any, **options: Any) -> Any:
            with explaining_malformed_values(lambda: [self.file]):
                return method(self, *arguments, **options)

        return call

    for name, member in getmembers(model_class, isfunction):
        if not name.startswith("_"):
            setattr(model_class, name, guarded(member))
    return model_class


def malformed_values_in(file: ifcopenshell.file) -> Iterator[str]:
    """Each as `#12 IfcWall.Name`."""
    from ifcopenshell import schema_by_name

    schema = schema_by_name(file.schema_identifier)
    for entity in file:
        for position, attribute in enumerate(schema.declaration_by_name(entity.is_a()).all_attributes()):
            if (value := entity[position]) is not None and not _fits(value, attribute.type_of_attribute()):
                yield f"#{entity.id()} {entity.is_a()}.{attribute.name()}"


def _fits(value: Any, kind: Any) -> bool:
    """More lenient than `ifcopenshell.validate`, whose import also changes `sys.path`, as no extension may."""
    while hasattr(kind, "declared_type"):
        kind = kind.declared_type()
    if hasattr(kind, "type_of_element"):
        return isinstance(value, tuple) and all(_fits(item, kind.type_of_element()) for item in value)
    if hasattr(kind, "select_list"):
        return hasattr(value, "is_a") and any(_is_chosen(value, choice) for choice in kind.select_list())
    if hasattr(kind, "all_attributes"):
        return hasattr(value, "is_a") and bool(value.id()) and value.is_a(kind.name())
    if hasattr(kind, "enumeration_items") or kind in ("string", "binary"):
        return isinstance(value, str)
    return isinstance(value, int | float) or (kind == "logical" and value == "UNKNOWN")


def _is_chosen(value: Any, choice: Any) -> bool:
    if hasattr(choice, "select_list") or hasattr(choice, "all_attributes"):
        return _fits(value, choice)
    return value.is_a() == choice.name() and (value[0] is None or _fits(value[0], choice))
