"""Values of the wrong kind are named when they stop some work, and only then."""

import pytest

import castway
from castway.ifc.files.model_file import open_file
from castway.ifc.malformed_values import explaining_malformed_values, malformed_values_in
from support import cli
from support.casts import Yard
from support.models import SAVABLE_NAMES, real_model
from support.step import with_value, written


def spoiled(tmp_path, ifc_class, position, value):
    yard = Yard()
    yard.cast()
    entity = yard.file.by_type(ifc_class)[0]
    path = written(tmp_path, with_value(yard.file.to_string(), entity, position, value))
    return path, f"#{entity.id()} {ifc_class}.{entity.attribute_name(position)}"


@pytest.mark.parametrize(
    "fault",
    [
        ("IfcRelDefinesByProperties", 5, "0."),
        ("IfcPropertySet", 4, "'x'"),
        ("IfcUnitAssignment", 0, "IFCLABEL('x')"),
    ],
    ids=str,
)
def test_the_command_line_and_python_name_the_value(tmp_path, fault):
    path, name = spoiled(tmp_path, *fault)
    before = path.read_bytes()
    for arguments in (("check", path, "--geometry"), ("mark", path, "--in-place")):
        result = cli.castway(*arguments)
        assert result.status == 2
        assert result.err.endswith(f"values of the wrong kind: {name}\n")
    assert path.read_bytes() == before
    with pytest.raises(castway.CastwayError, match=name):
        castway.open(path).mark()


@pytest.mark.parametrize(
    "fault",
    [
        ("IfcSlab", 2, "IFCLABEL('x')"),
        ("IfcSlab", 5, "#{itself}"),
        ("IfcCartesianPoint", 0, "'x'"),
        ("IfcPropertySet", 4, "(#{itself})"),
        ("IfcPropertySingleValue", 2, "'x'"),
        ("IfcPropertySingleValue", 2, "IFCREAL('x')"),
        ("IfcPropertySingleValue", 3, "#{itself}"),
    ],
    ids=str,
)
def test_each_kind_of_malformed_value_is_found(tmp_path, fault):
    path, name = spoiled(tmp_path, *fault)
    assert list(malformed_values_in(open_file(path).file)) == [name]


def test_a_harmless_one_stops_nothing_and_is_kept(tmp_path):
    path, name = spoiled(tmp_path, "IfcMaterial", 1, "7")
    assert cli.castway("mark", path, "--in-place").status == 0
    assert list(malformed_values_in(open_file(path).file)) == [name]


@pytest.mark.parametrize("name", SAVABLE_NAMES)
def test_a_sound_model_is_not_blamed_for_a_failure(name):
    file = open_file(real_model(name)).file
    with pytest.raises(TypeError, match="ours"), explaining_malformed_values(lambda: [file]):
        raise TypeError("ours")
