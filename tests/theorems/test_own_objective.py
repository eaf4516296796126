"""Claims about objectives and methods that a user has written."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations, count

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab.theorems import attack, check, claim, instances
from paramcc_lab.theorems.exact import all_costs
from paramcc_lab.theorems.rebuilding import held_network, sketch_of
from tests.kit.own import MinMax


class Lenient(pcc.ClusterEditing):
    """Cluster editing in which a missing edge costs only `price`."""

    def __init__(self, graph, price=0.1):
        super().__init__(graph)
        self.price = price

    def cost(self, labels):
        inside = np.equal(*labels[self.graph.edges.T]).sum()
        pairs = np.triu(labels[:, None] == labels, 1).sum()
        return self.graph.n_edges - inside + self.price * (pairs - inside)


class Squared(pcc.LambdaCC):
    def cost(self, labels):
        return super().cost(labels) ** 2


class Signs(pcc.Problem):
    """Holds a networkx graph under a name of its own, as its second argument."""

    def __init__(self, scale, network):
        self._scale, self.G, self.nodes = scale, network, list(network)

    def cost(self, labels):
        cluster = dict(zip(self.nodes, labels, strict=True))
        signs = self.G.edges(data="sign")
        return self._scale * sum((cluster[u] == cluster[v]) != (sign > 0) for u, v, sign in signs)


class OnMatrix(pcc.Problem):
    def __init__(self, matrix):
        self.A, self.nodes = matrix, range(len(matrix))

    def cost(self, labels):
        return np.triu((labels[:, None] == labels) != (self.A > 0), 1).sum()


class Converting(MinMax):
    """Takes a matrix, and holds a graph."""

    def __init__(self, matrix):
        super().__init__(pcc.Graph.from_matrix(matrix))


class TwoCopies(MinMax):
    """Holds a copy of its graph too, and has an argument that it does not keep."""

    def __init__(self, graph, verbose=False):
        self.copy = graph.to_networkx()
        super().__init__(graph)


class ByNode(MinMax):
    def __init__(self, graph, importance):
        super().__init__(graph)
        self.importance = importance

    def cost(self, labels):
        return ((labels[:, None] == labels) != self.friends).sum(axis=1) @ self.importance


class Forgetful(MinMax):
    """Keeps its argument under another name."""

    def __init__(self, graph, allowance=100):
        super().__init__(graph)
        self.cap = allowance

    def cost(self, labels):
        return min(super().cost(labels), self.cap)


class Demanding(MinMax):
    def __init__(self, graph, scale):
        super().__init__(graph)


class Graphless(pcc.Problem):
    def __init__(self, n):
        self.nodes = range(n)

    def cost(self, labels):
        return labels.max() + 1


class Shifted(MinMax):
    def __init__(self, graph, shift):
        super().__init__(graph)
        self.shift = shift

    def cost(self, labels):
        return super().cost(labels) + self.shift


def matrix(rng):
    return instances.adjacency(rng, 5)


def graph(rng):
    return pcc.Graph.from_matrix(matrix(rng))


def signed_network(rng):
    signs = [(u, v, {"sign": rng.choice([-1, 1])}) for u, v in combinations("edcba", 2)]
    return nx.Graph(signs)


def by_node(rng):
    drawn = graph(rng)
    return ByNode(drawn, rng.integers(1, 4, drawn.n_nodes))


def singletons(problem, rng):
    return np.arange(len(problem.nodes))


def attack_singletons(family, **options):
    mine = claim("Singletons are optimal", family, method=singletons, factor=1, **options)
    return attack(mine, trials=6, steps=12)


@pytest.mark.parametrize(
    "family",
    [
        lambda rng: MinMax(graph(rng)),
        lambda rng: Lenient(graph(rng), 0.7),
        lambda rng: Squared(graph(rng), 0.3, node_weights="unit"),
        lambda rng: Signs(3, signed_network(rng)),
        lambda rng: OnMatrix(matrix(rng)),
        lambda rng: Converting(matrix(rng)),
        lambda rng: TwoCopies(graph(rng)),
    ],
)
def test_a_counterexample_is_shrunk_to_one_edge_and_shown(family):
    report = attack_singletons(family)
    problem = report.counterexample.problem
    assert report.notes == () and report.trials == 18
    assert len(problem.nodes) == 2 and len(sketch_of(problem).edges) == 1

    space = {}
    exec(report.code, space)
    assert type(space["problem"]) is type(problem)
    assert all_costs(space["problem"]).tolist() == all_costs(problem).tolist()
    assert type(problem).__name__ in repr(report)
    assert type(problem).__name__ in report._repr_html_()
    assert held_network(problem).n_edges == 1 and report.plot().png()


def test_the_constructors_arguments_are_kept():
    report = attack_singletons(lambda rng: Lenient(graph(rng), 0.7))
    assert {case.problem.price for case in report.cases} == {0.7}
    assert "Lenient(graph, price=0.7)" in report.code


def test_instances_that_differ_only_in_an_argument_are_distinct():
    prices = count(1)
    mine = claim("", lambda rng: Lenient(nx.path_graph(4), next(prices)), predicate=bool)
    assert check(mine, trials=3).distinct == 3


def test_an_argument_for_each_node_keeps_the_nodes():
    report = attack_singletons(by_node)
    problem = report.counterexample.problem
    assert problem.graph.n_edges == 1 and len(problem.nodes) == len(problem.importance) >= 4
    assert "no node was added or removed" in repr(report)
    space = {}
    exec(report.code, space)
    assert space["problem"].importance.tolist() == problem.importance.tolist()


@pytest.mark.parametrize(
    ("family", "need"),
    [
        (lambda rng: Forgetful(graph(rng), 2), "not found: allowance"),
        (lambda rng: Forgetful(graph(rng), 50), "not found: allowance"),  # with the same costs
        (lambda rng: Demanding(graph(rng), 2), "argument scale as self.scale"),
        (lambda rng: Graphless(4), "must keep its graph"),
        (lambda rng: pcc.SignedCC(matrix(rng)[:4, :4], np.zeros((4, 4))), "net weights"),
    ],
)
def test_what_cannot_be_rebuilt_gets_fresh_draws_and_says_why(family, need):
    drawn = []

    def recorded(rng):
        drawn.append(family(rng))
        return drawn[-1]

    report = attack_singletons(recorded)
    assert [case.problem for case in report.cases] == drawn and len(drawn) == 18
    assert not report.holds and report.shrunk is None
    assert need in repr(report) and "fresh draws" in report._repr_html_()
    assert need in report.code.replace("\n# ", " ")
    assert report.plot().png()


def test_an_argument_left_at_its_default_need_not_be_kept():
    assert attack_singletons(lambda rng: Forgetful(graph(rng))).notes == ()


def test_graphs_that_a_class_refuses_are_left_out():
    class AtLeastFour(MinMax):
        def __init__(self, graph):
            if graph.n_nodes < 4:
                raise ValueError("too <few>")
            super().__init__(graph)

    report = attack_singletons(lambda rng: AtLeastFour(graph(rng)))
    assert len(report.counterexample.problem.nodes) == 4
    assert "ValueError: too &lt;few&gt;" in report._repr_html_()
    assert "# AtLeastFour is your own class." in report.code


def test_a_negative_optimum_is_refused():
    with pytest.raises(pcc.InputError, match="negative optimum means nothing"):
        attack_singletons(lambda rng: Shifted(graph(rng), -10))


def test_the_search_leaves_out_a_negative_optimum_and_explains_one_of_zero():
    star = pcc.Graph.from_edges([(0, 1), (0, 2)])  # its optimum is 1, and that of one edge is 0
    report = attack_singletons(lambda rng: Shifted(star, -1))
    assert {case.details["optimum"] for case in report.cases} == {0}
    assert report.counterexample.problem.graph.n_edges == 2 and report.worst == np.inf
    assert "the optimum is 0" in repr(report) and "negative or infinite" in repr(report)


def test_a_named_method_runs_on_an_own_objective():
    mine = claim("", lambda rng: MinMax(graph(rng)), method="exact", factor=1)
    report = attack(mine, trials=3, steps=4)
    assert report.holds and report.could_fail == report.trials


def cost_by(method, problem):
    mine = claim("", lambda rng: problem, method=method, factor=1)
    return [case.details["cost"] for case in check(mine, trials=2).cases]


def coin_flips(problem, rng, sides=2):
    return rng.integers(sides, size=len(problem.nodes))


@pytest.mark.parametrize(
    "method",
    [coin_flips, partial(coin_flips, sides=3), lambda problem, rng=None: coin_flips(problem, rng)],
)
def test_a_method_gets_the_generator_that_solve_gives_it(method):
    problem = pcc.ClusterEditing(nx.path_graph(7))
    assert cost_by(method, problem) == [pcc.solve(problem, method, seed=0, certify=False).cost] * 2


@pytest.mark.parametrize(
    "method",
    [
        lambda problem, size=2: np.arange(4) // size,
        lambda problem, rng: [{"a", "b"}, {"c", "d"}],
        lambda problem: {"d": "x", "c": "x", "b": "y", "a": "y"},
        # Its own cost is that of another objective.
        lambda problem: pcc.evaluate(pcc.LambdaCC(problem.graph, 0.01), [0, 0, 1, 1]),
    ],
)
def test_a_method_may_return_any_form_of_clustering(method):
    assert cost_by(method, MinMax(pcc.Graph.from_networkx(nx.path_graph("abcd")))) == [1, 1]


def test_a_forbidden_clustering_breaks_the_claim():
    problem = pcc.ClubDeletion(nx.path_graph(4), 1)
    assert cost_by(lambda problem, rng: [0, 0, 0, 0], problem) == [np.inf] * 2


@pytest.mark.parametrize(
    ("method", "message"),
    [(lambda: 0, "allows neither"), (lambda problem, rng: None, "not a clustering")],
)
def test_a_wrong_method_is_named(method, message):
    with pytest.raises(pcc.InputError, match=message):
        cost_by(method, pcc.ClusterEditing(nx.path_graph(4)))


def test_a_graph_that_is_held_twice_is_not_changed_in_one_place_only():
    @dataclass
    class Twice(pcc.Problem):
        network: nx.Graph
        friends: np.ndarray
        nodes: list

        def cost(self, labels):
            return ((labels[:, None] == labels) != self.friends).sum(axis=1).max()

    def build(graph):
        return Twice(graph, nx.to_numpy_array(graph) + np.eye(5) > 0, list(graph))

    true_claim = pcc.theorems.claim(
        "exact is optimal",
        lambda rng: build(nx.gnp_random_graph(5, 0.5, seed=int(rng.integers(1000)))),
        method=lambda problem: pcc.solve(build(problem.network), "exact"),
        factor=1,
    )
    report = pcc.theorems.attack(true_claim, trials=10, steps=20)
    assert report.holds and "its argument friends" in repr(report)
    assert "Twice(5 nodes)" in repr(report) and "array(" not in repr(report)

    result = pcc.solve(build(nx.path_graph(5)), "exact")
    assert result.objective == "Twice(5 nodes)"
    assert pcc.plots.reordered_matrix(result.problem, result.labels).images
