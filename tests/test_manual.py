"""The manual's examples run, its reference is complete, and its links lead somewhere."""

import doctest
import inspect
import json
import os
import re
import shutil
import subprocess
import sys

import ifcopenshell
import pytest

import castway
from castway.commands import COMMANDS
from castway.commands.demo import filled_demo
from support.cli import castway as command
from support.models import ROOT, Builder

PAGES = ["README.md", *(path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob("docs/**/*.md")))]
REFERENCE, SCRIPTING = "docs/reference.md", "docs/scripting.md"
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
IN_BLENDER = """
import json, pathlib, sys
import bpy, addon_utils
import castway

alone, *in_console = json.loads(sys.argv[1])
exec(alone, {})
for obj in bpy.data.objects:
    obj.select_set(obj.get("GlobalId") in {column.GlobalId for column in castway.active_model().select("IfcColumn")})
for block in in_console:
    exec(block.replace("from bl_ext.user_default import", "import"), {"bpy": bpy})
bpy.ops.castway.save_model(filepath="console.ifc")
public = [name for name in dir(bpy.ops.castway) if "INTERNAL" not in getattr(bpy.ops.castway, name).bl_options]
pathlib.Path("operators.json").write_text(json.dumps(public))
"""


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return [code for found, code in FENCED.findall(text_of(page)) if found == language]


def python_blocks():
    return [block for page in ("README.md", SCRIPTING, REFERENCE) for block in blocks(page, "python")]


def section(title):
    return text_of(REFERENCE).split(f"\n## {title}\n")[1].split("\n## ")[0]


def pinned(kind):
    """The public interface, which `test_public_interface.py` holds the code to."""
    return json.loads(text_of("tests/data/interface.json"))[kind]


def row_of(title, pattern):
    """The first row of the section's tables whose first cell has that pattern."""
    rows = [line for line in section(title).splitlines() if re.match(rf"\| [^|]*{pattern}", line)]
    assert rows, f"The reference lacks {pattern}"
    return rows[0]


def run(*arguments, folder):
    environment = os.environ | {"PYTHON": sys.executable, "PWD": str(folder)}
    done = subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stdout + done.stderr


def run_shell(page, folder):
    run("bash", "-ec", "\n".join(['castway() { "$PYTHON" -m castway "$@"; }', *blocks(page, "sh")]), folder=folder)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("manual") / "demo.ifc"
    filled_demo().save(path)
    return path


@pytest.fixture
def folder(demo, tmp_path, monkeypatch):
    shutil.copy(demo, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def after_blender(demo):
    """The folder in which the script for `bpy` has run, and then the console's examples with the columns selected."""
    found = sorted((block for block in python_blocks() if "bpy." in block), key=lambda block: "import bpy" not in block)
    run(sys.executable, "-c", IN_BLENDER, json.dumps(found), folder=demo.parent)
    return demo.parent


def test_the_examples_for_blender(after_blender):
    model = castway.open(after_blender / "console.ifc")
    names = ("LiftingStrength", "Stage", "CornerChamfer", "PlannedErectedDate")
    free = [piece for piece in model.pieces("IfcColumn") if not piece.hold]
    assert {tuple(model.get(piece, name) for name in names) for piece in free} == {
        (30e6, "Erected", 0.02, "2026-07-01T00:00:00")
    }
    assert {model.get(beam, "ProductionLotId") for beam in model.select("IfcBeam")} == {"L-12"}
    assert (after_blender / "stages.blend").exists()


def test_the_examples_in_plain_python(folder, capsys):
    exec("\n".join(block for block in python_blocks() if "bpy." not in block), {})
    before, after = (castway.open(name).progress().stages for name in ("demo.ifc", "shipped.ifc"))
    assert after["Shipped"].pieces - before["Shipped"].pieces == before["Stored"].pieces > 0
    out = capsys.readouterr().out
    assert all(words in out for words in ("25 MPa -> 28 MPa", "Skipped 12", "drops their later dates"))


def test_the_references_session_gives_what_it_shows(folder):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(REFERENCE, "pycon")), {}, REFERENCE, None, 0)
    failed, attempted = doctest.DocTestRunner().run(session)
    assert (failed, attempted > 0) == (0, True)


def test_the_references_commands(folder):
    run_shell(REFERENCE, folder)
    assert json.loads((folder / "progress.json").read_text())["density"] == 1900


def test_the_pipeline(folder):
    run_shell(SCRIPTING, folder)
    assert json.loads((folder / "findings.json").read_text())["findings"] == []
    assert (folder / "check.bcf").exists() and (folder / "schedule.xlsx").exists()


def test_the_readmes_shell_lines_are_make_targets():
    """Running them would install a venv, and start this suite again."""
    lines = [line.split("#")[0].split() for block in blocks("README.md", "sh") for line in block.splitlines()]
    targets = re.findall(r"^(\w+):", text_of("Makefile"), re.MULTILINE)
    assert lines and all(words in (["make", target] for target in targets) for words in lines)


def test_the_reference_names_every_operator_with_its_arguments(after_blender):
    public = json.loads((after_blender / "operators.json").read_text())
    assert sorted(re.findall(r"`(\w+)\(", section("Operators"))) == sorted(public)
    for name, facts in pinned("operators").items():
        row = row_of("Operators", rf"`{name}\(")
        shown = re.search(rf"`{name}\((.*?)\)`", row)[1]
        assert set(re.findall(r"(?:^|, )(\w+)", shown)) == {re.match(r"\w+", fact)[0] for fact in facts}, name
        choices = [fact.split(" takes ")[1] for fact in facts if " takes " in fact and not fact.startswith("scope")]
        assert [choice for choice in choices if f'"{choice}"' not in row] == [], name


def test_the_reference_names_the_package_and_every_method_with_its_signature():
    text = section("Python")
    assert [name for name in castway.__all__ if not re.search(rf"`{name}[(`]", text)] == []
    for name in (name for name in dir(castway.Model(ifcopenshell.file())) if not name.startswith("_")):
        shown = name
        if inspect.isfunction(method := getattr(castway.Model, name, None)):
            _, *parameters = inspect.signature(method).parameters.values()
            bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
            shown += str(bare).replace("'", '"')
        assert f"`{shown}`" in text


def test_the_reference_names_what_the_results_have():
    for name, facts in pinned("results").items():
        row = row_of("Python", "`Entry`" if name == "Piece" else f"`{name}`")
        assert [fact for fact in facts if not re.search(rf"`{fact.split()[0].rstrip('()')}[(`]", row)] == [], name


@pytest.mark.parametrize("name", COMMANDS)
def test_the_reference_names_every_command_with_its_options(name):
    row = row_of("Commands", f"(?<=\\| )`{name} ")
    edit = re.search(r"`EDIT` stands for.*?\.", section("Commands"), re.DOTALL)[0] if "EDIT" in row else ""
    options = re.findall(r"^  -.*?(?=  |$)", command(name, "--help").out.split("\noptions:")[1], re.MULTILINE)
    flags = re.compile(r"(?<![\w-])--?[a-z][\w-]*")
    assert set(flags.findall(row.split("](")[0] + edit)) == set(flags.findall(" ".join(options))) - {"-h", "--help"}


def test_the_reference_has_the_default_settings_and_every_stored_property():
    [shown] = blocks(REFERENCE, "json")
    assert json.loads(shown) == castway.Model(Builder().file).settings()
    file = ifcopenshell.open(ROOT / "tests/data/format-1.ifc")
    for own in (pset for pset in file.by_type("IfcPropertySet") if pset.Name.startswith("Castway_")):
        text = section("Stored format").split(f"### {own.Name}\n")[1].split("\n### ")[0]
        names = [re.sub("(Designed|Cured|Erected)Date", "<Key>Date", item.Name) for item in own.HasProperties]
        assert [name for name in names if not re.search(f'[`"]{name}[`"]', text)] == []


def anchors(text):
    titles = re.findall(r"^#+ (.*)", FENCED.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES)
def test_relative_links_resolve(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", FENCED.sub("", text_of(page))):
        path, _, anchor = link.partition("#")
        target = (ROOT / page).parent / path if path else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors(target.read_text(encoding="utf-8"))):
            broken.append(link)
    assert broken == []
