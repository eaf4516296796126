"""Setting a few nearby nodes loose, and placing them anew.

Constraints stop single moves: a node cannot enter a cluster that is full or holds its rival, and
cannot leave one that is just large enough. A *rebuild* gets round that. It takes a small *pool* of
nodes out of their clusters, and puts each back where it gains most. If that costs more, or leaves
a constraint broken, it is undone. Swaps, evictions and small merges and splits are all rebuilds.
This is the "ruin and recreate" of Schrimpf, Schneider, Stamm-Wilbrandt and Dueck.
"""

from typing import NamedTuple

import numpy as np

from paramcc_lab._util.compilation import (
    Integer,
    allocation_free,
    below,
    inlined,
    kernel,
    stopped,
    uniform,
)
from paramcc_lab.heuristics.steered.clustering import (
    ANY_NUMBER,
    LOOSE,
    MISFIT,
    N_CLUSTERS,
    NOBODY,
    Clustering,
    Rules,
    misfit,
    new_label,
    rival_in,
)
from paramcc_lab.heuristics.steered.moves import (
    Room,
    list_moves,
    may_join,
    relocate,
    suggest_strangers,
)
from paramcc_lab.heuristics.steered.tally import Tally

#: A pool has at most this many nodes.
_MAX_POOL = 12
#: A pool's size follows a uniform number to this power, so that most pools are small.
_SMALL_POOL_POWER = 3
#: The chance that a pool grows by a neighbour of one of its nodes...
_NEIGHBOUR_CHANCE = 0.55
#: ...and that it grows by that, or by another node of the same cluster. Else any cluster gives one.
_NEARBY_CHANCE = 0.85
#: The chance that a node starts a rebuild though no other cluster attracts it more than its own.
_CONTENT_CHANCE = 0.15
#: On average, this many nodes of a pool are placed at random.
_RANDOM_PLACEMENTS = 0.4
#: Apart from its entries, a node takes about as long to price and move as this many of them.
_WORK_PER_NODE = 16
#: In the place of a label: no cluster can take the node.
_NOWHERE = -1


class _Pool(NamedTuple):
    """The nodes of a rebuild, and what is needed to undo it. The caller counts them."""

    node: np.ndarray
    source: np.ndarray  # the cluster that it came from
    color: np.ndarray  # the colour that this had


@kernel
def rebuild(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    temperatures: np.ndarray,
    work: int,
    state: np.ndarray,
    flag: np.ndarray,
) -> None:
    """Rebuild at each temperature, until about `work` entries have been read at it."""
    pool = _Pool(
        np.empty(_MAX_POOL, np.int64), np.empty(_MAX_POOL, np.int64), np.empty(_MAX_POOL, np.int64)
    )
    node = below(state, clustering.labels.size)
    for temperature in temperatures:
        tally.refresh_books(clustering)
        work_left = work
        while work_left > 0 and not stopped(flag):
            node, done = _next_rebuild(
                tally, rules, clustering, room, pool, node, temperature, state
            )
            work_left -= done
        if stopped(flag):
            break


@allocation_free
def _next_rebuild(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    pool: _Pool,
    seed: int,
    temperature: float,
    state: np.ndarray,
) -> tuple[int, int]:
    """Make a rebuild at the next node after `seed` that is worth one. Return it, and the work."""
    n = clustering.labels.size
    no_suggestions = np.int64(0)
    work = 0
    coveted = np.int64(_NOWHERE)  # a cluster in which the seed would gain more than in its own
    is_worth_it = False
    while not is_worth_it:
        seed = (seed + 1) % n
        work += tally.degree_of(seed) + _WORK_PER_NODE
        count, staying_gain = list_moves(tally, clustering, room, seed, no_suggestions)
        n_better = 0
        for place in range(count):
            if room.candidates.gain[place] > staying_gain:
                n_better += 1
                if below(state, n_better) == 0:  # so each is as likely to be the last one taken
                    coveted = np.int64(room.candidates.cluster[place])
        is_worth_it = n_better > 0 or staying_gain < 0 or uniform(state) < _CONTENT_CHANCE
    obstacle = NOBODY
    if coveted != _NOWHERE:
        obstacle = rival_in(rules, clustering, seed, coveted)
        if obstacle == NOBODY:
            obstacle = clustering.member[coveted]

    # Set the pool loose.
    pool_size = _gather(tally, clustering, pool, seed, obstacle, state)
    total_gain = 0.0
    for turn in range(pool_size):
        node = pool.node[turn]
        pool.source[turn] = clustering.labels[node]
        pool.color[turn] = clustering.color[clustering.labels[node]]
        total_gain -= list_moves(tally, clustering, room, node, no_suggestions)[1]
        relocate(tally, rules, clustering, node, n + node, state)
        work += 2 * (tally.degree_of(node) + _WORK_PER_NODE)

    # Place it anew. The clusters that it has left or entered are suggested to each of its nodes.
    for turn in range(pool_size):
        room.suggested[turn] = pool.source[turn]
    for turn in range(pool_size):
        is_random = uniform(state) * pool_size < _RANDOM_PLACEMENTS
        node = pool.node[turn]
        target, gain = _best_place(
            tally, rules, clustering, room, node, pool_size + turn, is_random, state
        )
        total_gain += gain
        if target == _NOWHERE:
            break
        relocate(tally, rules, clustering, node, target, state)
        room.suggested[pool_size + turn] = target

    if total_gain < temperature * np.log(1 - uniform(state)):
        _undo(tally, rules, clustering, pool, pool_size, state)
    return seed, work


@allocation_free
def _gather(
    tally: Tally, clustering: Clustering, pool: _Pool, seed: int, obstacle: int, state: np.ndarray
) -> int:
    """Fill the pool with the seed, any node in its way and some near them, and count them.

    The seed starts ahead of that `obstacle`, and each later node takes a random turn.
    """
    wanted = 2 + int((_MAX_POOL - 1) * uniform(state) ** _SMALL_POOL_POWER)
    pool.node[0] = seed
    pool.node[1] = obstacle
    pool_size = 1 if obstacle == NOBODY else 2
    for _ in range(2 * wanted):
        if pool_size == wanted:
            break
        node = pool.node[below(state, pool_size)]
        chance = uniform(state)
        if chance < _NEIGHBOUR_CHANCE and tally.degree_of(node) > 0:
            node = tally.neighbour_of(node, below(state, int(tally.degree_of(node))), state)
        elif chance < _NEARBY_CHANCE:
            ring = clustering.following if uniform(state) < 0.5 else clustering.preceding
            node = ring[node]
        else:
            cluster = clustering.order[below(state, clustering.totals[N_CLUSTERS])]
            node = clustering.member[cluster]

        is_new = True
        for turn in range(pool_size):
            is_new &= pool.node[turn] != node
        if is_new:
            turn = below(state, pool_size + 1)
            pool.node[pool_size] = pool.node[turn]
            pool.node[turn] = node
            pool_size += 1
    return pool_size


@allocation_free
def _best_place(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    room: Room,
    node: Integer,
    n_suggested: int,
    is_random: bool,
    state: np.ndarray,
) -> tuple[np.int64, float]:
    """Return the cluster in which a loose node gains most, or any if `is_random`, and the gain.

    The other loose nodes must still be enough to fill the clusters that are short or missing. If
    no cluster will do, the answer is `_NOWHERE` and minus infinity.
    """
    candidates, totals = room.candidates, clustering.totals
    node_size = rules.node_size[node]
    is_count_free = rules.n_clusters == ANY_NUMBER
    n_missing = 0 if is_count_free else rules.n_clusters - totals[N_CLUSTERS]
    spare = totals[LOOSE] - node_size - totals[MISFIT] - n_missing * rules.min_size

    if not is_count_free or node_size < rules.min_size:
        first = below(state, totals[N_CLUSTERS])
        n_suggested = suggest_strangers(clustering, room, n_suggested, first)
    count = list_moves(tally, clustering, room, node, n_suggested)[0]
    if is_count_free or n_missing > 0:
        candidates.cluster[count] = new_label(clustering)
        candidates.gain[count] = 0.0
        count += 1

    best = np.int64(_NOWHERE)
    best_gain = best_score = -np.inf
    first = below(state, count)  # so that ties fall at random
    for step in range(count):
        place = first + step if first + step < count else first + step - count
        score = uniform(state) if is_random else candidates.gain[place]
        if score <= best_score:
            continue
        cluster = np.int64(candidates.cluster[place])
        size = clustering.size[cluster]
        lacking = rules.min_size if size == 0 and not is_count_free else misfit(rules, size)
        is_hopeful = spare + lacking - misfit(rules, size + node_size) >= 0
        if is_hopeful and may_join(rules, clustering, node, cluster):
            best, best_gain, best_score = cluster, candidates.gain[place], score
    return best, best_gain


@inlined
def _undo(
    tally: Tally,
    rules: Rules,
    clustering: Clustering,
    pool: _Pool,
    pool_size: int,
    state: np.ndarray,
) -> None:
    """Return the pool to where it was. All go loose first, so that no two rivals ever meet."""
    labels = clustering.labels
    for turn in range(pool_size):
        node = pool.node[turn]
        if labels[node] != pool.source[turn] and labels[node] < labels.size:
            relocate(tally, rules, clustering, node, labels.size + node, state)
    for turn in range(pool_size):
        if labels[pool.node[turn]] != pool.source[turn]:
            relocate(tally, rules, clustering, pool.node[turn], pool.source[turn], state)
        clustering.color[pool.source[turn]] = pool.color[turn]
