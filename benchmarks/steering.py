"""`n_clusters` on real data, beside what one would do without it.

Two clusters of a signed network are held against a spectral split, improved by moving nodes. The
42 clusters of email_eu are held against the resolution profile's nearest clusterings, mended to 42
by the best merges or splits. The seconds are for the search alone, without a bound.
"""

import argparse

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh
from timing import timed

import paramcc_lab as pcc

#: Each dataset, with its problem and the number of clusters.
CASES = {
    "bitcoin": (pcc.SignedCC, 2),
    "wikielections": (pcc.SignedCC, 2),
    "email_eu": (pcc.LambdaCC, 42),
}
#: The profile runs between these multiples of the problem's λ, which hold 42 clusters between them.
LOW, HIGH = 1, 4
#: This many of its clusterings are mended.
N_NEAREST = 4


def flip_nodes(weights, sides):
    """Move the node that gains most to the other side, until none gains. No side is emptied."""
    sides = sides.copy()
    pull = weights @ sides
    while True:
        is_last = np.abs(sides.sum() - 2 * sides) == sides.size
        gain = np.where(is_last, -np.inf, -sides * pull)
        node = gain.argmax()
        if gain[node] <= 1e-9:
            return sides
        sides[node] *= -1
        pull += 2 * sides[node] * weights[[node]].toarray()[0]


def best_split(weights):
    """Return sides of ±1 for a sparse matrix of signed weights: the best of three starts, improved.

    They are the leading eigenvector, that of the normalized matrix, and the weakest node alone.
    """
    n = weights.shape[0]
    scale = sparse.diags_array(1 / np.sqrt(abs(weights).sum(axis=1) + 1e-9))
    starts = [np.where(np.arange(n) == weights.sum(axis=1).argmin(), 1.0, -1.0)]
    if n > 3 and weights.nnz:
        for matrix in (weights, scale @ weights @ scale):
            vectors = eigsh(matrix, 2, which="LA", v0=np.cos(np.arange(n)))[1]
            starts += [np.where(vector > 0, 1.0, -1.0) for vector in vectors.T]
    splits = [flip_nodes(weights, sides) for sides in starts if np.ptp(sides)]
    return max(splits, key=lambda sides: sides @ weights @ sides)


def spectral_split(problem, n_clusters):
    assert n_clusters == 2
    return (best_split(problem.graph.adjacency()) > 0).astype(int)


def mended_profile(problem, n_clusters):
    """Take the profile's clusterings nearest in number, mend each, and return the cheapest."""
    profile = pcc.resolution_profile(problem, LOW * problem.lam, HIGH * problem.lam, seed=0)
    assert profile.n_clusters.min() <= n_clusters <= profile.n_clusters.max()
    distance = np.abs(profile.n_clusters - n_clusters)
    nearest = [profile.regimes[i].labels for i in np.argsort(distance, kind="stable")[:N_NEAREST]]
    weights = problem.form.dense()
    return min((mend(weights, labels, n_clusters) for labels in nearest), key=problem.cost)


def mend(weights, labels, n_clusters):
    """Make the best merge, or the best split that is found, until there are `n_clusters`."""
    while True:
        labels = np.unique(labels, return_inverse=True)[1]
        count = labels.max() + 1
        if count == n_clusters:
            return labels
        if count > n_clusters:
            members = np.eye(count)[labels]
            between = members.T @ weights @ members
            np.fill_diagonal(between, -np.inf)
            first, second = np.unravel_index(between.argmax(), between.shape)
            labels[labels == first] = second
            continue
        offers = []
        for cluster in np.flatnonzero(np.bincount(labels) > 1):
            nodes = np.flatnonzero(labels == cluster)
            inside = weights[np.ix_(nodes, nodes)]
            leaves = best_split(sparse.csr_array(inside)) > 0
            offers.append((inside[np.ix_(leaves, ~leaves)].sum(), nodes[leaves]))
        labels[min(offers, key=lambda offer: offer[0])[1]] = count


def measure(name, n_seeds):
    """Return the table's row for one dataset."""
    build, n_clusters = CASES[name]
    problem = build(pcc.datasets.load(name).data)
    title, rival = "Spectral split and moves", spectral_split
    if build is pcc.LambdaCC:
        title, rival = "Profile, mended", mended_profile
    their_seconds, labels = timed(lambda: rival(problem, n_clusters))
    assert np.unique(labels).size == n_clusters

    results = [
        pcc.solve(problem, seed=seed, n_clusters=n_clusters, certify=False)
        for seed in range(n_seeds)
    ]
    costs = [result.cost for result in results]
    seconds = np.median([result.seconds for result in results])
    free = pcc.solve(problem, seed=0, certify=False)
    return (
        f"| `{name}` | {n_clusters} | {min(costs):,.6g} to {max(costs):,.6g} | {seconds:.1f} "
        f"| {title} | {problem.cost(labels):,.6g} | {their_seconds:.1f} "
        f"| {free.cost:,.6g} | {free.seconds:.1f} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()

    small = pcc.LambdaCC(pcc.datasets.load("florentine").data)
    pcc.solve(small, seed=0, n_clusters=2, certify=False)  # loads the kernels
    pcc.resolution_profile(small, seed=0)
    print(
        "| Data | Clusters | Our cost, by seed | Seconds | Rival | Its cost | Its seconds "
        "| Cost with any number | Its seconds |"
    )
    print("| --- " * 9 + "|")
    for name in arguments.only:
        print(measure(name, arguments.seeds), flush=True)
