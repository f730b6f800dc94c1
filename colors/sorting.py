"""How a scheme says what it colors by."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ..ifc.entities import Entity
from .palette import Swatch

Reader = Callable[[Entity], tuple[int, Hashable]]
"""Gives the id of what an element counts as, and a fact about that. A `Swatch` needs no judging."""
Judge = Callable[[list[Any]], Iterable[Swatch]]
"""Gives the class of each of the distinct facts that the model has."""


class Sorting(NamedTuple):
    reader: Reader
    judge: Judge = list
    key: Hashable = None
    """The facts are kept under it, and read again only where an edit touched a piece. None keeps nothing."""
    title: str = ""
    """Without one, the scheme's label."""
    always: Sequence[Swatch] = ()
    """Classes that the legend lists even while they are empty."""
    timeline: Callable[[list[Any]], tuple[int, int] | None] | None = None
    """Gives the first and the last step, or ordinal day, among the distinct facts. The replay runs over them."""


def one_by_one(judge: Callable[[Any], Swatch]) -> Judge:
    """For a scheme in which a fact's class does not depend on the others."""
    return lambda facts: map(judge, facts)
