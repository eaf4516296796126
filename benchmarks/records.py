"""From scored pairs to entities, beside connected components and SCC. Needs the `benchmarks` extra.

The records are generated, with five scored pairs for each, in the columns that Splink writes. No
entity has two records from one source. Each method runs in a fresh process. Its seconds run from
the table to the clusters and any bound, and its peak memory includes the table and `verify`.
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components
from scipy.special import expit
from timing import peak_gigabytes, timed

import paramcc_lab as pcc

N_SOURCES = 8
PAIRS_PER_RECORD = 5
#: An entity is in one source, and in each of the others with this chance.
LISTED = 0.3
#: The share of the true pairs that are scored.
RECALL = 0.95
#: A wrong candidate is a look-alike, this many places away in a hidden order on average...
LOOK_ALIKE_DISTANCE = 12
#: ...but for this share, which are anywhere.
FAR_SHARE = 0.1
#: The mean of the evidence for a true pair, and against a wrong one, as a log-likelihood ratio.
EVIDENCE = 4.0
#: SCC takes whole weights, so they are multiplied by this and rounded.
SCC_SCALE = 100


def draw_records(n, rng):
    """Return each record's entity and source, in the hidden order: entity by entity."""
    is_listed = rng.random((n, N_SOURCES)) < LISTED
    is_listed[np.arange(n), rng.integers(N_SOURCES, size=n)] = True
    entity, source = np.nonzero(is_listed)
    return entity[:n], source[:n]


def draw_candidates(entity, rng):
    """Return distinct pairs of records: most of the true ones, and wrong ones to fill the table."""
    n = entity.size
    true_keys = []
    for step in range(1, N_SOURCES):
        first = np.flatnonzero(entity[:-step] == entity[step:])
        first = first[rng.random(first.size) < RECALL]
        true_keys.append(first * n + first + step)
    true_keys = np.concatenate(true_keys)

    n_drawn = 2 * PAIRS_PER_RECORD * n
    first = rng.integers(n, size=n_drawn)
    second = (first + rng.geometric(1 / LOOK_ALIKE_DISTANCE, n_drawn)) % n
    second = np.where(rng.random(n_drawn) < FAR_SHARE, rng.integers(n, size=n_drawn), second)
    keys = np.minimum(first, second) * n + np.maximum(first, second)
    wrong_keys = pd.unique(keys[entity[first] != entity[second]])
    keys = np.append(true_keys, wrong_keys[: PAIRS_PER_RECORD * n - true_keys.size])
    return np.divmod(rng.permutation(keys), n)


def generate(n, path):
    """Store the tables of records and of scored pairs. The probabilities are calibrated."""
    rng = np.random.default_rng(0)
    entity, source = draw_records(n, rng)
    left, right = draw_candidates(entity, rng)
    is_match = entity[left] == entity[right]
    # With this variance, the evidence is its own log-likelihood ratio.
    evidence = rng.normal(np.where(is_match, EVIDENCE, -EVIDENCE), np.sqrt(2 * EVIDENCE))
    log_odds = evidence + np.log(is_match.sum() / (~is_match).sum())

    names = np.array([f"catalogue_{number}" for number in range(N_SOURCES)])
    records = pd.DataFrame({"source_dataset": names[source], "entity": entity})
    shuffled = records.sample(frac=1, random_state=rng)
    records["unique_id"] = shuffled.groupby("source_dataset").cumcount()
    pairs = pd.DataFrame({"match_weight": log_odds / np.log(2)})
    pairs["match_probability"] = expit(log_odds)
    for column in ("source_dataset", "unique_id"):
        pairs[f"{column}_l"] = records[column].array.take(left)
        pairs[f"{column}_r"] = records[column].array.take(right)
    pd.to_pickle((records.loc[shuffled.index], pairs), path)


def with_distinct(problem):
    return pcc.solve(problem, seed=0, distinct=pcc.record_sources(problem.graph))


def without_distinct(problem):
    return pcc.solve(problem, seed=0)


def components(problem):
    return connected_components(problem.graph.adjacency() > 0, directed=False)[1]


def scc(problem):
    import chszlablib

    matrix = problem.graph.adjacency()
    weights = np.rint(SCC_SCALE * matrix.data)
    graph = chszlablib.Graph.from_csr(matrix.indptr, matrix.indices, edge_weights=weights)
    return chszlablib.Decomposition.correlation_clustering(graph, seed=0).assignment


METHODS = {
    "distinct": ("`solve` with `distinct`", with_distinct),
    "free": ("`solve` without it", without_distinct),
    "components": ("Connected components", components),
    "scc": ("SCC", scc),
}


def pairs_sharing(*columns):
    """Count the pairs of records that agree in all of these columns."""
    sizes = pd.DataFrame(dict(enumerate(columns))).value_counts().to_numpy()
    return int((sizes * (sizes - 1) // 2).sum())


def measure(name, path):
    """Run one method, and return its row of the table."""
    title, method = METHODS[name]
    records, pairs = pd.read_pickle(path)
    started = time.perf_counter()
    problem = pcc.SignedCC(pcc.match_graph(pairs, nodes=records))
    found = method(problem)
    seconds = time.perf_counter() - started

    labels, proof = found, "| | "
    if isinstance(found, pcc.Result):
        verifying, bound = timed(lambda: pcc.verify(problem, found))
        labels, proof = found.labels, f"{bound:,.0f} | {found.ratio:.4f} | {verifying:.1f}"
    peak = peak_gigabytes()

    entity, source = records["entity"].to_numpy(), records["source_dataset"].to_numpy()
    f1 = 2 * pairs_sharing(labels, entity) / (pairs_sharing(labels) + pairs_sharing(entity))
    return (
        f"| {title} | {seconds:.1f} | {peak:.2f} | {problem.cost(labels):,.0f} | {f1:.3f} "
        f"| {pairs_sharing(labels, source):,} | {proof} |"
    )


def in_fresh_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=1_000_000)
    parser.add_argument("--only", nargs="+", choices=METHODS, default=list(METHODS))
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "tables.pickle")
        # A small run first, so that compiling the kernels is not measured.
        in_fresh_process(generate, min(arguments.records, 20_000), path)
        for name in {"distinct", "free"}.intersection(arguments.only):
            in_fresh_process(measure, name, path)

        in_fresh_process(generate, arguments.records, path)
        print(f"{arguments.records:,} records, {PAIRS_PER_RECORD * arguments.records:,} pairs\n")
        print(
            "| Method | Seconds | Peak GB | Cost | F1 of pairs | Pairs that break `distinct` "
            "| Verified bound | Ratio | Seconds to verify |"
        )
        print("| --- " * 9 + "|")
        for name in arguments.only:
            print(in_fresh_process(measure, name, path), flush=True)
