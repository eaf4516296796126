"""Programs and notebooks that were written against release a5a4b97 still find what they call.

`stored/interface.json` was written by inspecting that release, and is never made anew. In it a
signature has no annotations, ``...`` is a default that is no literal, and null marks a name that
is not called. Its sections are:

- "names": those of docs/api.md and of each `__all__`, with the members of the classes;
- "notebooks": the further names that the notebooks import or reach through a module;
- "objects": the public attributes of each object in `released_objects`;
- "bases": the classes by which an error is caught or a problem is recognised;
- "methods" and "relaxations": what `solve` and `lower_bound` take for each problem;
- "commands": the arguments and flags of ``paramcc``;
- "problem words": the class that each value of ``--problem`` stands for.
"""

import inspect
import json
import pkgutil
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

import paramcc_lab as pcc
from paramcc_lab.cli import app

from .released_objects import MAKERS, PROBLEMS

RELEASED = json.loads((Path(__file__).parents[1] / "stored/interface.json").read_text("utf-8"))

Parameter = inspect.Parameter
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def parsed(signature):
    """Return a function with the parameters of a stored signature, such as "(a, *, b=1)"."""
    return eval(f"lambda {signature[1:-1]}: None")


def breaches(released, function):
    """List the ways in which a call that fitted the `released` signature may not fit now."""
    old = inspect.signature(parsed(released)).parameters
    new = inspect.signature(function).parameters
    found = []
    for position, (name, before) in enumerate(old.items()):
        if before.kind in VARIADIC:
            if before.kind not in [parameter.kind for parameter in new.values()]:
                found.append(f"{before} is gone")
        elif name not in new:
            found.append(f"{name} is gone")
        elif new[name].kind != before.kind:
            found.append(f"{name} is now {new[name].kind.description}")
        elif before.kind in POSITIONAL and list(new).index(name) != position:
            found.append(f"{name} has moved")
        elif not keeps_default(before.default, new[name].default):
            found.append(f"{name} has another default")
    for name, now in new.items():
        if name not in old and now.kind not in VARIADIC and now.default is Parameter.empty:
            found.append(f"{name} is new and required")
    return found


def keeps_default(before, now):
    if before is Parameter.empty:
        return True
    if before is ...:
        return now is not Parameter.empty
    return now == before


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("(a, b=1, new=0, *, c=None, newer=0, **rest)", []),
        ("(a, b=1, **rest)", ["c is gone"]),
        ("(a, b=1, *, c=None)", ["**rest is gone"]),
        ("(a, *, b=1, c=None, **rest)", ["b is now keyword-only"]),
        ("(a, new=0, b=1, *, c=None, **rest)", ["b has moved"]),
        ("(a, b=2, *, c=None, **rest)", ["b has another default"]),
        ("(a, b=1, *, c, **rest)", ["c has another default"]),
        ("(a, b=1, *, c=None, new, **rest)", ["new is new and required"]),
    ],
)
def test_each_kind_of_breach_is_noticed(now, expected):
    assert breaches("(a, b=1, *, c=None, **rest)", parsed(now)) == expected


@pytest.mark.parametrize(("name", "signature"), RELEASED["names"].items(), ids=RELEASED["names"])
def test_a_public_name_takes_what_it_took(name, signature):
    found = reduce(getattr, name.split("."), pcc)
    assert signature is None or breaches(signature, found) == []


@pytest.mark.parametrize("name", RELEASED["notebooks"])
def test_a_name_that_a_notebook_uses_takes_what_it_took(name):
    assert breaches(RELEASED["notebooks"][name], pkgutil.resolve_name(name)) == []


@pytest.mark.parametrize("family", ["pairwise", "motif"])
def test_a_notebook_can_show_the_source_of_a_model(family):
    build = pkgutil.resolve_name(f"paramcc_lab.formulations.{family}:build")
    assert "def build(" in inspect.getsource(build)


def test_modules_are_reached_by_attribute_without_an_import():
    """This needs a new process, since any import of a module also makes it an attribute."""
    names = ["theorems.exact.optimum", *RELEASED["names"]]
    program = "\n".join(["import paramcc_lab as pcc", *(f"pcc.{name}" for name in names)])
    done = subprocess.run([sys.executable, "-"], input=program, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("kind", RELEASED["objects"])
def test_an_object_has_the_attributes_that_it_had(kind):
    made = MAKERS[kind]()
    for name, signature in RELEASED["objects"][kind].items():
        assert hasattr(made, name), name
        assert signature is None or breaches(signature, getattr(made, name)) == [], name


@pytest.mark.parametrize(("name", "base"), RELEASED["bases"].items())
def test_a_class_keeps_its_base(name, base):
    assert issubclass(reduce(getattr, name.split("."), pcc), pkgutil.resolve_name(base))


@pytest.mark.parametrize("name", RELEASED["methods"])
def test_solve_has_its_methods_and_their_options_keep_their_defaults(name):
    problem, methods = PROBLEMS[name], RELEASED["methods"][name]
    assert set(methods) <= set(pcc.methods(problem))
    for method, defaults in methods.items():
        plain = pcc.solve(problem, method, seed=0, certify=False)
        spelled_out = pcc.solve(problem, method, seed=0, certify=False, **defaults)
        assert plain.method == method
        assert spelled_out.clusters == plain.clusters, method
        assert spelled_out.details == plain.details, method


@pytest.mark.parametrize("name", RELEASED["relaxations"])
def test_lower_bound_has_its_relaxations_and_their_solvers(name):
    problem = PROBLEMS[name]
    cost = pcc.solve(problem, seed=0, certify=False).cost
    for relaxation, solvers in RELEASED["relaxations"][name].items():
        for solver in solvers:
            bound = pcc.lower_bound(problem, relaxation, solver=solver)
            assert bound.value <= cost + 1e-9, (relaxation, solver)


def command_line(command):
    """Describe what a command takes: its arguments in order, and its options by flag."""
    arguments, flags = [], {}
    for parameter in command.params:
        facts = {"required": parameter.required, "default": parameter.default}
        if parameter.param_type_name == "argument":
            arguments.append(facts | {"many": parameter.nargs == -1})
            continue
        for flag in parameter.opts:
            flags[flag] = facts | {"many": parameter.multiple, "switch": parameter.is_flag}
    return {"arguments": arguments, "flags": flags}


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_command_takes_what_it_took(name):
    command = typer.main.get_command(app)
    for word in name.split()[1:]:
        command = command.commands[word]
    old, new = RELEASED["commands"][name], command_line(command)
    count = len(old["arguments"])
    assert new["arguments"][:count] == old["arguments"]
    assert {flag: new["flags"].get(flag) for flag in old["flags"]} == old["flags"]
    added = [facts for flag, facts in new["flags"].items() if flag not in old["flags"]]
    assert not any(facts["required"] for facts in added + new["arguments"][count:])


@pytest.mark.parametrize(("word", "name"), RELEASED["problem words"].items())
def test_a_problem_keeps_its_word_on_the_command_line(word, name, tmp_path):
    rows = ["a,x,red", "a,y,red", "b,y,blue"] if word == "chromatic" else ["a,x", "a,y", "b,y"]
    file, out = tmp_path / "edges.csv", tmp_path / "result.zip"
    file.write_text("\n".join(rows))
    done = CliRunner().invoke(app, ["solve", str(file), "--problem", word, "--out", str(out)])
    assert done.exit_code == 0, done.output
    assert pcc.load_result(out).objective.startswith(f"{name}(")
