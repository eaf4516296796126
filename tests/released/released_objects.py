"""A small object of each kind that the released interface hands out, made by public calls."""

import networkx as nx

import paramcc_lab as pcc
from paramcc_lab.heuristics.clubs.walk import prefixes

EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]
GRAPH = pcc.Graph.from_edges(EDGES)
COLORED = pcc.Graph.from_edges(EDGES, colors=["red"] * 4 + ["blue"] * 3)
BIPARTITE = pcc.Bipartite.from_edges([("a", "x"), ("a", "y"), ("b", "y"), ("c", "y")])
HYPERGRAPH = pcc.Hypergraph.from_edges([[0, 1, 2], [2, 3], [3, 4, 5]])

#: The parameters are such that every method of each problem applies.
PROBLEMS = {
    "SignedCC": pcc.SignedCC(pcc.Graph.from_edges(EDGES, weights=[1, 2, -1, 1, 1, 1, -2])),
    "ClusterEditing": pcc.ClusterEditing(GRAPH),
    "LambdaCC": pcc.LambdaCC(GRAPH),
    "PBCC": pcc.PBCC(BIPARTITE, 0.5, mu=0.5),
    "BiclusterDeletion": pcc.BiclusterDeletion(BIPARTITE),
    "HyperLam": pcc.HyperLam(HYPERGRAPH),
    "ChromaticCC": pcc.ChromaticCC(COLORED),
    "MotifCC": pcc.MotifCC(GRAPH, {"triangle": 1}, background=0.25),
    "ClubDeletion": pcc.ClubDeletion(GRAPH),
    "ClubSplitting": pcc.ClubSplitting(GRAPH),
    "OverlappingCC": pcc.OverlappingCC(GRAPH),
}
EDITING = PROBLEMS["ClusterEditing"]


def profile():
    return pcc.resolution_profile(pcc.LambdaCC(nx.path_graph(6)), seed=0)


def report():
    return pcc.theorems.check("pivot", trials=2)


def rounding():
    return pcc.rounding.genround(EDITING, pcc.lower_bound(EDITING, "metric").distances, seed=0)


#: For each kind of object, a function that makes one. A kind whose class has no public name is
#: called after the attribute or function that gives it.
MAKERS = {name: lambda problem=problem: problem for name, problem in PROBLEMS.items()} | {
    "Graph": lambda: COLORED,
    "Graph.colors": lambda: COLORED.colors,
    "Bipartite": lambda: BIPARTITE,
    "Hypergraph": lambda: HYPERGRAPH,
    "ClusterEditing.form": lambda: EDITING.form,
    "MotifCC.layers[0]": lambda: PROBLEMS["MotifCC"].layers[0],
    "Result": lambda: pcc.solve(EDITING, seed=0),
    "Bound": lambda: pcc.lower_bound(EDITING),
    "Certificate": lambda: pcc.lower_bound(EDITING).certificate,
    "Profile": profile,
    "Profile.regimes[0]": lambda: profile().regimes[0],
    "Dataset": lambda: pcc.datasets.load("karate"),
    "Model": lambda: pcc.formulations.relaxation(EDITING),
    "Solution": lambda: pcc.formulations.relaxation(EDITING).solve(),
    "Rounding": rounding,
    "Guarantee": lambda: pcc.rounding.guarantee(PROBLEMS["PBCC"]),
    "Theorem": lambda: pcc.theorems.get("pivot"),
    "Report": report,
    "Report.cases[0]": lambda: report().cases[0],
    "Claims": lambda: pcc.runs.Claims(),
    "analyse()": lambda: pcc.workflow.analyse("karate", "lambdacc", {"lam": 0.01}, seed=0),
    "prefixes()": lambda: prefixes(PROBLEMS["ClubSplitting"], 0, 2),
}
