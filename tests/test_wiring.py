"""A script, the command line and an operator reach the same use case, with the same defaults."""

import argparse
import ast
import doctest
import inspect
import pkgutil
from importlib import import_module

import pytest

import castway
from castway import use_cases
from castway.commands import COMMANDS
from castway.commands.demo import filled_demo
from castway.project.project import Project
from castway.use_cases.wiring import UseCase
from support.models import ROOT, Builder

MODULES = [import_module(f"castway.use_cases.{each.name}") for each in pkgutil.iter_modules(use_cases.__path__)]
ALL = {each.name: each for module in MODULES for each in vars(module).values() if isinstance(each, UseCase)}
METHODS = [name for name in dir(castway.Model) if not name.startswith("_")]


def differing(use_case, offered):
    """Empty text, an empty list and the choice "AUTO" are how a dialog or an option says None."""
    shared = offered.keys() & use_case.defaults.keys()
    plain = {name: None if offered[name] == "AUTO" else offered[name] or None for name in shared}
    return {name: offered[name] for name in shared if plain[name] != (use_case.defaults[name] or None)}


@pytest.mark.parametrize("name", ALL)
def test_model_offers_each_use_case_with_its_defaults(name):
    parameters = inspect.signature(getattr(castway.Model, name)).parameters.values()
    assert (
        differing(ALL[name], {each.name: each.default for each in parameters if each.default is not each.empty}) == {}
    )


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_the_defaults_of_its_use_cases(name):
    module, parser = (
        import_module(f"castway.commands.{'import_' if name == 'import' else name}"),
        argparse.ArgumentParser(),
    )
    module.configure(parser)
    found = [
        *vars(module).values(),
        *(each for other in MODULES if other in vars(module).values() for each in vars(other).values()),
    ]
    offered = {action.dest: action.default for action in parser._actions}
    assert [wrong for each in found if isinstance(each, UseCase) and (wrong := differing(each, offered))] == []


def test_an_operator_has_the_defaults_of_its_use_case():
    from castway import operators
    from castway.hosts import core

    wired = [each for each in operators.CLASSES if getattr(each, "use_case", "")]
    assert len(wired) > 15
    for operator in wired:
        declared = {}
        for each in reversed(operator.__mro__):
            declared |= inspect.get_annotations(each, eval_str=True) if each.__module__.startswith("castway") else {}
        keywords = {name: each.keywords for name, each in declared.items() if hasattr(each, "keywords")}
        first = {name: each["items"][0][0] for name, each in keywords.items() if isinstance(each.get("items"), list)}
        offered = {name: each.get("default", first.get(name)) for name, each in keywords.items()}
        assert differing(core.find(f"use_cases.{operator.use_case}"), offered) == {}, operator.bl_idname


def test_no_way_in_calls_a_use_cases_planner_itself():
    def planners(folder):
        nodes = (node for path in (ROOT / folder).glob("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8"))))
        names = (getattr(node, "id", None) or getattr(node, "attr", "") for node in nodes)
        return {name for name in names if name.startswith("plan_")}

    wired = planners("use_cases")
    assert wired and wired & (planners("scripting") | planners("commands") | planners("operators")) == set()


def test_a_caller_that_lacks_a_parameter_fails_at_once():
    with pytest.raises(NotImplementedError, match="adopt does not offer overwrite"):
        ALL["adopt"].run(Project(Builder().file), {"elements": None})


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    path = tmp_path_factory.mktemp("wiring") / "demo.ifc"
    filled_demo().save(path)
    return path


@pytest.mark.parametrize("name", METHODS)
def test_each_method_explains_itself_with_an_example_that_runs(name, demo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model, text = castway.open(demo), inspect.getdoc(getattr(castway.Model, name))
    examples = [each.source for each in doctest.DocTestParser().get_examples(text)]
    assert text.splitlines()[0].endswith(".") and f"model.{name}" in "".join(examples)
    if "earlier.ifc" in text:
        model.save("earlier.ifc")
    if "schedule.xlsx" in text:
        model.export_schedule("schedule.xlsx")
    exec("".join(examples), {"model": model, "castway": castway})


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("checks.findings", "Finding Fix Group Report Waived"),
        ("exchange.schedules.problems", "Import Problem Unmatched"),
        ("model", "Model"),
        ("production.overview", "PieceRow Progress Tally"),
        ("production.pieces", "Piece"),
        ("production.reissue.report", "Entry Kept Reissue"),
        ("psets.messages", "CastwayError NeedsConfirmation"),
        ("psets.plan", "Plan Row Skip"),
        ("psets.values", "Document"),
    ],
)
def test_the_released_classes_are_at_the_root_and_where_they_were(module, names):
    for name in names.split():
        assert name in castway.__all__ and getattr(castway, name) is getattr(import_module(f"castway.{module}"), name)
