"""For each guard of `verify`, a forgery that no other guard stops."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

import paramcc_lab as pcc
from paramcc_lab.bounds.check.hyperlam import WHOLE_SHARE
from paramcc_lab.bounds.check.spectrum import MOST_STEPS

from .handmade import (
    bound,
    cycles,
    graph,
    result,
    rows,
    spectral,
    spiders,
    stars,
    unions,
    whole,
    with_arrays,
    with_certificate,
)

# What happens to a forgery when its guard is switched off.

#: The guard is about soundness: `verify` returns more than the optimum.
UNSOUND = "unsound"
#: `verify` returns a true bound, but passes a claim in which this figure is false.
FALSE_BOUND = "bound"
FALSE_CERTIFICATE = "certificate"
FALSE_COST = "cost"
FALSE_OPTIMAL = "optimal"
#: The guard is about form: the claim passes, and those four figures are true.
FORM = "form"
#: The guard is about form: NumPy or Python raises an error that does not name the cause.
CRASH = "crash"

#: The tests lower the most tuples that a checker lists to this, so that a forgery can be small.
MOST_TUPLES = 10
#: They lower the most nodes whose clusterings are listed too.
MOST_NODES = 4
#: And the most nodes whose matrix is factorized, for one forgery.
MOST_FACTORIZED = 6


class Forgery(NamedTuple):
    """A claim about a problem, some words of its refusal, and what it does without that guard."""

    words: str
    effect: str
    problem: pcc.Problem
    claim: pcc.Bound | pcc.Result


class CountClusters(pcc.Problem):
    """A user's objective: a constant, plus the number of clusters."""

    def __init__(self, n, constant=0):
        self.nodes, self.constant = range(n), constant

    def cost(self, labels):
        return self.constant + len(set(labels))


class FreeEditing(pcc.ClusterEditing):
    def cost(self, labels):
        return 0.0


class CheapDeletions(pcc.ClubSplitting):
    def cost(self, labels):
        return float((np.asarray(labels) >= 0).sum())


TRIANGLE_EDGES = [(0, 1), (0, 2), (1, 2)]
PATH_EDGES = [(0, 1), (1, 2)]
#: Four times this wraps around to 0 in int64, so among four nodes it has the pairs of node 0.
WRAPS_TO_ZERO = -(2**62)

# Problems whose optimum is 0, so that any positive bound is false.
TRIANGLE = pcc.ClusterEditing(graph(3, TRIANGLE_EDGES))
ONE_EDGE = pcc.ClusterEditing(graph(4, [(0, 1)]))
SCATTERED_TRIANGLE = pcc.ClusterEditing(graph(5, [(0, 2), (0, 3), (2, 3)]))
ONE_MATCH = pcc.PBCC(np.ones((1, 1)), mu=1)
RED_EDGE = pcc.ChromaticCC(graph(4, [(0, 1)], colors=["red"]))
TWO_COLORS = pcc.ChromaticCC(graph(5, [*TRIANGLE_EDGES, (3, 4)], colors=["a", "a", "a", "b"]))
SHORT_CLUB = pcc.ClubDeletion(graph(3, PATH_EDGES))
TWO_CLUBS = pcc.ClubDeletion(graph(4, [(0, 1), (2, 3)]))
MOTIF_TRIANGLE = pcc.MotifCC(graph(4, TRIANGLE_EDGES), {"edge": 1}, background=0)
MOTIF_TWO_EDGES = pcc.MotifCC(graph(4, [(0, 1), (2, 3)]), {"edge": 1}, background=0)
MOTIF_TWO_SIZES = pcc.MotifCC(graph(3, TRIANGLE_EDGES), {"edge": 1}, background={2: 0, 3: 1})
MOTIF_ALL_REPEL = pcc.MotifCC(graph(3, [(0, 1)]), {}, background={2: 0, 3: 0})
MOTIF_ONE_REPELS = pcc.MotifCC(graph(2, [(0, 1)]), {"edge": 0}, background=1)

# Problems whose optimum is 1.
PATH = pcc.ClusterEditing(graph(3, PATH_EDGES))
FORK = pcc.SignedCC(graph(3, TRIANGLE_EDGES, weights=[1, 1, -100]))
BIPARTITE_PATH = pcc.PBCC(np.ones((1, 2)), beta=0, mu=1)
RED_PATH = pcc.ChromaticCC(graph(3, PATH_EDGES, colors=["red", "red"]))
LONG_CLUB = pcc.ClubDeletion(graph(4, [*PATH_EDGES, (2, 3)]))
MOTIF_PATH = pcc.MotifCC(graph(3, PATH_EDGES), {"edge": 1}, background=0)
BASKET = pcc.HyperLam([[0, 1, 2]], 1, node_weights="unit")

#: A path on which every clustering pays 8, and the best pays 1 more.
FLOORED = pcc.SignedCC(
    graph(3, PATH_EDGES, weights=[9, 1]), graph(3, [(0, 1), (0, 2)], weights=[8, 1])
)
#: Every clustering pays 2⁴⁰ here, and the one cluster pays nothing more.
VAST_FLOOR = pcc.MotifCC(
    graph(3, TRIANGLE_EDGES), {"edge": 1}, background={2: 0, 3: 0.5}, relevance={3: 2.0**41}
)

# True certificates, each of which proves 1.
BAD_TRIANGLE = rows((1, [1], [0, 2]))
ROWS = bound("rows", 1.0, BAD_TRIANGLE, unit=1.0)
TWINS = with_arrays(ROWS, classes=[0, 1, 0])
CYCLES = bound("cycles", 1.0, cycles((1, [0, 1, 2])), unit=1.0)
COVER = bound("cover", 1.0, {"nodes": whole([0])})
STARS = bound("stars", 1.0, stars((1, 1, 0, [0, 2])), unit=1.0)
SPIDERS = bound("spiders", 1.0, spiders((1, 1, [[0], [2, 3]])), unit=1.0)
UNIONS = bound("unions", 1.0, unions((1, (0, 1), (1, 2), (0, 2))), unit=1.0)
TUPLES = bound("tuples", 1.0, rows() | {"links": np.array([1.0, 0, 0])}, unit=1.0)
CLIQUES = bound("rows", 1.0, rows() | {"largest_clique": whole([3])}, unit=1.0)
ABOVE_FLOOR = bound("rows", 9.0, BAD_TRIANGLE, unit=1.0, unit_error=0.0, floor=8.0, excess=1.0)

# True results.
BEST = result(PATH, [0, 0, 1], 1.0, ROWS.certificate)
WORSE = result(PATH, [0, 1, 2], 1.0, ROWS.certificate)
OLDER = replace(WORSE, tolerance=None)
WORSE_ABOVE_FLOOR = result(
    FLOORED,
    [0, 1, 2],
    9.0,
    ABOVE_FLOOR.certificate,
    details={"floor": 8.0, "excess": 2.0, "excess_bound": 1.0},
)
OWN = CountClusters(3)
OWN_WORSE = result(OWN, [0, 0, 1], 1.0)

#: Each claim that the forgeries start from. `verify` accepts them all.
TRUE_CLAIMS = {
    "rows": (PATH, ROWS),
    "twins": (PATH, TWINS),
    "cycles": (PATH, CYCLES),
    "cover": (BIPARTITE_PATH, COVER),
    "stars": (RED_PATH, STARS),
    "spiders": (LONG_CLUB, SPIDERS),
    "unions": (MOTIF_PATH, UNIONS),
    "tuples": (BASKET, TUPLES),
    "cliques": (BASKET, CLIQUES),
    "bound above a floor": (FLOORED, ABOVE_FLOOR),
    "best": (PATH, BEST),
    "worse": (PATH, WORSE),
    "older": (PATH, OLDER),
    "result above a floor": (FLOORED, WORSE_ABOVE_FLOOR),
    "own cost": (OWN, OWN_WORSE),
}

#: Words of the two refusals that each range has.
LOW, HIGH = "out of range: one is below", "out of range: one is too large"


def spoilt(claim, **arrays):
    """Return a true claim with other arrays, and with a value of 0, which anything proves."""
    return replace(with_certificate(with_arrays(claim, **arrays), value=0.0), value=0.0)


def of_rows():
    def forged(value, *given, **more):
        return with_arrays(bound("rows", value, rows(*given)), **more)

    yield "negative", UNSOUND, TRIANGLE, forged(1, (-1, [0], []))
    yield "signs are " + HIGH, UNSOUND, TRIANGLE, forged(0.5, (0.5, [0], [1]), signs=[-1, 2])
    yield "signs are " + LOW, UNSOUND, TRIANGLE, forged(0.5, (0.5, [0], [1]), signs=[-2, 1])
    yield "a sign is 0", FORM, PATH, spoilt(ROWS, signs=[-1, 1, 0])
    yield "needs a sign", CRASH, PATH, spoilt(ROWS, signs=[-1, 1])
    yield "each row needs one multiplier", FORM, PATH, spoilt(ROWS, multipliers=[1.0, 1.0])
    yield "not whole numbers", FORM, PATH, spoilt(ROWS, nodes=[1.5, 0, 2])
    yield "nodes are " + HIGH, CRASH, PATH, spoilt(ROWS, nodes=[1, 0, 3])
    # Both rows take four nodes from a class of two.
    twice = forged(1.5, (0.5, [0], [1, 2, 1, 2]), classes=[0, 1, 1])
    yield "a node twice", UNSOUND, FORK, twice
    yield "nodes are " + LOW, UNSOUND, FORK, with_arrays(twice, nodes=[0, 1, 2, -1, -2])

    # In the first two, a pair of classes gets the key of another pair.
    yield (
        "classes are " + HIGH,
        UNSOUND,
        ONE_EDGE,
        forged(1, (1, [0], [1, 2]), classes=[0, 1, 4, 2]),
    )
    too_few = forged(1, (1, [0], [2, 3]), classes=[0, 1, 2, 3])
    yield "not one for each node", UNSOUND, SCATTERED_TRIANGLE, too_few
    yield "classes are " + LOW, CRASH, PATH, spoilt(ROWS, classes=[0, 1, -1])
    # Pairs between classes count as the weakest of them, so false twins prove nothing false.
    yield "not twins", FORM, PATH, spoilt(ROWS, classes=[0, 0, 1])


def of_cycles():
    def forged(value, *given):
        return bound("cycles", value, cycles(*given))

    yield "negative", UNSOUND, ONE_EDGE, forged(1, (-1, [0, 2, 3]))
    yield "a node with itself", UNSOUND, ONE_EDGE, forged(1, (1, [0]))
    yield "has no nodes", UNSOUND, PATH, forged(3, (1, []), (1, [0, 1, 2]))
    yield "each cycle needs one", CRASH, PATH, spoilt(CYCLES, multipliers=[1.0, 1.0])
    yield "nodes are " + HIGH, CRASH, PATH, spoilt(CYCLES, nodes=[0, 1, 30])
    yield "nodes are " + LOW, CRASH, PATH, spoilt(CYCLES, nodes=[0, 1, -30])
    yield "do not start at 0", CRASH, PATH, spoilt(CYCLES, indptr=[1, 3])
    yield "do not reach", CRASH, PATH, spoilt(CYCLES, indptr=[0, 2], nodes=[0, 1, 2, 1])
    yield "are not in order", CRASH, PATH, spoilt(CYCLES, indptr=[0, 4, 3], multipliers=[1.0, 1.0])


def of_spectra():
    def forged(value, n, diagonal, **more):
        return bound("spectral", value, spectral(n, diagonal, **more))

    by_chance = {"steps": [100], "depth": [1.0]}
    yield "met a negative eigenvalue", UNSOUND, TRIANGLE, forged(1.4, 3, 1.0)
    yield "met a hidden eigenvalue", UNSOUND, TRIANGLE, forged(1.4, 3, 1.0, **by_chance)
    yield "negative", UNSOUND, TRIANGLE, forged(2, 3, 0.1, group_multipliers=[-1.0])
    yield "both sides", UNSOUND, ONE_MATCH, forged(0.45, 2, 0.01)
    too_many = pcc.ClusterEditing(graph(MOST_FACTORIZED + 1, []))
    yield "asks to factorize", FORM, too_many, forged(0, MOST_FACTORIZED + 1, 10.0)

    def harmless(**changes):
        return forged(0, 3, 200.0, **changes)

    yield "floating-point", FORM, FORK, harmless(group_multipliers=[0])
    yield "or is too large", FORM, FORK, harmless(group_multipliers=[1e250])
    yield "upper triangle", CRASH, FORK, harmless(group_multipliers=[0.0, 0.0])
    yield "groups are " + LOW, CRASH, FORK, harmless(groups=[0, 0, -1])
    yield "groups are " + HIGH, CRASH, FORK, harmless(groups=[0, 0, 1])
    yield "groups are not one for each", CRASH, FORK, harmless(groups=[0, 0])
    yield "not in floating point", FORM, FORK, forged(0, 3, 200)
    yield "not above 0, or is too large", FORM, FORK, forged(0, 3, 1e250)
    yield "a number for each node", CRASH, FORK, spoilt(harmless(), diagonal=[200.0, 200.0])
    yield "steps are " + LOW, FORM, FORK, harmless(steps=[0], depth=[1.0])
    yield "steps are " + HIGH, FORM, FORK, harmless(steps=[MOST_STEPS + 1], depth=[1.0])
    yield "one number each", FORM, FORK, harmless(steps=[5, 5], depth=[1.0])


def of_links():
    def forged(value, n, first, second, shares, diagonal=0.01, **more):
        links = {"link_first": first, "link_second": second, "link_shares": shares}
        return bound("spectral", value, spectral(n, diagonal, **links, **more))

    each_whole = forged(2.5, 3, [0, 0, 1], [1, 2, 2], [WHOLE_SHARE] * 3)
    yield "carry more", UNSOUND, BASKET, each_whole
    linear = pcc.HyperLam([[0, 1, 2]], 1, node_weights="unit", penalty="linear")
    yield "carry more", UNSOUND, linear, each_whole
    two_baskets = pcc.HyperLam([[0, 1, 2], [3, 4, 5]], 1, node_weights=[1, 0, 0, 1, 0, 0])
    yield "joins two hyperedges", UNSOUND, two_baskets, forged(0.9, 6, [0], [3], [WHOLE_SHARE])
    free = pcc.HyperLam([[0, 1, 2]], 0)
    yield "a node to itself", UNSOUND, free, forged(0.9, 3, [0], [0], [WHOLE_SHARE])
    pair = pcc.HyperLam([[0, 1]], 3, node_weights="unit")
    twice = forged(1.9, 2, [0], [1], [WHOLE_SHARE], group_multipliers=[1.0])
    yield "as a pair already", UNSOUND, pair, twice

    def harmless(first, second, shares):
        return forged(0, 3, first, second, shares, diagonal=10.0)

    yield "two ends and a share", CRASH, BASKET, harmless([0, 0], [1, 2], [1])
    yield "link_first are " + LOW, FORM, BASKET, harmless([-3], [1], [1])
    yield "link_first are " + HIGH, CRASH, BASKET, harmless([3], [1], [1])
    yield "link_second are " + LOW, FORM, BASKET, harmless([0], [-1], [1])
    yield "link_second are " + HIGH, CRASH, BASKET, harmless([0], [3], [1])
    yield "link_shares are " + LOW, FORM, BASKET, harmless([0], [1], [-1])
    yield "link_shares are " + HIGH, FORM, BASKET, harmless([0], [1], [2**64 - 1])


def of_modularity():
    problem = pcc.LambdaCC(PATH.graph)
    # One cluster has the modularity 0.
    too_high = result(problem, [0, 0, 0], details={"modularity": 0.5})
    yield "modularity is given", FORM, problem, too_high
    too_low = result(problem, [0, 1, 2], 0.0, details={"modularity_bound": -0.25})
    yield "modularity_bound is given", FORM, problem, too_low


def of_covers():
    yield "misses an edge", UNSOUND, ONE_MATCH, bound("cover", 0.5, {"nodes": whole([])})
    yield "only to PBCC", CRASH, PATH, COVER
    yield "no flat array", FORM, BIPARTITE_PATH, spoilt(COVER, nodes=[[0]])
    yield LOW, FORM, BIPARTITE_PATH, spoilt(COVER, nodes=[-3])
    yield HIGH, CRASH, BIPARTITE_PATH, spoilt(COVER, nodes=[0, 3])


def of_tuples():
    negative = bound("tuples", 1, rows() | {"links": np.array([-1.0])})
    yield "negative", UNSOUND, MOTIF_ALL_REPEL, negative
    yield "has no classes", FORM, BASKET, spoilt(TUPLES, classes=[0, 0, 0])
    yield "4 links, not 3", FORM, BASKET, spoilt(TUPLES, links=[1.0, 0, 0, 1])
    many_pairs = pcc.MotifCC(graph(6, PATH_EDGES), {"edge": 1}, background=0)
    yield "cannot cover 15", FORM, many_pairs, spoilt(TUPLES, links=[])


def of_hyperlam():
    yield LOW, FORM, BASKET, spoilt(CLIQUES, largest_clique=[1])
    yield HIGH, FORM, BASKET, spoilt(CLIQUES, largest_clique=[2**31])
    yield "which hyperedges are cliques", FORM, BASKET, spoilt(CLIQUES, largest_clique=[3, 2])


def of_unions():
    def forged(*tuples, y=1):
        return bound("unions", 1, unions((y, *tuples)))

    yield "negative", UNSOUND, MOTIF_TRIANGLE, forged((0, 3), (0, 3), (0, 3), y=-1)
    yield "do not meet", UNSOUND, MOTIF_TWO_EDGES, forged((0, 1), (2, 3), (0, 2))
    yield "not inside", UNSOUND, MOTIF_TRIANGLE, forged((0, 1), (0, 2), (0, 3))
    yield "distinct and in order", UNSOUND, MOTIF_TRIANGLE, forged((0, 1), (0, 2), (2, 1))
    yield "has a size", UNSOUND, MOTIF_TRIANGLE, forged((0, 1), (0, 2), (1, -1))
    yield "after its padding", UNSOUND, MOTIF_TWO_SIZES, forged((0, 1, -1), (0, 2, -1), (1, -1, 2))
    yield HIGH, UNSOUND, MOTIF_ONE_REPELS, forged((0, 2), (1, 2), (0, 1))
    yield LOW, FORM, MOTIF_TWO_SIZES, spoilt(forged((0, 1, -2), (0, 2, -1), (1, 2, -1)))
    yield "three tuples", CRASH, MOTIF_PATH, spoilt(UNIONS, multipliers=[1.0, 1.0])


def of_stars():
    def forged(value, *given):
        return bound("stars", value, stars(*given))

    yield "negative", UNSOUND, RED_EDGE, forged(1, (1, 0, 0, [1]), (-1, 0, 0, []))
    yield "a leaf twice", UNSOUND, RED_EDGE, forged(0.5, (0.5, 0, 0, [1, 1]))
    yield "nodes are " + LOW, UNSOUND, RED_EDGE, forged(0.5, (0.5, 1, 0, [0, WRAPS_TO_ZERO]))
    # Among five nodes, the pair (0, 7) has the key of (1, 2).
    yield "nodes are " + HIGH, UNSOUND, TWO_COLORS, forged(1, (1, 0, 0, [1, 7]))
    # A colour out of range names the spoke of the next edge, or of the one before.
    yield "colors are " + HIGH, UNSOUND, TWO_COLORS, forged(0.5, (0.5, 0, 2, [1, 2]))
    yield "colors are " + LOW, UNSOUND, TWO_COLORS, forged(0.5, (0.5, 2, -2, [0, 1]))
    yield "centres are " + LOW, FORM, RED_EDGE, forged(0, (1, -2, 0, []))
    yield "centres are " + HIGH, CRASH, RED_EDGE, forged(0, (1, 4, 0, []))
    # Such a leaf gains nothing, and its pairs only weaken the row.
    yield "a leaf has no edge", FORM, RED_EDGE, forged(0, (1, 0, 0, [1, 2]))
    yield "one centre", FORM, RED_PATH, spoilt(STARS, centres=[1, 1])
    yield "one colour", FORM, RED_PATH, spoilt(STARS, colors=[0, 0])
    spare = spoilt(STARS, multipliers=[1.0, 1.0], centres=[1, 1], colors=[0, 0])
    yield "one multiplier", FORM, RED_PATH, spare


def of_spiders():
    def forged(value, *given):
        return bound("spiders", value, spiders(*given))

    yield "negative", UNSOUND, TWO_CLUBS, forged(1, (-1, 0, []))
    yield "within 2", UNSOUND, SHORT_CLUB, forged(1, (1, 1, [[0], [2]]))
    yield "leaves the graph", UNSOUND, TWO_CLUBS, forged(1, (1, 0, [[1], [2]]))
    # The empty leg borrows its end from the spider before.
    yield "has no node", UNSOUND, TWO_CLUBS, forged(1, (0, 2, [[3]]), (1, 0, [[], [1]]))
    counted_twice = with_arrays(
        forged(2, (1, 1, [[0], [2, 3]])), multipliers=[1.0, 1], centres=[1, 1]
    )
    yield "one multiplier", UNSOUND, LONG_CLUB, counted_twice
    yield "one centre", FORM, LONG_CLUB, spoilt(SPIDERS, centres=[1, 1])
    yield "centres are " + LOW, FORM, LONG_CLUB, forged(0, (1, -1, []))
    yield "centres are " + HIGH, CRASH, LONG_CLUB, forged(0, (1, 4, []))
    yield "nodes are " + LOW, FORM, LONG_CLUB, forged(0, (1, 1, [[WRAPS_TO_ZERO]]))
    yield "nodes are " + HIGH, FORM, LONG_CLUB, forged(0, (1, 0, [[6]]))


def of_multipliers():
    for problem, claim, name in [
        (PATH, ROWS, "multipliers"),
        (PATH, CYCLES, "multipliers"),
        (RED_PATH, STARS, "multipliers"),
        (LONG_CLUB, SPIDERS, "multipliers"),
        (MOTIF_PATH, UNIONS, "multipliers"),
        (BASKET, TUPLES, "links"),
    ]:
        y = claim.certificate.arrays[name]
        yield "floating-point", FORM, problem, spoilt(claim, **{name: y.astype(int)})
        yield "or is too large", FORM, problem, spoilt(claim, **{name: y * 1e250})
        yield "is not a number", CRASH, problem, spoilt(claim, **{name: y * np.nan})


def of_row_starts():
    late, short, unordered = "do not start at 0", "do not reach", "are not in order"
    yield late, CRASH, PATH, spoilt(ROWS, indptr=[1, 3])
    yield short, CRASH, PATH, spoilt(ROWS, indptr=[0, 2])
    yield unordered, CRASH, PATH, spoilt(ROWS, indptr=[0, 4, 3], multipliers=[1.0, 1.0])
    yield late, FORM, RED_PATH, spoilt(STARS, indptr=[1, 2])
    yield short, FORM, RED_PATH, spoilt(STARS, indptr=[0, 1])
    three = bound("stars", 0, stars(*[(0.5, 1, 0, [])] * 3))
    yield unordered, FORM, RED_PATH, spoilt(three, indptr=[0, 2, 0, 2], nodes=[0, 2])
    yield "legs " + late, CRASH, LONG_CLUB, spoilt(SPIDERS, legs=[1, 2, 4], nodes=[2, 0, 2, 3])
    yield "legs " + short, CRASH, LONG_CLUB, spoilt(SPIDERS, nodes=[0, 2, 3, 2])
    yield "legs " + unordered, CRASH, LONG_CLUB, spoilt(SPIDERS, legs=[0, 4, 3])
    yield "indptr " + late, CRASH, LONG_CLUB, spoilt(SPIDERS, indptr=[1, 2])
    yield "indptr " + short, CRASH, LONG_CLUB, spoilt(SPIDERS, indptr=[0, 1])
    two = spoilt(SPIDERS, indptr=[0, 3, 2], multipliers=[1.0, 1.0], centres=[1, 1])
    yield "indptr " + unordered, CRASH, LONG_CLUB, two


def of_certificates():
    yield "does not apply", FORM, PATH, with_certificate(ROWS, kind="stars")
    free = FreeEditing(PATH.graph)
    yield "no certificate applies", CRASH, free, result(free, [0, 0, 0], None, ROWS.certificate)
    yield "but its rows prove", FALSE_CERTIFICATE, PATH, with_certificate(ROWS, value=2.0)
    yield "floor is given", FALSE_CERTIFICATE, PATH, with_certificate(ROWS, floor=5.0)
    yield "floor plus its", FALSE_CERTIFICATE, FLOORED, with_certificate(ABOVE_FLOOR, value=20.0)
    endless = with_certificate(ABOVE_FLOOR, value=np.inf)
    yield "not a finite number", FALSE_CERTIFICATE, FLOORED, endless
    yield "unit_error", FALSE_CERTIFICATE, PATH, with_certificate(ROWS, unit_error=-0.5)
    yield "unit is -1", FORM, PATH, with_certificate(spoilt(ROWS), unit=-1.0)
    # `verify` rounds with the error that it measured, so a false unit misleads only `bound`.
    false_unit = with_certificate(replace(ROWS, value=1 - 1e-12), unit=0.75)
    yield "not all multiples", FALSE_CERTIFICATE, PATH, false_unit


def of_bounds():
    yield "is proved", FALSE_BOUND, PATH, replace(ROWS, value=2.0)
    yield "no bound applies", FALSE_BOUND, FreeEditing(PATH.graph), pcc.Bound(1, "metric", "highs")


def of_clusterings():
    yield "another problem", FORM, PATH, replace(BEST, fingerprint=TRIANGLE.fingerprint)
    yield "clusters do not match", FORM, PATH, replace(BEST, clusters=[[0], [1], [2]])
    apart = {"together": [], "apart": [[0, 1]], "max_size": 3}
    yield "constraints it states", FORM, PATH, replace(BEST, details={"constraints": apart})
    halves = apart | {"apart": [[0.5, 2.5]]}
    yield "by their positions", FORM, PATH, replace(BEST, details={"constraints": halves})
    # An infinite cost is within any share of itself.
    no_club = result(LONG_CLUB, [0, 0, 0, 0], cost=0.0, tolerance=None)
    yield "the problem's constraints", FALSE_COST, LONG_CLUB, no_club


def under(problem, labels, certificate, tied=(), parted=(), **constraints):
    """Return a result with constraints, whose certificate fixes these (u, v, penalty)."""
    arrays = {}
    for name, fixed in (("tied", tied), ("parted", parted)):
        arrays[name] = whole([node for u, v, _ in fixed for node in (u, v)])
        arrays[f"{name}_penalties"] = np.array([penalty for _, _, penalty in fixed], float)
    certificate = replace(certificate, arrays=certificate.arrays | arrays)
    stored = {"together": [], "apart": [], "max_size": len(labels)} | constraints
    return result(problem, labels, certificate.value, certificate, details={"constraints": stored})


def of_constraints():
    # In each of these the constraints that the result states leave the optimum as it was.
    one, nothing = (bound("rows", value, rows()).certificate for value in (1.0, 0.0))
    cut = under(ONE_EDGE, [0, 1, 2, 3], one, parted=[(0, 1, 0)])
    yield "only in a result that states them", CRASH, ONE_EDGE, replace(cut, details={})
    alone = pcc.Bound(1.0, "packing", certificate=cut.certificate)
    yield "only in a result that states them", CRASH, ONE_EDGE, alone
    yield "parts a pair", UNSOUND, ONE_EDGE, cut
    for others in ({"apart": [[0, 2]]}, {"apart": [[0, 2], [1, 3]]}):
        claim = under(ONE_EDGE, [0, 1, 2, 3], one, parted=[(0, 1, 0)], **others)
        yield "parts a pair", UNSOUND, ONE_EDGE, claim
    yield "ties a pair", UNSOUND, ONE_EDGE, under(ONE_EDGE, [0, 0, 1, 1], one, tied=[(2, 3, 0)])
    no_pairs = under(SHORT_CLUB, [0, 0, 0], nothing)
    yield "does not apply to ClubDeletion", CRASH, SHORT_CLUB, no_pairs
    yield "cannot be checked", FORM, ONE_EDGE, under(ONE_EDGE, [0, 0, 1, 2], nothing, colours=2)

    # A node is in its own block, and repels itself by the formula for the pairs without an edge.
    itself = under(ONE_EDGE, [0, 1, 2, 3], one, tied=[(2, 2, 0)])
    yield "two different nodes", UNSOUND, ONE_EDGE, itself
    two = replace(one, value=2.0)
    twice = under(PATH, [0, 1, 2], two, parted=[(0, 1, 0), (0, 1, 0)], apart=[[0, 1]])
    yield "repeat", UNSOUND, PATH, twice
    once = under(PATH, [0, 1, 2], one, parted=[(0, 1, 0)], apart=[[0, 1]])
    idle = under(PATH, [0, 1, 2], nothing, parted=[(0, 1, 0)], apart=[[0, 1]])
    yield "two nodes and one penalty", CRASH, PATH, with_arrays(once, parted=[0, 1, 2])
    yield "one is below 0", FORM, PATH, with_arrays(idle, parted=[-3, 1])
    yield "one is too large", CRASH, PATH, with_arrays(once, parted=[0, 3])
    yield "is too large", FORM, PATH, with_arrays(once, parted_penalties=[1e201])
    yield "floating-point", FORM, PATH, with_arrays(once, parted_penalties=[0])
    # A penalty below 0 makes the parted pair attract, so that it closes a bad triangle.
    star = bound("rows", 1.0, rows((1, [1], [0, 2]))).certificate
    drawn = under(ONE_EDGE, [0, 1, 2, 3], star, parted=[(1, 2, -1)], apart=[[1, 2]])
    yield "is negative", UNSOUND, ONE_EDGE, drawn

    fans = under(PATH, [0, 1, 2], nothing)
    yield "needs two shares", CRASH, PATH, with_arrays(fans, fan_shares=[0.0, 0.0])
    yield "floating-point", FORM, PATH, with_arrays(fans, fan_shares=[0, 0, 0, 0])
    yield "is too large", FORM, PATH, with_arrays(fans, fan_shares=[1e201, 0, 0, 0])
    yield "is negative", FORM, PATH, with_arrays(fans, fan_shares=[-1.0, 0, 0, 0])
    # The first node's two neighbours have no value, so its two pairs are not one fan.
    shared = with_arrays(under(TRIANGLE, [0, 1, 2], one), fan_shares=[1.0, 0, 1, 0, 0, 0])
    yield "but its rows prove", FALSE_CERTIFICATE, TRIANGLE, replace(shared, lower_bound=0.0)


def of_figures():
    details = WORSE_ABOVE_FLOOR.details | {"floor": 7.0}
    lowered = replace(WORSE_ABOVE_FLOOR, cost=9.0, lower_bound=8.0, details=details)
    yield "floor is given", FALSE_COST, FLOORED, lowered
    yield "cost is given", FALSE_COST, PATH, replace(WORSE, cost=1.5)
    yield "cost is given", FALSE_COST, FLOORED, replace(WORSE_ABOVE_FLOOR, cost=9.5)
    yield "is proved", FALSE_BOUND, FLOORED, replace(WORSE_ABOVE_FLOOR, lower_bound=9.5)
    yield "is proved", FALSE_BOUND, PATH, replace(WORSE, lower_bound=1.5)
    yield (
        "is proved",
        FALSE_BOUND,
        PATH,
        replace(WORSE, lower_bound=1.5, details={"solver_bound": 1}),
    )
    yield "called optimal", FALSE_OPTIMAL, PATH, replace(WORSE, tolerance=1.0)
    yield (
        "above the cost",
        FALSE_BOUND,
        PATH,
        replace(BEST, lower_bound=2, details={"solver_bound": 2}),
    )


def of_older_figures():
    yield "cost is given", FALSE_OPTIMAL, PATH, replace(OLDER, cost=1.0)
    yield "is proved", FALSE_BOUND, PATH, replace(OLDER, lower_bound=1.5)
    yield "floor is given", FALSE_OPTIMAL, PATH, replace(OLDER, details={"floor": 1e300})
    yield "floor is given", FALSE_OPTIMAL, PATH, replace(OLDER, details={"floor": -1e300})
    swallowed = result(VAST_FLOOR, [0, 1, 2], 2.0**40 + 3, tolerance=None)
    yield "is proved", FALSE_OPTIMAL, VAST_FLOOR, swallowed


def of_own_costs():
    yield "cost is given", FALSE_COST, OWN, replace(OWN_WORSE, cost=1.5)
    yield "the optimum is", FALSE_BOUND, OWN, replace(OWN_WORSE, lower_bound=1.5)
    yield "called optimal", FALSE_OPTIMAL, OWN, replace(OWN_WORSE, tolerance=1.0)
    vast = CountClusters(3, 1e15)
    yield "called optimal", FALSE_OPTIMAL, vast, result(vast, [0, 0, 1], 1e15 + 2)
    large = CountClusters(MOST_NODES + 1)
    yield "too many to list", FORM, large, result(large, [0] * (MOST_NODES + 1), 1.0)
    # A triangle has as many edges as nodes, but no clustering of the nodes deletes an edge.
    cheap = CheapDeletions(TRIANGLE.graph)
    yield "are not listed", UNSOUND, cheap, result(cheap, [0, 0, 0], 3.0)


GROUPS = [
    of_rows,
    of_cycles,
    of_spectra,
    of_links,
    of_modularity,
    of_covers,
    of_tuples,
    of_hyperlam,
    of_unions,
    of_stars,
    of_spiders,
    of_multipliers,
    of_row_starts,
    of_certificates,
    of_bounds,
    of_clusterings,
    of_constraints,
    of_figures,
    of_older_figures,
    of_own_costs,
]
#: Every forgery, by a name that says where to find it.
FORGERIES = {
    f"{group.__name__} {place}: {entry[0]}": Forgery(*entry)
    for group in GROUPS
    for place, entry in enumerate(group(), 1)
}
