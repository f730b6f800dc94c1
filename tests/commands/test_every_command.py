"""What all commands promise: the exit status, a cause in one line, and no file touched unless asked for."""

import shlex

import ifcopenshell
import pytest

from castway import __version__
from castway.commands import COMMANDS
from support import oracle
from support.cli import castway
from support.sites import Site
from support.step import step, written

# For each command that takes a model: what follows its name, and a mistake with its cause.
EDITS = {
    "fix": ("{}", "--rule tidy", "'tidy' is not one of"),
    "set": ("{} --select IfcColumn PieceMark=A", "LiftingStrenght=1", "did you mean LiftingStrength"),
    "stage": ("{} Produced", "--on 2026-02-30", "2026-02-30"),
    "precast": ("{} no --select IfcColumn", "--select IfcPile", "selection is empty"),
    "adopt": ("{}", "--select IfcColum", "did you mean IfcColumn"),
    "number": ("{} SerialNumber S{{n}}", "--select ''", "query is empty"),
    "carry": ("old.ifc {}", "third.ifc", "unrecognized arguments"),
    "mark": ("{}", "--groups", "only answer a question"),
    "measure": ("{}", "--select IfcFlowSegment", "Pipe"),
    "sequence": ("{}", "--with gone.ifc", "does not exist"),
    "crane": ("{} T1 --x 1 --y -2 --chart '20 m: 8 t'", "--rigging 500", "needs a unit"),
    "loads": ("{}", "--payload 24", "needs a unit"),
    "scan": ("{} Produced codes.txt", "--on 2026-02-30", "2026-02-30"),
    "import": ("{} list.csv", "--encoding klingon", "klingon"),
    "settings": ("{} Weights.density=2400", "Weight.density=1", "'Weight' is not one of"),
}
OTHERS = {
    "check": ("{}", "--report out.pdf", "must end in"),
    "pieces": ("{}", "--select ==", "no selector query"),
    "progress": ("{}", "--jsno", "unrecognized arguments"),
    "export": ("{} out.csv", "--summary pavements", "nothing to list"),
    "erection": ("{}", "--report out.pdf", "must end in"),
    "remake": ("{} --select IfcColumn --dry-run", "", "Only a rejected piece"),
    "tickets": ("{} out.html", "--select IfcPile", "selection is empty"),
    "course": ("{} yes --select IfcColumn --dry-run", "perhaps", "unrecognized arguments"),
    "pavement": ("{} Road --select IfcColumn --dry-run", "", "No course is selected"),
    "buildup": ("{}", "--select IfcPile", "selection is empty"),
    "takeoff": ("{}", "--select IfcPile", "selection is empty"),
    "section": ("{} out.svg", "--select IfcPile", "selection is empty"),
    "require": ("{}", "--remove gone.ids --dry-run", "gone.ids"),
    "upgrade": ("{} -o out.ifc", "-o out.xlsx", "name of a sheet"),
    "ids": ("{} out.ids", "more.ids", "unrecognized arguments"),
    "picture": ("{} out.png", "--as-of 03/04/26", "03/04/26"),
}
ALL = EDITS | OTHERS


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each edit finds something to do in `model.ifc`, which has errors."""
    monkeypatch.chdir(tmp_path)
    old, new = Site(), Site()
    old.pset(old.beams[0], "Castway_Production", Stage="Approved")
    new.pset(new.columns[0], "Pset_PrecastConcreteElementFabrication", ProductionLotId=("7", "IfcText"))
    new.pset(new.beams[2], "Pset_PrecastConcreteElementFabrication", SerialNumber=("B-3", "IfcIdentifier"))
    written(tmp_path, "B-3\n", "codes.txt")
    old.save(tmp_path, "old.ifc")
    new.save(tmp_path)
    written(tmp_path, f"GlobalId,Lot\n{new.beams[0].GlobalId},L1\n", "list.csv")
    written(tmp_path, step()[:-25], "cut.ifc")
    return tmp_path


def run(name, more="", model="model.ifc"):
    return castway(name, *shlex.split(f"{ALL[name][0].format(model)} {more}"))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def assert_refused(result, cause):
    assert (result.status, result.err.count("\n"), result.err[:9]) == (2, 1, "castway: "), result
    assert cause in result.err


def test_these_tables_hold_every_command():
    assert {*ALL, "demo"} == COMMANDS.keys()


@pytest.mark.parametrize("name", ALL)
def test_bad_input_gets_one_line_and_writes_nothing(folder, name):
    before, out, (_, mistake, cause) = contents(folder), "-o out.ifc" * (name in EDITS), ALL[name]
    assert_refused(run(name, out, "gone.ifc"), "does not exist")
    assert_refused(run(name, out, "cut.ifc"), "truncated")
    assert_refused(run(name, out, "list.csv"), "not an IFC file")
    assert_refused(run(name, f"{mistake} {out}"), cause)
    assert_refused(castway(name), "required")
    assert contents(folder) == before


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_needs_exactly_one_good_destination(folder, name):
    before = contents(folder)
    assert_refused(run(name), "--in-place")
    assert_refused(run(name, "-o out.ifc --dry-run"), "not allowed with")
    assert_refused(run(name, "-o gone/out.ifc"), "does not exist")
    assert contents(folder) == before


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_is_previewed_written_elsewhere_or_written_in_place(folder, name):
    before, values = contents(folder), oracle.snapshot(ifcopenshell.open("model.ifc"))
    status, preview, _ = run(name, "--dry-run")
    assert (status, "GlobalId" in preview, "Nothing was written." in preview) == (0, True, True)
    assert contents(folder) == before

    status, out, err = run(name, "-o out.ifc")
    [summary] = [line for line in out.splitlines() if line.startswith("Changes: ")]
    assert (status, err, summary in preview, out.splitlines()[-1]) == (0, "", True, "Wrote out.ifc")
    assert contents(folder) == before | {"out.ifc": (folder / "out.ifc").read_bytes()}

    assert run(name, "--in-place").status == 0
    assert oracle.snapshot(ifcopenshell.open("model.ifc")) == oracle.snapshot(ifcopenshell.open("out.ifc")) != values
    edited = contents(folder)
    assert ("Nothing to change" in run(name, "--in-place").out, contents(folder)) == (True, edited)


@pytest.mark.parametrize(
    ("name", "status", "made"),
    [("check", 1, []), ("pieces", 0, []), ("progress", 0, []), ("export", 0, ["out.csv"]), ("ids", 0, ["out.ids"])],
)
def test_only_check_fails_for_an_error_in_the_model_and_none_edits_it(folder, name, status, made):
    before, result = contents(folder), run(name)
    assert (result.status, result.err, bool(result.out)) == (status, "", True)
    assert contents(folder) == before | {each: (folder / each).read_bytes() for each in made}


def test_help_and_version_succeed_and_anything_else_needs_a_command():
    status, out, _ = castway("--help")
    assert (status, [name for name in COMMANDS if f"\n    {name} " not in out]) == (0, [])
    assert castway("--version") == (0, f"castway {__version__}\n", "")
    assert_refused(castway(), "COMMAND")
    assert_refused(castway("paint", "model.ifc"), "'paint'")


def test_line_breaks_in_a_mistake_do_not_reach_the_terminal():
    assert_refused(castway("pieces", "model.ifc", "two\nlines\x1b[2J"), "two lines [2J")


def test_a_demo_that_cannot_be_written_says_why(folder):
    before = contents(folder)
    assert_refused(castway("demo", "--out", "model.ifc"), "Cannot write model.ifc")
    assert contents(folder) == before
