"""Running several bounds on one input, and giving the time to the one that promises most.

No bound is the best on every input, and which one will be ahead at the time limit shows only while
they run. So they take turns. A solver asks `enough` after each round, and that call does not return
until the solver's next turn. Each solver has a thread of its own in which to wait, so it loses
nothing by the pause. No more of them work at once than the budget has threads.

Without a time limit the clock must decide nothing. The bounds then run one after another, and each
ends by its own count of work.
"""

import bisect
import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from paramcc_lab._util.budget import Budget, in_thread
from paramcc_lab.bounds.bound import Bound, Certificate
from paramcc_lab.bounds.engine.climbing import IsEnough
from paramcc_lab.bounds.engine.goal import Goal

#: Each bound gets this share of the time used so far, however little it promises...
_FAIR_SHARE = 0.1
#: ...unless one is within this share of the goal, and on course to meet it.
_NEAR_GOAL = 0.01
#: A bound that cannot catch up is ended, once it has had this share of the whole time.
_TRIAL_SHARE = 0.2
#: A bound may need this many rounds to rise above its first value, and is not judged before that.
_FLAT_ROUNDS = 15
#: One with a start-up also rises slowly at first, so that this many rounds say little about it...
_SLOW_ROUNDS = 30
#: ...and it is given them, if it can do at least this many in the time.
_LEAST_SLOW_ROUNDS = 12
#: A bound is started only if this many times its start-up are left, since it has to catch up too.
_START_UPS_NEEDED = 4


class Contender(NamedTuple):
    """A bound that is ready to run on the input.

    Attributes
    ----------
    name : str
        The relaxation.
    run : function
        ``run(budget, enough) -> Certificate``. It tells `enough` its value after each round, and
        returns soon after `enough` says True or the budget stops.
    start_up : float
        About how many seconds it needs before it proves anything. The others get that long first.
        A bound that has a start-up is taken to be a strong one, whose first rounds gain little.
    head_start : float
        For the first contender: the share of the time before any other starts on its thread.
    is_favourite : bool
        For the last contender: whether it is expected to end highest. They then run only
        briefly, in case it is cut short, and it has the rest of the time with no contest.
    """

    name: str
    run: Callable[[Budget, IsEnough], Certificate]
    start_up: float = 0.0
    head_start: float = 0.0
    is_favourite: bool = False


def best_bound(contenders: Sequence[Contender], budget: Budget, goal: Goal) -> Bound:
    """Return the highest of the bounds, or the last of the highest. The first one always runs."""
    if budget.time_limit is None or len(contenders) == 1 or contenders[-1].is_favourite:
        certificates = _one_after_another(contenders, budget, goal)
    else:
        certificates = _Contest(contenders, budget, goal).run()
    bounds = [goal.bound_from(found, name, budget) for name, found in certificates.items()]
    return max(reversed(bounds), key=lambda bound: bound.value)


def _one_after_another(
    contenders: Sequence[Contender], budget: Budget, goal: Goal
) -> dict[str, Certificate]:
    """Return the certificates by name, up to the first that meets the goal."""
    certificates = {}
    for contender in contenders:
        part = budget if contender is contenders[-1] else budget.part(_FAIR_SHARE)
        certificate = contender.run(part, goal.watcher(part))
        certificates[contender.name] = certificate
        if budget.stopped or goal.is_met_by(goal.unit.round_up(certificate.value)):
            break
    return certificates


class Progress:
    """The values that a bound has reported, and the seconds that it had worked by then."""

    def __init__(self, starts_slowly: bool) -> None:
        self.starts_slowly = starts_slowly
        self._seconds: list[float] = []
        self._values: list[float] = []

    @property
    def spent(self) -> float:
        """The seconds of all its rounds."""
        return self._seconds[-1] if self._seconds else 0.0

    @property
    def value(self) -> float:
        """The last value."""
        return self._values[-1] if self._values else -math.inf

    @property
    def has_risen(self) -> bool:
        """Whether any round has raised the value."""
        return bool(self._values) and self.value > self._values[0]

    def record(self, seconds: float, value: float) -> None:
        """Add a round that took so long, and ended at this value."""
        self._values.append(max(value, self.value))
        self._seconds.append(self.spent + seconds)

    def forecast(self, seconds: float) -> float:
        """Return the value to hope for after so many more seconds.

        The hope is that each doubling of the time gains as much as the last one did. Bounds tend
        to slow down more than that, so one that is behind even by this forecast will stay behind.
        """
        if self._is_warming_up(seconds):
            return math.inf
        if not self.spent:
            return self.value
        gain = self.value - self._value_after(self.spent / 2)
        return self.value + gain * math.log2(1 + seconds / self.spent)

    def _is_warming_up(self, seconds: float) -> bool:
        """Return whether it is too early for a forecast, with so many seconds left."""
        n_rounds = len(self._values) - 1  # the first value comes before any round
        if n_rounds <= 0:
            return True
        if not self.starts_slowly:
            return n_rounds < _FLAT_ROUNDS and not self.has_risen
        has_time = n_rounds * (self.spent + seconds) >= _LEAST_SLOW_ROUNDS * self.spent
        return n_rounds < _SLOW_ROUNDS and has_time

    def _value_after(self, seconds: float) -> float:
        """Return the value at an earlier moment, as if it had risen evenly during each round."""
        place = bisect.bisect_left(self._seconds, seconds)
        if place == 0:
            return self._values[0]
        began, ended = self._seconds[place - 1 : place + 1]
        before, after = self._values[place - 1 : place + 1]
        return before + (after - before) * (seconds - began) / (ended - began)


class _Claim(NamedTuple):
    """Why a runner should have the next turn. Claims are compared field by field, in this order."""

    may_start: bool
    is_closing_in: bool
    is_owed_time: bool
    is_starting_slowly: bool
    hope: float  # its forecast, which is infinite during its warm-up and else at most the best cost
    value: float


class _Runner:
    """A contender's state in the contest.

    Attributes
    ----------
    budget : Budget
        Its own, so that it can be stopped alone.
    turn_began : float or None
        When its turn began, or None while it waits.
    has_started : bool
        Whether it has had a turn.
    is_over : bool
        Whether it has returned.
    """

    def __init__(self, contender: Contender, budget: Budget) -> None:
        self.contender = contender
        self.budget = budget.on_threads(1)
        self.progress = Progress(starts_slowly=contender.start_up > 0)
        self.turn_began: float | None = None
        self.has_started = False
        self.is_over = False


class _Contest:
    """Hands out the turns. Whichever runner ends a turn decides who has the next."""

    def __init__(self, contenders: Sequence[Contender], budget: Budget, goal: Goal) -> None:
        self._budget = budget
        self._goal = goal
        self._is_enough = goal.watcher(budget)
        self._runners = [_Runner(contender, budget) for contender in contenders]
        self._trial_seconds = _TRIAL_SHARE * budget.remaining
        self._head_start = contenders[0].head_start * budget.remaining
        self._turns = threading.Condition()  # guards the runners, and wakes those that wait

    def run(self) -> dict[str, Certificate]:
        """Return the certificates by name, of all the contenders that had a turn."""
        with self._turns:
            self._give_turn(self._runners[0])
            self._hand_out_turns()
        futures = {
            runner.contender.name: in_thread(partial(self._work, runner))
            for runner in self._runners
        }
        certificates = {name: future.result() for name, future in futures.items()}
        return {name: found for name, found in certificates.items() if found is not None}

    def _work(self, runner: _Runner) -> Certificate | None:
        """Be one runner's thread, from its first turn to its certificate."""
        try:
            with self._turns:
                self._turns.wait_for(lambda: runner.turn_began is not None)
            if runner.budget.stopped and runner is not self._runners[0]:
                return None
            certificate = runner.contender.run(runner.budget, partial(self._end_turn, runner))
            with self._turns:
                self._take_note(runner, certificate.value)
            return certificate
        except BaseException:
            self._stop_all()
            raise
        finally:
            with self._turns:
                runner.is_over = True
                runner.turn_began = None
                self._hand_out_turns()

    def _end_turn(self, runner: _Runner, value: float) -> bool:
        """Be a runner's `enough`: wait for its next turn, and return whether it should end."""
        with self._turns:
            if self._take_note(runner, value):
                return True
            runner.turn_began = None
            self._hand_out_turns()
            self._turns.wait_for(lambda: runner.turn_began is not None)
        return runner.budget.stopped

    def _take_note(self, runner: _Runner, value: float) -> bool:
        """Record a runner's value. If it meets the goal, stop the others and return True."""
        assert runner.turn_began is not None
        now = self._budget.elapsed
        runner.progress.record(now - runner.turn_began, value)
        runner.turn_began = now
        is_met = self._is_enough(value)
        if is_met:
            self._stop_all(but=runner)
        return is_met

    def _stop_all(self, but: _Runner | None = None) -> None:
        for runner in self._runners:
            if runner is not but:
                runner.budget.stop()

    def _hand_out_turns(self) -> None:
        """Let the runners that must end do so, and give each free thread to the best claim."""
        alive = [runner for runner in self._runners if not runner.is_over]
        for runner in alive:
            if runner.turn_began is None and (runner.budget.stopped or self._is_hopeless(runner)):
                runner.budget.stop()
                self._give_turn(runner)
        waiting = [runner for runner in alive if runner.turn_began is None]
        n_free = self._budget.threads - (len(alive) - len(waiting))
        for runner in sorted(waiting, key=self._claim, reverse=True)[: max(n_free, 0)]:
            self._give_turn(runner)

    def _give_turn(self, runner: _Runner) -> None:
        runner.turn_began = self._budget.elapsed
        runner.has_started = True
        self._turns.notify_all()

    def _is_hopeless(self, runner: _Runner) -> bool:
        """Return whether it is too late for the runner to start, or to catch up with the leader."""
        if not runner.has_started:
            return _START_UPS_NEEDED * runner.contender.start_up > self._budget.remaining
        return runner.progress.spent > self._trial_seconds and not self._may_catch_up(runner)

    def _may_catch_up(self, runner: _Runner) -> bool:
        """Return whether the runner's forecast reaches the value that the leader has already."""
        lead = max(other.progress.value for other in self._runners)
        return runner.progress.forecast(self._budget.remaining) >= lead

    def _claim(self, runner: _Runner) -> _Claim:
        """Return a runner's claim to the next turn."""
        spent_by_all = sum(other.progress.spent for other in self._runners)
        delay = max(runner.contender.start_up, self._head_start)
        progress = runner.progress
        cost = self._goal.cost
        forecast = progress.forecast(self._budget.remaining)
        is_warming_up = math.isinf(forecast)
        has_risen_near_goal = progress.has_risen and progress.value >= (1 - _NEAR_GOAL) * cost
        return _Claim(
            may_start=runner.has_started or delay <= spent_by_all,
            is_closing_in=has_risen_near_goal and forecast >= cost,
            is_owed_time=progress.spent < _FAIR_SHARE * spent_by_all,
            is_starting_slowly=is_warming_up and progress.starts_slowly,
            hope=forecast if is_warming_up else min(forecast, cost),
            value=progress.value,
        )
