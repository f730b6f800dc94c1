"""A small yard of pieces, and sheets as other programs write them."""

import csv
import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from castway.common.messages import CastwayError
from castway.exchange.schedules.export import export_schedule
from castway.exchange.schedules.importing import plan_import
from castway.psets.coverage import FABRICATION, GENERAL
from support.models import Builder


class Yard:
    """Three columns with the serials S1 to S3 and the locations L1 to L3. The first two share the mark C1."""

    def __init__(self, folder, schema="IFC4X3", units=("mm", "rad")):
        self.folder, self.builder = folder, Builder(schema, units)
        self.pieces = [self.builder.element("IfcColumn", f"Column {number}") for number in (1, 2, 3)]
        for number, (piece, mark) in enumerate(zip(self.pieces, ("C1", "C1", "C2"), strict=True), 1):
            self.builder.pset(piece, GENERAL, PieceMark=mark, DesignLocationNumber=f"L{number}")
            self.builder.pset(piece, FABRICATION, SerialNumber=(f"S{number}", "IfcIdentifier"))
        self.file = self.builder.file
        self.ids = [piece.GlobalId for piece in self.pieces]
        self.project = self.builder.project()

    def csv(self, text, encoding="utf-8"):
        """@1 to @3 stand for the GlobalIds."""
        for number, global_id in enumerate(self.ids, 1):
            text = text.replace(f"@{number}", global_id)
        path = self.folder / "list.csv"
        path.write_bytes(text.encode(encoding))
        return path

    def column(self, header, *cells):
        """A CSV file with semicolons, and a cell for each piece."""
        return self.csv(f"GlobalId;{header}\n" + "".join(f"@{n};{cell}\n" for n, cell in enumerate(cells, 1)))

    def workbook(self, header, *cells):
        """The same as a workbook. A cell may be a pair of value and number format."""
        book = openpyxl.Workbook()
        book.active.title = "Lots"
        book.active.append(["GlobalId", header])
        for row, (global_id, cell) in enumerate(zip(self.ids, cells, strict=False), 2):
            book.active.append([global_id, cell[0] if isinstance(cell, tuple) else cell])
            if isinstance(cell, tuple):
                book.active.cell(row, 2).number_format = cell[1]
        book.save(self.folder / "list.xlsx")
        return self.folder / "list.xlsx"

    def export(self, suffix, elements=None, **options):
        export_schedule(self.project, self.folder / f"schedule.{suffix}", elements, **options)
        return self.folder / f"schedule.{suffix}"

    def preview(self, path, **options):
        return plan_import(self.project, path, **options)

    def load(self, path, **options):
        return self.project.apply(self.preview(path, **options).require(), confirmed=True)

    def refusal(self, path, **options):
        with pytest.raises(CastwayError) as caught:
            self.load(path, **options)
        assert len(str(caught.value).splitlines()) == 1
        return str(caught.value)

    def values(self, name):
        return [self.project.sync().get(piece, self.project.field(name)) for piece in self.pieces]


def rows_of(path, sheet=0):
    """Each row by header, read without Castway."""
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))
    header, *rows = openpyxl.load_workbook(path).worksheets[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def edit(path, row, **cells):
    """Change cells of an exported file. Rows count from 0, and headers go without their unit."""
    rows = rows_of(path)
    headers = list(rows[0])
    places = {[header.split(" [")[0] for header in headers].index(name): cell for name, cell in cells.items()}
    if path.suffix == ".csv":
        rows[row] |= {headers[place]: cell for place, cell in places.items()}
        with path.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows([headers, *(row.values() for row in rows)])
    else:
        book = openpyxl.load_workbook(path)
        for place, cell in places.items():
            book.worksheets[0].cell(row + 2, place + 1).value = cell
        book.save(path)
    return path


def repack(path, change, part="xl/worksheets/sheet1.xml"):
    """Rewrite the XML of one part of a workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (parts | {part: changed}).items():
            archive.writestr(name, text)
    return path


def libreoffice(paths, folder, target):
    """Open and save the files in one run, and return the folder of the results."""
    program = shutil.which("soffice") or pytest.skip("LibreOffice (soffice) is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", target, "--outdir", folder / "saved", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return folder / "saved"


def rewrite(path, change):
    """Sort, filter or cut a sheet. `change` gets and returns its rows as lists, the header first."""
    rows = rows_of(path)
    write_rows(path, change([list(rows[0]), *(list(row.values()) for row in rows)]))
    return path


def write_rows(path, rows, merged=()):
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as stream:
            csv.writer(stream).writerows(rows)
        return path
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for area in merged:
        book.active.merge_cells(area)
    book.save(path)
    return path


def without(*headers):
    """For `rewrite`: delete these columns."""
    return lambda rows: [[c for c, h in zip(row, rows[0], strict=True) if h not in headers] for row in rows]


def changes(plan):
    """The property and the new value of each change, as the preview shows them."""
    return sorted((row.property, row.new) for row in plan.rows() if row.property)
