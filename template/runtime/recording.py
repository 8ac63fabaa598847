"""Takes a level's history while it runs. Without `history=True`, none of this is in the program."""

import math

import numpy as np

from ..parts import natural, number_named, rare, read_shared, scratch, state, struct
from ..procedure import ActiveLevel
from ..protocols import Member, Members, Neighbors, Search, best_of

ROWS = 512
COLUMNS = "seconds", "evaluations", "iterations", "cost", "best", "accepted", "diversity"
SECONDS, EVALUATIONS, ITERATIONS, COST, BEST, ACCEPTED, DIVERSITY = range(len(COLUMNS))

_PAIRS = 8  # whose distances stand for a population's


@struct
class Attribute:
    owner: object
    name: str

    def read(self) -> float:
        return number_named(self.owner, self.name)


@struct
class Entry:
    array: np.ndarray
    index: int

    def read(self) -> float:
        return float(self.array[natural(self.index)])


@struct
class Recorder:
    """Takes a row every `stride` iterations. When the table is full, it drops every other and slows down."""

    rows: np.ndarray
    gauges: tuple[Attribute | Entry, ...]  # for the columns from DIVERSITY on
    diversity: np.ndarray  # the latest
    length: int = state(0)
    stride: int = state(1)
    due: int = state(0)
    has_new_row: bool = state(True)  # since the diversity was measured

    @rare
    def record(self, member: Member, search: Search) -> None:
        row, tally = self.next_row(search.tally.iterations), search.tally
        row[SECONDS], row[EVALUATIONS] = read_shared(search.run.clock), search.run.evaluations
        row[ITERATIONS], row[ACCEPTED] = tally.iterations, tally.accepted
        row[COST], row[BEST] = member.true_cost, search.run.best_cost
        for index, gauge in enumerate(self.gauges):
            row[DIVERSITY + index] = gauge.read()

    def next_row(self, iterations: int) -> np.ndarray:
        if self.length and self.rows[self.length - 1, ITERATIONS] == iterations:
            self.length -= 1
        if self.length == ROWS:
            for kept in range(1, ROWS // 2):
                for column in range(self.rows.shape[1]):
                    self.rows[kept, column] = self.rows[2 * kept, column]
            self.length, self.stride = ROWS // 2, 2 * self.stride
        self.length, self.due, self.has_new_row = self.length + 1, iterations + self.stride, True
        return self.rows[self.length - 1]

    @rare
    def measure_diversity(self, P: Members) -> None:
        """The mean distance of a few pairs, which lie far apart in the population."""
        total, pairs = 0.0, min(len(P) - 1, _PAIRS)
        for pair in range(pairs):
            first = pair * len(P) // pairs
            other = (first + max(len(P) // 2 - pair % 2, 1)) % len(P)
            total += P[first].solution.distance_to(P[other].solution)
        self.diversity[0], self.has_new_row = total / pairs if pairs else math.nan, False

    def adopt(self, rows: np.ndarray, is_own_population: bool) -> None:
        """Take in the rows of a worker that are due. Interpreted."""
        for row in rows:
            if row[ITERATIONS] >= self.due:
                (own := self.next_row(int(row[ITERATIONS])))[:] = row
                own[DIVERSITY] = self.diversity[0] if is_own_population else row[DIVERSITY]


@struct
class RecordingLevel(ActiveLevel):
    recorder: Recorder = scratch()

    def continue_population_generation(self, P: Members) -> bool:
        recorder, search = self.recorder, self.search
        has_searched, goes_on = search.generation > 0, super().continue_population_generation(P)
        is_last = has_searched and not goes_on and search.is_top and search.run.breadth == 1
        if len(P) > 1 and recorder.has_new_row and (goes_on or is_last):
            recorder.measure_diversity(P)
        if is_last:
            recorder.record(P[best_of(P)], search)
        return goes_on

    def reduce_neighbors(self, C: Members, Q: Neighbors) -> None:
        super().reduce_neighbors(C, Q)
        if self.search.tally.iterations >= self.recorder.due:
            self.recorder.record(C[best_of(C)], self.search)
