"""What all levels of a run share: the limits, the best cost and its trace."""

import math

import attrs
import numpy as np

from ..parts import kernel, rare, read_shared, state, struct

SECONDS, ITERATIONS, EVALUATIONS, TARGET, STAGNATION = range(5)
"""The columns of a table of limits. A run ends when it has reached every entry of one row."""

RUNNING, INTERRUPTED = -1, -2
NEVER = 2**62

Spent = tuple[float, float, float]
"""Amounts of seconds, iterations and evaluations."""

_TRACE_RESOLUTION = 512  # improvements less than 1/512 of the evaluations apart share a row
TRACE_ROWS = _TRACE_RESOLUTION * 45  # so this many last for 2**63 evaluations


@struct
class Tally:
    """A level's totals."""

    generations: int = state(0)
    iterations: int = state(0)
    evaluations: int = state(0)  # with those of the levels below
    accepted: int = state(0)


@struct
class Run:
    limits: np.ndarray  # -inf where a row sets no limit; a target is negated, so all are reached from below
    clock: np.ndarray  # the seconds spent, written by another thread; inf asks the run to end
    trace: np.ndarray  # rows beyond TRACE_ROWS take the first improvements one by one
    top: Tally  # of level 1
    tolerance: float

    reason: int = state(RUNNING)  # the row of the limits that ended the run
    evaluations: int = state(0)
    best_cost: float = state(math.inf)
    known_cost: float = state(math.inf)  # the best, apart from what other clusters of a fork have found
    best_member: int = state(-1)
    improved_at: int = state(0)  # in iterations
    search_began: float = state(0.0)
    trace_length: int = state(0)
    next_trace_row_at: int = state(0)  # in evaluations
    counts: np.ndarray = state(attrs.Factory(lambda: np.zeros(0, np.int64)))  # see `Setup.counters`

    # The present stage, in shares of the whole budget. At its end all loops stop, as they do at the run's.
    stage: tuple[float, float] = state((0.0, 1.0))
    budget: float = state(1.0)  # of which a loop can be given a share
    is_stage_over: bool = state(False)

    # In a fork: the number of clusters, and the iterations and evaluations before all and before this one.
    breadth: int = state(1)
    before_fork: tuple[int, int] = state((0, 0))
    before_cluster: tuple[int, int] = state((0, 0))

    # No row can be reached before one of these is.
    seconds_due: float = state(0.0)
    iterations_due: int = state(0)
    evaluations_due: int = state(0)
    cost_due: float = state(-math.inf)

    def is_over(self) -> bool:
        return (
            read_shared(self.clock) >= self.seconds_due
            or self.top.iterations >= self.iterations_due
            or self.evaluations >= self.evaluations_due
        ) and self.review()

    @rare
    def review(self) -> bool:
        """Whether the run or its stage has ended. If not, work out when to ask again."""
        if self.reason == RUNNING:
            seconds = read_shared(self.clock)
            self.seconds_due, self.cost_due = math.inf, -math.inf
            self.iterations_due = self.evaluations_due = NEVER
            for row in range(len(self.limits) - 1, -1, -1):
                if self._has_reached(row, seconds):
                    self.reason = row
                if self.stage[1] < 1 and self._has_spent(row, seconds, self.stage[1]):
                    self.is_stage_over = True
            if seconds == math.inf:
                self.reason = INTERRUPTED
        if self.reason != RUNNING or self.is_stage_over:
            self.iterations_due = 0
            return True
        return False

    def _has_reached(self, row: int, seconds: float) -> bool:
        """Whether all of a row is reached. If not, its first missing entry becomes due."""
        limit = self.limits[row]
        iterations = max(limit[ITERATIONS], self.improved_at + limit[STAGNATION])
        if not self._is_past(seconds, (limit[SECONDS], iterations, limit[EVALUATIONS])):
            return False
        if self.best_cost > self.tolerance - limit[TARGET]:
            self.cost_due = max(self.cost_due, self.tolerance - limit[TARGET])
            return False
        return True

    def _has_spent(self, row: int, seconds: float, share: float) -> bool:
        """Like `_has_reached`, for a share of the row's time and work."""
        limit = self.limits[row]
        time = self.search_began + share * (limit[SECONDS] - self.search_began)
        due = time, np.rint(share * limit[ITERATIONS]), np.rint(share * limit[EVALUATIONS])
        return max(due[0], due[1], due[2]) > -math.inf and self._is_past(seconds, due)

    def _is_past(self, seconds: float, due: Spent) -> bool:
        if seconds < due[SECONDS]:
            self.seconds_due = min(self.seconds_due, due[SECONDS])
        elif self.top.iterations < due[ITERATIONS]:
            self.iterations_due = int(min(self.iterations_due, due[ITERATIONS]))
        elif self.evaluations < due[EVALUATIONS]:
            self.evaluations_due = int(min(self.evaluations_due, due[EVALUATIONS]))
        else:
            return True
        return False

    def enter_stage(self, stage: tuple[float, float], budget: float) -> None:
        self.stage, self.budget, self.is_stage_over, self.iterations_due = stage, budget, False, 0

    def spent(self) -> Spent:
        return (
            read_shared(self.clock) - self.search_began,
            float(self.top.iterations),
            float(self.evaluations),
        )

    @kernel
    def share_since(self, before: Spent) -> float:
        """The share of the present stage's budget that has been spent since `spent` returned `before`."""
        now = self.spent()
        return self._share((now[0] - before[0], now[1] - before[1], now[2] - before[2])) / self.budget

    @kernel
    def progress(self) -> float:
        """From 0 to 1, through the present stage."""
        begin, end = self.stage
        return min(max(self.overall_progress() - begin, 0.0) / (end - begin), 1.0) if end > begin else 1.0

    def overall_progress(self) -> float:
        """The share of the time, iterations or evaluations that the search has spent.

        A cluster of a fork counts as if the others kept pace with it.
        """
        iterations = self.before_fork[0] + self.breadth * float(self.top.iterations - self.before_cluster[0])
        evaluations = self.before_fork[1] + self.breadth * float(self.evaluations - self.before_cluster[1])
        return self._share((read_shared(self.clock) - self.search_began, iterations, evaluations))

    def _share(self, spent: Spent) -> float:
        furthest = 0.0
        for row in range(len(self.limits)):
            share = math.inf
            for column in (SECONDS, ITERATIONS, EVALUATIONS):
                allowed = self.limits[row, column] - (self.search_began if column == SECONDS else 0.0)
                if allowed > -math.inf:
                    share = min(share, 1.0 if spent[column] >= allowed else spent[column] / allowed)
            if share < math.inf:
                furthest = max(furthest, share)
        return furthest

    def fork(self, breadth: int) -> None:
        self.breadth, self.before_fork = breadth, (self.top.iterations, self.evaluations)
        self.before_cluster = self.before_fork

    def enter_cluster(self, known_cost: float) -> None:
        self.known_cost, self.before_cluster = known_cost, (self.top.iterations, self.evaluations)

    def join(self) -> None:
        self.known_cost, self.breadth = self.best_cost, 1
        self.before_fork = self.before_cluster = 0, 0

    def improve(self, cost: float, member: int, seconds: float) -> None:
        self.best_cost, self.best_member, self.improved_at = cost, member, self.top.iterations
        if cost <= self.cost_due:
            self.iterations_due = 0
        if self.evaluations >= self.next_trace_row_at or self.trace_length + TRACE_ROWS < len(self.trace):
            self.next_trace_row_at = self.evaluations + self.evaluations // _TRACE_RESOLUTION + 1
            self.trace_length += 1
        row = self.trace_length - 1
        self.trace[row, 0], self.trace[row, 1] = seconds, self.top.iterations
        self.trace[row, 2], self.trace[row, 3] = self.evaluations, cost
