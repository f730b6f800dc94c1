"""Operators gather input, call one function, and report."""

from . import (
    browsing,
    chain,
    checks,
    colors,
    exchange,
    files,
    forms,
    marks,
    pieces,
    presets,
    requirements,
    running,
    settings,
    stages,
)

_MODULES = (
    running,
    browsing,
    files,
    forms,
    presets,
    stages,
    chain,
    colors,
    checks,
    pieces,
    marks,
    exchange,
    settings,
    requirements,
)
CLASSES: tuple[type, ...] = tuple(each for module in _MODULES for each in module.CLASSES)
