"""The Louvain and Leiden methods, for any pairwise form."""

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab._util.compilation import random_state
from paramcc_lab.heuristics.pairwise.landscape import PairLandscape
from paramcc_lab.heuristics.search.multilevel import improve_by_levels
from paramcc_lab.problems.pairwise.form import PairwiseForm


def louvain(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Lambda-Louvain, of Veldt, Gleich and Wirth: move nodes, contract the clusters, repeat."""
    landscape = PairLandscape(form)
    state = random_state(rng)
    labels = improve_by_levels(landscape, landscape.singletons(), state, budget, refine=False)
    return landscape.repair(labels)


def leiden(form: PairwiseForm, rng: np.random.Generator, budget: Budget) -> np.ndarray:
    """Two passes of Traag, Waltman and van Eck's Leiden method, with greedy refinement."""
    landscape = PairLandscape(form)
    state = random_state(rng)
    first_pass = improve_by_levels(landscape, landscape.singletons(), state, budget)
    second_pass = improve_by_levels(landscape, first_pass, state, budget)
    return landscape.repair(second_pass)
