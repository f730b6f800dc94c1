"""What speaks for or against an element being precast."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from functools import cache, lru_cache

from ...common.messages import quote, say
from ...ifc.entities import Entity, lineage, native
from ...ifc.trees import ASSEMBLY, Node, attribute_of
from ...psets.coverage import CONCRETE, PRODUCTION, SETS
from ...psets.fields import all_fields, own_field
from ...psets.index import Holder, Outline, Stored
from ...psets.places import LAYER
from ...psets.store import Store
from .materials import FACTORY, Material
from .objections import against_make
from .roles import NAME, OBJECT_TYPE, roles_in
from .verdicts import NO_CONCRETE, NO_EVIDENCE, Verdict, doubtful
from .vocabulary import data_file, topics_of

IS_PRECAST = own_field("IsPrecast", "IfcBoolean", say("Precast"))
PRECAST_SETS = (*(name for name, covered in SETS.items() if covered.precast and name != CONCRETE), PRODUCTION)
_PRECAST_SETS = frozenset(PRECAST_SETS)
_KIND_ATTRIBUTES = {"IfcPile": "ConstructionType"} | dict.fromkeys(
    (LAYER, "IfcBeam", "IfcBeamStandardCase"), "PredefinedType"
)
_TEXT_TYPES = frozenset({str, type(None)})


_CAST_UNIT = Verdict(True, say("It is a cast unit, and nothing says that it is cast in place"))
_FACTORY = Verdict(True, say("It is concrete, and assembled in a factory"))
_SITE = Verdict(False, say("It is assembled on site"))
_ANY_MATERIAL = doubtful(say("It is called prefabricated, but nothing says that it is concrete"))
_SMALL_UNITS = doubtful(say("It is called precast, but also masonry or paving"))
_DIVIDED = say("The file calls it both precast and cast in place")
_LIKELY_CLASS = NO_EVIDENCE._replace(doubt=say("It is concrete, and of a class that is mostly precast"))
_LIKELY_NAME = NO_EVIDENCE._replace(doubt=say("It is concrete, and named like something that is often precast"))
_OFTEN_PRECAST = ("IfcKerb", "IfcFlowSegment", "IfcDistributionChamberElement", "IfcTrackElement")


class Evidence:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._index = store.index
        self._schema: str = store.file.schema_identifier
        self._roles = roles_in(store)
        suppliers = data_file("vocabulary.toml")["suppliers"]
        self._vendor_sets = frozenset(suppliers["precast_sets"])
        self._kinds: dict[str, bool] = suppliers["kinds"]
        self._unit_sets = frozenset(suppliers["unit_sets"])
        self._programs: list[str] = suppliers["programs"]
        self._methods = frozenset(name.casefold() for name in (*suppliers["methods"], *suppliers["flags"]))
        self._flags = frozenset(name.casefold() for name in suppliers["flags"])
        self._methods_in: dict[Outline, list[tuple[int, str, str | None]]] = {}
        self._cast_units: dict[int, bool] = {}
        self._by_history: dict[int, Verdict | None] = {}

    def forget(self, ids: set[int]) -> None:
        for key in ids:
            self._cast_units.pop(key, None)

    def decision(self, element: Entity) -> bool | None:
        """The user's yes or no on this very element, or on its type."""
        holder = self._index.holder(element)
        if PRODUCTION not in holder.set_ids and not (holder.type and PRODUCTION in holder.type.set_ids):
            return None
        value = self._store.get(element, IS_PRECAST)
        return value if isinstance(value, bool) else None

    def by_sets(self, element: Entity) -> Verdict | None:
        for owner in self._owners(element):
            for set_name, _ in () if _PRECAST_SETS.isdisjoint(owner.set_ids) else self._precast_values(owner):
                return _has_set(set_name)
        return None

    def holds_piece(self, part: Entity) -> bool:
        """Whether the part itself has a piece's data. Every layer has design values of its own, which do not count."""
        if _PRECAST_SETS.isdisjoint((holder := self._index.holder(part)).set_ids):
            return False
        values = self._precast_values(holder)
        ignored = _design_names() if part.is_a(LAYER) else ()
        return any(name not in ignored for _, name in values)

    def is_cast_unit(self, node: Node) -> bool:
        """Whether the exporter says that the element and its concrete parts are cast as one."""
        if node.id not in self._cast_units:
            self._cast_units[node.id] = self._is_cast_unit(node)
        return self._cast_units[node.id]

    def _is_cast_unit(self, node: Node) -> bool:
        element, roles = node.element, self._roles
        is_declared = not self._unit_sets.isdisjoint(self._index.holder(element).set_ids)
        if not (is_declared or (node.is_assembly and attribute_of(element, "PredefinedType") == "REINFORCEMENT_UNIT")):
            return False
        parts = [c.element for c in node.children if not c.is_assembly and roles.of_node(c) == "concrete"]
        if not node.children:
            return roles.has_concrete(element)
        if any(map(roles.has_concrete, parts)):
            return True
        # Tekla gives its set for assemblies to those of steel and timber too.
        sets = self._unit_sets.intersection(self._index.holder(element).set_ids) - {"Tekla Assembly"}
        is_cast = bool(sets) or getattr(element, "PredefinedType", None) == "REINFORCEMENT_UNIT"
        return (is_cast or self._stated(element) is not None) and any(map(roles.is_structural, parts))

    def by_values(self, nodes: list[Node]) -> Verdict | None:
        """A precast value on any member. Somebody meant that, so the body is not asked."""
        for node in nodes:
            holder = self._index.holder(node.element)
            if (holder.type or not _PRECAST_SETS.isdisjoint(holder.set_ids)) and (
                verdict := self.by_sets(node.element)
            ):
                return verdict
        return None

    def judge(self, nodes: list[Node], above: Verdict | None) -> Verdict:
        """On one candidate, as its root and all below it, by what it or else its group claims. Not by its size."""
        root = nodes[0]
        concrete = [node.element for node in nodes if self._roles.of_node(node) == "concrete"]
        verdict = self._claimed(root, concrete) if concrete else self._without_concrete(root) or NO_CONCRETE
        if verdict is NO_EVIDENCE:
            verdict = above or self._hinted(concrete)
        objection = against_make(self._store, nodes) if verdict.is_precast or verdict.doubt else None
        return verdict if objection is None else objection if verdict.is_precast else verdict._replace(doubt="")

    def _claimed(self, root: Node, concrete: list[Entity]) -> Verdict:
        if verdict := self._stated(root.element) or _any_for([self._stated(part) for part in concrete[1:]]):
            return verdict
        place = attribute_of(root.element, "AssemblyPlace")
        is_cast_unit = self.is_cast_unit(root)
        if place == "SITE" and is_cast_unit:
            return _SITE
        is_known = any(map(self._roles.has_concrete, concrete))
        if verdict := self.by_words(concrete):
            if not verdict.is_precast:
                return verdict._replace(doubt=_DIVIDED) if self._is_called_precast(concrete) else verdict
            names = map(self._roles.name_topics, concrete)
            is_sure = is_known or is_cast_unit or any(each & {"precast", "concrete"} for each in names)
            return verdict if is_sure else _ANY_MATERIAL
        if is_cast_unit:
            return _CAST_UNIT
        if is_known:
            places = (self._index.find(part, CONCRETE, "AssemblyPlace") for part in concrete)
            if place == "FACTORY" or any(_text(stored).upper() in ("FACTORY", "OFFSITE") for stored in places):
                return _FACTORY
            return self._by_program(root.element) or NO_EVIDENCE
        return NO_EVIDENCE

    def _is_called_precast(self, concrete: list[Entity]) -> bool:
        return any(topics & FACTORY for topics in self._topics(concrete))

    def _hinted(self, concrete: list[Entity]) -> Verdict:
        topics = frozenset().union(*self._topics(concrete))
        if "concrete" not in topics:
            return NO_EVIDENCE
        if any(map(concrete[0].is_a, _OFTEN_PRECAST)):
            return _LIKELY_CLASS
        return _LIKELY_NAME if "hint" in topics else NO_EVIDENCE

    def _topics(self, concrete: list[Entity]) -> Iterator[frozenset[str]]:
        for part in concrete:
            yield self._roles.name_topics(part)
            yield from (material.topics for material in self._roles.materials(part) if material.role == "concrete")

    def basis(self, element: Entity) -> Hashable | None:
        """All that `decision` and `judge` read of an element that is alone, if another element may have the same."""
        index, holder = self._index, self._index.holder(element)
        set_ids = tuple([set_id for each in holder.set_ids.values() for set_id in each]) if holder.set_ids else ()
        if any(map(index.is_unshared, set_ids)) or ASSEMBLY in lineage(self._schema, holder.ifc_class):
            return None
        argument, kind = native(element).get_argument, _KIND_ATTRIBUTES.get(holder.ifc_class)
        texts = argument(NAME), argument(OBJECT_TYPE), kind and attribute_of(element, kind)
        history = argument(1)
        if not _TEXT_TYPES.issuperset(map(type, texts)) or not (history is None or hasattr(history, "id")):
            return None
        author = None if history is None else history.id()
        return holder.ifc_class, holder.type, set_ids, self._roles.materials(element), texts, author

    def by_words(self, concrete: list[Entity]) -> Verdict | None:
        """Materials go before names. One precast layer is enough, since a topping is cast on many planks."""
        by_material = _any_for([_by_materials(self._roles.materials(part)) for part in concrete])
        return by_material or self._by_name(concrete[0]) or _any_for([*map(self._by_name, concrete[1:])])

    def _without_concrete(self, root: Node) -> Verdict | None:
        """Where no material is known, the casting method shows that it is concrete."""
        materials = self._roles.materials(root.element)
        if len(materials) == 1 and {"laid", "precast"} <= materials[0].topics:
            return _SMALL_UNITS
        if any(material.role for material in materials):
            return None
        if root.element.is_a(ASSEMBLY) and not root.children:
            return self._stated(root.element)
        return self._stated(root.element, CONCRETE) if self._roles.of_node(root) == "other" else None

    def _by_kind(self, element: Entity) -> Verdict | None:
        name = _KIND_ATTRIBUTES.get(self._index.holder(element).ifc_class)
        if name is None or (kind := attribute_of(element, name)) not in self._kinds:
            return None
        return Verdict(self._kinds[kind], say("{name} is {text}", name=name, text=quote(kind)))

    def _by_name(self, element: Entity) -> Verdict | None:
        return _by_names(*self._roles.names(element))

    def _stated(self, element: Entity, only: str | None = None) -> Verdict | None:
        """A property that names the casting method, the standard's before a vendor's."""
        found = None
        for owner in self._owners(element):
            outline, set_ids = self._index.survey(owner)
            if (places := self._methods_in.get(outline)) is None:
                places = self._methods_in[outline] = [*self._method_places(outline)]
            for slot, set_name, key in places:
                if key is None:
                    found = found or _has_set(set_name)
                elif only in (None, set_name) and (values := self._index.all_named(set_ids[slot], key)):
                    verdict = self._method(set_name, values[0])
                    if verdict and set_name in (CONCRETE, PRODUCTION):
                        return verdict
                    found = found or verdict
        return found or self._by_kind(element)

    def _method_places(self, outline: Outline) -> Iterator[tuple[int, str, str | None]]:
        """A key of None stands for a set that only precast pieces have."""
        for slot, (set_name, layout) in enumerate(outline.sets):
            if set_name in self._vendor_sets:
                yield slot, set_name, None
            if not set_name.startswith(("Qto_", "BaseQuantities")):
                yield from ((slot, set_name, key) for key in sorted(self._methods.intersection(layout)))

    def _method(self, set_name: str, stored: Stored) -> Verdict | None:
        text = _text(stored)
        if stored.name.casefold() in self._flags:
            is_precast = {"true": True, "yes": True, "ja": True, "false": False, "no": False, "nein": False}.get(
                text.casefold()
            )
        else:
            topics = topics_of(text)
            is_precast = False if "in_situ" in topics else True if topics & {"precast", "prefab"} else None
        if is_precast is None:
            return None
        return Verdict(is_precast, say("{name} is {text}", name=f"{set_name}.{stored.name}", text=quote(text)))

    def _by_program(self, element: Entity) -> Verdict | None:
        history = element[1]
        if history is not None and history.id() not in self._by_history:
            name = program_of(element).casefold()
            program = next((each for each in self._programs if each.casefold() in name), None)
            reason = say("It is concrete from {program}, a program for precast", program=program)
            self._by_history[history.id()] = Verdict(True, reason) if program else None
        return self._by_history[history.id()] if history is not None else None

    def _owners(self, element: Entity) -> tuple[Holder, ...]:
        holder = self._index.holder(element)
        return (holder, holder.type) if holder.type else (holder,)

    def _precast_values(self, owner: Holder) -> Iterator[tuple[str, str]]:
        for set_name in PRECAST_SETS:
            for set_id in owner.set_ids.get(set_name, ()):
                for stored in self._index.values(set_id):
                    if (set_name != PRODUCTION or stored.key not in _neutral_names()) and _text(stored).strip():
                        yield set_name, stored.key


def program_of(element: Entity) -> str:
    """The name of the program that made the element."""
    application = getattr(element[1], "OwningApplication", None)
    return (application.ApplicationFullName or "") if application is not None else ""


def _text(stored: Stored | None) -> str:
    raw = stored.raw if stored else ""
    return ", ".join(str(part) for part in raw if part is not None) if isinstance(raw, tuple) else str(raw)


def _any_for(verdicts: list[Verdict | None]) -> Verdict | None:
    if len(verdicts) == 1:
        return verdicts[0]
    return max(filter(None, verdicts), key=lambda verdict: verdict.is_precast, default=None)


@lru_cache(maxsize=1024)
def _by_materials(materials: tuple[Material, ...]) -> Verdict | None:
    return _any_for([_worded(each.topics, _by_material, each.name) for each in materials if each.role == "concrete"])


@lru_cache(maxsize=1024)
def _by_names(*names: str) -> Verdict | None:
    verdicts = filter(None, (_worded(topics_of(name), _by_name, name) for name in names))
    return min(verdicts, key=lambda verdict: verdict.is_precast, default=None)


def _worded(topics: frozenset[str], reason: Callable[[str, bool], str], text: str) -> Verdict | None:
    if topics.isdisjoint(("precast", "prefab", "in_situ")):
        return None
    return Verdict("in_situ" not in topics, reason(text, "in_situ" not in topics))


def _by_material(name: str, is_precast: bool) -> str:
    if is_precast:
        return say("Its material {name} says precast", name=quote(name))
    return say("Its material {name} says cast in place", name=quote(name))


def _by_name(name: str, is_precast: bool) -> str:
    if is_precast:
        return say("The name {name} says precast", name=quote(name))
    return say("The name {name} says cast in place", name=quote(name))


@cache
def _has_set(name: str) -> Verdict:
    return Verdict(True, say("It has values in {name}", name=name))


@cache
def _neutral_names() -> frozenset[str]:
    """What `Castway_Production` holds for any concrete, where the schema's own concrete set lacks it."""
    names = (f.name for f in all_fields().values() if CONCRETE in f.sets and not set(f.sets) & set(PRECAST_SETS))
    return frozenset(name.casefold() for name in (*names, IS_PRECAST.name))


@cache
def _design_names() -> frozenset[str]:
    names = (f.name for f in all_fields().values() if not f.entry.per_piece and f.name != "PieceMark")
    return frozenset(name.casefold() for name in (*names, "TypeDesignator"))
