"""Looking for the instances on which a theorem comes nearest to failing, and shrinking them."""

import math
from collections.abc import Sequence

import numpy as np

from paramcc_lab.theorems.sketch import Sketch
from paramcc_lab.theorems.theorem import Settings, Theorem, Trial

#: The worst few instances are each changed for a share of the steps.
_STARTS = 2
#: A change that lowers the strain by this share is taken about one time in three.
_SLACK = 0.03
#: The share of the steps that copy a node.
_TWINS = 0.4
#: The search keeps to instances whose claim is at most this many times the usual one.
_LOOSEST = 10


def _strain(trial: Trial) -> float:
    return trial.value / trial.claimed if 0 < trial.claimed < math.inf else trial.value


def _tried(theorem: Theorem, settings: Settings, sketch: Sketch) -> Trial | None:
    problem = sketch.problem()
    return theorem.measure(problem, settings) if theorem.covers(problem) else None


def climb(
    theorem: Theorem,
    settings: Settings,
    cases: Sequence[Trial],
    steps: int,
    rng: np.random.Generator,
) -> list[Trial]:
    """Anneal from the worst `cases`, and return every instance that was tried."""
    tried: list[Trial] = []
    # An instance on which the claim allows far more than usual tells nothing about it.
    most = _LOOSEST * float(np.median([case.claimed for case in cases]))
    nodes = max(len(case.problem.nodes) for case in cases)
    # Where the claim varies, the largest value need not be the one nearest to breaking it.
    for strain, count in ((_strain, steps // 2), (lambda trial: trial.value, steps - steps // 2)):
        starts = sorted(cases, key=strain, reverse=True)[:_STARTS]
        for share, current in zip(np.array_split(range(count), len(starts)), starts, strict=True):
            sketch = Sketch.of(current.problem)
            for _ in share:
                other = sketch.twinned(rng, nodes) if rng.random() < _TWINS else sketch.changed(rng)
                other = other.changed(rng) if rng.random() < 0.3 else other
                if (trial := _tried(theorem, settings, other)) is None:
                    continue
                if trial.claimed <= most or not trial.holds:
                    tried.append(trial)
                    if strain(trial) >= strain(current) * (1 - _SLACK * rng.exponential()):
                        sketch, current = other, trial
    return tried


def shrink(theorem: Theorem, settings: Settings, trial: Trial) -> Trial:
    """Remove nodes and edges from a counterexample for as long as it stays one."""
    while True:
        for sketch in Sketch.of(trial.problem).smaller():
            if (smaller := _tried(theorem, settings, sketch)) is not None and not smaller.holds:
                trial = smaller
                break
        else:
            return trial
