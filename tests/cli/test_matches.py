"""``paramcc solve --problem matches``: from a file of match probabilities to entities."""

import json

import pytest
from typer.testing import CliRunner

from paramcc_lab.cli import app

PREDICTIONS = """\
match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r
0.9,mill,shop,1,1
0.8,mill,shop,2,1
"""
ALL_THREE = [[["mill", 1], ["shop", 1], ["mill", 2]]]
BEST_PAIR = [[["mill", 1], ["shop", 1]], [["mill", 2]]]


@pytest.fixture
def paramcc(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pairs.csv").write_text(PREDICTIONS)
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("options", "clusters"),
    [
        ("", ALL_THREE),
        ("--distinct sources --out entities.csv", BEST_PAIR),
        ("-p absent -2", BEST_PAIR),
        ("-p threshold 0.85", BEST_PAIR),
    ],
)
def test_the_options_reach_the_graph_the_problem_and_the_solver(paramcc, options, clusters):
    run = paramcc(f"solve pairs.csv --problem matches --json {options}")
    assert json.loads(run.stdout)["clusters"] == clusters
    nothing_repels = "absent" not in options and "threshold" not in options
    assert ("no pair repels" in run.stderr) == (nothing_repels and "distinct" not in options)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pairs.csv --problem matches -p weight 2", "matches has no parameter 'weight'"),
        ("pairs.csv --problem matches -p treshold 2", "did you mean 'threshold'"),
        ("karate --problem matches", "cannot read karate"),
        ("karate --problem editing --distinct sources", "has no source"),
    ],
)
def test_mistakes_are_named(paramcc, line, message):
    run = paramcc(f"solve {line}")
    assert run.exit_code == 2 and message in " ".join(run.stderr.split())
