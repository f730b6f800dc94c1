"""What scripts pass to `Model`. A value of the wrong type is refused here, before it fails somewhere deep inside."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from .checks.findings import Finding, Report
from .common.messages import CastwayError, not_one_of, quote, say

_IMPORT_OPTIONS = ("match", "date_order", "decimal", "encoding", "units", "sheet")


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


def as_import_options(given: Mapping[str, object]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, value in given.items():
        if name not in _IMPORT_OPTIONS:
            raise not_one_of(name, _IMPORT_OPTIONS)
        if name == "units":
            options[name] = {key: as_text(symbol) for key, symbol in as_named(value, name).items()}
        elif value is not None:
            options[name] = as_text(value)
    return options


def does_not_fit(given: object, parameter: str) -> CastwayError:
    return CastwayError(say("{text} does not fit {name}", text=quote(given), name=parameter))
