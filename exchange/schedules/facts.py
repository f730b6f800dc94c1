"""The columns that are for information. An import ignores them."""

from __future__ import annotations

from ...ifc.entities import native
from ...project.project import Project
from ...psets.fields import Kind, find_field
from .entries import tidy, titled
from .listing import Line
from .tables import Entry, Heading

FACTS = ("Name", "Class", "Storey", "PieceWeight")
"""Their headers without the unit. None may be a word that an import reads."""


def facts_of(project: Project, lines: list[Line]) -> dict[Heading, list[Entry]]:
    """Each column with an entry for every line. An export leaves out those that are empty."""
    mass = project.store.display_unit(find_field("ElementWeight"))
    return {
        _fact("Name"): [attribute_of(line, 2) for line in lines],
        _fact("Class"): [line.element.is_a() for line in lines],
        _fact("Storey"): [line.storey or None for line in lines],
        _fact(titled("PieceWeight", mass), Kind.NUMBER, is_rounded=True): [
            None if line.weight is None else tidy(round(mass.from_si(line.weight), 1)) for line in lines
        ],
    }


def attribute_of(line: Line, position: int) -> str | None:
    return str(native(line.element).get_argument(position) or "").strip() or None


def _fact(text: str, kind: Kind = Kind.TEXT, is_rounded: bool = False) -> Heading:
    return Heading(text, kind, True, hint="For information. An import ignores this column.", is_rounded=is_rounded)
