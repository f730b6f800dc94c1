"""`castway check`."""

import json
import subprocess
import sys

import pytest

from castway.psets.coverage import GENERAL
from support.cli import castway
from support.models import Builder, real_model
from support.reports import faulty_model, pressure
from support.step import step, written


@pytest.fixture
def path(tmp_path):
    return faulty_model().save(tmp_path)


def test_a_shared_fault_is_one_row_with_a_count_and_a_few_examples(path):
    status, out, err = castway("check", path)
    assert (status, err) == (1, "")
    assert out.count("25 x Implausible value: TransportationStrength [implausible]") == 1
    assert (out.count("IfcBeam"), "and 22 more" in out, "examined: 29" in out) == (3, True, True)
    assert castway("check", path, "--all").out.count("IfcBeam") == 25


def test_only_errors_fail_and_only_the_selection_is_examined(path):
    status, out, _ = castway("check", path, "--select", "IfcBeam")
    assert (status, "examined: 25" in out, "Corner" in out) == (0, True, False)


def test_json_has_the_fixed_keys_and_nothing_beside_it(path, tmp_path):
    status, out, err = castway("check", path, "--json", "--report", tmp_path / "a.bcf")
    findings = json.loads(out)["findings"]
    assert (status, len(findings), err) == (1, 27, f"Wrote {tmp_path / 'a.bcf'}\n")
    first = findings[0]
    assert [first[key] for key in ("file", "rule", "severity", "property")] == [
        str(path), "measure-type", "error", "LiftingStrength",
    ]  # fmt: skip
    assert len(first["global_id"]) == 22 and first["message"].startswith("C1, Level 1: ")


def test_several_models_are_checked_and_a_query_needs_to_find_something_in_one(path, tmp_path):
    other = Builder("IFC4")
    footing = other.element("IfcFooting")
    footing.GlobalId = "0" * 22
    other.pset(footing, GENERAL, LiftingStrength=pressure(15))
    paths = (other.save(tmp_path, "other.ifc"), path)
    status, out, _ = castway("check", *paths, "--json")
    assert (status, {finding["file"] for finding in json.loads(out)["findings"]}) == (1, set(map(str, paths)))
    status, out, _ = castway("check", *paths, "--json", "--select", "0" * 22)
    assert (status, [file["examined"] for file in json.loads(out)["files"]]) == (0, [1, 0])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["gone.ifc"], "does not exist"),
        (["cut.ifc"], "truncated"),
        (["sheet.ifc"], "not an IFC file"),
        (["--select", "IfcPile"], "selection is empty"),
        (["--report", "model.ifc"], "must end in"),
        (["--report", "gone/b.html"], "does not exist"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(path, monkeypatch, arguments, cause):
    monkeypatch.chdir(path.parent)
    written(path.parent, step()[:-25], "cut.ifc")
    written(path.parent, "Mark;Serial", "sheet.ifc")
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    status, out, err = castway("check", "--report", "a.html", path, *arguments)
    assert (status, out, err.count("\n"), cause in err) == (2, "", 1, True)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_both_reports_are_written_in_one_run(path, tmp_path):
    castway("check", path, "--no-pictures", "--report", tmp_path / "a.HTML", "--report", tmp_path / "a.bcfzip")
    page = (tmp_path / "a.HTML").read_text(encoding="utf-8")
    assert ("Beam 24" in page, path.name in page, str(path) in page) == (True, True, False)
    assert (tmp_path / "a.bcfzip").read_bytes().startswith(b"PK")


def test_the_pre_release_road_is_checked_with_its_notices_beside_the_json(tmp_path):
    options = ["--json", "--geometry", "--report", tmp_path / "a.bcf", "--report", tmp_path / "a.html"]
    command = [sys.executable, "-m", "castway", "check", real_model("road-pavements-rc3"), *options]
    child = subprocess.run(command, capture_output=True, text=True, timeout=300)
    [file] = json.loads(child.stdout)["files"]
    assert file["examined"] >= file["with_data"] >= 9 + 51
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.count("<figure><img") == (0 if "no pictures" in child.stderr else 2)
    assert "IFC4X3_RC3" in file["notices"][0]
    assert all(notice in child.stderr and notice in page for notice in file["notices"])
