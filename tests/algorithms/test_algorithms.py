"""The functions in `pcc.algorithms` are the methods of `solve`, and there is one for each."""

import inspect
from typing import get_args

import pytest

import paramcc_lab as pcc
from paramcc_lab.solvers.shared.base import MethodName
from paramcc_lab.solvers.table import solver_for
from tests.kit.instances import random_instance, random_problem

PROBLEMS = [
    random_problem("editing", 8, 1),
    pcc.PBCC(random_problem("pbcc", 8, 1).graph, 0.5, mu=0.5),
    *(random_instance(family, 7, 3) for family in ["linear", "chromatic", "deletion", "splitting"]),
    random_instance("motif", 6, 3),
]
CASES = [(problem, name) for problem in PROBLEMS for name in pcc.methods(problem)[2:]]


def test_every_method_has_a_function_and_a_name_that_mypy_knows():
    assert {name for _, name in CASES} == set(pcc.algorithms.__all__)
    assert {"auto", "exact", *pcc.algorithms.__all__} == set(get_args(MethodName))


@pytest.mark.parametrize(("problem", "name"), CASES, ids=str)
def test_a_function_gives_what_the_method_of_its_name_gives(problem, name):
    function = getattr(pcc.algorithms, name)
    for seed in range(3):
        by_name = pcc.solve(problem, name, seed=seed, certify=False)
        by_function = pcc.solve(problem, function, seed=seed, certify=False)
        assert (by_function.clusters, by_function.method) == (by_name.clusters, name)
        assert problem.cost(function(problem, seed)) == by_name.cost

    options = set(inspect.signature(solver_for(problem).methods()[name].run).parameters) - {"job"}
    assert options <= set(inspect.signature(function).parameters)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda problem: pcc.algorithms.square(problem), "method for ClusterEditing"),
        (lambda problem: pcc.algorithms.louvain(problem, expansion="star"), "no option"),
        (lambda problem: pcc.algorithms.pivot(problem, "seed"), "rng"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(pcc.InputError, match=message):
        call(PROBLEMS[0])
