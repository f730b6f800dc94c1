"""Storing, listing and removing a client's requirements."""

from __future__ import annotations

from typing import NamedTuple

from ..common.messages import CastwayError, listing, quote, say
from ..psets.plan import Plan
from .project import Project
from .requirements.demands import demands_of
from .requirements.documents import Document, read_document
from .requirements.ids_text import parse_ids
from .stored_requirements import Documents


class Required(NamedTuple):
    """One stored file."""

    name: str
    kind: str
    """`ids` or `templates`."""
    title: str
    specifications: tuple[str, ...]
    """The names of its specifications, or of its sets."""
    properties: tuple[str, ...]
    """Those that can be filled in, as `Set.Name`."""
    problem: str | None = None


def requirements_of(project: Project) -> list[Required]:
    if problem := project.sync().settings.problem(Documents):
        raise CastwayError(problem)
    return [_described(project, document) for document in project.requirements.documents]


def plan_require(project: Project, path: str, replace: str | None = None) -> Plan:
    """A stored file of the same name is replaced, and so is the one that `replace` names."""
    plan, document = project.plan(), read_document(path)
    leaving = {document.name.casefold(), *([_find(project, replace).name.casefold()] if replace else ())}
    files = []
    for each in project.requirements.documents:
        is_copy = (each.ids, each.templates) == (document.ids, document.templates)
        is_replaced = is_copy or each.name.casefold() in leaving
        files.append(document if is_replaced else each)
        if is_replaced and each != document:
            plan.notes.append(say("It replaces {name}", name=quote(each.name)))
    project.settings.plan(plan, Documents(tuple(dict.fromkeys((*files, document)))))
    found = _described(project, document)
    counts = {"count": len(found.specifications), "fields": len(found.properties)}
    if document.ids:
        text = say("Specifications: {count}, properties to fill in: {fields}", **counts)
    else:
        text = say("Property sets: {count}, properties to fill in: {fields}", **counts)
    plan.notes.append(say("{name}: {cause}", name=document.name, cause=text))
    return plan


def plan_unrequire(project: Project, name: str) -> Plan:
    plan, leaving = project.plan(), _find(project, name)
    project.settings.plan(plan, Documents(tuple(each for each in project.requirements.documents if each != leaving)))
    plan.notes.append(say("The values that were filled in stay in the model"))
    return plan


def _find(project: Project, name: str) -> Document:
    if problem := project.settings.problem(Documents):
        raise CastwayError(problem)
    documents = project.requirements.documents
    for document in documents:
        if document.name.casefold() == name.casefold():
            return document
    stored = listing((each.name for each in documents), 8) or say("none")
    raise CastwayError(say("There are no requirements {name}. Stored: {names}", name=quote(name), names=stored))


def _described(project: Project, document: Document) -> Required:
    kind = "ids" if document.ids else "templates"
    try:
        specifications = document.specifications(project.store.schema)
    except CastwayError as error:
        return Required(document.name, kind, "", (), (), error.message)
    title = " ".join(parse_ids(document.ids).title.split()) if document.ids else ""
    keys = (demands[0].key for demands in demands_of(project.store, specifications).values())
    return Required(document.name, kind, title, tuple(each.name for each in specifications), tuple(keys))
