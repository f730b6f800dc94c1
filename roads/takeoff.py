"""Areas, volumes and masses of courses, pavements and kerbs, from their shapes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..common.garbage_collector import collector_paused
from ..common.messages import listing, say
from ..common.progress import track
from ..geometry.bodies import has_body
from ..ifc.entities import Entity
from ..measuring.measures import Measure
from ..measuring.plan_sizes import Sizes, sizes_of, strip_of
from ..measuring.road_layers import Layer, faces_of
from ..measuring.road_shapes import bodies_of, courses_around, lack_of, shapes_of
from ..measuring.thickness import down_to_next, tidy
from ..production.stages import standing_of
from ..project.chain import Chain
from ..project.project import Project
from ..project.road_roles import is_laid, pavement_above, road_role
from ..psets.fields import find_field
from ..psets.paving import COURSE, KERB, PAVEMENT
from ..psets.plan import Plan
from .elements import label_of, material_of, road_elements, status_of
from .materials import Density, Materials
from .stations import spans_of

K = TypeVar("K", bound=Hashable)
_FINE, _COARSE = 0.0001, 0.001


@dataclass(slots=True, eq=False)
class Quantities:
    """One pavement, course or kerb. Numbers are SI, and None where they are unknown or vary."""

    element: Entity
    global_id: str
    role: str
    """`IfcPavement`, `IfcCourse` or `IfcKerb`, whatever its class."""
    name: str
    pavement: Entity | None = None
    pavement_name: str | None = None
    material: str | None = None
    status: str | None = None
    thickness: float | None = None
    """A kerb's height."""
    width: float | None = None
    length: float | None = None
    thickness_range: tuple[float, float] | None = None
    width_range: tuple[float, float] | None = None
    area: float | None = None
    """In plan."""
    volume: float | None = None
    mass: float | None = None
    density: Density | None = None
    source: str | None = None
    """`shape`, or `stated` where it has none and its nominal sizes stand in."""
    remark: str = ""
    start_station: float | None = None
    end_station: float | None = None
    stage: str | None = None
    """A pavement is as far as the last of its courses."""
    hold: str | None = None
    is_counted: bool = True
    """False for a pavement whose courses have rows of their own, so that totals take nothing twice."""

    def as_dict(self) -> dict[str, Any]:
        pavement_id = None if self.pavement is None else self.pavement.GlobalId
        plain = (
            "material", "status", "thickness", "width", "length", "thickness_range", "width_range", "area", "volume",
            "mass", "source", "start_station", "end_station", "stage", "hold",
        )  # fmt: skip
        return {
            "global_id": self.global_id,
            "class": self.element.is_a(),
            "role": self.role.removeprefix("Ifc").lower(),
            "name": self.name,
            "pavement": self.pavement_name,
            "pavement_id": pavement_id,
            **{name: getattr(self, name) for name in plain},
            "density": self.density and self.density.value,
            "density_source": self.density and self.density.source,
            "remark": self.remark or None,
        }


class Total(NamedTuple):
    elements: int = 0
    area: float = 0.0
    volume: float = 0.0
    mass: float = 0.0
    unknown: int = 0
    """How many of the elements have no volume, and are missing from the sums."""


@dataclass(eq=False)
class Takeoff:
    rows: list[Quantities]
    """By station, each pavement before its parts."""
    plan: Plan | None = field(default=None, repr=False)
    """The writing of the quantity sets, where that was asked for."""

    @cached_property
    def by_id(self) -> dict[int, Quantities]:
        return {row.element.id(): row for row in self.rows}

    @cached_property
    def total(self) -> Total:
        return total_of([row for row in self.rows if row.is_counted])

    def totals(self, key: Callable[[Quantities], K]) -> dict[K, Total]:
        return {name: total_of(rows) for name, rows in self.groups(key).items()}

    def groups(self, key: Callable[[Quantities], K]) -> dict[K, list[Quantities]]:
        found: dict[K, list[Quantities]] = {}
        for row in self.rows:
            if row.is_counted:
                found.setdefault(key(row), []).append(row)
        return found

    def notes(self) -> list[str]:
        """Where the densities come from, and what is missing from the totals."""
        used: dict[Density, dict[str, None]] = {}
        for row in self.rows:
            if row.is_counted and row.density and row.mass is not None:
                used.setdefault(row.density, {})[row.material or row.name] = None
        notes: list[str] = [_density_note(listing(names), density) for density, names in used.items()]
        if stated := sum(row.source == "stated" and row.is_counted for row in self.rows):
            notes.append(say("Without a shape, and taken by their stated sizes: {count}", count=stated))
        for remark, count in Counter(row.remark for row in self.rows if row.remark and row.is_counted).items():
            notes.append(say("Without a volume: {count}. {cause}", count=count, cause=remark))
        return notes

    def as_dict(self) -> dict[str, Any]:
        def listed(*names: str) -> list[dict[str, Any]]:
            totals = self.totals(lambda row: tuple(getattr(row, name) for name in names))
            return [{**dict(zip(names, key, strict=True)), **total._asdict()} for key, total in totals.items()]

        return {
            "elements": [row.as_dict() for row in self.rows],
            "total": self.total._asdict(),
            "by_material": listed("material"),
            "by_status": listed("status"),
            "by_material_and_status": listed("material", "status"),
            "notes": self.notes(),
        }


def total_of(rows: Sequence[Quantities]) -> Total:
    sums = (math.fsum(getattr(row, name) or 0 for row in rows) for name in ("area", "volume", "mass"))
    return Total(len(rows), next(sums), next(sums), next(sums), sum(row.volume is None for row in rows))


@collector_paused()
def take_off(project: Project, elements: Iterable[Entity] | None = None) -> Takeoff:
    """No stated quantity is read. What has no shape is taken by its nominal sizes."""
    listed = road_elements(project, elements)
    if not listed:
        return Takeoff([])
    surveyor = _Surveyor(project, listed)
    rows = [surveyor.row(element) for element in track(listed, say("Taking off quantities"))]
    return Takeoff(_by_station(rows, surveyor.level))


def _density_note(name: str, density: Density) -> str:
    value = f"{density.value:g}"
    if density.source == "file":
        return say("{name}: {value} kg/m³, from the file", name=name, value=value)
    if density.kind == "other":
        return say("{name}: {value} kg/m³, from the settings, for a material that is not known", name=name, value=value)
    return say("{name}: {value} kg/m³, from the settings", name=name, value=value)


def _by_station(rows: list[Quantities], level: Callable[[Quantities], float]) -> list[Quantities]:
    """Those that begin together stand from the top down. Without stations, the order stays."""
    by_id = {row.element.id(): row for row in rows}
    places = {
        key: (math.inf, 0.0, n) if row.start_station is None else (round(row.start_station, 1), -level(row), n)
        for n, (key, row) in enumerate(by_id.items())
    }

    def path(row: Quantities) -> list[tuple[float, float, int]]:
        ids = [row.element.id()]
        while row.pavement is not None and (key := row.pavement.id()) in by_id and key not in ids:
            ids.append(key)
            row = by_id[key]
        return [places[key] for key in reversed(ids)]

    return sorted(rows, key=path)


class _Surveyor:
    def __init__(self, project: Project, elements: list[Entity]) -> None:
        self._project, self._store, self._shapes = project, project.store, shapes_of(project)
        self._bodies = {element.id(): bodies_of(project, element) for element in elements}
        self._layers = self._shapes.layers(body for bodies in self._bodies.values() for body in bodies)
        self._spans, self._materials = spans_of(project, elements, self._bodies), Materials(project)
        surfaces = {key: layer for key, layer in self._layers.items() if layer.volume is None}
        around = courses_around(project, surfaces)
        self._below = {key: down_to_next(layer, around[key]) for key, layer in surfaces.items()}
        self._statuses: dict[int, str | None] = {}
        self._densities: dict[int, Density] = {}
        self._ranks: dict[int, tuple[int, str | None]] = {}

    def level(self, row: Quantities) -> float:
        layer = self._layers.get(row.element.id())
        return float(layer.vertices[:, 2].mean()) if layer and row.role == COURSE else -math.inf

    def row(self, element: Entity) -> Quantities:
        store, key = self._store, element.id()
        row = Quantities(element, element[0] or "", road_role(store, element) or COURSE, label_of(store, element))
        if (pavement := pavement_above(store, element)) is not None:
            row.pavement, row.pavement_name = pavement, pavement[2] or pavement[0]
        row.material, row.status = material_of(store, element), status_of(self._project, element, self._statuses)
        if span := self._spans.get(key):
            row.start_station, row.end_station = span.start, span.end
        bodies = self._bodies[key]
        parts = [body for body in bodies if body.id() != key and road_role(store, body)]
        row.is_counted = not parts
        if any(map(has_body, bodies)):
            self._by_shape(row, bodies)
        else:
            self._by_stated(row, parts)
        self._stage(row, parts)
        return row

    def _by_shape(self, row: Quantities, bodies: list[Entity]) -> None:
        if lack := lack_of(bodies, self._layers):
            row.remark = lack
            return
        row.source, row.area = "shape", self._shapes.outline(bodies).area or None
        thickness, width, length = self._sizes(row, bodies)
        if len(bodies) == 1 and bodies[0].id() in self._below:
            thickness = self._below[bodies[0].id()][0]
        row.thickness, row.thickness_range = _tidied(thickness, _FINE)
        row.width, row.width_range = _tidied(width, _COARSE)
        row.length = length and tidy(length, _COARSE)
        counted = self._without_doubles(row.element, bodies)
        volumes = [self._volume(body) for body in counted]
        if None in volumes:
            row.remark = say("Its shape is a bare surface, and no course lies under all of it")
            return
        row.volume = math.fsum(volume or 0 for volume in volumes)
        densities = [self._density(body) for body in counted]
        row.mass = math.fsum((volume or 0) * each.value for volume, each in zip(volumes, densities, strict=True))
        row.density = densities[0] if len(set(densities)) == 1 else None

    def _sizes(self, row: Quantities, bodies: list[Entity]) -> Sizes:
        stated = self._number(row.element, "NominalWidth")
        key = (row.element.id(), row.role, stated, *(body.id() for body in bodies))
        if key not in self._shapes.memo:
            outline, layers = self._shapes.outline(bodies), [self._layers[body.id()] for body in bodies]
            span = self._spans.get(row.element.id())
            direction = span.reach.direction if span and span.reach else self._shapes.direction(row.element, bodies)
            strip, is_clear = strip_of(outline, direction, stated)
            self._shapes.memo[key] = sizes_of(layers, outline.area, strip, is_clear, row.role == KERB)
        return self._shapes.memo[key]

    def _without_doubles(self, element: Entity, bodies: list[Entity]) -> list[Entity]:
        """A pavement's own body may repeat one of its courses, hold them all, or be one more."""
        own, *parts = bodies
        if not parts or own.id() != element.id():
            return bodies
        if not _is_filled(self._layers[own.id()], [self._layers[part.id()] for part in parts]):
            return bodies
        return [own] if (self._volume(own) or 0) > 1.005 * sum(self._volume(part) or 0 for part in parts) else parts

    def _volume(self, body: Entity) -> float | None:
        layer = self._layers[body.id()]
        if layer.volume is not None:
            return layer.volume
        depth = self._below[body.id()][1]
        return depth and depth * layer.outline.area

    def _by_stated(self, row: Quantities, parts: list[Entity]) -> None:
        names = ("NominalHeight" if row.role == KERB else "NominalThickness", "NominalWidth", "NominalLength")
        depth, row.width, row.length = (self._number(row.element, name) for name in names)
        row.thickness = depth
        if depth and row.role == PAVEMENT and (end := self._number(row.element, "NominalThicknessEnd")):
            depth, row.thickness_range = (depth + end) / 2, (min(depth, end), max(depth, end))
        if row.width and row.length:
            row.source, row.area = "stated", row.width * row.length
        if depth and row.area:
            row.volume = depth * row.area
            if not parts:
                row.density = self._density(row.element)
                row.mass = row.volume * row.density.value
        else:
            row.remark = say("It has no shape, and does not state all its sizes")

    def _stage(self, row: Quantities, parts: list[Entity]) -> None:
        project = self._project
        courses = [each for each in (row.element, *parts) if is_laid(self._store, each)]
        chain: Chain
        if row.role == PAVEMENT or courses:
            chain, found = project.laying, [self._rank(each) for each in courses[: None if row.role == PAVEMENT else 1]]
        else:
            piece = project.pieces.of(row.element)
            chain, found = project.chain, [self._rank(piece.carrier)] if piece else []
        rank = min((rank for rank, _ in found), default=-1)
        row.stage, row.hold = chain.stages[rank].name if rank >= 0 else None, next((h for _, h in found if h), None)

    def _rank(self, element: Entity) -> tuple[int, str | None]:
        if element.id() not in self._ranks:
            standing = standing_of(self._project, element)
            self._ranks[element.id()] = standing.rank, standing.hold
        return self._ranks[element.id()]

    def _density(self, body: Entity) -> Density:
        if body.id() not in self._densities:
            self._densities[body.id()] = self._materials.density(body, label_of(self._store, body))
        return self._densities[body.id()]

    def _number(self, element: Entity, name: str) -> float | None:
        value = self._store.get(element, find_field(name))
        return value if isinstance(value, float) and value > 0 else None


def _tidied(measure: Measure, step: float) -> tuple[float | None, tuple[float, float] | None]:
    if measure.varies:
        return None, (tidy(measure.spans[0][0], step), tidy(measure.spans[0][1], step))
    return None if measure.value is None else tidy(measure.value, step), None


def _is_filled(body: Layer, parts: list[Layer]) -> bool:
    """Whether the parts take up some of the same room."""
    if not len(body.faces.corners):
        return True
    points = body.faces.scattered(20)
    own, others = body.faces.sound(points), faces_of(parts).sound(points)
    shared = np.minimum(own.top, others.top) - np.maximum(own.top - own.depth, others.top - others.depth)
    return bool((shared >= np.minimum(own.depth, others.depth) / 2 - 1e-6).mean() > 0.1)
