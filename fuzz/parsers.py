"""Fuzz Castway's own parsers with atheris. Each must accept its input or raise a one-line `CastwayError`.

python fuzz/parsers.py quantities|dates|csv|xlsx|settings [-max_total_time=60] [other libFuzzer options]

The corpus and any finding go to a folder under the temp folder, whose path is printed. Pass a finding's file in
place of the options to run it again.
"""

from __future__ import annotations

import dataclasses
import importlib
import io
import json
import math
import pkgutil
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import atheris
import ifcopenshell
import ifcopenshell.guid

with atheris.instrument_imports(include=["castway"], enable_loader_override=False):
    import castway
    from castway.common.dates import is_stored_date, order_shown, parse_date
    from castway.common.messages import CastwayError
    from castway.common.quantities import decimal_signs
    from castway.exchange.schedules.export import export_schedule
    from castway.exchange.schedules.importing import plan_import
    from castway.project.editing import plan_set
    from castway.project.project import Project
    from castway.project.settings import Section, parse_section
    from castway.psets.fields import Kind, all_fields
    from castway.psets.values import format_value, parse_value

    for package in ("production", "checks", "exchange"):
        for module in pkgutil.walk_packages([f"{castway.__path__[0]}/{package}"], f"castway.{package}."):
            importlib.import_module(module.name)

Target = tuple[Callable[[bytes], None], list[bytes]]
"""What to run, and the inputs to start from."""

VALUES = {
    "PieceMark": "007",
    "LiftingStrength": "4000 psi",
    "TendonRelaxation": "2.5 %",
    "ActualProductionDate": "2026-03-26",
    "Status": "new",
    "LoadBearing": "yes",
}


def text_of(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def quantities(_folder: Path) -> Target:
    fields = list({field.quantity: field for field in all_fields().values() if field.kind is Kind.NUMBER}.values())

    def run(data: bytes) -> None:
        choice, text = sum(data[:1]), text_of(data[1:])
        field = fields[choice // 3 % len(fields)]
        decimal_signs(text)
        value = parse_value(field, text, field.unit, decimal=(None, ".", ",")[choice % 3])
        assert value is None or math.isfinite(value)
        format_value(field, value)

    texts = ("35 N/mm²", "1.250,5", "2' 6 1/2\"", "22° 30' 5\"", "2.5 %", "1:2", "L/400", "-1e5 psi", "1½ in")
    return run, [bytes([3 * choice]) + text.encode() for text in texts for choice in range(len(fields))]


def dates(_folder: Path) -> Target:
    def run(data: bytes) -> None:
        order_shown(text_of(data[1:]))
        assert is_stored_date(parse_date(text_of(data[1:]), (None, "dmy", "mdy")[sum(data[:1]) % 3]))

    texts = ("2026-03-26T14:30:05.5+01:00", "26.03.2026", "3/26/26 2:30 PM", "Thu, 26th März 2026", "2026年3月26日")
    return run, [b"\1" + text.encode() for text in texts]


def small_project() -> Project:
    file = ifcopenshell.file(schema="IFC4")
    file.create_entity("IfcProject", ifcopenshell.guid.new())
    project = Project(file)
    project.apply(plan_set(project, [file.create_entity("IfcColumn", name) for name in "AB"], VALUES))
    return project


def preview(project: Project, path: Path) -> None:
    found = plan_import(project, path)
    found.plan.rows()
    assert all(len(str(problem).splitlines()) == 1 for problem in found.problems)
    found.require()


def csv(folder: Path) -> Target:
    project, path = small_project(), folder / "sheet.csv"

    def run(data: bytes) -> None:
        path.write_bytes(data)
        preview(project, path)

    export_schedule(project, path)
    lists = (
        'sep=;\nTitle\nGUID;Stage;Hold;Chamfer (mm);Produced on;Serial\nA;Stored;yes;1,5;3/26/2026;="1"\nB;<clear>\n',
        "Mark\tTendon stress in N/mm²\tStatus\tErected on\r007\t1.250,5\tNew\t46107\r",
    )
    return run, [path.read_bytes(), *(text.encode(name) for text in lists for name in ("cp1252", "utf-16"))]


def xlsx(folder: Path) -> Target:
    """The first byte picks the part that the rest replaces, since a changed archive rarely unpacks."""
    project, path = small_project(), folder / "sheet.xlsx"
    export_schedule(project, path)
    whole = path.read_bytes()
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    def run(data: bytes) -> None:
        choice, packed = sum(data[:1]) % (len(parts) + 1), io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for number, (name, content) in enumerate(parts.items()):
                archive.writestr(name, data[1:] if number == choice else content)
        path.write_bytes(packed.getvalue() if choice < len(parts) else data[1:])
        preview(project, path)

    cells = b'<c t="d"><v>2026-03-26</v></c><c t="b"><f>A1</f><v>1</v></c><c s="3"><v>-1e9</v></c>'
    sheet = b'<w xmlns="x"><row><c t="inlineStr"><is><t>Mark</t></is></c>%b</row><mergeCell ref="A1:A2"/></w>' % cells
    seeds = [bytes([number]) + content for number, content in enumerate((*parts.values(), whole))]
    return run, [*seeds, bytes([list(parts).index("xl/worksheets/sheet1.xml")]) + sheet]


def settings(_folder: Path) -> Target:
    sections = sorted(Section.__subclasses__(), key=lambda section: section.KEY)
    print("Sections:", *(section.KEY for section in sections))

    def run(data: bytes) -> None:
        kind = sections[sum(data[:1]) % len(sections)]
        section = parse_section(kind, text_of(data[1:]))
        assert parse_section(kind, json.dumps(dataclasses.asdict(section))) == section

    return run, [bytes([n]) + json.dumps(dataclasses.asdict(kind())).encode() for n, kind in enumerate(sections)]


def main() -> None:
    targets = {target.__name__: target for target in (quantities, dates, csv, xlsx, settings)}
    if len(sys.argv) < 2 or sys.argv[1] not in targets:
        raise SystemExit(__doc__)
    folder = Path(tempfile.mkdtemp(prefix=f"castway-fuzz-{sys.argv[1]}-"))
    print(folder)
    run, seeds = targets[sys.argv[1]](folder)
    (corpus := folder / "corpus").mkdir()
    for number, seed in enumerate(seeds):
        (corpus / str(number)).write_bytes(seed)

    @atheris.instrument_func
    def one_input(data: bytes) -> None:
        try:
            run(data)
        except CastwayError as error:
            assert len(str(error).splitlines()) == 1, error

    options = sys.argv[2:]
    inputs = [str(corpus)] if all(option.startswith("-") for option in options) else []
    atheris.Setup([sys.argv[0], f"-artifact_prefix={folder}/", "-timeout=10", *options, *inputs], one_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
