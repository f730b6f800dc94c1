"""Reading a client's files, and keeping them in the project."""

import json
import os
import re
import subprocess
import sys

import pytest

from castway import CastwayError, Model
from castway import open as open_model
from castway.project.requirements.documents import LARGEST
from support.cli import castway
from support.models import SCHEMAS, Builder
from support.requirements import failures, ids_file, ids_text, prop, requiring, spec, template_file

GOOD = ids_text(spec("IFCBEAM", prop("Finish")))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        (b"PK\x03\x04" + bytes(range(60)), "no IDS"),
        (GOOD[:200].encode(), "XML is broken in line 1"),
        (b"<html><body/></html>", "'html', and no IDS"),
        (f'<!DOCTYPE ids [<!ENTITY a "b">]>{GOOD}'.encode(), "document type"),
        (GOOD.replace("<title>The client</title>", "").encode(), "breaks the IDS 1.0 schema at /ids/info"),
        (GOOD.replace("<property ", '<property minOccurs="1" ').encode(), "draft of IDS"),
        (ids_text(spec("IFCBEAM", prop("A", wanted={"pattern": "[a-"}))).encode(), "is no valid pattern"),
        (GOOD.replace("The client", "<a>" * 99 + "</a>" * 99).encode(), "nested too deeply"),
        (GOOD.replace("client", "ü").encode("cp1252"), "no text in the encoding 'utf-8'"),
        (f'<?xml version="1.0" encoding="rot13"?>{GOOD}'.encode(), "no text in the encoding"),
        (LARGEST + 1, "larger than 10 MB"),
        (None, "no such file"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_file_gets_one_line_with_the_cause(content, cause, tmp_path):
    model, path = Builder().save(tmp_path), tmp_path / "bad.ids"
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else b" " * content)
    for arguments in (("check", model, "--ids", path), ("require", model, "-o", tmp_path / "out.ifc", path)):
        status, out, err = castway(*arguments)
        assert (status, out, err.count("\n")) == (2, "", 1)
        assert cause in err.replace("neither an IDS", "no IDS") and "bad.ids" in err
    assert not (tmp_path / "out.ifc").exists()


def test_a_model_is_no_file_of_templates_and_templates_are_no_ids(tmp_path):
    b = Builder()
    with pytest.raises(CastwayError, match="without property set templates"):
        Model(b.file).require_file(b.save(tmp_path))
    with pytest.raises(CastwayError, match="an IFC file, and no IDS"):
        Model(b.file).check(ids=template_file(tmp_path, "IfcBeam", A="IfcLabel"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "shift_jis"])
def test_an_ids_is_read_in_its_own_encoding(encoding, tmp_path):
    text = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{GOOD.replace("Finish", "仕上げ")}'
    (tmp_path / "a.ids").write_bytes(text.encode(encoding))
    model = Model(Builder().file)
    model.require_file(tmp_path / "a.ids")
    assert model.requirements()[0].properties == ("Client.仕上げ",)


def test_an_ids_without_namespaces_is_read(tmp_path):
    text = ids_text(spec("IFCBEAM", prop("Finish", wanted=["A", "B"])))
    (tmp_path / "a.ids").write_text(re.sub(r' xmlns(:xs)?="[^"]*"|(?<=[</])xs:', "", text))
    b = Builder()
    b.element()
    (finding,) = failures(Model(b.file).check(ids=tmp_path / "a.ids"))
    assert finding.message.endswith("should be one of 'A', 'B'")


def test_reading_opens_no_other_file_and_no_connection(tmp_path):
    (tmp_path / "other.xsd").write_text("<schema/>")
    hint = f'xsi:schemaLocation="http://standards.buildingsmart.org/IDS {(tmp_path / "other.xsd").as_uri()}"'
    text = GOOD.replace("<ids ", f'<ids xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" {hint} ')
    (tmp_path / "a.ids").write_text(text)
    script = """
import sys
from castway.project.requirements.documents import read_document
def watch(event, arguments):
    is_remote = event == "urllib.Request" and not arguments[0].startswith("file:")
    is_other = event == "open" and "other.xsd" in str(arguments[0])
    if is_remote or is_other or event in ("socket.connect", "socket.getaddrinfo"):
        raise SystemExit(f"{event} {arguments}")
sys.addaudithook(watch)
print(len(read_document(sys.argv[1]).specifications("IFC4")))
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "a.ids"], capture_output=True, text=True, env=environment
    )
    assert (done.stdout, done.stderr) == ("1\n", "")


@pytest.mark.parametrize("schema", SCHEMAS)
def test_requirements_travel_in_the_file_with_their_texts_unchanged(schema, tmp_path):
    b, words = Builder(schema), "Größe 'A' \\X2\\ {0} 寸法 🏗 <b>&"
    b.element()
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("Finish", instructions=words)))
    (tmp_path / "client.ids").unlink()
    model.save(tmp_path / "out.ifc")
    (finding,) = failures(open_model(tmp_path / "out.ifc").check())
    assert finding.message.endswith(words)


def test_stored_files_are_listed_replaced_and_removed(tmp_path):
    b = Builder()
    b.element()
    path = b.save(tmp_path)

    def require(*arguments):
        status, _, err = castway("require", path, "--in-place", *arguments)
        assert (status, err) == (0, "")
        listed = json.loads(castway("require", path, "--json").out)["requirements"]
        return {each["name"]: each["properties"] for each in listed}

    assert require(ids_file(tmp_path, spec("IFCBEAM", prop("A")))) == {"client.ids": ["Client.A"]}
    assert require(ids_file(tmp_path, spec("IFCBEAM", prop("B")))) == {"client.ids": ["Client.B"]}
    assert list(require(template_file(tmp_path, "IfcBeam", C="IfcLabel"))) == ["client.ids", "templates.ifc"]
    second = ids_file(tmp_path, spec("IFCBEAM", prop("D")), name="v2.ids")
    assert require(second, "--replace", "client.ids") == {"v2.ids": ["Client.D"], "templates.ifc": ["Client.C"]}
    assert "Client.D" in castway("require", path).out and castway("check", path).status == 1
    assert "Stored: v2.ids, templates.ifc" in castway("require", path, "--in-place", "--remove", "v3.ids").err
    assert list(require("--remove", "v2.ids")) == ["templates.ifc"]
    assert castway("check", path).status == 0


def test_a_stored_ids_that_was_damaged_is_a_finding_and_can_be_removed(tmp_path):
    b = Builder()
    model = requiring(b, tmp_path, spec("IFCBEAM", prop("A")))
    (stored,) = (each for each in b.file.by_type("IfcPropertySingleValue") if each.Name == "Requirements")
    stored.NominalValue = b.file.createIfcText(stored.NominalValue[0].replace("</ids>", ""))
    (finding,) = failures(model.check())
    assert finding.severity == "error" and "Cannot read client.ids" in finding.message
    model.remove_requirements("client.ids")
    assert model.requirements() == []
