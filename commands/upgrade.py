"""`castway upgrade`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ..ifc.files.model_file import open_file
from ..ifc.files.upgrading import apply_upgrade, upgrade_of
from .common import add_model, add_output, save
from .terminal import print_table, remark, tell


def configure(parser: ArgumentParser) -> None:
    add_model(parser)
    add_output(parser)


def run(arguments: Namespace) -> int:
    source = open_file(arguments.model)
    upgrade = upgrade_of(source)
    for notice in source.lasting_notices if upgrade else source.notices:
        remark(notice)
    if rows := upgrade.rows():
        print_table(("What", "Count", "Will be"), rows)
    if arguments.dry_run:
        lines = [*filter(None, [upgrade.question]), "Nothing was written."]
    else:
        apply_upgrade(source, confirmed=arguments.yes)
        lines = [save(source, arguments)] if upgrade or not arguments.in_place else []
    for line in (upgrade.summary(), *lines):
        tell(line)
    return 0
