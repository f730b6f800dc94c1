"""The zip, the wheel and the git install, each used in a Python that cannot see the checkout."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
import textwrap
import tomllib
import typing
import zipfile

import ifcopenshell
import ifcopenshell.util.element
import pytest

import castway
from castway.commands import COMMANDS
from castway.commands.demo import filled_demo
from support.models import ROOT
from support.source import package_files

HEAVY = {"bcf", "ifcopenshell", "ifctester", "numpy", "openpyxl", "shapely"}
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
ENABLE = """
import bpy, addon_utils
before = set(sys.modules)  # Blender 5 imports numpy itself
assert addon_utils.enable("castway", default_set=True)
"""


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, check=False, **options)
    output = done.stdout + done.stderr
    assert (done.returncode, "Traceback" in output) == (0, False), output
    return done.stdout


def isolated(folder, *arguments, installed=()):
    """`-S` leaves .pth files unread, so the dependencies are importable and an editable install is not."""
    (folder / "profile").mkdir(exist_ok=True)
    paths = os.pathsep.join(map(str, [*installed, *site.getsitepackages()]))
    environment = os.environ | {"PYTHONPATH": paths, "BLENDER_USER_RESOURCES": str(folder / "profile")}
    return run(sys.executable, "-S", *arguments, cwd=folder, env=environment)


def observe(folder, *scripts, installed=()):
    """What the scripts put into `seen`."""
    ending = "pathlib.Path('seen.json').write_text(json.dumps(seen))"
    script = "\n".join(["import json, pathlib, sys", "seen = {}", *map(textwrap.dedent, scripts), ending])
    isolated(folder, "-c", script, installed=installed)
    return json.loads((folder / "seen.json").read_text())


def names_in(archive):
    with zipfile.ZipFile(archive) as opened:
        return {name for name in opened.namelist() if not name.endswith("/")}


def lifting_strengths(path):
    file = ifcopenshell.open(str(path))
    general = "Pset_PrecastConcreteElementGeneral"
    return {ifcopenshell.util.element.get_pset(e, general, "LiftingStrength") for e in file.by_type("IfcColumn")}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "demo.ifc"
    filled_demo().save(path)
    return path


@pytest.fixture(scope="module")
def extension(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extension")
    run(sys.executable, ROOT / "tools" / "build_zip.py", folder)
    return folder / f"castway-{castway.__version__}.zip"


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    """Setuptools builds in place, and would pick up what an earlier build left in the checkout."""
    folder = tmp_path_factory.mktemp("copy") / "any-name"
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "*venv*"))
    shutil.copy(ROOT / ".gitignore", folder)
    return folder


@pytest.fixture(scope="module")
def wheel(copy, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, copy)
    return folder / f"castway-{castway.__version__}-py3-none-any.whl"


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("from-wheel")
    run(*PIP, "install", *OFFLINE, "--target", folder, wheel)
    return folder


@pytest.fixture(scope="module")
def from_git(copy, tmp_path_factory):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    # Neither the user's configuration nor a hook's GIT_DIR may reach this repository.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    environment |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}
    for step in ("init", "add .", "-c user.name=Test -c user.email=test@example.invalid commit -m All"):
        run("git", *step.split(), cwd=copy, env=environment)
    folder = tmp_path_factory.mktemp("from-git")
    run(*PIP, "install", *OFFLINE, "--target", folder, f"git+{copy.as_uri()}", env=environment)
    return folder


def test_the_version_and_the_license_are_the_same_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    version, blender = (".".join(map(str, castway.bl_info[key])) for key in ("version", "blender"))
    assert project["version"] == manifest["version"] == castway.__version__ == version
    assert manifest["blender_version_min"] == blender
    assert manifest["license"] == [f"SPDX:{project['license']}"] == ["SPDX:GPL-3.0-or-later"]


def test_the_zip_holds_the_whole_package_and_nothing_for_developers(extension):
    notes = {path.name for path in ROOT.glob("*.md")}
    with zipfile.ZipFile(extension) as opened:
        (wheel,) = tomllib.loads(opened.read("blender_manifest.toml").decode())["wheels"]
    assert wheel.startswith("./wheels/segno-") and wheel.endswith("-py3-none-any.whl")
    assert names_in(extension) == package_files() | notes | {"LICENSE", "blender_manifest.toml", wheel[2:]}


def test_the_wheel_holds_the_whole_package_and_nothing_else(wheel):
    names = {name for name in names_in(wheel) if ".dist-info/" not in name}
    assert names == {f"castway/{name}" for name in package_files()}


def test_the_zip_installs_into_a_clean_profile_and_works(extension, demo, tmp_path):
    shutil.copy(demo, tmp_path)
    shutil.copy(extension, tmp_path / "castway.zip")
    console = (ROOT / "docs/scripting.md").read_text().split("## In Blender's console")[1].split("\n## ")[0]
    (tmp_path / "console.json").write_text(json.dumps(re.findall("```python\n(.*?)```", console, re.DOTALL)))
    seen = observe(
        tmp_path,
        """
        sys.modules["castway"] = None
        import importlib, pkgutil
        import bpy, addon_utils

        def here(name):
            return str(pathlib.Path(name).resolve())

        def select(query):
            ids = {element.GlobalId for element in addon.active_model().select(query)}
            objects = [obj for obj in bpy.context.view_layer.objects if obj.get("GlobalId") in ids]
            bpy.ops.object.select_all(action="DESELECT")
            for obj in objects:
                obj.select_set(True)
            bpy.context.view_layer.objects.active = objects[0]
            return objects

        name, ops = "bl_ext.user_default.castway", bpy.ops.castway
        bpy.ops.extensions.package_install_files(
            filepath=here("castway.zip"), repo="user_default", enable_on_install=True
        )
        seen["enabled"] = addon_utils.check(name)[1]
        addon = sys.modules[name]
        results = [ops.open_model(filepath=here("demo.ifc"))]
        columns = select("IfcColumn")
        results += [ops.set_property(name="LiftingStrength", value="27 MPa"), ops.save_preset(name="Strong")]
        beams = select("IfcBeam")
        results += [ops.apply_preset(name="Strong"), ops.validate(scope="ALL")]
        plain = [tuple(obj.color) for obj in columns]
        results += [ops.color_by(scheme="STAGE")]
        seen["colored"] = all(tuple(obj.color) != color for obj, color in zip(columns, plain))
        for example in json.loads(pathlib.Path("console.json").read_text()):
            exec(example, {"bpy": bpy})
        seen["lots"] = sorted({addon.active_model().get(beam, "ProductionLotId") for beam in beams})
        results += [ops.clear_colors(), ops.save_model(filepath=here("saved.ifc"))]
        seen["results"] = sorted(set().union(*results))
        model = addon.active_model()
        seen["beams"] = sorted({model.get(beam, "LiftingStrength") for beam in model.select("IfcBeam")})
        model.write_report("report.html")

        for module in pkgutil.walk_packages(addon.__path__, f"{name}."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        addon_utils._is_first_reset()
        seen["warnings"] = addon_utils._extensions_warnings_get()
        addon_utils.disable(name, default_set=True)
        """,
    )
    assert seen.pop("lots") == ["L-12"]
    assert seen == {"enabled": True, "colored": True, "results": ["FINISHED"], "beams": [27e6], "warnings": {}}
    assert lifting_strengths(tmp_path / "saved.ifc") == {27e6}
    assert (tmp_path / "profile/extensions/.user/user_default/castway/presets.json").exists()
    assert "<style" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_pip_gives_a_working_command_outside_the_checkout(source, demo, tmp_path, request):
    target = request.getfixturevalue(source)

    def command(*arguments):
        return isolated(tmp_path, target / "bin" / "castway", *arguments, installed=[target])

    assert {name for name in package_files() if not (target / "castway" / name).exists()} == set()
    assert isolated(tmp_path, "-m", "castway", "--version", installed=[target]) == f"castway {castway.__version__}\n"
    command("set", demo, "-o", "set.ifc", "--select", "IfcColumn", "LiftingStrength=27 MPa")
    assert lifting_strengths(tmp_path / "set.ifc") == {27e6}
    assert len(json.loads(command("pieces", "set.ifc", "--json"))["pieces"]) == len(castway.open(demo).pieces())


def test_the_installed_package_enables_in_bpy_and_imports_nothing_heavy(from_wheel, tmp_path):
    script = """
        seen["operators"] = dir(bpy.ops.castway)
        seen["imported"] = list(set(sys.modules) - before)
    """
    seen = observe(tmp_path, ENABLE, script, installed=[from_wheel])
    assert {"open_model", "set_property", "validate", "color_by"} <= set(seen["operators"])
    assert HEAVY & set(seen["imported"]) == set()


def test_blender_can_read_the_properties_of_every_class():
    """Where it cannot, it prints a traceback and registers the class without them."""
    from castway import addon

    assert all(typing.get_type_hints(each) is not None for each in addon._CLASSES if "__annotations__" in vars(each))


def test_without_ifcopenshell_it_enables_and_operators_say_what_to_install(from_wheel, demo, tmp_path):
    script = f"""
        calls = dict(
            open_model=dict(filepath={str(demo)!r}),
            save_model=dict(filepath="saved.ifc"),
            set_property=dict(name="LiftingStrength", value="25 MPa"),
            set_stage=dict(stage="Produced"),
            validate=dict(scope="ALL"),
            color_by=dict(scheme="STAGE"),
        )
        for name in dir(bpy.ops.castway):
            operator = getattr(bpy.ops.castway, name)
            try:
                if "INTERNAL" not in operator.bl_options:
                    operator(**calls.get(name, dict()))
            except RuntimeError as error:
                seen[name] = str(error).strip()
    """
    seen = observe(tmp_path, "sys.modules['ifcopenshell'] = None", ENABLE, script, installed=[from_wheel])
    advice = "Error: Castway needs Bonsai. Install it under Edit > Preferences > Get Extensions."
    assert {"open_model", "save_model", "set_property", "set_stage", "validate", "color_by"} <= set(seen)
    assert {name: said for name, said in seen.items() if said != advice} == {}


def test_the_package_and_the_command_line_import_neither_bpy_nor_bonsai(from_wheel, demo, tmp_path):
    # The demo draws, and builds its model with a part of IfcOpenShell 0.8.1 that imports bpy wherever it finds one.
    names = [name for name in COMMANDS if name != "demo"]
    script = f"""
        import castway
        seen["on import"] = list(sys.modules)
        from castway.commands import main

        castway.open({str(demo)!r}).check()
        seen["statuses"] = [main([name, "--help"]) for name in {names}] + [main(["check", {str(demo)!r}])]
        seen["in use"] = list(sys.modules)
    """
    seen = observe(tmp_path, script, installed=[from_wheel])
    assert set(seen["statuses"]) == {0}
    assert HEAVY & set(seen["on import"]) == set()
    assert {"bpy", "bonsai"} & set(seen["in use"]) == set()
