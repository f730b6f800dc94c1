"""The list of pieces, and the progress in pieces and tonnes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from dataclasses import field as default
from typing import Any, NamedTuple

from ..common.messages import say
from ..common.progress import track
from ..ifc.entities import Entity
from ..project.chain import ON_HOLD, REJECTED
from ..project.project import Project
from ..project.storeys import Storeys
from .stages import standing_of
from .suppliers.vendor import mark_of
from .weights import Weights, WeightSource, weights_of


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
    """The storey's, in the file's unit, for sorting."""

    def as_dict(self) -> dict[str, Any]:
        """As JSON has it, with GlobalIds for the elements."""
        plain = ("mark", "stage", "hold", "name", "storey", "weight", "weight_source", "reason")
        return {
            "global_id": self.global_id,
            "carrier": self.carrier[0],
            "members": [member[0] for member in self.members],
            **{key: getattr(self, key) for key in plain},
            "class": self.root.is_a(),
        }


class Tally(NamedTuple):
    pieces: int
    tonnes: float
    """Of the pieces whose weight is known."""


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
            return [{"stage": name, **tally._asdict()} for name, tally in stages.items()]

        return {
            **self.total._asdict(),
            "stages": listed(self.stages),
            "storeys": [
                {"storey": name, **tally._asdict(), "stages": listed(self.by_storey[name])}
                for name, tally in self.storeys.items()
            ],
            "weights": {"stated": self.stated, "volume": self.from_volume, "unknown": self.unknown},
            "density": self.density,
        }


def piece_rows(project: Project, elements: Iterable[Entity] | None = None, *, measure: bool = False) -> list[PieceRow]:
    """In the order of the file. `measure` builds geometry where the file states neither weight nor volume."""
    pieces = sorted(project.sync().pieces.among(elements), key=lambda piece: piece.root.id())
    weights = weights_of(project, pieces, measure=measure)
    stages, storeys, rows = project.chain.stages, Storeys(), []
    for piece, weight in track(zip(pieces, weights, strict=True), say("Finding pieces"), len(pieces)):
        standing, storey = standing_of(project, piece.carrier), storeys.of(piece)
        rows.append(
            PieceRow(
                root=piece.root,
                carrier=piece.carrier,
                members=piece.members,
                global_id=piece.root[0] or "",
                name=piece.root[2] or piece.carrier[2] or "",
                mark=mark_of(project, piece),
                stage=stages[standing.rank].name if standing.rank >= 0 else None,
                hold=standing.hold,
                storey=storey.name if storey else None,
                weight=weight.kg,
                weight_source=weight.source,
                reason=piece.reason,
                elevation=storey.elevation if storey else None,
            )
        )
    return rows


def progress_of(project: Project, elements: Iterable[Entity] | None = None, *, measure: bool = True) -> Progress:
    return progress_in(project, piece_rows(project, elements, measure=measure))


def progress_in(project: Project, rows: Sequence[PieceRow]) -> Progress:
    """The same, for rows that are at hand."""
    names = [*(stage.name for stage in project.chain.stages), None, ON_HOLD, REJECTED]
    on_storey: dict[str | None, list[PieceRow]] = {}
    for row in sorted(rows, key=lambda row: (row.storey is None, row.elevation or 0, row.storey or "")):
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
    )


def _by_stage(rows: Sequence[PieceRow], names: list[str | None]) -> dict[str | None, Tally]:
    groups: dict[str | None, list[PieceRow]] = {name: [] for name in names}
    for row in rows:
        groups[row.hold or row.stage].append(row)
    return {name: _tally(group) for name, group in groups.items()}


def _tally(rows: Sequence[PieceRow]) -> Tally:
    return Tally(len(rows), math.fsum(row.weight or 0 for row in rows) / 1000)
