"""`castway.Model`: each method reaches its use case, and a wrong argument is a `CastwayError`."""

import inspect
import math
import time
import zipfile
from datetime import date

import ifcopenshell
import pytest

import castway
from castway import CastwayError, NeedsConfirmation
from support import oracle
from support.models import Builder
from support.requirements import ids_file, prop, spec
from support.sites import GENERAL, Site
from support.step import step, written

B1, B2, B3 = (f"IfcBeam, Name=B{n}" for n in (1, 2, 3))
C1 = "IfcColumn, Name=C1"


def sound_site():
    """Without the unknown property, which is an error."""
    site = Site()
    site.file.remove(oracle.own(site.beams[0], GENERAL, "Remark"))
    return site


@pytest.fixture
def model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return castway.open(sound_site().save(tmp_path))


def names(pieces):
    return [piece.name for piece in pieces]


def test_elements_are_a_query_an_entity_a_piece_or_a_mix(model):
    [beam], [piece] = model.select(B1), model.pieces(B2)
    assert model.select(beam.GlobalId) == [beam]
    model.set((each for each in (beam, piece, B3)), {"CornerChamfer": 0.02}, PieceMark="B")
    assert [(model.get(each, "CornerChamfer"), model.get(each, "piecemark")) for each in (beam, piece, B3)] == [
        (0.02, "B")
    ] * 3
    assert (model.select("IfcPile"), model.pieces("IfcPile"), model.get(C1, "PieceMark")) == ([], [], None)


def test_set_reaches_the_type_and_none_clears(model):
    model.set(B1, LiftingStrength="30 MPa", on_type=True)
    model.set(B1, CornerChamfer=None)
    assert (model.get(B2, "LiftingStrength"), model.get(B1, "CornerChamfer")) == (30e6, None)


def test_undo_and_redo_take_one_edit_each(model):
    model.set(B1, PieceMark="A", SerialNumber="1")
    model.set(B1, PieceMark="B")
    marks = []
    for move in (model.undo, model.undo, model.undo, model.redo):
        move()
        marks.append((model.get(B1, "PieceMark"), model.get(B1, "SerialNumber")))
    assert marks == [("A", "1"), (None, None), (None, None), ("A", "1")]


def test_a_direct_write_is_seen_by_the_next_call(model):
    [column] = model.select(C1)
    assert (model.get(column, "CornerChamfer"), model.check().findings) == (0.01, [])
    oracle.own(column, GENERAL, "CornerChamfer").NominalValue = model.file.createIfcPositiveLengthMeasure(900.0)
    assert (model.get(column, "CornerChamfer"), len(model.check(column).findings)) == (0.9, 1)


def test_save_goes_to_the_opened_file_or_needs_a_name(model, tmp_path):
    model.set(B1, PieceMark="A")
    model.save()
    assert castway.open(tmp_path / "model.ifc").get(B1, "PieceMark") == "A"
    wrapped = castway.Model(model.file)
    with pytest.raises(CastwayError, match="Name the file"):
        wrapped.save()
    wrapped.save(tmp_path / "other.ifc")
    assert oracle.snapshot(ifcopenshell.open(tmp_path / "other.ifc")) == oracle.snapshot(model.file)


def test_notices_say_what_could_not_be_read(model, tmp_path):
    lossy = castway.open(written(tmp_path, step("#1=IFCMATERIALLIST((#5));"), "lossy.ifc"))
    assert (model.notices, "#5" in " ".join(lossy.notices)) == ((), True)


def test_stages_plans_and_holds(model):
    model.set_stage(B1, "Produced", date(2025, 3, 5))
    model.advance(B1, "2025-03-06")
    model.set_planned(B1, "Erected", "2025-04-01")
    model.set_stage(B1, "On hold", reason="Cracked")
    assert [model.get(B1, name) for name in ("Stage", "StoredDate", "PlannedErectedDate", "HoldReason")] == [
        "Stored", "2025-03-06T00:00:00", "2025-04-01T00:00:00", "Cracked",
    ]  # fmt: skip
    assert (model.progress().stages["On hold"].pieces, model.progress(B2).total.pieces) == (1, 1)
    model.release(B1)
    with pytest.raises(NeedsConfirmation):
        model.set_stage(B1, "Designed")
    model.set_stage(B1, "Designed", confirm=True)
    assert (model.get(B1, "Stage"), model.get(B1, "StoredDate"), model.pieces(B1)[0].hold) == ("Designed", None, None)


def test_findings_are_fixed_guessed_waived_and_found_again():
    site = sound_site()
    site.pset(site.columns[0], "Pset_PrecastConcreteElementFabrication", SerialNumber=("7", "IfcText"))
    model = castway.Model(site.file)
    model.set(C1, LiftingStrength=25)
    assert [finding.rule for finding in model.check().findings] == ["measure-type", "implausible"]
    model.fix()
    [finding] = model.recheck().findings
    model.waive(finding, "Agreed")
    assert (model.recheck().findings, model.recheck().waived[0].reason) == ([], "Agreed")
    model.unwaive()
    model.guess(*model.recheck(C1).findings)
    assert (model.get(C1, "LiftingStrength"), model.check().findings) == (25e6, [])


def test_shapes_are_measured_compared_and_marked(model):
    model.set(C1, Slope="45°")
    assert (model.check(C1).findings, [f.property for f in model.check(C1, geometry=True).findings]) == ([], ["Slope"])
    model.measure(C1)
    assert model.get(C1, "Slope") == pytest.approx(math.pi / 2)
    assert (names(model.identical(B1)), model.why_different(B1, B2)) == (["B1", "B2"], None)
    assert model.why_different(B1, B3) == "length 6000 against 4000 mm"
    model.mark()
    assert [model.get(beam, "PieceMark") for beam in (B1, B2, B3)] == ["B-001", "B-001", "B-002"]


def test_pieces_are_weighed_decided_adopted_and_numbered(model):
    model.configure("weights", density=2000)
    assert model.settings()["Weights"] == {"density": 2000}
    assert (model.pieces(B1)[0].weight, model.pieces(B1, measure=True)[0].weight) == (None, pytest.approx(1800))
    model.set_precast(B1, False)
    model.adopt()
    model.number(None, "SerialNumber", "S{n}")
    assert names(model.pieces()) == ["B2", "B3", "C1", "C2", "COLUMN"]
    assert sorted(model.get(piece, "SerialNumber") for piece in model.pieces()) == ["S1", "S2", "S3", "S4", "S5"]
    assert model.get(model.pieces()[-1], "PieceMark") == "U1"


@pytest.mark.parametrize("by_path", [True, False])
def test_carry_takes_a_model_or_a_path(model, by_path):
    model.set_stage(B1, "Produced", "2025-03-05")
    model.save()
    new = castway.Model(sound_site().file)
    reissue = new.carry("model.ifc" if by_path else model)
    assert (new.get(B1, "Stage"), {entry.state for entry in reissue.entries}) == ("Produced", {"same"})


def test_a_schedule_goes_out_and_comes_back(model, tmp_path):
    assert (model.export_schedule("all.xlsx"), model.export_schedule("one.csv", B1)) == (6, 1)
    assert model.export_schedule("marks.csv", summary="marks") == 2
    key = model.select(B1)[0].GlobalId
    written(tmp_path, f"GlobalId,CornerChamfer,ShippedDate\n{key},20,03/04/2025\n", "list.csv")
    assert model.import_schedule("list.csv", dry_run=True).problems
    with pytest.raises(CastwayError, match="row"):
        model.import_schedule("list.csv")
    model.import_schedule("list.csv", date_order="dmy", units={"CornerChamfer": "mm"})
    assert (model.get(B1, "CornerChamfer"), model.get(B1, "ShippedDate")) == (0.02, "2025-04-03T00:00:00")


def test_reports_and_ids_are_written(model, tmp_path):
    model.set([B1, C1], LiftingStrength=25)
    model.write_report("all.html")
    model.write_report("one.bcf", model.check(B1))
    assert all(name in (tmp_path / "all.html").read_text(encoding="utf-8") for name in ("B1", "C1", "model.ifc"))
    with zipfile.ZipFile(tmp_path / "one.bcf") as archive:
        [topic] = [archive.read(name).decode() for name in archive.namelist() if name.endswith("markup.bcf")]
    assert ("B1" in topic, "C1" in topic) == (True, False)
    assert model.write_ids("rules.ids") == (tmp_path / "rules.ids").read_text("utf-8").count("<specification ") > 0


METHODS = {name: each for name, each in vars(castway.Model).items() if inspect.isfunction(each) and name[0] != "_"}
PATHS = {"save": "out.ifc", "write_ids": "out.ids", "section": "out.svg", "require_file": "client.ids"}
PATHS |= dict.fromkeys(("write_report", "write_erection_report", "write_tickets"), "out.html")
# Any number will do for these.
NUMBERS = {"payload", "x", "y", "rigging", "thickness", "station"}
# Any value is true or false. That is harmless where a switch replaces no data.
HARMLESS = {"dry_run", "geometry", "measure", "on_type", "covered", "labels"}


def prepared(model, name, folder):
    """Arguments with which the method has something to do."""
    model.set(C1, LiftingStrength=25)
    model.set(B1, SerialNumber="1")
    oracle.own(*model.select(B1), "Pset_PrecastConcreteElementFabrication", "SerialNumber").Name = "serialnumber"
    written(folder, f"GlobalId,Lot\n{model.select(B1)[0].GlobalId},L1\n", "list.csv")
    old = castway.Model(sound_site().file)
    old.set(B2, ProductionLotId="L2")
    findings = model.check().findings
    fitting = {
        "elements": "IfcColumn", "element": C1, "first": B1, "second": B2, "query": B1, "name": "SerialNumber",
        "values": {"PieceMark": "A"}, "stage": "Produced", "date": "2025-03-05", "findings": findings,
        "finding": findings[-1], "reason": "Agreed", "is_precast": True, "pattern": "S{n}", "old": old,
        "section": "Weights", "path": PATHS.get(name, "list.csv"),
    }  # fmt: skip
    fitting |= further(model, name, folder)
    _, *parameters = inspect.signature(METHODS[name]).parameters.values()
    return {p: fitting.get(p.name, p.default) for p in parameters if p.kind is not p.VAR_KEYWORD}


def further(model, name, folder):
    """The same for roads, requirements and the erection plan."""
    crane = {"name": "T1", "x": 1, "y": 2, "chart": [("20 m", "8 t")]}
    if name in ("pavement", "edit_courses", "takeoff", "section"):
        model.set_course(B3, True)
        return {"elements": B3, "name": "Road", "material": "SMA 11", "write": True}
    if name in ("require_file", "remove_requirements"):
        path = ids_file(folder, spec("IfcBeam", prop("Cover")))
        if name == "remove_requirements":
            model.require_file(path)
        return {"name": path.name}
    if name == "remake":
        model.set_stage("IfcColumn", "Rejected", reason="Cracked")
    elif name == "on_load":
        model.loads()
    elif name == "remove_crane":
        model.set_crane(**crane)
    return crane if name.endswith("_crane") else {"number": 1, "codes": ["1"], "is_course": True}


def call(model, name, arguments, /, **instead):
    given = {parameter: instead.get(parameter.name, value) for parameter, value in arguments.items()}
    named = {p.name: value for p, value in given.items() if p.kind is p.KEYWORD_ONLY}
    return getattr(model, name)(*(value for p, value in given.items() if p.name not in named), **named)


# Only a draft can be upgraded, and that changes no record in memory.
DRY = [name for name in METHODS if "dry_run" in inspect.signature(METHODS[name]).parameters and name != "upgrade"]


@pytest.mark.parametrize("name", DRY)
def test_a_dry_run_plans_the_same_and_writes_nothing(model, tmp_path, name):
    arguments = prepared(model, name, tmp_path)
    before = oracle.records(model.file)
    dry = call(model, name, arguments, dry_run=True)
    rows = getattr(dry, "plan", dry).rows()
    assert rows and oracle.records(model.file) == before
    real = call(model, name, arguments)
    assert getattr(real, "plan", real).summary() == getattr(dry, "plan", dry).summary()
    assert oracle.records(model.file) != before


@pytest.mark.parametrize("name", sorted(METHODS.keys() - {"undo", "redo", "settings"}))
def test_an_argument_of_the_wrong_type_is_refused_in_one_line(model, tmp_path, name):
    arguments = prepared(model, name, tmp_path)
    before = oracle.records(model.file), sorted(tmp_path.iterdir())
    for parameter in (each.name for each in arguments if each.name not in HARMLESS):
        for wrong in (3.5, object(), [3], b"x")[parameter in NUMBERS :]:
            with pytest.raises(CastwayError, match=r"^.+$"):
                call(model, name, arguments, **{parameter: wrong})
    assert (oracle.records(model.file), sorted(tmp_path.iterdir())) == before
    call(model, name, arguments)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda model: castway.open(3), "not a file name"),
        (lambda model: castway.Model("model.ifc"), "use castway.open"),
        (lambda model: model.get("IfcColumn", "Status"), "one element, not 3"),
        (lambda model: model.set("IfcPile", PieceMark="A"), "selection is empty"),
        (lambda model: model.set([], PieceMark="A"), "Nothing is selected"),
        (lambda model: model.set(B1), "at least one property"),
        (lambda model: model.set(B1, {"PieceMark": "A"}, PieceMark="B"), "given twice"),
        (lambda model: model.set(B1, PieceMark=["A"]), "is not text"),
        (lambda model: model.set_stage(B1, "Designed", confirm="no"), "neither yes nor no"),
        (lambda model: model.why_different(B1, "IfcColumn"), "two pieces"),
        (lambda model: model.import_schedule("list.csv", order="dmy"), "date_order"),
        (lambda model: model.import_schedule("list.csv", units="MPa"), "does not fit units"),
        (lambda model: model.configure("Weights", density="heavy"), "does not fit density"),
    ],
)
def test_other_mistakes_name_their_cause(model, attempt, cause):
    with pytest.raises(CastwayError, match=cause):
        attempt(model)


def test_an_element_of_another_model_is_refused(model):
    other = Site()
    with pytest.raises(CastwayError, match="another model"):
        model.set(other.beams, PieceMark="A")


def seconds_for(count, is_shared):
    """To edit every other piece, and to check all."""
    b = Builder()
    beams = [b.rooted("IfcBeam") for _ in range(count)]
    for owners in [beams] if is_shared else beams:
        b.pset(owners, GENERAL, PieceMark="B1")
    model, start = castway.Model(b.file), time.process_time()
    model.set(beams[::2], CornerChamfer="15 mm")
    edited = time.process_time()
    assert model.check().examined == count
    return edited - start, time.process_time() - edited


@pytest.mark.parametrize("is_shared", [True, False])
def test_scenario_27_time_grows_with_the_count_and_not_with_its_square(is_shared):
    seconds_for(10, is_shared)
    few, many = seconds_for(500, is_shared), seconds_for(5000, is_shared)
    assert [large < 35 * small + 0.1 for small, large in zip(few, many, strict=True)] == [True, True], (few, many)
