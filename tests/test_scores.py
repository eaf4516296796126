import shutil
import subprocess

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab import baselines, metrics

PLANTED = pcc.datasets.planted_partition(120, 4, 0.6, 0.02, seed=0)


def test_scores_on_worked_cases():
    assert metrics.nmi([0, 0, 1, 1], [0, 1, 0, 1]) == 0
    assert metrics.f_measure([0, 0, 0, 1], [5, 5, 6, 6]) == pytest.approx((3 * 0.8 + 2 / 3) / 4)
    assert metrics.best_f1(np.array([4, 4, 2]), [0, 1, 1]) == pytest.approx({4: 2 / 3, 2: 2 / 3})
    edges = [[0, 1, 2, 3], [0, 1], [2, 3]]
    assert metrics.normalized_cut(edges, [0, 0, 1, 1]) == 0.5
    assert metrics.normalized_cut(edges, [0, 0, 1, 1], "linear") == 1
    path = nx.path_graph(4)
    assert metrics.intra_distance(path, [[0, 1, 2], [3]]) == pytest.approx(4 / 3)
    assert metrics.inter_distance(path, [[0, 1, 2], [3]]) == 2
    with pytest.raises(pcc.InputError, match="2 entries for 3"):
        metrics.ari([0, 1, 2], [0, 1])


def test_modularity_is_that_of_networkx():
    graph, labels = nx.karate_club_graph(), np.arange(34) // 9
    parts = [set(np.flatnonzero(labels == c)) for c in range(4)]
    wanted = nx.community.modularity(graph, parts, resolution=1.5)
    assert metrics.modularity(graph, labels, 1.5) == pytest.approx(wanted)


@pytest.mark.parametrize("name", ["metis", "kahypar", "graclus", "spectral", "mcl", "tsc"])
def test_a_baseline_finds_plain_clusters(name):
    if name in ("metis", "kahypar") and not baselines.available(name):
        pytest.skip(f"the library behind {name} is not installed")
    arguments = {"spectral": (30,), "mcl": (), "tsc": ("triangle", 4)}.get(name, (4,))
    assert metrics.ari(PLANTED.labels, getattr(baselines, name)(PLANTED.data, *arguments)) > 0.95


def test_clusterone_lets_clusters_overlap():
    graph = nx.compose(nx.complete_graph(range(7)), nx.complete_graph(range(6, 13)))
    graph.add_edge("x", "y")
    assert sorted(baselines.clusterone(graph)) == [list(range(7)), list(range(6, 13))]


@pytest.mark.skipif(not shutil.which("mcl"), reason="the program mcl is not installed")
@pytest.mark.parametrize(("n", "inflation"), [(150, 1.6), (150, 2.0), (700, 2.0), (150, 3.0)])
def test_mcl_agrees_with_van_dongens_program(n, inflation):
    graph = pcc.datasets.overlapping_lfr(n, 12, 0.2, 0.2, seed=1).data
    text = "".join(f"{u}\t{v}\n" for u, v in graph.edges)
    command = ["mcl", "-", "--abc", "-I", str(inflation), "-o", "-"]
    lines = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    theirs = {int(v): c for c, line in enumerate(lines.splitlines()) for v in line.split()}
    assert metrics.ari([theirs[v] for v in graph.nodes], baselines.mcl(graph, inflation)) > 0.95
