"""What a user's type checker makes of the package: good calls pass, and each mistake is caught."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import paramcc_lab as pcc

SETUP = """
import networkx as nx
import numpy as np
import paramcc_lab as pcc

graph = pcc.Graph.from_edges([("a", "b")])
problem = pcc.ClusterEditing(graph)

def mine(problem: pcc.ClusterEditing, rng: np.random.Generator) -> list[int]:
    return [0] * problem.graph.n_nodes

class Mine(pcc.Problem):
    def __init__(self, graph: pcc.Graph) -> None:
        self.graph, self.nodes = graph, graph.nodes

    def cost(self, labels: np.ndarray) -> float:
        return float(labels.max())
""".splitlines()

RIGHT = [
    'pcc.solve(problem, "exact", together=[("a", "b")], max_size=3, initial={"a": 0, "b": 0})',
    'pcc.solve(problem, "genround", delta=0.5).status == "time_limit"',
    "pcc.solve(problem, mine).cost + pcc.solve(problem, pcc.algorithms.pivot).cost",
    "pcc.solve(Mine(graph))",
    'pcc.evaluate(problem, [{"a"}, {"b"}])',
    'pcc.plots.plot_comparison(pcc.compare({"one": problem}, ["auto", mine]))',
    'pcc.verify(problem, pcc.lower_bound(problem, "metric", solver="highs"))',
    "pcc.LambdaCC(nx.path_graph(3)), pcc.SignedCC(np.zeros((2, 2)))",
    'pcc.ClusterEditing(pcc.read("edges.csv")), pcc.PBCC(pcc.datasets.load("davis").data)',
    'pcc.HyperLam([["a", "b", "c"]], penalty="linear")',
    'pcc.read("edges.csv", kind="graph", weight="score", sep=";").directed',
    'pcc.read("edges.csv", kind="bipartite").left, pcc.read("h", kind="hypergraph").sizes',
    'pcc.read_labels("classes.csv", [1, 2])[1].upper()',
    'pcc.write(pcc.solve(problem), "out", format="json")',
    'pcc.write(graph, "out.gr")',
    *(f"pcc.{name}.__name__" for name in pcc._LAZY),
]
WRONG = [
    "pcc.sovle(problem)",
    'pcc.ClusterEditing("text")',
    'pcc.HyperLam("text")',
    "pcc.PBCC(3)",
    "pcc.solve(graph)",
    'pcc.solve(problem, "pivto")',
    'pcc.solve(problem, max_size="3")',
    "pcc.solve(problem, lambda problem: [0, 0])",
    'pcc.solve(problem).status == "finished"',
    'pcc.lower_bound(problem, "metrik")',
    'pcc.HyperLam([["a"]], penalty="quadratic")',
    "pcc.algorithms.chromatic_balls(problem)",
    'pcc.read("edges.csv", kind="graph").left',
    'pcc.read("edges.csv", kind="hyper")',
    'pcc.read("edges.csv", format="excel")',
    'pcc.read("edges.csv", seperator=";")',
    'pcc.write(problem, "out.csv")',
    'pcc.write(graph, "out", format="gml")',
    'pcc.datasets.load("karate").data.left',
    "pcc.datasets.planted_partition(6, 2, 1, 0).data.sizes",
    *(f"pcc.{name}.no_such_name" for name in pcc._LAZY),
]


def test_mypy_rejects_just_the_mistakes(tmp_path):
    pytest.importorskip("mypy")
    lines = [*SETUP, *RIGHT, *WRONG]
    script = tmp_path / "user.py"
    script.write_text("\n".join(lines), "utf-8")
    root = Path(pcc.__file__).parents[1]
    options = ["--strict-equality", "--ignore-missing-imports", "--follow-imports=silent"]
    done = subprocess.run(
        [sys.executable, "-m", "mypy", *options, "--cache-dir", tmp_path / "cache", script],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": str(root)},
    )
    numbers = re.findall(r"user\.py:(\d+): error", done.stdout)
    assert {lines[int(number) - 1] for number in numbers} == set(WRONG), done.stdout
