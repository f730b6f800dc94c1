"""IfcOpenShell's own log."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ifcopenshell import ifcopenshell_wrapper

_HAS_LOGGER = hasattr(getattr(ifcopenshell_wrapper, "logger", None), "root")


@contextmanager
def log_paused() -> Iterator[None]:
    """IfcOpenShell logs an error for the first GlobalId of each new entity. Before 0.9 that cannot be helped."""
    if not _HAS_LOGGER:
        yield
        return
    logger = ifcopenshell_wrapper.logger.root()
    level = logger.verbosity()
    logger.verbosity(logger.LOG_ERROR + 1)
    try:
        yield
    finally:
        logger.verbosity(level)
