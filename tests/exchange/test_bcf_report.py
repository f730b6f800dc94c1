"""BCF topics, read back by the library and by real Bonsai."""

import json
import math
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from xml.etree import ElementTree

import numpy as np
import pytest
from bcf.bcfxml import load

from castway.common.messages import CastwayError
from castway.exchange.reports import write_report
from castway.ifc.files.model_file import Source, save_file
from castway.psets.coverage import GENERAL
from support.models import Builder
from support.reports import HOSTILE, checked, faulty_model, pressure


def topics(folder, *models):
    write_report(folder / "report.bcf", models)
    with load(folder / "report.bcf") as archive:
        found = sorted(archive.topics.values(), key=lambda topic: topic.topic.index)
        return [(topic.markup, [topic.viewpoints[v.viewpoint] for v in topic.markup.viewpoints]) for topic in found]


def off_axis(viewpoint, point):
    """By how many degrees a point lies beside the middle of the view, and how far away."""
    camera = viewpoint.visualization_info.perspective_camera
    eye, direction = (np.array([v.x, v.y, v.z]) for v in (camera.camera_view_point, camera.camera_direction))
    distance = np.linalg.norm(point - eye)
    return math.degrees(math.acos(min((point - eye) @ direction / distance, 1))), distance


def test_each_group_is_a_topic_that_selects_and_shows_its_elements(tmp_path):
    model = faulty_model()
    (error, [column]), (warning, [beams, *close_ups]), _ = topics(tmp_path, checked(model))
    assert (error.topic.topic_type, error.topic.labels) == ("Error", ["measure-type"])
    assert warning.topic.title == "Implausible value: TransportationStrength (25)"
    assert "Beam 24" in warning.topic.description
    assert column.get_selected_guids() == [model.file.by_type("IfcColumn")[0].GlobalId]
    assert beams.get_selected_guids() == [beam.GlobalId for beam in model.file.by_type("IfcBeam")]
    angle, distance = off_axis(column, (100.2, 50.2, 1.5))
    assert angle < 0.01 and 3 < distance < 10
    assert all(off_axis(beams, corner)[0] < 17 for corner in [(0, 0, 3), (6, 48.3, 3.5)])
    assert [comment.viewpoint.guid for comment in warning.comment] == [view.guid for view in close_ups]
    assert off_axis(close_ups[9], (3, 18.15, 3.25))[0] < 0.01


def test_a_piece_is_selected_through_its_members_and_a_type_through_its_occurrences(tmp_path):
    model = Builder(units=("ft",))
    slab = model.element("IfcSlab")
    body = model.element("IfcBuildingElementProxy", size=(6, 1.2, 0.2), at=(30, 0, 0), parent=slab)
    model.element("IfcDiscreteAccessory", parent=slab)
    model.pset(model.type("IfcSlabType", [slab]), GENERAL, LiftingStrength=pressure(15))
    [(_, [view])] = topics(tmp_path, checked(model))
    assert view.get_selected_guids() == [slab.GlobalId, body.GlobalId]
    assert off_axis(view, (33, 0.6, 0.1))[0] < 0.01


def test_an_element_without_a_shape_is_seen_at_its_placement_and_an_unused_type_not_at_all(tmp_path):
    model = Builder()
    model.pset(model.element(at=(10, 20, 30)), GENERAL, LiftingStrength=pressure(15))
    unused = model.rooted("IfcBeamType", "Unused", PredefinedType="BEAM")
    model.pset(unused, GENERAL, ReleaseStrength=(30e6, "IfcReal"))
    views = {markup.topic.labels[0]: views for markup, views in topics(tmp_path, checked(model))}
    assert off_axis(views["implausible"][0], (10, 20, 30))[0] < 0.01
    assert views["measure-type"] == []


@pytest.mark.parametrize("global_id", ["", "short", "<&>\x01" * 5 + "ab"])
def test_malformed_ids_and_control_characters_leave_valid_xml(tmp_path, global_id):
    model = faulty_model(2)
    first, second = model.file.by_type("IfcBeam")
    first.GlobalId, first.Name, model.root.GlobalId = global_id, HOSTILE + "\x01\x1b\ufffe", global_id
    markup, views = topics(tmp_path, checked(model, "a\x02\udce4.ifc"))[1]
    assert HOSTILE in markup.topic.description
    assert views[0].get_selected_guids() == [second.GlobalId]
    with zipfile.ZipFile(tmp_path / "report.bcf") as packed:
        roots = {ElementTree.fromstring(packed.read(name)).tag for name in packed.namelist() if name[-1] != "/"}
    assert roots == {"Version", "ProjectExtension", "Markup", "VisualizationInfo"}


def test_topics_name_their_models_and_an_earlier_report_is_replaced(tmp_path):
    assert topics(tmp_path, checked(Builder())) == []
    found = topics(tmp_path, checked(faulty_model(1), "in/a.ifc"), checked(faulty_model(1), "b.ifc"))
    assert [markup.header.file[0].filename for markup, _ in found] == ["a.ifc"] * 3 + ["b.ifc"] * 3
    assert found[-1][0].topic.title.endswith(" in b.ifc")


def test_a_zipped_model_is_not_taken_for_an_earlier_report(tmp_path):
    save_file(Source(Builder().file), tmp_path / "a.ifczip")
    with pytest.raises(CastwayError, match="is a model"):
        write_report((tmp_path / "a.ifczip").rename(tmp_path / "a.bcfzip"), [checked(Builder())])


IN_BONSAI = """
import json, os, sys
import bpy, addon_utils
addon_utils.enable("bonsai", default_set=True)
from bonsai import tool
bpy.ops.bim.load_project(filepath=sys.argv[1], should_start_fresh_session=False)
assert bpy.ops.bim.load_bcf_project(filepath=sys.argv[2]) == {"FINISHED"}
properties, seen = bpy.context.scene.BCFProperties, {}
window = bpy.context.window_manager.windows[0]
area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
for index, topic in enumerate(properties.topics):
    properties.active_topic_index = index
    with bpy.context.temp_override(window=window, area=area):
        bpy.ops.bim.activate_bcf_viewpoint()
    seen[topic.title] = sorted(tool.Ifc.get_entity(each).Name for each in bpy.context.selected_objects)
print(json.dumps(seen), flush=True)
os._exit(0)
"""


@pytest.mark.skipif(find_spec("bonsai") is None, reason="Bonsai is not installed")
def test_bonsai_loads_the_topics_and_selects_their_elements(tmp_path):
    model = faulty_model(2)
    write_report(tmp_path / "report.bcf", [checked(model)])
    command = [sys.executable, "-c", IN_BONSAI, model.save(tmp_path), tmp_path / "report.bcf"]
    child = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert child.returncode == 0, child.stderr
    seen = json.loads(child.stdout.splitlines()[-1])
    assert seen["Wrong measure type: LiftingStrength (1)"] == ["Corner"]
    assert seen["Implausible value: TransportationStrength (2)"] == ["Beam 0", "Beam 1"]


def test_the_archive_is_laid_out_as_bcf_2_1_wants(tmp_path):
    found = topics(tmp_path, checked(faulty_model()))
    with zipfile.ZipFile(tmp_path / "report.bcf") as packed:
        names = packed.namelist()
    assert len(names) == len(set(names))
    for markup, views in found:
        assert {f"{markup.topic.guid}/", f"{markup.topic.guid}/viewpoint.bcfv"} <= set(names)
        assert [view.index for view in markup.viewpoints] == list(range(len(views)))
