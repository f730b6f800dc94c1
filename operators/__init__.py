"""Operators gather input, call one function, and report."""

from . import (
    browsing,
    chain,
    checks,
    colors,
    cranes,
    erection,
    exchange,
    files,
    forms,
    marks,
    pieces,
    presets,
    requirements,
    running,
    scans,
    settings,
    site_settings,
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
    erection,
    cranes,
    scans,
    site_settings,
)
CLASSES: tuple[type, ...] = tuple(each for module in _MODULES for each in module.CLASSES)
