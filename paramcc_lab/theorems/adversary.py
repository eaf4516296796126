"""Looking for the instances on which a theorem comes nearest to failing, and shrinking them."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from paramcc_lab._util.frozen import is_ours
from paramcc_lab.theorems.changes import change_at_random, copy_node, smaller_sketches
from paramcc_lab.theorems.identity import probe_costs
from paramcc_lab.theorems.parameters import Settings
from paramcc_lab.theorems.rebuilding import RebuildError, sketch_of
from paramcc_lab.theorems.sketch import Sketch
from paramcc_lab.theorems.theorem import NoRatioError, Theorem, Trial

#: The worst so many instances are each changed for a share of the steps.
_STARTS = 2
#: A change that lowers the score by this share is taken about one time in three.
_TEMPERATURE = 0.03
#: The share of the steps that copy a node.
_TWIN_SHARE = 0.4
#: The share of the steps that make a second change.
_DOUBLE_SHARE = 0.3
#: The search keeps to instances whose claim is at most this many times the median one. An instance
#: on which the claim allows far more than usual tells nothing about it.
_LOOSEST_CLAIM = 10


def _share_of_claim(trial: Trial) -> float:
    return trial.value / trial.claimed if 0 < trial.claimed < math.inf else trial.value


def _value(trial: Trial) -> float:
    return trial.value


class Adversary:
    """The search behind `attack`.

    Attributes
    ----------
    notes : dict
        What the search could not do, as one sentence for each cause. The report shows them.
    """

    def __init__(self, theorem: Theorem, settings: Settings, rng: np.random.Generator) -> None:
        self._theorem = theorem
        self._settings = settings
        self._rng = rng
        self.notes: dict[str, str] = {}

    def worsen(self, cases: Sequence[Trial], steps: int) -> list[Trial]:
        """Anneal from the worst `cases`, and return every instance that was tried."""
        max_claim = _LOOSEST_CLAIM * float(np.median([case.claimed for case in cases]))
        max_nodes = max(len(case.problem.nodes) for case in cases)
        tried: list[Trial] = []
        # Where the claim varies, the largest value need not be the one nearest to breaking it.
        for score, count in ((_share_of_claim, steps // 2), (_value, steps - steps // 2)):
            starts = sorted(cases, key=score, reverse=True)[:_STARTS]
            shares = np.array_split(range(count), len(starts))
            for start, share in zip(starts, shares, strict=True):
                if share.size:
                    tried += self._anneal(start, share.size, score, max_claim, max_nodes)
        return tried

    def shrink(self, counterexample: Trial) -> Trial | None:
        """Remove nodes and edges for as long as it stays one. None if it cannot be rebuilt."""
        shrunk = None
        while (sketch := self._take_apart(counterexample)) is not None:
            trials = map(self._measure, smaller_sketches(sketch))
            smaller = next((trial for trial in trials if trial and not trial.holds), None)
            if smaller is None:
                return counterexample
            shrunk = counterexample = smaller
        return shrunk

    def _anneal(
        self,
        current: Trial,
        steps: int,
        score: Callable[[Trial], float],
        max_claim: float,
        max_nodes: int,
    ) -> list[Trial]:
        sketch = self._take_apart(current)
        if sketch is None:
            return [self._draw_afresh() for _ in range(steps)]
        tried = []
        for _ in range(steps):
            proposal = self._propose(sketch, max_nodes)
            trial = self._measure(proposal)
            if trial is None or (trial.claimed > max_claim and trial.holds):
                continue
            tried.append(trial)
            if score(trial) >= score(current) * (1 - _TEMPERATURE * self._rng.exponential()):
                sketch, current = proposal, trial
        return tried

    def _propose(self, sketch: Sketch, max_nodes: int) -> Sketch:
        if self._rng.random() < _TWIN_SHARE:
            sketch = copy_node(sketch, self._rng, max_nodes)
        else:
            sketch = change_at_random(sketch, self._rng)
        if self._rng.random() < _DOUBLE_SHARE:
            sketch = change_at_random(sketch, self._rng)
        return sketch

    def _draw_afresh(self) -> Trial:
        return self._theorem.measure(self._theorem.draw(self._rng, self._settings), self._settings)

    def _take_apart(self, trial: Trial) -> Sketch | None:
        try:
            sketch = sketch_of(trial.problem)
        except RebuildError as error:
            self.notes.setdefault(
                "not rebuilt",
                f"{error}. Such an instance is neither changed nor shrunk, and the steps go to "
                "fresh draws",
            )
            return None
        if sketch.keeps_nodes:
            self.notes["nodes kept"] = (
                f"no node was added or removed, since an argument of "
                f"{sketch.problem_class.__name__} seems to have an entry for each"
            )
        return sketch

    def _measure(self, sketch: Sketch) -> Trial | None:
        """Return the trial of a changed instance, or None if the claim is not about it."""
        if is_ours(sketch.problem_class):
            problem = sketch.build()
        else:
            try:
                problem = sketch.build()
                probe_costs(problem)
            except Exception as error:  # a user's class need not take every graph
                self.notes.setdefault(
                    "refused",
                    f"changed graphs on which {sketch.problem_class.__name__} raises were left "
                    f"out; the first gave {type(error).__name__}: {error}",
                )
                return None
        if not self._theorem.covers(problem):
            return None
        try:
            return self._theorem.measure(problem, self._settings)
        except NoRatioError:
            self.notes["no ratio"] = (
                "changed instances whose optimum is negative or infinite were left out, since a "
                "ratio means nothing there"
            )
            return None
