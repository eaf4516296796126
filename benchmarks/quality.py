"""Costs and certified ratios against the best known costs. Every result is verified."""

import argparse

import pandas as pd

import paramcc_lab as pcc


def pbcc(table, column):
    for row in pcc.datasets.published(table).itertuples():
        problem = pcc.PBCC(pcc.datasets.load(row.dataset).data, row.beta, mu=row.mu)
        yield (
            f"{row.dataset} {row.beta} {row.mu}",
            problem,
            getattr(row, column) if column else None,
        )


def pace(track):
    for row in pcc.datasets.published("pace").itertuples():
        if track in row.dataset:
            yield (
                row.dataset,
                pcc.ClusterEditing(pcc.datasets.load(row.dataset).data),
                row.kapoce_cost,
            )


def cplib():
    for row in pcc.datasets.published("cplib").itertuples():
        yield row.dataset, pcc.SignedCC(pcc.datasets.load(row.dataset).data), row.min_disagreement


#: The instances, the method and the seconds for each.
SUITES = {
    "pbcc-best": (lambda: pbcc("pbcc_best", "best_cost"), "auto", 10),
    "pbcc-all": (lambda: pbcc("pbcc_lp", None), "auto", 10),
    "pace-heuristic": (lambda: pace("heur"), "auto", 10),
    "pace-exact": (lambda: pace("exact"), "auto", 5),
    "cplib": (cplib, "auto", 5),
    "pace-proofs": (lambda: pace("exact"), "exact", 60),
}


def run(suite, seconds, seed):
    instances, method, usual = SUITES[suite]
    seconds, rows = seconds or usual, []
    print(f"\n{suite}: {method}, {seconds} s each")
    for name, problem, known in instances():
        result = pcc.solve(problem, method, seed=seed, time_limit=seconds)
        checked = pcc.verify(problem, result) == result.lower_bound
        excess = round(100 * (result.cost / known - 1), 7) if known else float("nan")
        rows.append([excess, result.ratio, result.optimal, checked, result.seconds])
        print(
            f"{name:26} cost {result.cost:10.7g} ({excess:+.3f}% on the best known)  "
            f"ratio {result.ratio:.4f}  {result.seconds:5.2f} s",
            flush=True,
        )
    table = pd.DataFrame(rows, columns=["excess", "ratio", "optimal", "checked", "seconds"])
    excess, ratio = table["excess"], table["ratio"]
    if excess.notna().any():
        print(
            f"best known matched or beaten: {(excess <= 0).sum()} of {len(table)}, beaten: "
            f"{(excess < 0).sum()}; mean {excess.mean():+.3f}%, worst {excess.max():+.3f}%"
        )
    print(f"ratio: median {ratio.median():.4f}, mean {ratio.mean():.4f}, worst {ratio.max():.4f}")
    print(
        f"proved optimal: {table['optimal'].sum()} of {len(table)}, by certificate alone: "
        f"{(table['optimal'] & table['checked']).sum()}; longest run {table['seconds'].max():.2f} s"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--seconds", type=float, help="in place of each suite's own limit")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    pcc.solve(pcc.PBCC(pcc.datasets.load("davis").data))  # loads the kernels
    for suite in arguments.suites:
        run(suite, arguments.seconds, arguments.seed)
