"""Listing pieces, and taking over a supplier's file."""

from __future__ import annotations

from ..production.overview import PieceRow, Progress
from ..production.suppliers.possibly_precast import PossiblyPrecast
from ..psets.plan import Plan
from ..use_cases import pieces
from .base import Elements, ModelBase


class PieceMethods(ModelBase):
    def pieces(self, elements: Elements | None = None, *, measure: bool = False) -> list[PieceRow]:
        """List the precast pieces. `measure` holds stated weights against the shapes, and weighs the rest by them.

        >>> [(piece.mark, piece.stage, piece.weight) for piece in model.pieces()]
        """
        return self._run(pieces.pieces, locals())

    def progress(self, elements: Elements | None = None, *, measure: bool = False) -> Progress:
        """Count pieces and tonnes for each stage and storey. `measure` weighs by the shapes, as in `pieces`.

        >>> model.progress().stages["Erected"].tonnes
        """
        return self._run(pieces.progress, locals())

    def possibly_precast(self, elements: Elements | None = None) -> list[PossiblyPrecast]:
        """List the elements whose evidence is weak or divided, grouped by reason. `set_precast` settles a group.

        >>> [(group.reason, group.elements) for group in model.possibly_precast()]
        """
        return self._run(pieces.possibly_precast, locals())

    def set_precast(self, elements: Elements, is_precast: bool | None) -> Plan:
        """Say whether elements are precast. That wins over all evidence in the file; None withdraws it.

        >>> model.set_precast("IfcWall", True)
        """
        return self._edit(pieces.set_precast, locals())

    def adopt(self, elements: Elements | None = None, *, overwrite: bool = False, dry_run: bool = False) -> Plan:
        """Copy the supplier's marks, weights and dates to the standard properties. `overwrite` replaces other values.

        >>> model.adopt(dry_run=True).rows()
        """
        return self._edit(pieces.adopt, locals())

    def number(
        self, elements: Elements | None, name: str, pattern: str, *, overwrite: bool = False, dry_run: bool = False
    ) -> Plan:
        """Issue serial or location numbers that no other piece has.

        >>> model.number(None, "SerialNumber", "S-{n:04}")
        """
        return self._edit(pieces.number, locals())
