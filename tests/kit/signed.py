"""Sparse signed graphs: small ones for brute force, and large ones with a known optimum."""

from itertools import combinations

import numpy as np

import paramcc_lab as pcc
from tests.kit.extremes import WEIGHTS


def unit_weights(rng, count):
    return np.ones(count)


def ordinary_weights(rng, count):
    return rng.uniform(0.5, 2, count)


#: The ways to draw weights: two ordinary ones, and all the extreme ones.
DRAWS = {"unit": unit_weights, "ordinary": ordinary_weights, **WEIGHTS}


def signed_graph(n, pairs, weights):
    return pcc.SignedCC(pcc.Graph.from_edges(pairs, weights=weights, nodes=range(n)))


def wheel(spokes, first=0):
    """Return the pairs and signs of a hub that attracts a ring of nodes which repel in turn.

    With an odd number of spokes, cycles prove half that number, and the optimum is a half more.
    """
    ring = first + 1 + np.arange(spokes)
    pairs = [(first, node) for node in ring] + list(zip(ring, np.roll(ring, 1), strict=True))
    return pairs, [1.0] * spokes + [-1.0] * spokes


def small_signed(draw, seed, n=8):
    """Return a graph with cut nodes and light nodes. Every second one has a wheel in it."""
    rng = np.random.default_rng(seed)
    share = rng.uniform(0.25, 0.7)
    signs = {
        pair: rng.choice([-1.0, 1.0], p=[0.4, 0.6])
        for pair in combinations(range(n), 2)
        if rng.random() < share
    }
    if seed % 2:
        signs = {pair: sign for pair, sign in signs.items() if pair[1] > 5}
        signs |= {tuple(sorted(pair)): sign for pair, sign in zip(*wheel(5), strict=True)}
    weights = np.array(list(signs.values())) * DRAWS[draw](rng, len(signs))
    return signed_graph(n, list(signs), weights)


def wheels(count, step):
    """Return wheels of five spokes, which cost 3 each. With a step of 5 they share cut nodes."""
    pairs, signs = zip(*(wheel(5, step * i) for i in range(count)), strict=True)
    return signed_graph(step * (count - 1) + 6, np.concatenate(pairs), np.concatenate(signs))


def noisy_grid(side, seed):
    """Return an image of square segments, whose edges' weights are so noisy that many mislead."""
    rng = np.random.default_rng(seed)
    node = np.arange(side * side).reshape(side, side)
    across = np.column_stack([node[:, :-1].ravel(), node[:, 1:].ravel()])
    down = np.column_stack([node[:-1].ravel(), node[1:].ravel()])
    slanted = np.column_stack([node[:-1, :-1].ravel(), node[1:, 1:].ravel()])
    pairs = np.concatenate([across, down, slanted])
    row, column = np.divmod(pairs, side)
    is_inside = (np.ptp(row // 5, axis=1) == 0) & (np.ptp(column // 5, axis=1) == 0)
    return signed_graph(side * side, pairs, rng.normal(np.where(is_inside, 1, -1), 1.5))
