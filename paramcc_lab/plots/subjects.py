"""What a figure can learn from a problem, be it one of the package's or a user's."""

from paramcc_lab.errors import InputError
from paramcc_lab.graphs import Graph, Hypergraph
from paramcc_lab.graphs.convert import graph_of
from paramcc_lab.graphs.ids import Nodes
from paramcc_lab.problems.pairwise.base import PairwiseProblem
from paramcc_lab.problems.pairwise.form import PairwiseForm
from paramcc_lab.problems.shared.base import BuiltinProblem, Problem, Solution, has_builtin_cost
from paramcc_lab.problems.shared.labels import Description, describe_partition
from paramcc_lab.problems.shared.own import own_nodes


def nodes_of(problem: Problem) -> Nodes:
    """Return the problem's ids, and refuse what is no problem."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, such as LambdaCC(graph), not a {type(problem).__name__}; "
            "draw_graph draws a graph"
        )
    return problem.nodes if isinstance(problem, BuiltinProblem) else own_nodes(problem)


def network_of(problem: Problem) -> Graph | Hypergraph | None:
    """Return the problem's `hypergraph` or `graph`, if it has one on its own nodes."""
    nodes = nodes_of(problem)
    hypergraph = getattr(problem, "hypergraph", None)
    if isinstance(hypergraph, Hypergraph) and hypergraph.nodes == nodes:
        return hypergraph
    return graph_of(problem, nodes)


def pair_weights_of(problem: Problem) -> PairwiseForm | None:
    """Return the weights of the pairs, if they are what the problem's cost adds up.

    A subclass with a cost of its own inherits weights that say nothing about its mistakes.
    """
    if isinstance(problem, PairwiseProblem) and has_builtin_cost(problem):
        return problem.form
    return None


def describe(problem: Problem, solution: Solution) -> Description:
    """Turn what the problem's `cost` takes into labels and clusters."""
    if isinstance(problem, BuiltinProblem):
        return problem.describe_solution(solution)
    return describe_partition(nodes_of(problem), solution)
