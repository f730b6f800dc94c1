"""The pages are printed by Chromium, turned into pixels by Poppler, and read by ZXing."""

import base64
import re
import shutil
import subprocess

import numpy as np
import pytest
import shapely

from castway.erection.outlines import drawing_of
from castway.geometry.meshes import build_meshes
from support.browser import chromium
from support.casts import motion
from support.cli import castway as run
from support.frames import Frame

SERIALS = ["S-001", "0042", "s-001/a b", "Stütze-7", "柱-08", '<b>&"1"', "X" * 60, "8", "S-009"]
MARKUP = "<script>alert(1)</script>"
A4 = (595, 842)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    frame = Frame()
    frame.wall(-0.09, length=20, name=MARKUP)
    planks = [frame.plank(y=1.2 * number) for number in range(len(SERIALS))]
    model = frame.model()
    for number, (plank, serial) in enumerate(zip(planks, SERIALS, strict=True), 1):
        model.set(plank, SerialNumber=serial, ErectionSequence=number, PieceMark=MARKUP if number == 2 else "P-1")
    model.set(planks, LiftingStrength="25 MPa", SupportDuringTransportDescription="Two battens, 500 mm from the ends")
    model.set(planks[0], MinimumAllowableSupportLength="120 mm")
    model.set_crane(MARKUP, 3, -10, chart="15 m: 5 t; 20 m: 3 t", rigging="200 kg")
    model.loads(payload="15 t")
    model.save(path := tmp_path_factory.mktemp("printing") / "floor.ifc")
    return path


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


def printed(tab, page):
    """The sizes of the sheets in points, and the file."""
    tab.open(page)
    assert tab.heard("Log.entryAdded", "Page.javascriptDialogOpening") == []
    pdf = base64.b64decode(tab.call("Page.printToPDF", preferCSSPageSize=True)["data"])
    page.with_suffix(".pdf").write_bytes(pdf)
    sizes = re.findall(rb"/MediaBox \[0 0 ([0-9.]+) ([0-9.]+)\]", pdf)
    return [(round(float(width)), round(float(height))) for width, height in sizes], page.with_suffix(".pdf")


def decoded(pdf):
    """The codes on each sheet."""
    zxingcpp = pytest.importorskip("zxingcpp")
    if not shutil.which("pdftoppm"):
        pytest.skip("needs pdftoppm")
    subprocess.run(["pdftoppm", "-gray", "-r", "120", pdf, pdf.with_suffix("")], check=True)
    found = []
    for sheet in sorted(pdf.parent.glob(f"{pdf.stem}-*.pgm")):
        _, size, _, pixels = sheet.read_bytes().split(b"\n", 3)
        image = np.frombuffer(pixels, np.uint8).reshape(-1, int(size.split()[0]))
        found.append(sorted(code.text for code in zxingcpp.read_barcodes(image)))
    return found


def test_each_ticket_is_one_a4_page_whose_code_reads_as_its_serial(path, tab):
    page = path.with_name("tickets.html")
    assert run("tickets", path, page).status == 0
    sizes, pdf = printed(tab, page)
    first, second, *_ = tab.texts("article")
    for words in ("P-1", "S-001", "3600 kg", "6000 × 1200 × 200 mm", "3000 mm from the left", "25 MPa", "Two battens"):
        assert words in first
    assert MARKUP in second and sizes == [A4] * len(SERIALS)
    assert decoded(pdf) == [[serial] for serial in SERIALS]


def test_labels_come_eight_to_a_sheet_and_every_code_reads(path, tab):
    page = path.with_name("labels.html")
    assert run("tickets", path, page, "--labels").status == 0
    sizes, pdf = printed(tab, page)
    assert sizes == [A4] * 2 and "Two battens" in tab.texts("article")[0]
    assert decoded(pdf) == [sorted(SERIALS[:8]), SERIALS[8:]]


def test_the_site_report_goes_by_load_and_order_and_fits_a4(path, tab):
    page = path.with_name("plan.html")
    assert run("erection", path, "--report", page).status == 0
    assert set(printed(tab, page)[0]) == {A4[::-1]}
    assert [title.split(".")[0] for title in tab.texts("h2")] == ["Load 1", "Load 2", "Load 3"]
    assert tab.texts("td:first-child") == [str(number) for number in range(1, 10)]
    rows = tab.texts("tbody tr")
    assert f"{MARKUP}: 110 mm" in rows[0] and "needs 120 mm" in rows[0] and "76 %" in rows[0]
    assert "lifts 3000 kg" in rows[4] and "out of reach" in rows[8]
    assert tab.value("[...document.querySelectorAll('td, th')].every(e => e.scrollWidth <= e.clientWidth + 1)")


def test_a_piece_without_a_serial_or_a_shape_still_gets_its_ticket_and_the_user_is_told(tmp_path):
    frame = Frame()
    frame.spoil(frame.plank())
    status, _, err = run("tickets", frame.save(tmp_path), page := tmp_path / "tickets.html")
    assert status == 0 and "without a QR code" in err
    assert "No serial number" in page.read_text("utf-8") and "<svg" not in page.read_text("utf-8")
    assert run("tickets", tmp_path / "model.ifc", tmp_path / "model.ifc").status == 2


@pytest.mark.parametrize("turn", [0, 1, 2, 3, 4, 5])
def test_a_handed_plank_is_drawn_from_above_and_never_as_its_mirror_image(turn):
    frame, outline = Frame(where=motion((0, 0, turn)), way="baked"), [(0, 0), (4, 0), (4, 1), (1, 1), (1, 2), (0, 2)]
    plank = frame.prism("IfcSlab", outline, 0, 0.2)
    drawing = drawing_of(list(build_meshes(frame.file, [plank]).values()), frame.model().erection()[0].centre)
    drawn = np.array([*drawing.face[0], drawing.centre[:2]])
    drawn = drawn if drawing.centre[0] < 2 else (4, 2) - drawn
    assert shapely.Polygon(drawn[:-1]).symmetric_difference(shapely.Polygon(outline)).area < 1e-3
    assert drawn[-1] == pytest.approx((1.7, 0.7))
