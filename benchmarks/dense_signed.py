"""Dense signed matrices, against SCC and against GAEC with Kernighan-Lin.

Needs the `benchmarks` extra, and the data. Every result of ours is verified, and every peer's
clustering is priced by our cost. The names that begin with `generated/` need no data.
"""

import argparse
import statistics
from functools import partial

import numpy as np
from sparse_signed import gaec, scc
from timing import print_header, print_row, timed

import paramcc_lab as pcc

#: The most weight inside clusters that is known, from Sørensen and Letchford's CP-Lib.
RECORDS = {"cplib/rand300-5": 7_732, "cplib/rand500-100": 309_125, "cplib/p1000-1": 885_016}
#: Each draws a square matrix, of which the upper triangle is used.
GENERATED = {
    "generated/repelling": lambda rng: rng.normal(-0.5, 1, (700, 700)),
    "generated/heavy-tailed": lambda rng: rng.standard_t(2, (700, 700)),
    "generated/correlations": lambda rng: np.corrcoef(rng.normal(size=(2_000, 60))),
}
#: `cora`'s cosines, less each of these thresholds.
THRESHOLDS = {f"cora/{threshold}": threshold for threshold in (0.3, 0.4, 0.5, 0.6, 0.7, 0.8)}


def signed_problem(matrix):
    upper = np.triu(matrix, 1)
    return pcc.SignedCC(upper + upper.T)


def solve_and_verify(problem, seed, seconds):
    result = pcc.solve(problem, seed=seed, time_limit=seconds)
    assert pcc.verify(problem, result) == result.lower_bound
    return result


def compare_searches(names, seconds, n_seeds):
    """Print the weight inside clusters, and by how much it is short of the best that is known."""
    ours = ["`auto`, median seed", "`auto`, worst seed", "`auto`, no limit", "Ratio"]
    print_header("Matrix", "Nodes", "Best known", "GAEC + KL", "SCC", *ours)
    for name in names:
        if name in GENERATED:
            problem = signed_problem(GENERATED[name](np.random.default_rng(0)))
        else:
            problem = pcc.SignedCC(pcc.datasets.load(name).data)
        results = [solve_and_verify(problem, seed, seconds) for seed in range(n_seeds)]
        default = solve_and_verify(problem, 0, None)
        timed_costs = [result.cost for result in results]
        costs = [problem.cost(gaec(problem)), problem.cost(scc(problem, seconds))]
        costs += [statistics.median(timed_costs), max(timed_costs), default.cost]

        positive = problem.form.net.clip(0).sum()
        best = RECORDS.get(name, positive - min(costs + timed_costs))
        shortfalls = [f"{1 - (positive - cost) / best:.2%}" for cost in costs]
        shortfalls[-1] += f" in {default.seconds:.1f} s"
        known = f"{best:,.0f}" if name in RECORDS else f"{best:,.1f}, in this run"
        ratio = statistics.median(result.ratio for result in results)
        print_row(f"`{name}`", f"{problem.form.n:,}", known, *shortfalls, f"{ratio:.3f}")


def compare_on_cora(names, seconds):
    """Print the costs, and what `auto` proves with no time limit."""
    print_header("Threshold", "GAEC + KL", "SCC", "`auto`, no limit", "Ratio")
    cosines = pcc.datasets.load("cora").data
    for name in names:
        problem = pcc.SignedCC(pcc.signed_graph(cosines, THRESHOLDS[name]))
        result = solve_and_verify(problem, 0, None)
        peer_seconds, labels = timed(partial(gaec, problem))
        print_row(
            f"{THRESHOLDS[name]}",
            f"{problem.cost(labels):,.2f} in {peer_seconds:.1f} s",
            f"{problem.cost(scc(problem, seconds)):,.2f}",
            f"{result.cost:,.2f} in {result.seconds:.1f} s",
            f"{result.ratio:.4f}",
        )


def warm_up():
    """Load the kernels, so that no instance is timed for that."""
    noise = np.random.default_rng(0).normal(size=(120, 120))
    for matrix in (noise, noise * (np.abs(noise) > 1)):
        pcc.solve(signed_problem(matrix), seed=0)


def main():
    everything = [*RECORDS, *GENERATED, *THRESHOLDS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(everything)}; by default all")
    parser.add_argument("--seconds", type=float, default=10, help="for auto, and for SCC")
    parser.add_argument("--seeds", type=int, default=3, help="how many runs auto gets")
    arguments = parser.parse_args()
    names = arguments.names or everything
    if unknown := [name for name in names if name not in everything]:
        parser.error(f"no instance is named {unknown[0]}")
    warm_up()
    if matrices := [name for name in names if name not in THRESHOLDS]:
        compare_searches(matrices, arguments.seconds, arguments.seeds)
    if thresholds := [name for name in names if name in THRESHOLDS]:
        compare_on_cora(thresholds, arguments.seconds)


if __name__ == "__main__":
    main()
