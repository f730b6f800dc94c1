"""Public names and signatures are promises: adding one passes, and removing or changing one fails.

`data/interface.json` holds them as facts. `python tests/test_public_interface.py` adds the new ones, and removes none.
"""

import argparse
import dataclasses
import inspect
import json
import subprocess
import sys
from importlib import import_module

import ifcopenshell
import pytest

import castway
from castway.checks.findings import Finding, Fix, Group, Report, Waived
from castway.checks.rules import RULES
from castway.commands import COMMANDS
from castway.exchange.schedules.problems import Import, Problem, Unmatched
from castway.production.overview import PieceRow, Progress, Tally
from castway.production.reissue.report import Entry, Kept, Reissue
from castway.project.pieces.recognition import Piece
from castway.psets.plan import Plan, Row, Skip
from castway.psets.values import Document
from support.models import ROOT

PINS = ROOT / "tests" / "data" / "interface.json"
RESULTS = (
    Plan, Row, Skip, Report, Finding, Fix, Group, Waived, PieceRow, Progress, Tally, Reissue, Entry, Piece, Kept,
    Import, Problem, Unmatched, Document, castway.BuildUp, castway.ErectionRow, castway.LayingProgress,
    castway.PossiblyPrecast, castway.Printed, castway.Quantities, castway.Support, castway.Takeoff,
)  # fmt: skip
OPERATORS = """
import json
import bpy, addon_utils

assert addon_utils.enable("castway", default_set=True)
for_the_panels = {"rna_type", "by_mouse", "in_dialog", "refusal", "filter_glob", "check_existing", "picks"}
found = {}
for name in dir(bpy.ops.castway):
    operator = getattr(bpy.ops.castway, name)
    if "INTERNAL" not in operator.bl_options:
        facts = found[name] = []
        for each in operator.get_rna_type().properties:
            if each.identifier not in for_the_panels:
                default = each.default_array[:] if getattr(each, "is_array", False) else each.default
                facts.append(f"{each.identifier}: {each.type} = {default!r}")
                facts += [f"{each.identifier} takes {item.identifier}" for item in getattr(each, "enum_items", ())]
print("Operators:", json.dumps(found))
"""
NEEDS = "needs "


def parameters_of(function):
    facts = []
    for place, each in enumerate(p for p in inspect.signature(function).parameters.values() if p.name != "self"):
        if each.kind is each.VAR_KEYWORD:
            facts.append("any keyword")
            continue
        facts += [f"{each.name} at {place}"] * (each.kind is not each.KEYWORD_ONLY)
        facts += [f"{each.name} by name"] * (each.kind is not each.POSITIONAL_ONLY)
        facts.append(NEEDS + each.name if each.default is each.empty else f"{each.name} = {each.default!r}")
    return facts


def python():
    model = castway.Model(ifcopenshell.file())
    found = {name: getattr(castway, name) for name in castway.__all__}
    found |= {f"Model.{name}": getattr(model, name) for name in dir(model) if not name.startswith("_")}
    return {name: _facts_about(each) for name, each in found.items()}


def _facts_about(thing):
    if isinstance(thing, type) and issubclass(thing, Exception):
        return [f"is a {base.__name__}" for base in thing.__mro__[1:-3]]
    # Programs are given results, and never make them.
    is_result = isinstance(thing, type) and thing is not castway.Model
    return (
        ["is called", *(() if is_result else parameters_of(thing))]
        if callable(thing)
        else [f"is a {type(thing).__name__}"]
    )


def results():
    """Everything that they have. The pins hold the part of it that the reference promises."""
    found = {}
    for each in RESULTS:
        if dataclasses.is_dataclass(each):
            fields = [field.name for field in dataclasses.fields(each)]
        else:
            fields = [f"{name} at {place}" for place, name in enumerate(each._fields)]
        members = {name: member for name, member in vars(each).items() if not name.startswith("_")}
        fields += [name for name, member in members.items() if isinstance(member, property)]
        found[each.__name__] = fields + [f"{name}()" for name, member in members.items() if inspect.isfunction(member)]
    return found


def operators():
    done = subprocess.run([sys.executable, "-c", OPERATORS], capture_output=True, text=True, timeout=300)
    assert "Operators:" in done.stdout, done.stderr
    return json.loads(done.stdout.split("Operators:")[1].splitlines()[0])


def arguments_of(parser):
    facts, place = [], 0
    for action in parser._actions:
        names = action.option_strings or [f"argument {(place := place + 1)}"]
        count = 1 if action.nargs is None else action.nargs
        for name in names if action.dest != "help" else ():
            facts.append(f"{name} has {count} values")
            facts += [f"{name} = {action.default!r}"] * bool(action.default)
            facts += [f"{name} repeats"] * isinstance(action, argparse._AppendAction)
            facts += [f"{name} takes {choice}" for choice in action.choices or ()]
        facts += [NEEDS + names[0]] * (action.required and action.nargs != "*")
    groups = [group for group in parser._mutually_exclusive_groups if group.required]
    return facts + [f"{NEEDS}{group._group_actions[0].option_strings[0]} or the like" for group in groups]


def commands():
    found = {}
    for name in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"castway.commands.{'import_' if name == 'import' else name}").configure(parser)
        found[name] = arguments_of(parser)
    return found


def rules():
    return {"ids": list(RULES)}


KINDS = {each.__name__: each for each in (python, results, operators, commands, rules)}


def breaches(pinned, present):
    """What a caller could rely on and is gone, and what a caller must newly give."""
    found = [f"{name} is gone" for name in pinned if name not in present]
    for name in pinned.keys() & present.keys():
        found += [f"{name}: lost '{f}'" for f in pinned[name] if f not in present[name] and not f.startswith(NEEDS)]
        found += [f"{name}: now {f}" for f in present[name] if f not in pinned[name] and f.startswith(NEEDS)]
    return found


def pins():
    return json.loads(PINS.read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_public_is_removed_or_changed(kind):
    assert pins()[kind] and breaches(pins()[kind], KINDS[kind]()) == []


@pytest.mark.parametrize(
    ("later", "passes"),
    [
        (lambda a, b=1, c=2, *, d=False, e=None: 0, True),
        (lambda a=None, b=1, d=False: 0, True),
        (lambda a, *, d=False: 0, False),
        (lambda x, b=1, *, d=False: 0, False),
        (lambda a, b=2, *, d=False: 0, False),
        (lambda a, c=2, b=1, *, d=False: 0, False),
        (lambda a, *, b=1, d=False: 0, False),
        (lambda a, b=1, *, d=False, e: 0, False),
    ],
)
def test_an_addition_passes_and_any_other_change_fails(later, passes):
    pinned = {"f": parameters_of(lambda a, b=1, *, d=False: 0)}
    assert (not breaches(pinned, {"f": parameters_of(later), "g": ["needs x"]})) == passes
    assert breaches(pinned, {}) == ["f is gone"]


def add_pins():
    kept = pins()
    for kind in KINDS.keys() - {"results"}:
        for name, facts in KINDS[kind]().items():
            kept[kind][name] = list(dict.fromkeys([*kept[kind].get(name, ()), *facts]))
    lines = {kind: ",\n".join(f'    "{k}": {json.dumps(v)}' for k, v in kept[kind].items()) for kind in KINDS}
    body = ",\n".join(f'  "{kind}": {{\n{text}\n  }}' for kind, text in lines.items())
    PINS.write_text(f"{{\n{body}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    add_pins()
