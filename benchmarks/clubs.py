"""The club methods on the paper's networks and on a million edges, and overlap on LFR graphs."""

import argparse
import warnings
from pathlib import Path

import igraph
import numpy as np
from timing import leiden_seconds, timed

import paramcc_lab as pcc

HEURISTICS = [(pcc.ClubDeletion, "square"), (pcc.ClubSplitting, "walk")]


def run(kind, method, graph):
    return timed(lambda: pcc.solve(kind(graph), method, certify=False))


def published():
    for row in pcc.datasets.published("clubs").itertuples():
        graph = pcc.datasets.load(row.dataset).data
        for kind, method in HEURISTICS:
            seconds, theirs = run(kind, method, graph)
            ours = pcc.solve(kind(graph), seed=0, time_limit=5)
            print(
                f"{row.dataset} {method}: {theirs.cost:g} in {seconds:.3f} s; auto "
                f"{ours.cost:g}, ratio "
                f"{ours.cost / pcc.verify(ours.problem, ours):.3f}; annealed deletions "
                f"{row.annealed_deleted}"
            )


def large():
    graphs = {
        "LFR": pcc.datasets.overlapping_lfr(250_000, 8, 0.2, 0.1, seed=0).data,
        "preferential attachment": pcc.Graph.from_edges(
            np.array(igraph.Graph.Barabasi(333_335, 3).get_edgelist())
        ),
    }
    for name, graph in graphs.items():
        peer = leiden_seconds(graph)
        for kind, method in HEURISTICS:
            seconds = run(kind, method, graph)[0]
            print(
                f"{name}, {graph}: {method} {seconds:.1f} s, {seconds / peer:.1f} times "
                "igraph's Leiden"
            )


def scores(name, cases):
    found = [
        (truth, pcc.solve(pcc.OverlappingCC(graph), seed=0).clusters) for graph, truth in cases
    ]
    pair, match = (
        np.mean([f(*both) for both in found]) for f in (pcc.metrics.pair_f, pcc.metrics.match_f)
    )
    print(f"{name}: pair_f {pair:.3f}, match_f {match:.3f} over {len(found)} graphs")


def overlap(folder):
    if folder:
        warnings.simplefilter("ignore", pcc.InputNote)
        files = sorted(folder.glob("*.nse"))
        truths = (
            pcc.read(file.with_suffix(".cnl"), format="hyperedges").hyperedges for file in files
        )
        scores(
            "the given files",
            zip((pcc.read(file, weight=False) for file in files), truths, strict=True),
        )
    for n, degree, sizes in [
        (60, 9, None),
        (300, 16, None),
        (1000, 10, (20, 50)),
        (5000, 30, (30, 120)),
    ]:
        settings = [(mixing, shared) for mixing in (0.02, 0.1, 0.2) for shared in (0.1, 0.3, 0.5)]
        drawn = [
            pcc.datasets.overlapping_lfr(n, degree, *each, sizes=sizes, seed=9) for each in settings
        ]
        scores(f"{n} nodes of degree {degree}", [(d.data, d.clusters) for d in drawn])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["published", "large", "overlap"])
    parser.add_argument(
        "--lfr", type=Path, help="a folder of .nse and .cnl files from the LFR program"
    )
    arguments = parser.parse_args()
    for kind, method in HEURISTICS:  # loads the kernels
        for name in (method, "auto"):
            pcc.solve(kind(pcc.datasets.load("karate").data), name)
    {"published": published, "large": large, "overlap": lambda: overlap(arguments.lfr)}[
        arguments.part
    ]()
