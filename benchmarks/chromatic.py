"""The chromatic methods against Klodt et al.'s figures, and on graphs of the paper's sizes."""

import argparse

import numpy as np
from timing import peak_gigabytes, timed

import paramcc_lab as pcc


def published(runs):
    for row in pcc.datasets.published("chromatic").itertuples():
        problem = pcc.ChromaticCC(pcc.datasets.load(row.dataset).data)
        for method in ("balls", "chromatic_balls"):
            costs = [pcc.solve(problem, method, seed=s, certify=False).cost for s in range(runs)]
            listed = getattr(row, method)
            print(
                f"{row.dataset} {method}: mean {np.mean(costs):,.0f}, "
                f"{np.mean(costs) / listed - 1:+.1%} "
                f"on the listed mean; one run's deviation is {np.std(costs) / listed:.1%}"
            )
        pcc.solve(problem, seed=0, time_limit=0.5)  # loads the kernels
        result = pcc.solve(problem, seed=0, time_limit=5)
        print(
            f"{row.dataset} auto: {result.cost:,.0f} against {row.greedy_expansion_best:,} "
            f"(GreedyExpansion) and {row.annealed:,} (annealed); ratio "
            f"{result.cost / pcc.verify(problem, result):.3f}"
        )


def generated(shape, method, paper, **options):
    """The peer is Balls, which the paper timed too."""
    small = pcc.ChromaticCC(pcc.datasets.planted_chromatic(50, 5, 3, 0.5, 0.1, 0.5).data)
    for name in ("balls", method):
        pcc.solve(small, name, certify=False)
    made, dataset = timed(lambda: pcc.datasets.planted_chromatic(*shape, 0.5, seed=0))

    def seconds(name, **options):
        return timed(
            lambda: pcc.solve(pcc.ChromaticCC(dataset.data), name, seed=0, certify=False, **options)
        )[0]

    ours = seconds(method, **options)
    print(
        f"{dataset.data}, made in {made:.1f} s: {method} {ours:.1f} s (paper: {paper:,} s), "
        f"{ours / seconds('balls'):.1f} times Balls; peak memory {peak_gigabytes():.2f} GB"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["published", "dblp", "youtube"])
    part = parser.parse_args().part
    if part == "published":
        published(300)
    elif part == "dblp":
        generated((312_000, 20_000, 100, 0.5, 1.82e-5), "alternating", 2116, n_clusters=123_000)
    else:
        generated((15_000, 50, 5, 0.5, 0.1713), "chromatic_balls", 118)
