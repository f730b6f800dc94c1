"""Identical pieces and their marks."""

from __future__ import annotations

from ..production.overview import PieceRow
from ..psets.plan import Plan
from ..use_cases import marks
from .base import Elements, ModelBase


class MarkMethods(ModelBase):
    def mark(
        self, elements: Elements | None = None, *, renumber: bool = False, confirm: bool = False, dry_run: bool = False
    ) -> Plan:
        """Give identical pieces one mark. Only with `confirm` can a produced piece get another.

        >>> model.mark(dry_run=True).rows()
        """
        return self._edit(marks.mark, locals())

    def identical(self, elements: Elements) -> list[PieceRow]:
        """List these pieces and all that are identical to one of them, whatever their marks.

        >>> model.identical(model.pieces()[0])
        """
        return self._run(marks.identical, locals())

    def why_different(self, first: Elements, second: Elements) -> str | None:
        """Name the first real difference between two pieces, or give None where they are identical.

        >>> model.why_different(*model.pieces()[:2])
        """
        return self._run(marks.why_different, locals())
