"""The moves that bring a clustering nearer to the right number and sizes, whatever they cost.

A clustering's *fault* is the number of nodes that its clusters lack or have too many, plus
`min_size` for each cluster too many or too few. A move *helps* if it lowers the fault, or places a
loose node.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import Integer, allocation_free, below, inlined, kernel
from paramcc_lab.heuristics.steered.clustering import (
    ANY_NUMBER,
    LOOSE,
    MISFIT,
    N_CLUSTERS,
    Clustering,
    Rules,
    misfit,
    new_label,
)
from paramcc_lab.heuristics.steered.moves import (
    N_STRANGERS,
    Room,
    list_moves,
    may_join,
    relocate,
    suggest_strangers,
)
from paramcc_lab.heuristics.steered.tally import Tally


class Offers(NamedTuple):
    """Each node's best move that helps."""

    price: np.ndarray  # the rise in cost for each unit of help; infinite if there is no such move
    help: np.ndarray  # by how much it lowers the fault; a loose node's size


def fault(rules: Rules, clustering: Clustering) -> int:
    """Return the fault, with the loose nodes added. It is 0 just if the constraints hold."""
    totals = clustering.totals
    miscount = 0 if rules.n_clusters == ANY_NUMBER else abs(totals[N_CLUSTERS] - rules.n_clusters)
    return int(totals[MISFIT] + totals[LOOSE] + rules.min_size * miscount)


@kernel
def force_moves(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    nodes: np.ndarray,
    short: np.ndarray,
    ceiling: float,
    offers: Offers,
    state: np.ndarray,
) -> None:
    """Find the offer of each of the `nodes` in turn, and take it if its price is at most `ceiling`.

    `short` has the clusters that were too small when the caller last looked.
    """
    tally.refresh_books(clustering)
    for node in nodes:
        target = _find_offer(tally, rules, clustering, room, node, short, offers, state)
        if offers.help[node] > 0 and offers.price[node] <= ceiling:
            relocate(tally, rules, clustering, node, target, state)


@inlined
def _miscount_change(rules: Rules, clustering: Clustering, step: int) -> Integer:
    """Return the change in the fault if there were `step` more clusters."""
    surplus = clustering.totals[N_CLUSTERS] - rules.n_clusters
    change = rules.min_size * (abs(surplus + step) - abs(surplus))
    return 0 if rules.n_clusters == ANY_NUMBER else change


@allocation_free
def _find_offer(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    node: Integer,
    short: np.ndarray,
    offers: Offers,
    state: np.ndarray,
) -> np.int64:
    """Write the node's offer, and return the cluster to which it leads."""
    candidates, totals = room.candidates, clustering.totals
    own = np.int64(clustering.labels[node])
    node_size = rules.node_size[node]
    is_loose = own >= clustering.labels.size
    left_behind = clustering.size[own] - node_size
    by_leaving = misfit(rules, left_behind) - misfit(rules, clustering.size[own])
    if left_behind == 0:
        by_leaving += _miscount_change(rules, clustering, -1)
    by_opening = _miscount_change(rules, clustering, 1)
    has_reason_to_open = by_opening < 0 or clustering.size[own] > rules.max_size
    may_open = has_reason_to_open and (is_loose or left_behind > 0)

    offers.price[node] = np.inf
    offers.help[node] = 0
    best = own
    if not (is_loose or may_open or by_leaving < min(totals[MISFIT], node_size)):
        return best

    # A loose node goes on through all the clusters, if it must, until one can take it.
    first = below(state, totals[N_CLUSTERS])
    for skipped in range(0, totals[N_CLUSTERS] + 1 if is_loose else 1, N_STRANGERS):
        n_short = min(short.size, N_STRANGERS)
        first_short = below(state, short.size)
        for step in range(n_short):
            room.suggested[step] = short[(first_short + step) % short.size]
        n_suggested = suggest_strangers(clustering, room, n_short, first + skipped)
        count, staying_gain = list_moves(tally, clustering, room, node, n_suggested)
        if may_open:
            candidates.cluster[count] = new_label(clustering)
            candidates.gain[count] = 0.0
            count += 1

        for place in range(count):
            cluster = np.int64(candidates.cluster[place])
            size = clustering.size[cluster]
            change = by_leaving + misfit(rules, size + node_size) - misfit(rules, size)
            if size == 0:
                change += by_opening
            helped = node_size if is_loose else -change
            price = (staying_gain - candidates.gain[place]) / max(helped, 1)
            is_better = helped > 0 and price < offers.price[node]
            if is_better and may_join(rules, clustering, node, cluster):
                offers.price[node] = price
                offers.help[node] = helped
                best = cluster
        if best != own:
            break
    return best
