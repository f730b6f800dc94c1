import json

import pytest

import castway
from castway.production.castings import REJECTED_CASTINGS
from castway.project.project import Project
from support.cli import castway as run
from support.frames import Frame
from support.models import SCHEMAS


def planks(schema="IFC4"):
    frame = Frame(schema)
    for number in (1, 2, 3):
        frame.plank(y=2 * number, name=f"P{number}", SerialNumber=(f"S-{number}", "IfcIdentifier"))
    model = frame.model()
    model.fix()
    model.set_stage("IfcSlab", "Approved", "2025-01-10")
    model.set_stage("IfcSlab", "Produced", "2025-02-01")
    return model


def stages(model):
    return [piece.stage for piece in model.pieces()]


def test_a_scanners_file_sets_a_stage(tmp_path):
    planks().save(path := tmp_path / "planks.ifc")
    (codes := tmp_path / "codes.csv").write_text(
        'Time;Barcode;Format\r\ns-1\r\n\r\n2025-03-01 07:15;"S-3";QR_CODE\r\nS-1\r\n', "utf-16"
    )
    assert run("scan", path, "Delivered", codes, "--on", "2025-03-01", "--in-place").status == 0
    model = castway.open(path)
    assert stages(model) == ["Delivered", "Produced", "Delivered"]
    assert model.get("Name=P3", "DeliveredDate").startswith("2025-03-01")
    assert run("scan", path, "Delivered", tmp_path / "absent.txt", "--in-place").status == 2


def test_a_scan_moves_nothing_back():
    model = planks()
    model.scan("S-1", "Erected")
    assert [each.reason for each in model.scan(["S-1", "S-2"], "Shipped").skipped] == [
        "It has reached this stage already"
    ]
    assert stages(model) == ["Erected", "Shipped", "Produced"]
    assert not model.scan("S-3", "Produced", "2025-06-01")


def test_a_code_that_fits_no_piece_or_several_writes_nothing_until_it_is_confirmed():
    model = planks()
    model.set("Name=P3", SerialNumber="S-2")
    with pytest.raises(castway.NeedsConfirmation, match="X-9"):
        model.scan(["S-1", "S-2", "X-9"], "Stored")
    assert stages(model) == ["Produced"] * 3
    assert len(model.scan(["S-1", "S-2", "X-9"], "Stored", confirm=True).notes) == 2
    assert stages(model) == ["Stored", "Produced", "Produced"]
    for codes in ("X-9", "", [5], None):
        with pytest.raises(castway.CastwayError):
            model.scan(codes, "Stored", confirm=True)


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_remade_piece_starts_again_and_its_rejected_castings_are_kept(schema, tmp_path):
    model = planks(schema)
    model.set("Name=P1", ProductionLotId="L7", ErectionSequence=4, LoadNumber=2)
    model.set_stage("Name=P1", "Delivered", "2025-02-20")
    model.set_stage("Name=P1", "Rejected", "2025-02-21", reason='Ecke "ab" – größer als 5 cm')
    assert [each.reason for each in model.remake("IfcSlab").skipped] == ["It is not rejected"] * 2
    names = (
        "SerialNumber",
        "ActualProductionDate",
        "DeliveredDate",
        "ProductionLotId",
        "LoadNumber",
        "ErectionSequence",
    )
    assert [model.get("Name=P1", name) for name in names] == ["S-1-R1", None, None, None, None, 4]
    assert (model.pieces()[0].stage, model.pieces()[0].hold) == ("Approved", None)
    model.set_stage("Name=P1", "Rejected", "2025-03-05", reason="Wrong again")
    model.save(path := tmp_path / "planks.ifc")
    assert run("remake", path, "--select", "Name=P1", "--in-place").status == 0
    model = castway.open(path)
    first, second = json.loads(Project(model.file).get(model.select("Name=P1")[0], REJECTED_CASTINGS))
    reason = 'Ecke "ab" – größer als 5 cm'
    assert first == {"serial": "S-1", "date": "2025-02-21", "reason": reason, "produced": "2025-02-01", "lot": "L7"}
    assert (second["serial"], model.get("Name=P1", "SerialNumber")) == ("S-1-R1", "S-1-R2")
    assert model.check().findings == []


def test_a_rejected_castings_serial_is_never_used_again():
    model = planks()
    with pytest.raises(castway.CastwayError, match="Only a rejected piece"):
        model.remake("Name=P3")
    model.set_stage("Name=P3", "Rejected", reason="Cracked")
    with pytest.raises(castway.CastwayError, match="has been used"):
        model.remake("Name=P3", "s-2")
    model.remake("Name=P3", "N-1")
    with pytest.raises(castway.CastwayError, match="rejected castings: 'S-3'"):
        model.scan("S-3", "Delivered")
    model.number("Name=P1", "SerialNumber", "S-{n}", overwrite=True)
    assert model.get("Name=P1", "SerialNumber") == "S-4"


def test_the_plan_and_the_record_survive_a_reissue():
    model, reissued = planks(), Frame()
    model.sequence()
    model.loads()
    model.set_stage("Name=P2", "Rejected", reason="Cracked")
    model.remake("Name=P2")
    for number in (1, 2, 3):
        reissued.plank(y=2 * number, name=f"P{number}")
    new = reissued.model()
    new.carry(model)
    assert [(row.sequence, row.load) for row in new.erection()] == [(1, 1), (2, 1), (3, 1)]
    assert "Cracked" in Project(new.file).get(new.select("Name=P2")[0], REJECTED_CASTINGS)
