"""Findings as BCF 2.1, the version that the most tools read."""

from __future__ import annotations

import re
import uuid
import zipfile
from collections.abc import Sequence
from pathlib import Path

from bcf.v2 import model as xml
from bcf.v2.bcfxml import BcfXml
from bcf.v2.topic import TopicHandler
from bcf.v2.visinfo import VisualizationInfoHandler, build_camera_from_vectors

from ...checks.findings import Finding, Group
from ...checks.rules import RULES
from ...common.messages import say
from ...common.progress import track
from ...ifc.entities import Entity, existing
from .checked import Checked, heading_of, printable
from .viewpoints import FIELD_OF_VIEW, Scene

_AUTHOR = "Castway"
_PRIORITIES = {"error": "High", "warning": "Normal", "info": "Low"}
_MOST_LISTED = 100
_MOST_CLOSE_UPS = 10


def write_topics(path: Path, checked: Sequence[Checked]) -> None:
    """One topic for each group of findings."""
    archive = BcfXml.create_new(printable(", ".join(model.name for model in checked)))
    for model in checked:
        scene = Scene(model)
        suffix = f" in {model.name}" if len(checked) > 1 else ""
        for number, group in enumerate(track(model.report.groups(), say("Writing the report"))):
            title = printable(f"{heading_of(group)} ({len(group.findings)}){suffix}")
            topic = archive.add_topic(title, _description(model, group), _AUTHOR, group.severity.capitalize(), "Open")
            topic.topic.priority = _PRIORITIES[group.severity]
            topic.topic.labels = [group.rule]
            topic.topic.index = len(archive.topics)
            topic.markup.header = _header(model)
            _add_viewpoints(topic, scene, group, model.snapshots.get(number))
    archive.save(path)
    # Some readers find topics only through the entries of their folders, which older versions of the library omit.
    with zipfile.ZipFile(path, "a") as packed:
        for folder in sorted({f"{guid}/" for guid in archive.topics} - set(packed.namelist())):
            packed.mkdir(folder, 0o755)


def _description(model: Checked, group: Group) -> str:
    def line(finding: Finding) -> str:
        # Other programs list an element by its name, which is often not its mark.
        names = (each.Name for each in existing(model.project.file, [finding.element_id]) if each.is_a("IfcRoot"))
        other = "".join(f" ({name})" for name in names if name and str(name) not in finding.message)
        return f"{finding.message}{other} [{finding.global_id}]"

    lines = list(map(line, group.findings[:_MOST_LISTED]))
    if more := len(group.findings) - len(lines):
        lines.append(f"And {more} more.")
    return printable("\n".join([*lines, "", f"Rule {group.rule}. Basis: {RULES[group.rule].basis}.", *model.notices]))


def _header(model: Checked) -> xml.Header:
    owner = model.project.settings.owner
    name = printable(Path(model.name).name)
    return xml.Header(file=[xml.HeaderFile(filename=name, ifc_project=owner and _guid(owner), is_external=True)])


def _add_viewpoints(topic: TopicHandler, scene: Scene, group: Group, snapshot: bytes | None) -> None:
    """First all the group's elements, then close-ups of the first few, each with its finding as a comment."""
    if not (elements := scene.elements_of(finding.element_id for finding in group.findings)):
        return
    _add_viewpoint(topic, scene, elements, snapshot)
    for finding in group.findings[:_MOST_CLOSE_UPS]:
        if 0 < len(own := scene.elements_of([finding.element_id])) < len(elements):
            comment = xml.Comment(
                guid=str(uuid.uuid4()),
                date=topic.topic.creation_date,
                author=_AUTHOR,
                comment=printable(finding.message),
                viewpoint=xml.CommentViewpoint(guid=_add_viewpoint(topic, scene, own)),
            )
            topic.markup.comment.append(comment)


def _add_viewpoint(topic: TopicHandler, scene: Scene, elements: list[Entity], snapshot: bytes | None = None) -> str:
    eye = scene.camera_on(elements)
    camera = build_camera_from_vectors(eye.position.tolist(), eye.direction.tolist(), eye.up.tolist())
    camera.field_of_view = FIELD_OF_VIEW
    components = xml.Components(
        selection=xml.ComponentSelection(component=[_component(element) for element in elements]),
        visibility=xml.ComponentVisibility(default_visibility=True),
    )
    view = xml.VisualizationInfo(guid=str(uuid.uuid4()), components=components, perspective_camera=camera)
    # BCF 2.1 wants the names that were the only ones in BCF 1 for one viewpoint of each topic.
    index = len(topic.markup.viewpoints)
    name, picture = f"{view.guid if index else 'viewpoint'}.bcfv", "snapshot.png" if snapshot else None
    topic.viewpoints[name] = VisualizationInfoHandler(view, snapshot)
    topic.markup.viewpoints.append(xml.ViewPoint(viewpoint=name, snapshot=picture, guid=view.guid, index=index))
    return view.guid


def _component(element: Entity) -> xml.Component:
    """A reader that validates would refuse the whole viewpoint for one id that BCF does not allow."""
    if guid := _guid(element):
        return xml.Component(ifc_guid=guid)
    return xml.Component(authoring_tool_id=printable(element.GlobalId or f"#{element.id()}"))


def _guid(entity: Entity) -> str | None:
    guid = entity.GlobalId
    return guid if isinstance(guid, str) and re.fullmatch("[0-9A-Za-z_$]{22}", guid) else None
