"""From a dataset's files to its graph and classes. The registry names one function for each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from paramcc_lab.graphs import Bipartite, Graph, Hypergraph
from paramcc_lab.io import edge_list, hyperedge_list, text
from paramcc_lab.io.cplib import read_cplib
from paramcc_lab.io.matlab import read_variable
from paramcc_lab.io.pace import read_pace
from paramcc_lab.io.source import Source


class Content(NamedTuple):
    """The part of a `Dataset` that comes from its files."""

    data: Graph | Bipartite | Hypergraph
    labels: np.ndarray | None = None
    label_names: tuple[str, ...] | None = None


def karate() -> Content:
    """Zachary's club, without the weights that networkx gives it."""
    import networkx as nx

    graph, clubs = nx.karate_club_graph(), ("Mr. Hi", "Officer")
    labels = np.array([clubs.index(club) for _, club in graph.nodes(data="club")])
    return Content(Graph.from_networkx(graph, weight=None), labels, clubs)


def networkx_graph(*, function: str, bipartite: bool = False) -> Content:
    """A network that networkx ships."""
    import networkx as nx

    return Content((Bipartite if bipartite else Graph).from_networkx(getattr(nx, function)()))


def incidence(path: Path) -> Content:
    """The left × right matrix ``H``."""
    return Content(Bipartite.from_matrix(read_variable(path, "H")))


def zoo(path: Path, *, attributes: list[str], classes: list[str]) -> Content:
    """Attributes × animals, of which only the animals have a class."""
    animals = read_variable(path, "NodeNames")
    graph = Bipartite.from_matrix(read_variable(path, "H"), left=attributes, right=animals)
    labels = np.r_[np.full(graph.n_left, -1), _classes(read_variable(path, "NodeLabels"))]
    return Content(graph, labels, tuple(classes))


def lp_support(path: Path, *, n_left: int) -> Content:
    """The left-right pairs at a distance below 1 in the stored LP solution ``X``."""
    return Content(Bipartite.from_matrix(read_variable(path, "X")[:n_left, n_left:] < 1 - 1e-6))


def email(path: Path) -> Content:
    """The symmetric matrix ``Asim`` without its diagonal, and the departments."""
    upper = sparse.triu(read_variable(path, "Asim"), 1)
    return Content(Graph.from_matrix(upper + upper.T), _classes(read_variable(path, "labels")))


def food_web(path: Path) -> Content:
    """The arcs ``A125``, and the third of the four groupings in ``C``."""
    graph = Graph.from_matrix(read_variable(path, "A125"), directed=True)
    return Content(graph, _classes(read_variable(path, "C")[:, 2]))


def reviews(path: Path) -> Content:
    """The reviewers × products matrix ``H``, in which a product reviewed twice counts once."""
    hypergraph = Hypergraph.from_incidence(read_variable(path, "H") != 0)
    return Content(hypergraph, _classes(read_variable(path, "labels")))


def baskets(baskets: Path, products: Path, departments: Path) -> Content:
    """Baskets of products. Lines such as ``Baby: 26, 40`` group categories into departments."""
    names: list[str] = []
    department_of: dict[int, int] = {}
    for line, content in text.lines(departments):
        name, _, members = content.partition(":")
        if name != "Discard":
            categories = text.integers(departments, line, members.split(","))
            department_of |= dict.fromkeys(categories, len(names))
            names.append(name)
    nodes = [node for (node,) in hyperedge_list.read_column(products, "node_id")]
    labels = [department_of.get(c, -1) for (c,) in hyperedge_list.read_column(products, "category")]
    distinct = map(dict.fromkeys, hyperedge_list.read_column(baskets, "nodes"))
    return Content(Hypergraph.from_edges(distinct, nodes=nodes), np.array(labels), tuple(names))


def edges(path: Path, *, directed: bool = False) -> Content:
    """An edge list, without its weights, loops and repeats."""
    pairs = np.array(list(edge_list.read_pairs(path)), np.int64).reshape(-1, 2)
    kept = pairs[pairs[:, 0] != pairs[:, 1]]
    kept = np.unique(kept if directed else np.sort(kept), axis=0)
    return Content(Graph.from_edges(kept, nodes=np.unique(pairs), directed=directed))


def colored_edges(path: Path, *, separator: str | None = None, all_colors: bool = False) -> Content:
    """An edge list with colours. A pair on several lines has their colours in that order."""
    colors: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for u, v, *listed in edge_list.read_colored(path, separator):
        colors[min(u, v), max(u, v)].extend(listed)
    nodes = {node for pair in colors for node in pair}
    kept = {pair: listed for pair, listed in colors.items() if pair[0] != pair[1]}
    return _colored(list(kept), kept.values(), nodes, all_colors)


def coauthors(papers: Path, venues: Path, names: Path, *, all_colors: bool = False) -> Content:
    """Pairs of coauthors, coloured by their venues: the most frequent first, then the earliest."""
    name_of = {number: name for number, (_, name) in enumerate(text.lines(names), 1)}
    teams = hyperedge_list.read_hyperedges(papers)
    shared: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
    for team, (venue,) in zip(teams, hyperedge_list.read_hyperedges(venues), strict=True):
        for pair in combinations(sorted(set(team)), 2):
            shared[pair].append(name_of.get(venue, str(venue)))
    colors = map(_by_frequency, shared.values())
    return _colored(list(shared), colors, {author for team in teams for author in team}, all_colors)


def pace(path: Path) -> Content:
    """A cluster-editing instance."""
    return Content(read_pace(Source.open(path)))


def cplib(path: Path) -> Content:
    """A clique-partitioning instance, as a signed graph."""
    return Content(read_cplib(path))


def _classes(values: np.ndarray) -> np.ndarray:
    """Number the distinct values from 0, in their own order."""
    return np.unique(values.ravel(), return_inverse=True)[1]


def _by_frequency(values: list[str]) -> list[str]:
    if len(values) == 1:
        return values
    return [value for value, _ in Counter(values).most_common()]


def _colored(
    pairs: list[tuple[int, int]], colors: Iterable[Sequence[Any]], nodes: set[int], all_colors: bool
) -> Content:
    chosen = colors if all_colors else np.array([listed[0] for listed in colors])
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    return Content(Graph.from_edges(ends, colors=chosen, nodes=sorted(nodes)))
