import subprocess
import sys

import pytest

from castway.ifc import entities
from support.cli import castway as command
from support.sites import Site
from support.step import with_value, written

WITHOUT_NATIVE_ENTITIES = """
import sys
from castway.ifc import entities
entities.native = entities._public
from castway.commands import main
sys.exit(main(sys.argv[1:]))
"""


def test_every_supported_version_offers_the_quick_way():
    assert not isinstance(entities.native(Site().beams[0]), entities.PublicEntity)


@pytest.mark.parametrize("words", [("pieces", "--json", "--measure"), ("mark", "--dry-run", "--renumber")])
def test_the_public_way_gives_the_same(tmp_path, words):
    arguments = [words[0], str(Site().save(tmp_path)), *words[1:]]
    done = subprocess.run([sys.executable, "-c", WITHOUT_NATIVE_ENTITIES, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, command(*arguments).out), done.stderr


def test_an_element_whose_shape_refers_to_itself_can_be_edited(tmp_path):
    site = Site()
    shape = site.beams[0].Representation
    solid = shape.Representations[0].Items[0]
    path = written(tmp_path, with_value(site.file.to_string(), solid.Position, 0, f"#{shape.id()}"))
    words = ["set", path, "--in-place", "--select", site.beams[0].GlobalId, "SerialNumber=1"]
    done = subprocess.run([sys.executable, "-m", "castway", *words], capture_output=True, text=True)
    assert (done.returncode, "'SerialNumber'" in path.read_text()) == (0, True), done.stderr
