"""The constraints of `paramcc solve`."""

import json

import pytest
from typer.testing import CliRunner

from paramcc_lab.cli import app

EDGES = "a,b\nb,c\na,c\nc,d\nd,e\ne,f\nd,f\n"
RECORDS = "id,shop,colour\na,north,red\nb,north,blue\nc,,red\nd,,NA\ne,south,NA\nf,east,blue\n"


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text(EDGES)
    (tmp_path / "records.csv").write_text(RECORDS)
    (tmp_path / "shops.csv").write_text("a,north\nb,north\n")
    (tmp_path / "others.csv").write_text("node,shop\nx,north\ny,north\n")
    start = ["solve", "g.csv", "--problem", "editing", "--seed", "0", "--json"]
    return lambda line: CliRunner().invoke(app, start + line.split(), catch_exceptions=False)


def clusters_of(run):
    assert run.exit_code == 0, run.stderr
    return [set(cluster) for cluster in json.loads(run.stdout)["clusters"]]


@pytest.mark.parametrize(
    ("line", "sizes"),
    [
        ("--n-clusters 3", [3, 2, 1]),
        ("-p n_clusters 1", [6]),
        ("--min-size 2 --max-size 2", [2] * 3),
    ],
)
def test_numbers_and_sizes(solve, line, sizes):
    found = list(map(len, clusters_of(solve(line))))
    assert len(found) == len(sizes) and max(found) <= max(sizes) and min(found) >= min(sizes)


@pytest.mark.parametrize("line", ["--distinct records.csv:shop", "-p distinct shops.csv"])
def test_distinct_names_a_file_and_a_column(solve, line):
    clusters = clusters_of(solve(line))
    assert {"d", "e", "f"} in clusters and not any({"a", "b"} <= each for each in clusters)


def test_a_value_that_looks_missing_and_a_guessed_column_are_pointed_out(solve):
    assert "'NA' is taken as a value" in solve("--distinct records.csv:colour").stderr
    assert "records.csv:COLUMN" in solve("--distinct records.csv").stderr


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("--distinct shop", "which is no file"),
        ("--distinct records.csv:size", "'size'"),
        ("--distinct others.csv", "distinct: "),
        ("--distinct records.csv:shop --out records.csv", "would overwrite"),
        ("--n-clusters 2 -p n_clusters 3", "give only one"),
        ("--n-clusters 4 --min-size 2", "can fill at most 3 clusters"),
    ],
)
def test_mistakes_are_one_line(solve, line, told):
    run = solve(line)
    assert run.exit_code == 2 and told in run.stderr
