import json

import pytest
from typer.testing import CliRunner

import paramcc_lab as pcc
from paramcc_lab.cli import app
from paramcc_lab.workflow import PROBLEMS

EDGES = "a,b\nb,c\na,c\nc,d\nd,e\ne,f\nd,f\n"


@pytest.fixture
def paramcc(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text(EDGES)
    (tmp_path / "p.csv").write_text(EDGES.replace("\n", ",0.8\n"))
    (tmp_path / "c.csv").write_text(EDGES.replace("\n", ",7\n"))
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_solve_takes_every_problem(paramcc, problem):
    file = {"chromatic": "c.csv", "matches": "p.csv"}.get(problem, "g.csv")
    run = paramcc(f"solve {file} --problem {problem} --seed 0 --json --out r.zip")
    found = json.loads(run.stdout)
    assert (
        run.exit_code == 0
        and found["lower_bound"] <= found["cost"] == pcc.load_result("r.zip").cost
    )
    assert found["status"] == "done" and found["clusters"]


def test_solve_writes_the_explorer_as_a_page(paramcc, tmp_path):
    assert paramcc("solve g.csv --problem editing --out r.html").exit_code == 0
    assert "<title>ClusterEditing(6 nodes)</title>" in (tmp_path / "r.html").read_text("utf-8")


def test_without_lam_the_alternatives_are_shown(paramcc):
    text = paramcc("solve g.csv --problem lambdacc --seed 0").stdout
    assert "2 clusters" in text and "No λ was given" in text
    text = paramcc(
        "solve g.csv --problem lambdacc -p lam 0.001 -p max_size 2 -p header false"
    ).stdout
    assert "3 clusters" in text and "No λ" not in text


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("problem", ["lambdacc", "hyperlam"])
@pytest.mark.parametrize(("weight", "leaf"), [(1e-200, 1e-200), (1, 1e-300), (1e100, 1e100)])
def test_lam_is_chosen_at_any_scale(paramcc, tmp_path, problem, weight, leaf):
    (tmp_path / "w.csv").write_text(EDGES.replace("\n", f",{weight}\n") + f"f,g,{leaf}\n")
    found = json.loads(paramcc(f"solve w.csv --problem {problem} --seed 0 --json").stdout)
    assert ["a", "b", "c"] in found["clusters"]


@pytest.mark.parametrize(
    "line",
    [
        "solve missing.csv --problem editing",
        "solve g.csv --problem edting",
        "solve g.csv",
        "solve g.csv --problem editing --seed x",
        "solve g.csv --problem editing -p lamda 1",
        "solve g.csv --problem pbcc -p beta 2 --out r.csv",
        "solve g.csv --problem editing --out g.csv",
        "solve g.csv --problem editing --out nowhere/r.csv",
        "solve g.csv --problem editing --out r.doc",
        "solve c.csv --problem editing --out r.csv",
        "solve g.csv --problem chromatic",
        "check no-such-theorem",
        "sweep g.csv",
    ],
)
def test_a_mistake_gets_one_line(paramcc, tmp_path, line):
    run = paramcc(line)
    assert run.exit_code == 2 and len(run.output.splitlines()) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c.csv", "g.csv", "p.csv"]
    assert (tmp_path / "g.csv").read_text() == EDGES


def test_check_fails_on_a_counterexample(paramcc):
    run = paramcc("check pivot li-upsilon --trials 20")
    assert run.exit_code == 0 and run.stdout.count("holds") == 2
    run = paramcc("check pivot --trials 20 --factor 1")
    assert (
        run.exit_code == 1 and "FAILS" in run.stdout and "pcc.ClusterEditing(graph)" in run.stdout
    )


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("g.csv --problem editing -p time_limit 1", "--time-limit"),
        ("c.csv --problem editing", "(here: -p weight False)"),
        ("g.csv --problem signed", "no weight is negative"),
        ("g.csv --problem lambdacc -p max_size 2", "without the constraints"),
        ("empty.csv --problem lambdacc", "there are no edges"),
    ],
)
def test_solve_says_what_a_user_may_have_missed(paramcc, tmp_path, line, told):
    (tmp_path / "empty.csv").write_text("source,target\n")
    assert told in paramcc(f"solve {line}").stderr
