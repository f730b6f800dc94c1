"""`castway set`, `stage` and `settings`."""

import json

import pytest

from castway import open as open_model
from support.cli import castway
from support.sites import Site

B1, B2 = "IfcBeam, Name=B1", "IfcBeam, Name=B2"


@pytest.fixture
def path(tmp_path):
    return Site().save(tmp_path)


def values(path, query, *names):
    model = open_model(path)
    return [model.get(query, name) for name in names]


def edit(name, path, *words):
    return castway(name, path, "--in-place", *words)


def test_set_writes_clears_and_names_what_it_skips(path):
    words = ("LiftingStrength=25 MPa", "--select", f"{B1} + IfcFlowSegment", "PieceMark=a=b", "CornerChamfer=")
    status, out, _ = edit("set", path, *words)
    assert (status, "Skipped 1" in out and "Pipe" in out) == (0, True)
    assert values(path, B1, "LiftingStrength", "PieceMark", "CornerChamfer") == [25e6, "a=b", None]
    edit("set", path, "--select", B1, "--on-type", "LiftingStrength=30 MPa")
    assert values(path, B1, "LiftingStrength") + values(path, B2, "LiftingStrength") == [25e6, 30e6]


def test_stage_advances_plans_holds_and_releases(path):
    for words in (("Produced", "--on", "2025-03-05"), ("next",), ("Erected", "--planned", "--on", "2025-04-01")):
        assert edit("stage", path, *words).status == 0
    assert {piece.stage for piece in open_model(path).pieces()} == {"Stored"}
    edit("stage", path, "--select", B1, "On hold", "--reason", "Cracked")
    assert values(path, B1, "PlannedErectedDate", "HoldReason") == ["2025-04-01T00:00:00", "Cracked"]
    edit("stage", path, "release")
    edit("stage", path, "Erected", "--planned", "--on", "")
    assert values(path, B1, "PlannedErectedDate", "Hold") == [None, None]


def test_moving_back_needs_yes(path):
    edit("stage", path, "Shipped")
    status, _, err = edit("stage", path, "Approved")
    assert (status, err.endswith("Add --yes to go ahead\n"), values(path, B1, "Stage")) == (2, True, ["Shipped"])
    assert "drops their later dates" in castway("stage", path, "--dry-run", "Approved").out
    edit("stage", path, "Approved", "--yes")
    assert values(path, B1, "Stage", "ShippedDate") == ["Approved", None]


def test_settings_take_text_and_json_and_are_shown_as_json(path):
    edit("settings", path, "marking.pattern={prefix}{n}", "Marking.inserts=false", 'Checks.off=["plugging"]')
    shown = json.loads(castway("settings", path).out)
    assert [shown["Marking"]["pattern"], shown["Marking"]["inserts"], shown["Checks"]["off"]] == [
        "{prefix}{n}", False, ["plugging"],
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("set", "--select", B1, "PieceMark=A", "LiftingStrength=25 mm"), "mm"),
        (("set", "--select", B1, "PieceMark"), "NAME=VALUE"),
        (("set", "--select", B1, "RiserHeight=170 mm"), "does not apply"),
        (("stage", "Prodced"), "did you mean Produced"),
        (("stage", "Erected", "--planned"), "needs --on"),
        (("settings", "Weights.density=heavy"), "not JSON"),
        (("settings", "Weights.density=2400", "Marking.tolerance=5"), "in metres"),
    ],
)
def test_one_bad_word_leaves_the_model_as_it_was(path, words, cause):
    before = path.read_bytes()
    status, out, err = edit(words[0], path, *words[1:])
    assert (status, out, err.count("\n"), cause in err, path.read_bytes() == before) == (2, "", 1, True, True), err
