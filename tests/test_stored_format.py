"""Format version 1. Release 0.1.0 wrote the files in `data/` through `filled`, and they are never made again."""

import csv
import json

import ifcopenshell
import pytest

import castway
from support import oracle
from support.cli import castway as command
from support.models import ROOT, Builder
from support.suppliers import made_of

DATA = ROOT / "tests" / "data"
FILES = {"IFC4X3": "format-1.ifc", "IFC2X3": "format-1-ifc2x3.ifc"}
SETTINGS = {
    "Stages": {
        "stages": [
            {"key": "Designed", "name": "Drawn", "color": ""},
            {"key": "Produced", "name": "Produced", "color": ""},
            {"key": "Cured", "name": "Nachgehärtet", "color": "#aa5500"},
            {"key": "Shipped", "name": "Shipped", "color": ""},
            {"key": "Erected", "name": "Erected", "color": ""},
        ]
    },
    "Checks": {
        "off": ["plugging"],
        "limits": {"CornerChamfer": {"min": None, "max": "150 mm"}},
        "required": {"Shipped": ["SerialNumber"]},
    },
    "Marking": {
        "tolerance": 0.002, "inserts": False, "reinforcement": False, "names": True, "pattern": "{prefix}{n:02}",
        "prefixes": {"IfcColumn": "ST"},
    },
    "Mappings": {
        "mappings": [{"set": "Works*", "property": "Batch", "target": "ProductionLotId", "unit": "", "values": "x=L7"}]
    },
    "Measuring": {"angle_degrees": 1.0, "thickness_mm": 2.0, "size_mm": 20.0, "percent": 1.5},
    "Weights": {"density": 2400.0},
}  # fmt: skip
VALUES = {
    "Erected": {
        "PieceMark": "ST01", "TypeDesignation": "P", "SerialNumber": "007", "Status": "NEW", "LiftingStrength": 25e6,
        "CornerChamfer": 0.12, "CamberAtMidspan": 0.0025, "ElementWeight": 1200.0, "LoadBearing": True,
        "SupportDuringTransportDocReference": ("t-1.pdf", "T-1", "Supports"), "StrengthClass": "C40/50",
        "DesignedDate": "2025-01-10T00:00:00", "ActualProductionDate": "2025-02-03T00:00:00",
        "CuredDate": "2025-02-10T00:00:00", "ActualErectionDate": "2025-03-05T00:00:00",
        "PlannedErectedDate": "2025-03-01T00:00:00",
    },
    "Held": {"HoldReason": "Drawing revised", "HoldDate": "2025-02-20T00:00:00", "LiftingStrength": 4e6},
    "Rejected": {"HoldReason": "Cracked", "PlannedCuredDate": "2025-04-01T00:00:00"},
}  # fmt: skip


def blank(schema):
    b = Builder(schema)
    for n, name in enumerate(("Erected", "Held", "Rejected", "Declined")):
        element = made_of(b, "Precast concrete", "IfcColumn", name, size=(0.4, 0.4, 3 + n), at=(2 * n, 0, 0))
        if name == "Held":
            b.pset(element, "Works data", Batch="x")
    made_of(b, "Concrete", "IfcWall", "Chosen", size=(5, 0.2, 3), at=(0, 4, 0))
    model = castway.Model(b.file)
    for section, values in SETTINGS.items():
        model.configure(section, **values)
    return model


def filled(schema):
    model = blank(schema)
    model.set_precast("IfcWall", True)
    model.set_precast("IfcColumn, Name=Declined", False)
    erected, held, rejected, _ = model.select("IfcColumn")
    model.set(erected, {name: value for name, value in VALUES["Erected"].items() if not name.endswith("Date")})
    for stage, day in (("Drawn", "01-10"), ("Produced", "02-03"), ("Cured", "02-10"), ("Erected", "03-05")):
        model.set_stage(erected, stage, f"2025-{day}")
    model.set_planned(erected, "Erected", "2025-03-01")
    model.set(held, LiftingStrength="4 MPa")
    model.set_stage(held, "Nachgehärtet", "2025-02-12")
    model.set_stage(held, "On hold", "2025-02-20", reason="Drawing revised")
    model.set_planned(rejected, "Cured", "2025-04-01")
    model.set_stage(rejected, "Rejected", "2025-02-21", reason="Cracked")
    model.waive([finding for finding in model.check().findings if finding.rule == "implausible"], "Trial mix")
    return model


def values_in(model):
    return {
        piece: {name: model.get(f"IfcColumn, Name={piece}", name) for name in values}
        for piece, values in VALUES.items()
    }


def within(kept, present):
    """Whether all that was there is still there. Later releases may add keys."""
    if isinstance(kept, dict):
        return all(key in present and within(value, present[key]) for key, value in kept.items())
    if isinstance(kept, list):
        return len(kept) == len(present) and all(map(within, kept, present))
    return kept == present


def stored(file):
    """Every property with its type and unit, and JSON as data."""
    found = oracle.snapshot(file)
    for (number, set_name, name), [content] in found.items():
        if set_name in ("Castway_Settings", "Castway_Waivers") and name != "FormatVersion":
            found[number, set_name, name] = [content[3][0], json.loads(content[3][1])]
    return found


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(params=FILES)
def kept(request):
    return castway.open(DATA / FILES[request.param])


def test_values_stages_holds_and_decisions_are_read(kept):
    assert values_in(kept) == VALUES
    assert [(piece.name, piece.stage, piece.hold) for piece in kept.pieces()] == [
        ("Erected", "Erected", None), ("Held", "Nachgehärtet", "On hold"), ("Rejected", None, "Rejected"),
        ("Chosen", None, None),
    ]  # fmt: skip


def test_every_section_of_the_settings_is_read_and_takes_effect(kept):
    assert (within(SETTINGS, kept.settings()), kept.notices) == (True, ())
    assert kept.pieces("IfcWall", measure=True)[0].weight == pytest.approx(3 * 2400)
    assert [row.new for row in kept.mark("IfcColumn, Name=Held").rows()] == ["ST02"]
    assert ("ProductionLotId", "L7") in [(row.property, row.new) for row in kept.adopt(dry_run=True).rows()]
    kept.set_stage("IfcWall", "Shipped", "2025-03-01")
    assert [(f.rule, f.property) for f in kept.check("IfcWall").findings] == [("required", "SerialNumber")]


def test_the_waiver_holds_and_nothing_is_an_error(kept):
    report = kept.check()
    assert [(f.rule, f.property, reason) for f, reason in report.waived] == [
        ("implausible", "LiftingStrength", "Trial mix")
    ]
    assert (report.count("error"), "implausible" in {f.rule for f in report.findings}) == (0, False)


def test_an_edit_keeps_all_else(kept, tmp_path):
    before = oracle.snapshot(kept.file)
    kept.set("IfcColumn, Name=Held", CornerChamfer="10 mm")
    kept.configure("Weights", density=2450)
    kept.save(tmp_path / "out.ifc")
    changed = oracle.differences(before, oracle.snapshot(ifcopenshell.open(tmp_path / "out.ifc")))
    assert sorted(name for *_, name in changed) == ["CornerChamfer", "Weights"]


def test_the_same_entries_are_still_written_to_the_same_places(kept):
    before, now = stored(kept.file), stored(filled(kept.file.schema).file)
    assert [key for key in before if not within(before[key], now.get(key, []))] == []


@pytest.mark.parametrize("name", ["format-1.csv", "format-1.xlsx"])
def test_a_schedule_is_read(name):
    same = castway.open(DATA / "format-1.ifc").import_schedule(DATA / name)
    assert (bool(same.plan), same.unmatched) == (False, [])
    assert same.ignored == ["Name", "Class", "Storey", "PieceWeight [kg]"]
    model = blank("IFC4X3")
    model.import_schedule(DATA / name)
    assert values_in(model) == VALUES


def test_a_schedule_keeps_its_headers_and_cells(tmp_path):
    castway.open(DATA / "format-1.ifc").export_schedule(tmp_path / "now.csv")
    now = rows(tmp_path / "now.csv")
    assert (within(rows(DATA / "format-1.csv"), now), next(iter(now[0]))) == (True, "GlobalId")


def spoiled(folder, name, value):
    """The kept file, with one property of its settings replaced or removed."""
    file = ifcopenshell.open(DATA / "format-1.ifc")
    item = oracle.own(file.by_type("IfcProject")[0], "Castway_Settings", name)
    if value is None:
        file.remove(item)
    else:
        item.NominalValue = file.createIfcInteger(value) if isinstance(value, int) else file.createIfcText(value)
    file.write(str(folder / "spoiled.ifc"))
    return folder / "spoiled.ifc"


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("FormatVersion", 999, "needs a newer Castway"),
        ("FormatVersion", "one", "no valid FormatVersion"),
        ("FormatVersion", None, "no valid FormatVersion"),
        *((section, '{"cut', f"{section} is damaged") for section in SETTINGS),
        ("Weights", '{"density": -1}', "Weights is damaged"),
        ("Marking", '{"inserts": "no"}', "Marking is damaged"),
        ("Measuring", "[]", "Measuring is damaged"),
    ],
)
def test_unreadable_settings_are_reported_and_never_overwritten(tmp_path, name, value, cause):
    path, section = spoiled(tmp_path, name, value), name if name in SETTINGS else "Weights"
    model, text = castway.open(path), path.read_bytes()
    before = oracle.snapshot(model.file)
    assert [cause in notice for notice in model.notices] == [True]
    assert any(f.rule == "unreadable-settings" and cause in f.message for f in model.check().findings)
    with pytest.raises(castway.CastwayError, match=cause):
        model.configure(section, **SETTINGS[section])

    key, new = next(iter(SETTINGS[section].items()))
    refused = command("settings", path, "--in-place", f"{section}.{key}={json.dumps(new)}")
    assert (refused.status, cause in refused.err, path.read_bytes()) == (2, True, text)
    shown = command("settings", path)
    assert cause in command("carry", DATA / "format-1.ifc", path, "--dry-run").err
    assert (shown.status, cause in shown.err, section in json.loads(shown.out)) == (0, True, True)

    model.set("IfcWall", CornerChamfer="10 mm")
    model.save()
    changed = oracle.differences(before, oracle.snapshot(ifcopenshell.open(path)))
    assert [name for *_, name in changed] == ["CornerChamfer"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FormatVersion", 999),
        ("FormatVersion", None),
        ("Checks", "{"),
    ],
)
def test_carrying_leaves_unreadable_settings_alone(tmp_path, name, value):
    model = castway.open(spoiled(tmp_path, name, value))
    before = oracle.snapshot(model.file)
    model.carry(DATA / "format-1.ifc", overwrite=True)
    assert oracle.snapshot(model.file) == before


def test_one_damaged_section_leaves_the_others_in_use(tmp_path):
    model = castway.open(spoiled(tmp_path, "Marking", "{"))
    model.configure("Weights", density=2450)
    assert (model.settings()["Weights"]["density"], model.get("IfcColumn, Name=Held", "Stage")) == (
        2450, "Nachgehärtet",
    )  # fmt: skip
    assert oracle.raw(model.file.by_type("IfcProject")[0], "Castway_Settings", "Marking") == "{"


def test_a_key_of_a_later_release_survives_a_change(tmp_path):
    model = castway.open(spoiled(tmp_path, "Weights", '{"density": 2400, "later": [1]}'))
    model.configure("Weights", density=2450)
    written = json.loads(oracle.raw(model.file.by_type("IfcProject")[0], "Castway_Settings", "Weights"))
    assert (written["density"], written["later"]) == (2450, [1])
