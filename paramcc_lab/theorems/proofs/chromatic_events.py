"""The bound on each pair from which the factor of Chromatic Balls follows.

Bonchi, Gionis, Gullo and Ukkonen, "Chromatic Correlation Clustering", blame every mistake on a pair
xy on one of two kinds of event, at a step at which x and y are both still free:

- the pivot edge is xz or yz, and xyz is a bad triplet;
- the pivot edge is zw, it takes x or y into its ball, and xyz or xyw is a bad triplet.

So the chance of a mistake on xy is at most the sum of the chances of its events (Lemma 3), and that
sum is at most 1 (Lemma 4). The first gives the upper bound on the expected cost, and the second the
packing of bad triplets that bounds the optimum from below.

Here the events' chances come from the definition of the algorithm, and the mistakes' chances from
the method under test.
"""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from paramcc_lab.theorems.theorem import Inequality, within

#: Given the mask of the free nodes and the numbers of the pivot edges so far, of which the last is
#: this step's, returns the mask of the nodes taken and an n × n count of what befell each pair.
Step = Callable[[np.ndarray, list[int]], tuple[np.ndarray, np.ndarray]]


def _expected_counts(n: int, edges: np.ndarray, step: Step) -> np.ndarray:
    """Return the mean of a run's total counts, when each pivot is a uniformly random free edge."""
    known: dict[bytes, np.ndarray] = {}

    def from_here(free: np.ndarray, earlier: list[int]) -> np.ndarray:
        if free.tobytes() not in known:
            candidates = np.flatnonzero(free[edges].all(axis=1)).tolist()
            mean = np.zeros((n, n))
            for edge in candidates:
                pivots = [*earlier, edge]
                taken, counts = step(free, pivots)
                mean += (counts + from_here(free & ~taken, pivots)) / len(candidates)
            known[free.tobytes()] = mean
        return known[free.tobytes()]

    return from_here(np.ones(n, bool), [])


def event_chances(colors: np.ndarray, edges: np.ndarray, bad_triplets: np.ndarray) -> np.ndarray:
    """Return, for each pair, the sum of the chances of its events.

    `colors` is the matrix of each pair's colour, with -1 where there is no edge.
    """
    n = len(colors)
    is_bad = np.zeros((n, n, n), bool)
    for x, y, z in permutations(bad_triplets.T):
        is_bad[x, y, z] = True

    # Each edge's ball and events are worked out once, as if every node were free.
    balls = []
    events = []
    for z, w in edges.tolist():
        ball = (colors[z] == colors[z, w]) & (colors[w] == colors[z, w])
        event = (ball[:, None] | ball) & (is_bad[z] | is_bad[w])
        for end in (z, w):
            event[end, :] = event[:, end] = is_bad[z, w]
        ball[[z, w]] = True
        balls.append(ball)
        events.append(event)

    def step(free: np.ndarray, pivots: list[int]) -> tuple[np.ndarray, np.ndarray]:
        return balls[pivots[-1]], events[pivots[-1]] & free & free[:, None]

    return _expected_counts(n, edges, step)


def mistake_chances(
    colors: np.ndarray, edges: np.ndarray, run: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """Return the chance that ``run(order)`` gets each pair wrong, over all orders of the edges.

    As in the paper, a ball has the colour of its pivot edge.
    """
    n = len(colors)
    is_edge = colors >= 0
    is_pair = ~np.eye(n, dtype=bool)
    if not len(edges):
        labels = run(np.arange(0))
        return ((labels[:, None] == labels) & is_pair).astype(float)

    def step(free: np.ndarray, pivots: list[int]) -> tuple[np.ndarray, np.ndarray]:
        later = [edge for edge in range(len(edges)) if edge not in pivots]
        labels = run(np.array(pivots + later))
        z, w = edges[pivots[-1]]
        ball = free & (labels == labels[z])
        rest = free & ~ball
        together = labels[:, None] == labels
        wrong = np.where(together, colors != colors[z, w], is_edge)

        # Once no edge is left to be a pivot, the remaining pairs are settled too.
        is_last = not rest[edges].all(axis=1).any()
        settled = free if is_last else ball
        return ball, wrong & is_pair & free & free[:, None] & (settled | settled[:, None])

    return _expected_counts(n, edges, step)


def pair_bounds(mistakes: np.ndarray, events: np.ndarray) -> list[Inequality]:
    """Return Lemmas 3 and 4, each at the pair that comes nearest to breaking it."""
    worst = (mistakes - events).argmax()
    return [
        Inequality(
            "a mistake on a pair is at most as likely as the events blamed for it (Lemma 3)",
            mistakes.flat[worst],
            events.flat[worst],
        ),
        Inequality("the chances of a pair's events add up to at most 1 (Lemma 4)", events.max(), 1),
    ]


def some_clustering_breaks(edges: np.ndarray, events: np.ndarray) -> bool:
    """Return whether singletons, which are sure to get every edge wrong, would break Lemma 3."""
    return not within(1, events[edges[:, 0], edges[:, 1]].min(initial=1))
