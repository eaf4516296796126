"""The profile of email_eu, against leidenalg's. Needs the `benchmarks` extra."""

import leidenalg
import numpy as np
from timing import timed

import paramcc_lab as pcc

LOW, HIGH = 0.1, 10  # the resolution, λ × volume


def envelope(graph, clusterings, resolutions):
    """Return the least LambdaCC cost of the clusterings at each resolution."""
    degrees, (u, v), lams = graph.degrees, graph.edges.T, resolutions / graph.degrees.sum()
    lines = [
        ((x[u] != x[v]).sum(), ((np.bincount(x, degrees) ** 2).sum() - degrees @ degrees) / 2)
        for x in clusterings
    ]
    shared = [np.minimum(1, lam * degrees[u] * degrees[v]).sum() for lam in lams]
    return np.min([cut + lams * pairs for cut, pairs in lines], axis=0) - shared


if __name__ == "__main__":
    pcc.resolution_profile(pcc.LambdaCC(pcc.datasets.load("florentine").data))  # loads the kernels
    graph = pcc.datasets.load("email_eu").data
    volume, optimiser = graph.degrees.sum(), leidenalg.Optimiser()
    optimiser.set_rng_seed(0)
    ours, profile = timed(
        lambda: pcc.resolution_profile(pcc.LambdaCC(graph), LOW / volume, HIGH / volume, seed=0)
    )
    theirs, partitions = timed(
        lambda: optimiser.resolution_profile(
            graph.to_igraph(), leidenalg.RBConfigurationVertexPartition, (LOW, HIGH)
        )
    )
    grid = np.geomspace(LOW, HIGH, 2_000)
    excess = envelope(graph, [regime.labels for regime in profile.regimes], grid)
    excess = excess / envelope(graph, [np.array(p.membership) for p in partitions], grid) - 1
    print(
        f"ours: {len(profile.regimes)} regimes in {ours:.1f} s; leidenalg: {len(partitions)} in "
        f"{theirs:.1f} s"
    )
    print(
        f"{theirs / ours:.1f} times ours; our envelope is {excess.min():+.3%} to "
        f"{excess.max():+.3%} on theirs"
    )
