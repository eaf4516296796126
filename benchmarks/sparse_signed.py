"""Sparse signed graphs, against SCC and against GAEC with Kernighan-Lin.

Needs the `benchmarks` extra, and the data. Every result of ours is verified, and every peer's
clustering is priced by our cost. The names `records` and `grid` stand for two generated graphs of a
million nodes, on which only the bound is run.
"""

import argparse
import statistics
import warnings
from functools import partial

import numpy as np
from timing import peak_gigabytes, print_header, print_row, timed

import paramcc_lab as pcc

IMAGES = ["101085", "175032", "gm_knott_3d_032", "gm_knott_3d_072", "gm_knott_3d_096"]
NETWORKS = ["bitcoin", "wikielections", "twitterreferendum"]
#: SCC casts weights to integers, so real ones are scaled until their sizes add up to this.
SCALED_TOTAL = 5e8


def scc(problem, seconds):
    """Run SCC's memetic algorithm, on one thread."""
    import chszlablib

    matrix = problem.graph.adjacency()
    weights = matrix.data
    if (weights != np.rint(weights)).any():
        weights = weights * (SCALED_TOTAL / np.abs(weights).sum())
    whole = np.rint(weights).astype(np.int64)
    peer = chszlablib.Graph.from_csr(matrix.indptr, matrix.indices, edge_weights=whole)
    cluster = chszlablib.Decomposition.evolutionary_correlation_clustering
    return cluster(peer, seed=0, time_limit=seconds).assignment


def gaec(problem, *, kernighan_lin=True):
    """Run greedy additive edge contraction, and then Kernighan-Lin until it stops by itself."""
    from bioimage_cpp.graph import UndirectedGraph, multicut

    form = problem.form
    peer = UndirectedGraph.from_unique_edges(form.n, form.edges.astype(np.uint64))
    steps = [multicut.GreedyAdditiveMulticut()]
    if kernighan_lin:
        steps.append(multicut.KernighanLinMulticut())
    objective = multicut.MulticutObjective(peer, np.array(form.net))
    return multicut.ChainedMulticutSolvers(steps).optimize(objective).astype(np.int64)


def records(n=1_000_000):
    """Return five candidate matches for each record, among blocks of 20 that hold a few things."""
    rng = np.random.default_rng(0)
    inside = np.column_stack(np.triu_indices(20, 1))
    pairs = (20 * np.arange(n // 20)[:, None, None] + inside).reshape(-1, 2)
    pairs = pairs[rng.random(len(pairs)) < 100 / len(inside)]
    thing = rng.integers(4, size=n)
    is_match = thing[pairs[:, 0]] == thing[pairs[:, 1]]
    return shuffled(n, pairs, rng.normal(np.where(is_match, 2, -2), 1.5), rng)


def grid(side=1_000):
    """Return one noisy image of square segments, with a node for each pixel."""
    rng = np.random.default_rng(0)
    node = np.arange(side * side).reshape(side, side)
    across = np.column_stack([node[:, :-1].ravel(), node[:, 1:].ravel()])
    down = np.column_stack([node[:-1].ravel(), node[1:].ravel()])
    pairs = np.concatenate([across, down])
    row, column = np.divmod(pairs, side)
    is_inside = (np.ptp(row // 20, axis=1) == 0) & (np.ptp(column // 20, axis=1) == 0)
    weights = rng.normal(np.where(is_inside, 1, -1), 1.0)
    return pcc.SignedCC(pcc.Graph.from_positions(tuple(range(node.size)), pairs, weights))


def shuffled(n, pairs, weights, rng):
    """Return the problem with its nodes in a random order, as a file of records would have them."""
    return pcc.SignedCC(
        pcc.Graph.from_positions(tuple(range(n)), rng.permutation(n)[pairs], weights)
    )


GENERATED = {"records": records, "grid": grid}


def compare_on_files(names, seconds, exact_seconds):
    print_header("Graph", "Nodes", "GAEC + KL", "SCC", "`auto`", "Bound", "Ratio", "`exact`")
    ratios, n_beaten = [], 0
    for name in names:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pcc.InputNote)  # two files list some edges twice
            problem = pcc.SignedCC(pcc.datasets.load(name).data)
        peers = [problem.cost(gaec(problem)), problem.cost(scc(problem, seconds))]
        ours = pcc.solve(problem, seed=0, time_limit=seconds)
        bound = pcc.verify(problem, ours)
        ratios.append(ours.cost / bound)
        n_beaten += ours.cost > min(peers) * (1 + 1e-12)

        took, best = timed(partial(pcc.solve, problem, "exact", seed=0, time_limit=exact_seconds))
        pcc.verify(problem, best)
        verdict = "proved" if best.optimal else f"at least {best.lower_bound:,.2f}"
        figures = [f"{figure:,.2f}" for figure in (*peers, ours.cost, bound)]
        proof = f"{best.cost:,.2f}, {verdict} in {took:.1f} s"
        print_row(f"`{name}`", f"{problem.form.n:,}", *figures, f"{ratios[-1]:.4f}", proof)
    print(
        f"\nThe worst ratio is {max(ratios):.4f}, and the median {statistics.median(ratios):.4f}. "
        f"A peer is cheaper on {n_beaten} of the {len(names)}."
    )


def bound_at_scale(names, seconds):
    """Print the bound at three time limits, beside the cost of GAEC's clustering."""
    print_header("Graph", "Edges", "GAEC", "Limit", "Bound", "Bound / GAEC", "`verify`", "Memory")
    for name in names:
        problem = GENERATED[name]()
        rows = []
        for limit in (seconds / 3, seconds, 3 * seconds):
            bound = pcc.lower_bound(problem, "cycles", time_limit=limit)
            checking, proved = timed(partial(pcc.verify, problem, bound))
            rows.append((limit, bound.seconds, proved, checking, peak_gigabytes()))
        peer_seconds, labels = timed(partial(gaec, problem, kernighan_lin=False))
        cost = problem.cost(labels)
        for limit, took, proved, checking, memory in rows:
            print_row(
                f"`{name}`",
                f"{problem.form.net.size:,}",
                f"{cost:,.0f} in {peer_seconds:.1f} s",
                f"{limit:.0f} s",
                f"{proved:,.0f} in {took:.1f} s",
                f"{proved / cost:.4f}",
                f"{checking:.1f} s",
                f"{memory:.1f} GB",
            )


def warm_up():
    """Load the kernels, so that no instance is timed for that."""
    pcc.solve(grid(30), "exact", seed=0)


def main():
    everything = [*IMAGES, *NETWORKS, *GENERATED]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(everything)}; by default all")
    parser.add_argument("--seconds", type=float, default=10, help="for auto, and for SCC")
    parser.add_argument("--exact-seconds", type=float, default=30)
    arguments = parser.parse_args()
    names = arguments.names or everything
    warm_up()
    if files := [name for name in names if name not in GENERATED]:
        compare_on_files(files, arguments.seconds, arguments.exact_seconds)
    if generated := [name for name in names if name in GENERATED]:
        bound_at_scale(generated, arguments.seconds)


if __name__ == "__main__":
    main()
