"""What makes the clusters of a generation independent, so that it does not matter who runs them."""

import attrs
import numpy as np

from ..parts import PythonCall, call_python, copy_state, kernel, state, struct
from ..procedure import Turns
from ..protocols import Hook, Members, Neighborhood, Random, Search
from .engine import Call


@struct
class Streams(Turns):
    """Gives each cluster a random stream of its own, and then the level a new one."""

    seeds: Random

    def begin(self, clusters: list[Members], search: Search) -> None:
        self.seeds.word, search.cluster = search.random.bits(), -1
        self.advance(search)

    def advance(self, search: Search) -> None:
        search.random.word, search.cluster = self.seeds.bits(), search.cluster + 1


@struct
class Reseeding:
    """Seeds `np.random` for a compiled run that draws from it. Interpreted, numpy's state is the user's."""

    seed: np.ndarray = attrs.Factory(lambda: np.full(1, -1))  # negative where there is no need
    call: PythonCall = attrs.Factory(lambda self: PythonCall(self._reseed), takes_self=True)

    def connect(self, program: Call) -> None:
        vars(self)["_seed_numpy"] = program.seed_numpy
        self.seed[0] = 0 if program.draws_from_numpy else -1

    def _reseed(self) -> int:
        vars(self)["_seed_numpy"](int(self.seed[0]))
        return 0

    def set(self, seed: int) -> None:
        """In the thread that will draw."""
        if self.seed[0] >= 0:
            self.seed[0] = int(seed & 0xFFFFFFFF)
            call_python(self.call, self.seed[:0], self.seed[:0])


@struct
class Fork(Streams):
    """At an outermost level with several clusters, each finds the run and the hooks as the generation did.

    The next generation gets the state that the last cluster leaves in the hooks, and the counts of all.
    """

    numpy: Reseeding
    hooks: tuple[Hook | Neighborhood, ...]  # those that a cluster's loop calls
    hooks_at_start: tuple[Hook | Neighborhood, ...]
    counts: np.ndarray  # the run's at the start, and what the clusters have added
    numbers: np.ndarray  # of the member at each place in each cluster
    crew: PythonCall  # has workers run the first clusters, and returns how many
    has_crew: bool = state(False)
    known_at_start: float = state(0.0)
    turn: int = state(0)
    finished: int = state(0)

    @kernel
    def begin(self, clusters: list[Members], search: Search) -> None:
        self.seeds.word, self.known_at_start = search.random.bits(), search.run.known_cost
        copy_state(self.hooks_at_start, self.hooks)
        for cluster in range(len(clusters)):
            for place in range(len(clusters[cluster])):
                clusters[cluster][place].detach()
                self.numbers[cluster, place] = clusters[cluster][place].number
        for index in range(len(search.run.counts)):
            self.counts[0, index], self.counts[1, index] = search.run.counts[index], 0
        search.run.fork(len(clusters))
        nothing = self.numbers[:0]
        self.turn, self.finished = -1, int(call_python(self.crew, nothing, nothing)) if self.has_crew else 0
        self.advance(search)

    def is_open(self) -> bool:
        return self.turn >= self.finished

    @kernel
    def advance(self, search: Search) -> None:
        search.cluster = self.turn = self.turn + 1
        counts, (at_start, added) = search.run.counts, (self.counts[0], self.counts[1])
        for index in range(len(counts)):
            added[index] += counts[index] - at_start[index]
            counts[index] = at_start[index] + (added[index] if self.turn == len(self.numbers) else 0)
        if self.turn == len(self.numbers):
            search.run.join()
        elif self.is_open():
            copy_state(self.hooks, self.hooks_at_start)
            search.run.enter_cluster(self.known_at_start)
        search.random.word = self.seeds.bits()
        self.numpy.set(search.random.word)
