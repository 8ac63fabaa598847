"""REDUCE NEIGHBORS: what becomes of the cluster and Q. Tabu search has a file of its own."""

import functools
import math
from typing import ClassVar

import attrs
import numpy as np

from ..errors import InputError
from ..parts import at_least, part, rare, scratch, state
from ..protocols import DeclaredLevel, Hook, Members, Move, Neighbors, Search, Setup, worst_of
from .fitting import RateFit
from .schedules import Constant, Geometric, Linear, Schedule, as_schedule, number_or_schedule

_TABLE, _RUN = 2**14, 2**8  # of the exponential draws; the rarest has a chance of 1 in 32,768
_LEAST_TRIALS = 2000  # for the fit of a first temperature


@part
class ReduceNeighbors(Hook):
    """The base of hooks that decide which neighbours to keep. Define `reduce`."""

    needs_moves: ClassVar[bool] = False  # True if it reads `neighbors.move` or defines `admits`
    needs_copies: ClassVar[bool] = False  # True if it reads `neighbors.members`

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        """Whether `neighbors.choose()` may choose this move."""
        return True

    def takes_any_choice(self) -> bool:
        """Whether `reduce` accepts the chosen move without reading its delta. Interpreted."""
        return False

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        raise NotImplementedError

    def end_of_loop(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        """Called after a cluster's last iteration, for a hook that has put off its changes."""


@part
class Acceptance(ReduceNeighbors):
    """Takes the best neighbour in Q if `accepts` says so."""

    def begin(self, cost: float) -> None:
        """Called when a loop of iterations begins at this cost."""

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        """Whether to move from a solution of this cost to one of `cost + delta`."""
        raise NotImplementedError

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.iteration == 0:
            self.begin(neighbors.cost)
        if neighbors.choose() and self.accepts(neighbors.delta, neighbors.cost, search):
            neighbors.accept()


@part
class Improving(Acceptance):
    """Only a better neighbour."""

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        return delta < -search.tolerance


@part
class Always(Acceptance):
    """Any neighbour."""

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        return True


@part
class ThresholdAccepting(Acceptance):
    """A neighbour whose delta is below the threshold (Dueck and Scheuer).

    Args:
        threshold: A number or a schedule.
    """

    series = (("threshold", "schedule.current"),)

    threshold: float | Schedule = attrs.field(
        default=Linear(last=0), converter=functools.partial(number_or_schedule, "The threshold")
    )
    schedule: Constant | Schedule = state()

    def prepare(self, setup: Setup) -> None:
        self.schedule = as_schedule(self.threshold)

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        return delta < -search.tolerance or max(delta, 0.0) < self.schedule.value(delta, search)


@part
class Metropolis(Acceptance):
    """A neighbour that is no worse, and a worse one with probability exp(-delta / temperature).

    Args:
        temperature: A number or a schedule.
    """

    series = (("temperature", "schedule.current"),)

    temperature: float | Schedule = attrs.field(
        default=Geometric(), converter=functools.partial(number_or_schedule, "The temperature")
    )
    schedule: Constant | Schedule = state()

    def prepare(self, setup: Setup) -> None:
        self.schedule = as_schedule(self.temperature)

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        # An exponential draw exceeds x with probability exp(-x), and costs less than the function does.
        return delta <= self.schedule.value(delta, search) * search.random.exponential() + search.tolerance


@part
class TabulatedMetropolis(Metropolis):
    """The Metropolis rule with its draws read from a table, in runs that begin at random places.

    Args:
        temperature: A number or a schedule.
    """

    draws: np.ndarray = scratch()
    place: int = state(0)

    def prepare(self, setup: Setup) -> None:
        Metropolis.prepare(self, setup)
        quantiles = -np.log((np.arange(_TABLE) + 0.5) / _TABLE)
        self.draws = np.random.default_rng(0).permutation(quantiles).astype(np.float32)

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        if search.iteration % _RUN == 0:
            self.place = search.random.below(_TABLE)
        draw = float(self.draws[(self.place + search.iteration) & (_TABLE - 1)])
        return delta <= self.schedule.value(delta, search) * draw + search.tolerance


@part
class StepwiseMetropolis(Acceptance):
    """The Metropolis rule at a temperature that is multiplied by `cooling` with each generation.

    It is first steered to where `acceptance_rate` of the neighbours are taken, for whole generations and at
    least 2,000 trials. With `of_mean_delta`, the rate is instead the chance of a rise by the mean |delta|,
    which starts hotter where the deltas are of very different sizes.
    """

    series = ("temperature",)

    acceptance_rate: float = at_least(0, default=0.5, kw_only=True)
    cooling: float = at_least(0, default=0.9, kw_only=True)
    of_mean_delta: bool = attrs.field(default=False, kw_only=True)
    temperature: float = state(0.0)
    generation: int = state(0)
    fit: RateFit = state()
    is_fitted: bool = state(False)

    def __attrs_post_init__(self) -> None:
        if not (0 < self.acceptance_rate < 1 and self.cooling < 1):
            raise InputError("StepwiseMetropolis needs an acceptance_rate and a cooling between 0 and 1.")

    def prepare(self, setup: Setup) -> None:
        self.fit = RateFit(self.acceptance_rate)

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        if search.generation != self.generation or not self.is_fitted:
            self._adjust(delta if abs(delta) > search.tolerance else 0.0, search.generation)
        return delta <= self.temperature * search.random.exponential() + search.tolerance

    @rare
    def _adjust(self, delta: float, generation: int) -> None:
        if generation != self.generation:
            self.generation = generation
            if generation == 0:  # the level above has started another search
                self.fit.forget()
                self.temperature = 0.0
            self.is_fitted = self.fit.trials >= _LEAST_TRIALS
            if self.is_fitted:
                self.temperature *= self.cooling
        if not self.is_fitted and abs(delta) < math.inf:
            self.fit.count(delta)
            self.temperature = (
                self.fit.for_mean_delta() if self.of_mean_delta else self.fit.steered(self.temperature, delta)
            )


@part
class LateAcceptance(Acceptance):
    """A neighbour no worse than the solution now, or `length` iterations ago (Burke and Bykov)."""

    length: int = at_least(1, default=1000)
    history: np.ndarray = scratch()

    def prepare(self, setup: Setup) -> None:
        self.history = np.zeros(self.length)

    def begin(self, cost: float) -> None:
        for place in range(self.length):
            self.history[place] = cost

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        place = search.iteration % self.length
        is_accepted = delta <= search.tolerance or cost + delta <= self.history[place]
        self.history[place] = cost + delta if is_accepted else cost
        return is_accepted


@part
class GreatDeluge(Acceptance):
    """A neighbour that is no worse, or is under the water level (Dueck).

    The level starts at the first cost. When a worse neighbour is accepted, the level falls by `rain` times
    its height above that neighbour.
    """

    series = ("water",)

    rain: float = at_least(0, default=0.002)
    water: float = state(math.inf)

    def __attrs_post_init__(self) -> None:
        if self.rain > 1:
            raise InputError(f"GreatDeluge's rain must be at most 1, not {self.rain}.")

    def begin(self, cost: float) -> None:
        self.water = cost

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        if self.water == math.inf:
            self.water = cost
        if delta > search.tolerance and cost + delta < self.water:
            self.water -= self.rain * (self.water - cost - delta)
            return True
        return delta <= search.tolerance


@part
class KeepBest(ReduceNeighbors):
    """The best solutions of the cluster and Q together. A neighbour that ties with a member stays out."""

    needs_copies = True

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if merge_best(cluster, neighbors.members, True, search.tolerance):
            search.note_moved()


@part
class KeepOffspring(ReduceNeighbors):
    """Q replaces the cluster."""

    needs_copies = True

    def check(self, level: DeclaredLevel) -> None:
        if level.generate_neighbors.size() != level.cluster_size:
            raise InputError(
                f"KeepOffspring needs as many neighbours as the cluster has members, {level.cluster_size}, "
                f"and {level.generate_neighbors!r} does not make that many."
            )

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        offspring = neighbors.members
        for place in range(len(offspring)):
            cluster[place].assign(offspring[place])
        if len(offspring):
            search.note_moved()


def merge_best(members: Members, newcomers: Members, distinct: bool, tolerance: float) -> bool:
    """Let each newcomer in turn replace the worst member, if it is better. Returns whether one did."""
    has_changed, worst = False, members[worst_of(members)]
    for newcomer in newcomers:
        is_welcome = newcomer.cost < worst.cost - tolerance
        if is_welcome and distinct:
            for member in members:
                is_welcome = is_welcome and abs(member.cost - newcomer.cost) > tolerance
        if is_welcome:
            worst.assign(newcomer)
            has_changed, worst = True, members[worst_of(members)]
    return has_changed
