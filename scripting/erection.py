"""The erection plan: supports, order, cranes, loads and tickets."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeAlias

from ..erection.cranes import Chart
from ..erection.loads import pieces_on
from ..erection.overview import ErectionRow
from ..exchange.site.tickets import Printed
from ..ifc.entities import Entity
from ..production.stages import When
from ..psets.plan import Plan
from ..use_cases import erection
from .base import Elements, FilePath, ModelBase

OtherModels: TypeAlias = FilePath | ModelBase | Iterable[FilePath | ModelBase]
"""Other suppliers' files, in which supports may stand. They are only read."""


class ErectionMethods(ModelBase):
    def erection(self, elements: Elements | None = None, *, others: OtherModels = ()) -> list[ErectionRow]:
        """List the pieces in the order of erection, each with weight, centre of gravity, supports, crane and load.

        >>> [(row.mark, [support.length for support in row.supports]) for row in model.erection("IfcSlab")]
        """
        return self._run(erection.erection, locals())

    def write_erection_report(
        self, path: FilePath, elements: Elements | None = None, *, others: OtherModels = ()
    ) -> int:
        """Write the table for the site as a page for A4, by load and in order. Returns the number of pieces.

        >>> model.write_erection_report("erection.html")
        """
        return self._run(erection.write_erection_report, locals())

    def sequence(
        self, elements: Elements | None = None, *, others: OtherModels = (), keep: bool = False, dry_run: bool = False
    ) -> Plan:
        """Number the pieces that have no `ErectionSequence`, each after its supports.

        Pieces that are named get new numbers, unless `keep`. All other numbers stay.

        >>> model.sequence().notes
        """
        return self._edit(erection.sequence, locals())

    def loads(
        self, elements: Elements | None = None, *, payload: str | float | None = None, dry_run: bool = False
    ) -> Plan:
        """Fill trucks in the order of erection, and give each piece its `LoadNumber`.

        >>> model.loads(payload="20 t")
        """
        return self._edit(erection.loads, locals())

    def on_load(self, number: int) -> list[Entity]:
        """Give the pieces of one load, in the order of erection, to be staged or printed as one.

        >>> model.set_planned(model.on_load(1), "Shipped", "2026-06-01")
        """
        return [piece.root for piece in pieces_on(self._project(), [number])]

    def set_crane(
        self,
        name: str,
        x: str | float | None = None,
        y: str | float | None = None,
        *,
        chart: Chart | None = None,
        rigging: str | float | None = None,
        new_name: str | None = None,
    ) -> Plan:
        """Add a crane, or change what is given of one. `x` and `y` are in the model's coordinates.

        >>> model.set_crane("T2", 12.0, -8.0, chart=[("20 m", "8 t"), ("30 m", "5 t")], rigging="500 kg")
        """
        return self._edit(erection.set_crane, locals())

    def remove_crane(self, name: str) -> Plan:
        """Take a crane out of the project.

        >>> model.remove_crane("T1")
        """
        return self._edit(erection.remove_crane, locals())

    def write_tickets(self, path: FilePath, elements: Elements | None = None, *, labels: bool = False) -> Printed:
        """Write an A4 page for each piece, or sheets of eight labels, with the serial number as a QR code.

        >>> model.write_tickets("labels.html", "IfcColumn", labels=True).notes
        """
        return self._run(erection.write_tickets, locals())

    def scan(
        self,
        codes: str | Iterable[str],
        stage: str,
        date: When = None,
        *,
        reason: str = "",
        confirm: bool = False,
        dry_run: bool = False,
    ) -> Plan:
        """Put the pieces with these serial numbers at a stage. To pass over codes that fit no piece, `confirm`.

        >>> model.scan(["S-001", "S-002"], "Delivered")
        """
        return self._edit(erection.scan, locals())

    def remake(self, elements: Elements, serial: str = "", *, dry_run: bool = False) -> Plan:
        """Start rejected pieces again at Approved, with a new serial number. The rejected casting stays on record.

        >>> model.set_stage("IfcWall", "Rejected", reason="Cracked")
        >>> model.remake("IfcWall")
        """
        return self._edit(erection.remake, locals())
