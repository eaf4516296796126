import dataclasses
import datetime
import json
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab._util.files import atomic_write
from paramcc_lab.results.summary import gap_in_words

IDS = ["007", 7, 2.5, 10**19, None, ("a", (1, b"\0")), frozenset([1]), datetime.date(2020, 1, 2)]


def star(ids):
    problem = pcc.ClusterEditing(pcc.Graph.from_edges([(ids[0], leaf) for leaf in ids[1:]]))
    return problem, pcc.solve(problem, seed=0)


def test_a_saved_result_comes_back_whole_and_verifies(tmp_path):
    problem, result = star(IDS)
    result.save(tmp_path / "answer")
    loaded = pcc.load_result(tmp_path / "answer")
    assert [(node, type(node)) for node in loaded.nodes] == [(i, type(i)) for i in IDS]
    for name in ("clusters", "cost", "lower_bound", "status", "seed", "seconds", "details"):
        assert getattr(loaded, name) == getattr(result, name)
    assert pcc.verify(problem, loaded) == 6
    assert loaded.to_frame()["node"].tolist() == IDS


def test_format_version_1_opens(tmp_path):
    """The layout is spelt out here, so that a change of the writer cannot hide a break."""
    header = {
        **{"format": "paramcc-result", "version": 1, "cost": 1.0, "lower_bound": 1.0},
        **{"status": "done", "method": "auto", "seed": 0, "seconds": 0.1, "details": {}},
        "objective": "ClusterEditing(3 nodes)",
        "fingerprint": "b6bc331471bc4683e50333a6891b8115992275e883c5e5598d0faa5033d03580",
        "nodes": ["a", 2, {"tuple": [3]}],
        "clusters": [[0, 1], [2]],
        "certificate": {"kind": "rows", "value": 1.0, "unit": 1.0},
    }
    rows = {"indptr": [0, 3], "nodes": [0, 1, 2], "signs": [-1, 1, 1], "multipliers": [1.0]}
    arrays = {f"certificate/{name}": array for name, array in rows.items()}
    np.savez(tmp_path / "old.npz", labels=[0, 0, 1], **arrays)
    with zipfile.ZipFile(tmp_path / "old.npz", "a") as archive:
        archive.writestr("result.json", json.dumps(header))
    assert pcc.verify(star(["a", 2, (3,)])[0], pcc.load_result(tmp_path / "old.npz")) == 1


def test_unreadable_files_are_named(tmp_path):
    path = tmp_path / "result"
    with pytest.raises(pcc.InputError, match="cannot read"):
        pcc.load_result(path)
    star(IDS)[1].save(path)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(pcc.InputError, match="damaged"):
        pcc.load_result(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("result.json", '{"format": "paramcc-result", "version": 99}')
    with pytest.raises(pcc.InputError, match="version 99"):
        pcc.load_result(path)


def test_a_failed_save_leaves_the_old_file(tmp_path):
    path = tmp_path / "result"
    path.write_text("old")
    with pytest.raises(pcc.InputError, match="cannot be stored"):
        star([object(), 1])[1].save(path)
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]
    with pytest.raises(pcc.InputError, match="absent does not exist"):
        star(IDS)[1].save(tmp_path / "absent" / "result")


def test_ids_stay_text_in_html():
    html = star(["<script>", "a&b"])[1]._repr_html_()
    assert "&lt;script&gt;, a&amp;b" in html
    assert "<script>" not in html


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (281.0, "Cost 281, proved optimal."),
        (280.0, "at most 0.36% above the optimum"),
        (100.0, "at most 2.9 times the optimum"),
        (0.0, "nothing is proved"),
        (None, "no bound"),
    ],
)
def test_the_gap_is_rounded_up(bound, words):
    result = dataclasses.replace(star([0, 1])[1], cost=281.0, lower_bound=bound)
    assert words in gap_in_words(result)


def test_a_result_of_format_version_1_opens_and_verifies():
    graph = pcc.Graph.from_edges([("a", 1), ("a", 2), ("a", (3, 4)), (1, 2)])
    loaded = pcc.load_result(Path(__file__).parents[1] / "stored/result-version-1.zip")
    assert loaded.clusters == [["a", 1, 2], [(3, 4)]] and loaded.optimal
    assert pcc.verify(pcc.ClusterEditing(graph), loaded) == 1


def test_a_result_of_format_version_3_keeps_what_a_vast_floor_hides():
    positive = pcc.Graph.from_edges([(0, 1), (1, 2), (3, 4)], weights=[0.3, 0.2, 1e20])
    negative = pcc.Graph.from_edges([(0, 2), (3, 4)], weights=[0.5, 1e20])
    loaded = pcc.load_result(Path(__file__).parents[1] / "stored/result-version-3.zip")
    assert (loaded.cost, loaded.excess, loaded.optimal) == (1e20, 0.5, False)
    assert loaded.certificate.excess_bound == loaded.excess_bound == pytest.approx(0.2)
    assert pcc.verify(pcc.SignedCC(positive, negative), loaded) == 1e20


def test_a_result_of_format_version_4_keeps_its_constraints_and_its_randomized_bound():
    loaded = pcc.load_result(Path(__file__).parents[1] / "stored/result-version-4.zip")
    assert loaded.certificate.kind == "spectral" and loaded.certificate.rests_on_constraints
    assert (len(loaded.clusters), loaded.chance_of_error) == (8, 1e-12)
    proved = pcc.verify(pcc.LambdaCC(nx.ring_of_cliques(30, 4)), loaded)
    assert proved == pytest.approx(22.874672592964924)


def test_the_summary_says_what_limits_a_proof():
    path = pcc.SignedCC(pcc.Graph.from_edges([(0, 1), (1, 2), (2, 3)]))
    assert "The bound ignores the constraints" in repr(pcc.solve(path, seed=0, max_size=2))
    exact = pcc.solve(path, "exact", seed=0, max_size=2)
    assert "proved optimal under the constraints by HiGHS's branching" in repr(exact)

    pairs, weights = [(0, 1), (1, 2), (0, 2), (3, 4)], [1e9, 1e9, -1e9, np.pi / 4]
    heavy = pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights))
    assert "proved optimal to within 0.79." in repr(pcc.evaluate(heavy, [0, 0, 1, 2, 3]))
