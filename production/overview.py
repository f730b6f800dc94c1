"""The list of pieces, and the progress in pieces and tonnes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from dataclasses import field as default
from typing import Any, NamedTuple

from ..common.garbage_collector import collector_paused
from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity
from ..ifc.trees import text_of
from ..project.chain import ON_HOLD, REJECTED
from ..project.project import Project
from ..project.storeys import Storeys
from ..psets.fields import find_field
from .stages import standing_of
from .suppliers.vendor import mark_of
from .weights import Weights, WeightSource, weigh


@dataclass(frozen=True)
class PieceRow:
    root: Entity = default(repr=False)
    carrier: Entity = default(repr=False)
    members: tuple[Entity, ...] = default(repr=False)
    global_id: str
    name: str
    mark: str | None
    """The standard piece mark, or else the vendor's."""
    stage: str | None
    hold: str | None
    """None, "On hold" or "Rejected"."""
    storey: str | None
    weight: float | None
    """In kg."""
    weight_source: WeightSource | None
    reason: str
    elevation: float | None = default(default=None, repr=False)
    """The storey's, in the file's unit."""
    storey_rank: int = default(default=0, repr=False)
    """For sorting: building by building, from the bottom."""
    weight_note: str | None = None
    """Which stated weight or volume the body rules out, or why measuring will not help."""
    serial: str | None = None

    def as_dict(self) -> dict[str, Any]:
        """As JSON has it, with GlobalIds for the elements."""
        plain = (
            "mark",
            "serial",
            "stage",
            "hold",
            "name",
            "storey",
            "weight",
            "weight_source",
            "weight_note",
            "reason",
        )
        return {
            "global_id": self.global_id,
            "carrier": self.carrier[0],
            "members": [member[0] for member in self.members],
            **{key: getattr(self, key) for key in plain},
            "class": self.root.is_a(),
        }


class _Counts(NamedTuple):
    pieces: int
    tonnes: float
    """Of the pieces whose weight is known."""


class Tally(_Counts):
    """A pair of `pieces` and `tonnes`."""

    unknown = 0
    """How many of the pieces have no known weight."""

    def shown(self, unit: str = "", decimals: int = 1) -> str:
        """The tonnes for people: "unknown", or "≥ 12.5" where some weights are."""
        if self.pieces and self.unknown == self.pieces:
            return say("unknown")
        number = f"{self.tonnes:.{decimals if self.tonnes >= 0.1 or not self.tonnes else 3}f}"
        return f"{'≥ ' if self.unknown else ''}{number} {unit}".strip()

    def as_dict(self) -> dict[str, Any]:
        return self._asdict() | ({"unknown": self.unknown} if self.unknown else {})


@dataclass(frozen=True)
class Progress:
    """Every piece counts once. One that is on hold or rejected counts there, and not at its stage."""

    total: Tally
    stages: dict[str | None, Tally]
    """By name: the chain in its order, then None for no stage, "On hold" and "Rejected"."""
    storeys: dict[str | None, Tally]
    """From the bottom up, then None for the pieces in no storey."""
    by_storey: dict[str | None, dict[str | None, Tally]]
    """The stages of each storey."""
    stated: int
    from_volume: int
    unknown: int
    density: float
    doubted: int = 0
    """How many pieces have a `weight_note`."""

    def weights_note(self) -> str:
        return say(
            "Weights: {stated} stated in the file, {computed} from volume at {density} kg/m³, {unknown} unknown",
            stated=self.stated,
            computed=self.from_volume,
            density=f"{self.density:g}",
            unknown=self.unknown,
        )

    def as_dict(self) -> dict[str, Any]:
        def listed(stages: dict[str | None, Tally]) -> list[dict[str, Any]]:
            return [{"stage": name, **tally.as_dict()} for name, tally in stages.items()]

        return {
            **self.total.as_dict(),
            "stages": listed(self.stages),
            "storeys": [
                {"storey": name, **tally.as_dict(), "stages": listed(self.by_storey[name])}
                for name, tally in self.storeys.items()
            ],
            "weights": {"stated": self.stated, "volume": self.from_volume, "unknown": self.unknown},
            "doubted": self.doubted,
            "density": self.density,
        }


@collector_paused()
def piece_rows(
    project: Project,
    elements: Iterable[Entity] | None = None,
    *,
    measure: bool = False,
    fill: bool = False,
    recall: bool = False,
) -> list[PieceRow]:
    """In the order of the file. The options are those of `weigh`."""
    pieces = sorted(project.sync().pieces.among(elements), key=lambda piece: piece.root.id())
    weighings = weigh(project, pieces, measure=measure, fill=fill, recall=recall)
    stages, storeys, rows = project.chain.stages, Storeys(), []
    serial = find_field("SerialNumber")
    if elements is None:
        storeys.read_all(project.file)
    for piece, weighing in track(zip(pieces, weighings, strict=True), say("Finding pieces"), len(pieces)):
        standing, storey = standing_of(project, piece.carrier), storeys.of(piece)
        rank, label = storeys.place(storey) if storey else (0, None)
        rows.append(
            PieceRow(
                root=piece.root,
                carrier=piece.carrier,
                members=piece.members,
                global_id=text_of(piece.root, 0),
                name=text_of(piece.root, 2) or text_of(piece.carrier, 2),
                mark=mark_of(project, piece),
                stage=stages[standing.rank].name if standing.rank >= 0 else None,
                hold=standing.hold,
                storey=label,
                weight=weighing.weight.kg,
                weight_source=weighing.weight.source,
                reason=piece.reason,
                elevation=storey.elevation if storey else None,
                storey_rank=rank,
                weight_note=weighing.note,
                serial=str(number) if (number := project.store.get(piece.carrier, serial)) else None,
            )
        )
    return rows


def progress_of(project: Project, elements: Iterable[Entity] | None = None, *, measure: bool = False) -> Progress:
    """Plain bodies that state nothing are weighed by their entities. Others need `measure`."""
    return progress_in(project, piece_rows(project, elements, measure=measure, fill=True))


def progress_in(project: Project, rows: Sequence[PieceRow]) -> Progress:
    """The same, for rows that are at hand."""
    names = [*(stage.name for stage in project.chain.stages), None, ON_HOLD, REJECTED]
    on_storey: dict[str | None, list[PieceRow]] = {}
    for row in sorted(rows, key=lambda row: (row.storey is None, row.storey_rank)):
        on_storey.setdefault(row.storey, []).append(row)
    sources = [row.weight_source for row in rows]
    return Progress(
        total=_tally(rows),
        stages=_by_stage(rows, names),
        storeys={name: _tally(group) for name, group in on_storey.items()},
        by_storey={name: _by_stage(group, names) for name, group in on_storey.items()},
        stated=sources.count("stated"),
        from_volume=sources.count("volume"),
        unknown=sources.count(None),
        density=project.settings.get(Weights).density,
        doubted=sum(row.weight_note is not None for row in rows),
    )


def _by_stage(rows: Sequence[PieceRow], names: list[str | None]) -> dict[str | None, Tally]:
    groups: dict[str | None, list[PieceRow]] = {name: [] for name in names}
    for row in rows:
        groups[row.hold or row.stage].append(row)
    return {name: _tally(group) for name, group in groups.items()}


def _tally(rows: Sequence[PieceRow]) -> Tally:
    tally = Tally(len(rows), math.fsum(row.weight or 0 for row in rows) / 1000)
    tally.unknown = sum(row.weight is None for row in rows)
    return tally
