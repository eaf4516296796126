"""When to sweep, and when to stop and make a certificate.

The sweeps alone prove nothing. A *stage* is some sweeps and then a *finish*, in which the vectors
settle, and a certificate is made and checked. Each stage is longer than the one before.
"""

import math

import numpy as np

from paramcc_lab._util.budget import Budget
from paramcc_lab.bounds.bound import Bound, Certificate
from paramcc_lab.bounds.engine.climbing import IsEnough
from paramcc_lab.bounds.engine.goal import Goal
from paramcc_lab.bounds.pairwise.spectral.ascent import FIRST_TRIANGLES, Attractions, SpectralAscent
from paramcc_lab.bounds.pairwise.spectral.repair import checked_certificate
from paramcc_lab.errors import VerificationError

#: The first stage ends at this sweep, and each later one at this many times the last one's.
_FIRST_STAGE = 60
_GROWTH = 3
#: A stage is finished only if the sweeps have this many times its length still to go.
_STAGES_LEFT = 8
#: Against the clock, the sweeps get this share of the time, and the last finish the rest.
_SWEEPING_SHARE = 0.62
#: Settling takes this share of a finish's time.
_SETTLING_SHARE = 0.45
#: The vectors settle for half as many sweeps as there have been, within these limits.
_SETTLING_SWEEPS = (10, 1_000)
#: A check takes twice as many steps as there have been sweeps, within these limits.
_CHECK_STEPS = (150, 1_000)
#: Converged means that this many sweeps raise the bound by less than the share `gap`.
_SWEEPS_PER_GAP = 12
#: A bound that is still 0 after this many sweeps is given up.
_HOPELESS_SWEEPS = 180
#: Before its first certificate it needs about a second for so many listed pairs.
_PAIRS_PER_SECOND = 300_000

#: A fixed effort is at most this many sweeps, and at least this many.
_MOST_FIXED_SWEEPS = 180
_LEAST_FIXED_SWEEPS = 16
#: Its sweeps read about this many pairs in all, if they end before the triangles come in...
_PAIRS_WITHOUT_TRIANGLES = 30_000_000
#: ...and about this many if they go on, since the triangles then take most of the time.
_PAIRS_WITH_TRIANGLES = 3_000_000


def has_time_for_spectral(n_pairs: int, budget: Budget) -> bool:
    """Return whether the bound on so many listed pairs is likely to prove something in time."""
    return n_pairs <= _PAIRS_PER_SECOND * budget.remaining


def spectral_bound(attractions: Attractions, budget: Budget, goal: Goal, gap: float) -> Bound:
    """Run the relaxation "spectral" until it converges, meets the goal or is stopped."""
    enough = goal.watcher(budget)
    certificate = solve_spectral(attractions, budget, gap=gap, enough=enough, to_the_end=True)
    return goal.bound_from(certificate, "spectral", budget)


def solve_spectral(
    attractions: Attractions,
    budget: Budget,
    *,
    gap: float,
    enough: IsEnough,
    to_the_end: bool = False,
) -> Certificate:
    """Return the best certificate of all stages, each of which has passed its check.

    With no time limit it stops after a fixed effort, unless it is to go on `to_the_end`.
    """
    best = attractions.empty_certificate()
    if budget.stopped or not (attractions.weights(averaged=False) > 0).any():
        return best  # with no attraction, every node alone costs nothing
    most_sweeps = math.inf
    if budget.time_limit is None and not to_the_end:
        most_sweeps = _fixed_sweeps(len(attractions.pairs))
    with np.errstate(all="ignore"):  # extreme weights can overflow a float32; the check decides
        ascent = SpectralAscent(attractions)
        stage_end = _FIRST_STAGE if math.isinf(most_sweeps) else most_sweeps
        swept = 0.0  # in seconds. Time in which other bounds had their turn does not count
        while not budget.stopped:
            owed_to_finish = swept * (1 / _SWEEPING_SHARE - 1)  # its share of the earlier stages
            sweeping = budget.part(_SWEEPING_SHARE, reserve=owed_to_finish)
            before = ascent.sweeps
            while ascent.sweeps < stage_end and not sweeping.stopped:
                ascent.sweep(sweeping)
            swept += sweeping.elapsed
            is_last = sweeping.stopped or ascent.sweeps >= most_sweeps
            stage_end *= _GROWTH

            # A finish takes about as long as its stage. It is skipped if the last one is near.
            if is_last or sweeping.remaining > _STAGES_LEFT * sweeping.elapsed:
                found = _finish(ascent, budget) or best
                needed = gap * best.value * (ascent.sweeps - before) / _SWEEPS_PER_GAP
                has_converged = best.value > 0 and found.value - best.value <= needed
                is_hopeless = found.value == 0 and ascent.sweeps >= _HOPELESS_SWEEPS
                is_last = is_last or has_converged or is_hopeless
                best = max(best, found, key=lambda certificate: certificate.value)
            if enough(best.value) or is_last:
                break
    return best


def _fixed_sweeps(n_pairs: int) -> int:
    """Return the sweeps that "auto" spends on so many listed pairs without a time limit."""
    without_triangles = min(_PAIRS_WITHOUT_TRIANGLES // n_pairs, FIRST_TRIANGLES - 1)
    with_triangles = min(_PAIRS_WITH_TRIANGLES // n_pairs, _MOST_FIXED_SWEEPS)
    return max(without_triangles, with_triangles, _LEAST_FIXED_SWEEPS)


def _finish(ascent: SpectralAscent, budget: Budget) -> Certificate | None:
    """Let the vectors settle, and make a certificate of them."""
    settling = int(np.clip(ascent.sweeps // 2, *_SETTLING_SWEEPS))
    arrays, strength = ascent.settled(settling, budget.part(_SETTLING_SHARE))
    if budget.stopped:
        return None
    try:
        arrays, proof = ascent.attractions.proof(arrays)
    except VerificationError:  # a multiplier has overflowed
        return None
    steps = int(np.clip(2 * ascent.sweeps, *_CHECK_STEPS))
    return checked_certificate(proof, arrays, strength, steps, budget)
