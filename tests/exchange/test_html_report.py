"""The HTML report, in real Chromium."""

import base64
import shutil
import subprocess
from dataclasses import replace

import pytest

from castway.checks.findings import Waived
from castway.common.messages import CastwayError
from castway.exchange.reports import write_report
from castway.production.stages import plan_stage
from support.browser import chromium
from support.models import Builder, put
from support.reports import HOSTILE, checked, faulty_model
from support.step import step

PIXEL = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
ROWS = "details tbody tr:not([hidden])"


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as tab:
        yield tab


@pytest.fixture
def shown(tab, tmp_path):
    def show(*models):
        write_report(tmp_path / "report.html", models)
        tab.open(tmp_path / "report.html")
        return tab

    yield show
    assert tab.heard("Runtime.exceptionThrown", "Page.javascriptDialogOpening") == []


def test_the_page_has_summary_pictures_progress_and_groups_and_loads_nothing(shown):
    page = shown(checked(faulty_model(), notices=["Something was left out."], pictures={"By stage": PIXEL}))
    assert page.texts(".tiles dd")[:5] == ["1", "25", "1", "0", "29"]
    assert page.texts(".notices li") == ["Something was left out."]
    assert (page.texts("figcaption"), page.value("document.images[0].naturalWidth")) == (["By stage"], 1)
    assert "Shipped\t1\t3.6\t" in page.texts(".numbers tr")
    assert page.texts("summary .count") == ["1", "25", "1"]
    assert len(page.texts(ROWS)) == 7
    requests = [event["request"]["url"] for event in page.heard("Network.requestWillBeSent")]
    assert [url.rsplit("/")[-1] for url in requests if not url.startswith("data:")] == ["report.html"]
    assert page.heard("Log.entryAdded") == []


def test_the_policy_stops_any_other_script(shown):
    page = shown(checked(faulty_model(1)))
    page.value("document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")
    assert page.value("window.ran") is None


def test_findings_are_filtered_by_severity_rule_and_text(shown):
    page = shown(checked(faulty_model()))
    page.choose("#severity", "error")
    assert [row.split("\t")[0] for row in page.texts(ROWS)] == ["C1"]
    page.choose("#rule", "implausible")
    assert (page.texts(ROWS), page.texts("#status")[0][-4:]) == ([], ": 0.")
    page.choose("#severity", "")
    page.click("[data-rule=implausible] button")
    assert len(page.texts(ROWS)) == 25
    page.type("#text", "IMPLAUSIBLE b24")
    assert [row.split("\t")[0] for row in page.texts(ROWS)] == ["B24"]
    assert page.texts("summary .count") == ["1 of 25"]


def test_names_and_values_stay_text(shown):
    model = faulty_model(1)
    beam = model.file.by_type("IfcBeam")[0]
    beam.Name, beam.GlobalId, model.root.Name = HOSTILE + "\x01", HOSTILE, HOSTILE
    put(model.project(), beam, PieceMark=HOSTILE)
    one = checked(model, HOSTILE.replace("/", ""), notices=[HOSTILE], pictures={HOSTILE: PIXEL})
    page = shown(one, one)
    mark, message, global_id = page.texts("[data-rule=implausible] td")[:3]
    assert (mark, global_id, HOSTILE in message) == (HOSTILE, HOSTILE, True)
    assert page.texts("figcaption, .notices li") == [HOSTILE] * 4
    assert page.value("[document.scripts.length, document.images.length]") == [1, 2]
    assert page.heard("Log.entryAdded") == []


def test_waived_findings_are_listed_apart_with_their_reasons(shown):
    model = checked(faulty_model(2))
    error, *others = model.report.findings
    page = shown(replace(model, report=replace(model.report, findings=others, waived=[Waived(error, "<b>Agreed")])))
    page.choose("#severity", "waived")
    assert page.texts("td small") == ["Waived: <b>Agreed"]
    assert page.texts(".verdict")[0].startswith("No errors.")


def test_a_model_to_which_no_rule_applies_has_not_passed(shown):
    model = Builder()
    model.element("IfcDoor")
    page = shown(checked(model))
    assert "nothing has passed" in page.texts(".verdict")[0]
    assert page.texts("#filters, .numbers") == []


def test_without_scripts_every_finding_is_shown(tab, shown):
    tab.call("Emulation.setScriptExecutionDisabled", value=True)
    try:
        assert len(shown(checked(faulty_model())).texts("details tbody tr")) == 27
    finally:
        tab.call("Emulation.setScriptExecutionDisabled", value=False)


def test_fifty_thousand_findings_are_all_found_and_few_are_laid_out(shown):
    model = checked(faulty_model(1))
    many = [replace(model.report.findings[1], message=f"Piece {number}.", fix=None) for number in range(50_000)]
    page = shown(replace(model, report=replace(model.report, findings=many)))
    assert (page.texts("summary .count"), len(page.texts(ROWS))) == (["50000"], 5)
    page.type("#text", "49999.")
    assert [row.split("\t")[1] for row in page.texts(ROWS)] == ["Piece 49999."]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_paper_gets_the_filtered_findings_and_no_controls(shown):
    page = shown(checked(faulty_model()))
    page.choose("#severity", "warning")
    printed = subprocess.run(["pdftotext", "-layout", "-", "-"], input=page.pdf(), capture_output=True, check=True)
    paper = printed.stdout.decode()
    assert all(words in paper for words in ("Beam 24", "Progress", "Matching Warning: 25."))
    assert not any(words in paper for words in ("Corner", "Show more", "Severity"))
    assert len(page.texts(ROWS)) == 5


def test_a_report_on_another_model_is_refused(tmp_path):
    mixed = replace(checked(faulty_model(1)), report=checked(faulty_model(2)).report)
    with pytest.raises(CastwayError, match="another model"):
        write_report(tmp_path / "report.html", [mixed])
    assert not (tmp_path / "report.html").exists()


def test_a_report_on_an_earlier_state_is_refused(tmp_path):
    model = checked(faulty_model(1))
    model.project.apply(plan_stage(model.project, model.project.file.by_type("IfcBeam"), "Produced"))
    with pytest.raises(CastwayError, match="changed since the check"):
        write_report(tmp_path / "report.html", [model])


@pytest.mark.parametrize("name", ["a.ifc", "a.html", "a.BCF"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_report_never_replaces_a_model(tmp_path, name, encoding):
    (path := tmp_path / name).write_text(step(), encoding)
    with pytest.raises(CastwayError, match="must end in" if name == "a.ifc" else "is a model"):
        write_report(path, [checked(Builder())])
    assert path.read_text(encoding) == step()
