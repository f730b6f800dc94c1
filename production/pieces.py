"""Where scripts written for release 0.1 import `Piece` from."""

from ..project.pieces.recognition import Piece

__all__ = ["Piece"]
