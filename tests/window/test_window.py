"""Drives a real Blender window under Xvfb. With CASTWAY_SCREENSHOTS naming a folder, it also takes the pictures."""

import os
import re
import shlex
import shutil
import subprocess
import threading
from pathlib import Path

import pytest

from support.models import ROOT, Builder, put

WIDTH, HEIGHT = 1600, 1000
PATIENCE = 1500


@pytest.fixture(scope="module")
def blender():
    command = shlex.split(os.environ.get("CASTWAY_BLENDER", "blender"))
    if not shutil.which(command[0]):
        pytest.skip("there is no Blender with a window: set CASTWAY_BLENDER")
    version = re.search(r"Blender (\d+)\.(\d+)", subprocess.check_output([*command, "--version"], text=True))
    if tuple(map(int, version.groups())) < (4, 2):
        pytest.skip("the Blender with a window is older than 4.2: set CASTWAY_BLENDER")
    if not runs(command, "import ifcopenshell, natsort"):
        pytest.skip("the Blender with a window cannot import ifcopenshell and natsort")
    return command


def runs(blender, code):
    probe = [*blender, "--background", "--factory-startup", "--python-exit-code", "1", "--python-expr", code]
    return subprocess.run(probe, capture_output=True, check=False).returncode == 0


@pytest.fixture
def display():
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    arguments = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


def test_every_panel_and_dialog_draws_in_every_state(blender, display, tmp_path):
    take_tour("tour.py", blender, display, tmp_path)


@pytest.mark.parametrize("host", ["standalone", "bonsai"])
def test_typing_into_the_form(host, blender, display, tmp_path):
    if host == "bonsai" and not runs(blender, "import importlib.util; assert importlib.util.find_spec('bonsai')"):
        pytest.skip("the Blender with a window cannot import Bonsai")
    b = Builder("IFC4", ("mm",))
    columns, project = [b.element("IfcColumn", size=(1, 1, 4), at=(3 * n, 0, 0)) for n in range(3)], b.project()
    for number, column in enumerate(columns):
        put(project, column, PieceMark=f"C{number}", SerialNumber=f"S-{number}", LiftingStrength="25 MPa")
    b.file.write(str(tmp_path / "columns.ifc"))
    take_tour("typist.py", blender, display, tmp_path, host)


def take_tour(script, blender, display, tmp_path, host="standalone"):
    addons = tmp_path / "profile" / "scripts" / "addons"
    addons.mkdir(parents=True)
    (addons / "castway").symlink_to(ROOT)
    settings = {"DISPLAY": display, "BLENDER_USER_RESOURCES": addons.parent.parent, "CASTWAY_TOUR_FOLDER": tmp_path}
    environment = os.environ | {name: str(value) for name, value in settings.items()} | {"CASTWAY_TOUR_HOST": host}
    command = [*blender, "--factory-startup", "--enable-event-simulate", "-noaudio", "--window-geometry", "0", "0"]
    command += [str(WIDTH), str(HEIGHT), "--python", str(Path(__file__).with_name(script))]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    lines = []
    with subprocess.Popen(command, env=environment, text=True, errors="replace", **pipes) as process:
        watchdog = threading.Timer(PATIENCE, process.kill)
        watchdog.start()
        for line in process.stdout:
            lines.append(line)
            if line.startswith("SHOT "):
                grab(environment, *line.split()[1:])
                print(file=process.stdin, flush=True)
            elif line.startswith("Traceback"):
                watchdog.cancel()
                (watchdog := threading.Timer(5, process.kill)).start()
        watchdog.cancel()
    output = "".join(lines)
    assert not re.search("Traceback|not found|unknown operator", output), output
    assert "TOUR ENDED" in output, output


def grab(environment, name, x, y, width, height):
    path = Path(environment["CASTWAY_SCREENSHOTS"], f"{name}.png")
    crop = ["-crop", f"{width}x{height}+{x}+{y}", "+repage", "-strip", "-define", "png:compression-level=9"]
    subprocess.run(["import", "-window", "root", *crop, str(path)], env=environment, check=True)
