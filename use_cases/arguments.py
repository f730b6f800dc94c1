"""The kinds of parameter that use cases have. A wrong type is refused here, before it fails somewhere deep inside."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, TypeAlias

import ifcopenshell

from ..checks.findings import Finding, Report
from ..common.messages import CastwayError, quote, say
from ..ifc.entities import Entity
from ..project.selecting import Lookup, resolve, resolve_some


class Chosen(NamedTuple):
    """How a query, entities, pieces or a host's objects become a list of elements."""

    may_be_all: bool = False
    may_be_empty: bool = False

    def read(self, file: ifcopenshell.file, given: object, lookup: Lookup) -> list[Entity] | None:
        if given is None and self.may_be_all:
            return None
        return (resolve if self.may_be_empty else resolve_some)(file, given, lookup)


def as_text(given: object) -> str:
    if not isinstance(given, str):
        raise CastwayError(say("{text} is not text", text=quote(given)))
    return given


def as_flag(given: object) -> bool:
    """For a switch that lets data be replaced, where the text "no" must not count as true."""
    if given not in (True, False):
        raise CastwayError(say("{text} is neither yes nor no", text=quote(given)))
    return bool(given)


def as_path(given: object) -> str:
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str):
        raise CastwayError(say("{name} is not a file name.", name=quote(given)))
    return name


def as_paths(given: object) -> list[str]:
    """One file name, several, or None."""
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        return list(map(as_path, given))
    return [] if given is None else [as_path(given)]


def as_named(given: object, parameter: str) -> dict[str, Any]:
    """A mapping from names to anything. None is an empty one."""
    if given is not None and not isinstance(given, Mapping):
        raise does_not_fit(given, parameter)
    return {as_text(name): value for name, value in (given or {}).items()}


def as_findings(given: object) -> list[Finding]:
    """A finding, several, or a report."""
    if isinstance(given, Report):
        return given.findings
    found = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    for each in found:
        if not isinstance(each, Finding):
            raise does_not_fit(each, "findings")
    return [each for each in found if isinstance(each, Finding)]


def does_not_fit(given: object, parameter: str) -> CastwayError:
    return CastwayError(say("{text} does not fit {name}", text=quote(given), name=parameter))


Selection: TypeAlias = Annotated[list[Entity], Chosen()]
"""At least one element."""
Scope: TypeAlias = Annotated[list[Entity] | None, Chosen(may_be_all=True)]
"""The same, or None for the whole model."""
Listing: TypeAlias = Annotated[list[Entity] | None, Chosen(may_be_all=True, may_be_empty=True)]
"""The same, where finding nothing is an answer."""
Consent: TypeAlias = Annotated[bool, as_flag]
Decision: TypeAlias = Annotated[bool | None, lambda given: None if given is None else as_flag(given)]
FileName: TypeAlias = Annotated[str, as_path]
FileNames: TypeAlias = Annotated[Sequence[str], as_paths]
Findings: TypeAlias = Annotated[list[Finding], as_findings]
