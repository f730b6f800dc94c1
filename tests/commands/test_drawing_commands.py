"""`castway demo` and `picture`. They load Blender, so each runs in a process of its own."""

import subprocess
import sys

import ifcopenshell
import pytest

from castway import open as open_model
from support import oracle
from support.cli import castway
from support.sites import Site

PNG = b"\x89PNG\r\n\x1a\n"


def run(*words):
    done = subprocess.run([sys.executable, "-m", "castway", *words], capture_output=True, text=True, timeout=600)
    if "Drawing needs" in done.stderr:
        pytest.skip(done.stderr.strip())
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_the_demo_leaves_a_sound_model_and_two_pictures(tmp_path):
    folder = tmp_path / "new" / "demo"
    assert "Errors: 0, warnings: 0" in run("demo", "--out", folder)
    pictures = {(folder / name).read_bytes() for name in ("by-status.png", "by-stage.png")}
    assert [picture[:8] for picture in pictures] == [PNG, PNG]
    assert len({piece.stage for piece in open_model(folder / "demo.ifc").pieces()}) == 7
    assert not oracle.schema_errors(ifcopenshell.open(folder / "demo.ifc"))


def test_a_picture_is_written_and_the_model_is_not(tmp_path):
    path = Site().save(tmp_path)
    before, out = path.read_bytes(), tmp_path / "out.png"
    assert run("picture", path, out, "--by", "property", "--property", "CornerChamfer") == f"Wrote {out}\n"
    assert (out.read_bytes()[:8], path.read_bytes() == before) == (PNG, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("out.jpg",), ".png"),
        (("out.png", "--by", "weight"), "invalid choice"),
        (("out.png", "--by", "property"), "Name the property"),
        (("out.png", "--by", "property", "--property", "Chamfr"), "Unknown property"),
    ],
)
def test_a_picture_that_cannot_be_drawn_leaves_no_file(tmp_path, words, cause):
    path = Site().save(tmp_path)
    status, _, err = castway("picture", path, tmp_path / words[0], *words[1:])
    assert (status, err.count("\n"), cause in err, list(tmp_path.iterdir())) == (2, 1, True, [path])
