import bpy
import pytest

from support.blender import UNDOABLE, ops
from support.models import real_model
from support.requirements import TEN, failed_in_ifctester, failures, ids_file


def test_a_clients_ids_is_filled_in_through_the_form_until_ifctester_passes(app, tmp_path):
    model, path = app.open(real_model("tekla-bands")), ids_file(tmp_path, *TEN)
    ops.require_file(*UNDOABLE, filepath=str(path))
    pieces = [each for each in model.pieces() if len(each.members) > 2][:2]
    app.select(*(each.carrier for each in pieces))
    entries = {"Finish": "Washed", "Cover": "30", "Strength": "55", "Sockets": "2", "Visible": "yes", "Steel": "A4"}
    entries = {f"Client.{name}": text for name, text in entries.items()}
    entries |= {"Client.Drawing": "PB-101", "Client Logistics.Supplier": "Waardo", "Pset_BeamCommon.LoadBearing": "no"}
    assert {key for key, each in app.form().inputs.items() if each.spread.missing} == entries.keys()
    for key, text in entries.items():
        app.type(key, text)
    assert not any(each.spread.missing for each in app.form().inputs.values())
    failed = failed_in_ifctester(path, app.saved())
    assert failed and not failed & {member.GlobalId for each in pieces for member in each.members}


def test_an_ids_is_checked_fixed_stored_and_removed(app, tmp_path):
    model, path = app.open(real_model("tekla-bands")), ids_file(tmp_path, *TEN)
    ops.validate_ids(filepath=str(path))
    before = len(failures(app.session.validation.report))
    ops.fix(*UNDOABLE, rule="ids")
    assert before - len(failures(app.session.validation.report)) == 94 and model.requirements() == []
    ops.require_file(*UNDOABLE, filepath=str(path))
    with pytest.raises(RuntimeError, match="client's file"):
        ops.set_limits(name="Client.Cover", low="1 mm")
    ops.color_by(scheme="PROPERTY", property="Tekla Common.Grade")
    assert app.legend()["C53/65"] > 0
    ops.remove_requirements(*UNDOABLE, name="client.ids")
    assert app.session.project.sync().requirements.documents == ()
    bpy.ops.ed.undo()
    assert [each.name for each in app.session.project.sync().requirements.documents] == ["client.ids"]
