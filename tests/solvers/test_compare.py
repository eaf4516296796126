import math

import networkx as nx
import numpy as np
import pytest

import paramcc_lab as pcc
from paramcc_lab._util import progress
from paramcc_lab.solvers.shared.base import BuiltinSolver
from tests.kit.instances import FAMILIES, KINDS, random_instance, random_problem
from tests.kit.listing import exact_optimum

PATH = pcc.ClusterEditing(nx.path_graph(6))
STAR = pcc.ClusterEditing(nx.star_graph(4))
COLUMNS = ["problem", "method", "seed", "cost", "lower_bound", "ratio", "n_clusters", "seconds"]


def coin_flips(problem, rng):
    return rng.integers(2, size=len(problem.nodes))


def test_each_row_is_what_solve_gives_and_each_problem_is_bounded_once(monkeypatch):
    problems, methods = {"path": PATH, "star": STAR}, {"pivot": "pivot", "coin_flips": coin_flips}
    bounded, certify = [], BuiltinSolver.certify

    def counted(solver, *arguments):
        bounded.append(solver.problem)
        return certify(solver, *arguments)

    monkeypatch.setattr(BuiltinSolver, "certify", counted)
    table = pcc.compare(problems, ["auto", *methods.values()], seeds=3)
    assert bounded == [PATH, STAR]
    assert list(table.columns) == COLUMNS
    assert len(table.drop_duplicates(COLUMNS[:3])) == len(table) == 2 * 5 * 3
    for row in table[table.method.isin(list(methods))].itertuples():
        result = pcc.solve(problems[row.problem], methods[row.method], seed=row.seed)
        expected = result.cost, result.lower_bound, result.ratio, len(result.clusters)
        assert (row.cost, row.lower_bound, row.ratio, row.n_clusters) == expected


def test_doing_nothing_is_always_in_the_table_once():
    table = pcc.compare(PATH, ["singletons"], seeds=[7])
    found = table[["method", "seed", "cost", "n_clusters"]].to_numpy().tolist()
    assert found == [["singletons", 7, 5, 6], ["one_cluster", 7, 10, 1]]


def test_all_eleven_problems_fit_in_one_table():
    problems = {kind: random_problem(kind, 6, 1) for kind in KINDS}
    problems |= {family: random_instance(family, 6, 3) for family in FAMILIES}
    problems["overlapping"] = pcc.OverlappingCC(nx.path_graph(6), 0.3)
    table = pcc.compare(problems, ["auto", "exact"], seeds=1)
    for name, rows in table.groupby("problem"):
        (bound,) = set(rows.lower_bound)
        assert bound <= exact_optimum(problems[name])
        assert (rows.cost >= bound).all() and (rows.ratio >= 1).all()
        assert rows[rows.method == "exact"].ratio.item() == 1
    motif = table[table.problem == "motif"]
    assert np.allclose(motif.cost - motif.excess, problems["motif"].cost_floor)


def test_a_forbidden_baseline_costs_infinity():
    table = pcc.compare(pcc.ClubDeletion(nx.path_graph(6)), [], seeds=1).set_index("method")
    assert table.cost.to_dict() == {"singletons": 5, "one_cluster": math.inf}


def test_a_method_that_raises_costs_only_its_own_rows():
    def fragile(problem, rng):
        if problem is STAR:
            raise RuntimeError("too many leaves")
        return coin_flips(problem, rng)

    with pytest.warns(pcc.InputNote, match="fragile failed on star.*too many leaves") as caught:
        table = pcc.compare({"star": STAR, "path": PATH}, [fragile, "pivot"], seeds=2)
    failed = (table.problem == "star") & (table.method == "fragile")
    assert len(caught) == 1 and failed.sum() == 2
    assert table.cost.isna().equals(failed) and table.error.notna().equals(failed)


def test_ctrl_c_keeps_the_finished_rows():
    def impatient(problem, rng):
        if problem is STAR:
            raise KeyboardInterrupt
        return coin_flips(problem, rng)

    with pytest.warns(pcc.InputNote, match="interrupted"):
        table = pcc.compare({"path": PATH, "star": STAR}, ["pivot", impatient], seeds=1)
    assert table.groupby("problem").size().to_dict() == {"path": 4, "star": 3}


def test_methods_with_one_name_stay_apart():
    methods = [lambda problem, rng: range(6), lambda problem, rng: [0] * 6]
    assert list(pcc.compare(PATH, methods, seeds=1).method[:2]) == ["<lambda>", "<lambda> 2"]
    assert pcc.compare(PATH, {"mine": methods[0]}, seeds=1).method[0] == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([PATH], ["auto"]), "dict by name"),
        (({}, ["auto"]), "an empty dict"),
        (({"graph": nx.path_graph(3)}, ["auto"]), "expected a problem"),
        ((PATH, "auto"), "must be a list"),
        ((PATH, ["pivto"]), "did you mean 'pivot'"),
        ((PATH, [3]), "a name or a function"),
        ((PATH, ["auto"], 0), "seeds"),
        ((PATH, ["auto"], []), "seeds is empty"),
        ((PATH, ["auto"], 1, -1), "time_limit"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(arguments, message):
    with pytest.raises(pcc.InputError, match=message):
        pcc.compare(*arguments)


def test_long_work_shows_one_bar(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("PARAMCC_PROGRESS", "1")
    pcc.compare({"path": PATH}, ["auto"], seeds=2)
    shown = capsys.readouterr().err
    assert "compare:" in shown and "of 3 steps" in shown and "ClusterEditing, auto" not in shown
