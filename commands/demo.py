"""`castway demo`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from datetime import date, timedelta
from pathlib import Path

from ..colors import Choice
from ..common.messages import CastwayError, say
from ..ifc.files.model_file import replacing
from ..model import Model
from ..project.project import Project
from .demo_model import build_demo
from .demo_road import fill_road
from .picture import draw
from .terminal import remark, tell

_START = date(2026, 1, 12)
_PICTURES = {
    "by-status.png": Choice("STATUS"),
    "by-stage.png": Choice("STAGE"),
    "by-crane.png": Choice("CRANE"),
    "by-load.png": Choice("LOAD"),
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="DIR", default="demo", help="the folder to write to (demo)")


def run(arguments: Namespace) -> int:
    folder = Path(arguments.out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CastwayError(say("Cannot write {path}: {cause}.", path=folder, cause=error.strerror)) from None
    model = filled_demo()
    model.save(folder / "demo.ifc")
    tell(f"Wrote {folder / 'demo.ifc'} with {len(model.pieces())} pieces")
    tell(model.check().summary())
    model.write_erection_report(folder / "erection.html")
    model.write_tickets(folder / "labels.html", labels=True)
    tell(f"Wrote {folder / 'erection.html'} and {folder / 'labels.html'}")
    try:
        pictures = draw(Project(model.file), list(_PICTURES.values()))
    except CastwayError as error:
        remark(f"There are no pictures. {error}")
        return 0
    for name, picture in zip(_PICTURES, pictures, strict=True):
        with replacing(folder / name) as temporary:
            temporary.write_bytes(picture)
        tell(f"Wrote {folder / name}")
    return 0


def filled_demo() -> Model:
    model = Model(build_demo())
    pieces = [piece.root for piece in model.pieces()]
    model.set(pieces, Status="new", FormStrippingStrength="15 MPa", LiftingStrength="25 MPa", CornerChamfer="15 mm")
    model.set("IfcColumn", LoadBearing="yes", FireRating="R90", Slope="90°")
    model.set("IfcSlab", ReleaseStrength="30 MPa", InitialTension="1300 MPa", TendonRelaxation="2.5 %")
    model.set("IfcSlab, IfcBeam", TransportationStrength="35 MPa", MinimumAllowableSupportLength="80 mm")
    model.set("IfcFooting", Status="existing")
    model.set("IfcWall", Status="temporary")
    fill_road(model, _START)
    model.mark()
    model.number(None, "SerialNumber", "S-{n:03}")
    model.sequence()
    model.loads()
    model.set_crane(
        "T1", 22.0, 13.0, chart="12 m: 16 t; 16 m: 11 t; 20 m: 7.5 t; 24 m: 5.5 t; 28 m: 4 t", rigging="400 kg"
    )
    _stage(model)
    return model


def _stage(model: Model) -> None:
    """The pieces that go up first have come furthest."""
    names = [stage["name"] for stage in model.settings()["Stages"]["stages"]]
    pieces = [row.root for row in model.erection()]
    for number, piece in enumerate(pieces):
        reached = min(len(names), 1 + (len(pieces) - number) * (len(names) + 3) // len(pieces))
        for rank, name in enumerate(names[:reached]):
            model.set_stage(piece, name, _START + timedelta(days=7 * rank + number))
        model.set_planned(piece, names[-1], _START + timedelta(days=60 + number // 2))
    model.set_stage(pieces[-1], "On hold", _START + timedelta(days=70), reason="Opening not yet agreed")
