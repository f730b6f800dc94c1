"""What hangs on the hook: each piece's weight and centre of gravity."""

from __future__ import annotations

from collections.abc import Sequence

from ..production.weights import Weight, weights_of
from ..project.pieces.recognition import Piece
from ..project.project import Project
from .boxes import Point, centres_of


def hoisted(project: Project, pieces: Sequence[Piece]) -> list[tuple[Point | None, Weight]]:
    """A piece without a believable stated weight is weighed from its shape."""
    return list(zip(centres_of(project, pieces), weights_of(project, pieces, measure=True), strict=True))
