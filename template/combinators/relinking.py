"""Path relinking (Glover, Laguna and Marti): the neighbours of two solutions lie on the way between them."""

import math

import numpy as np

from ..errors import InputError
from ..parts import at_least, blank_like, copy_state, copy_values, kernel, part, scratch
from ..protocols import (
    Awake,
    Default,
    HyperNeighborhood,
    Journal,
    Members,
    Move,
    Neighborhood,
    S,
    Search,
    Setup,
    Solution,
    require_offer,
)


@part
class Relinking(HyperNeighborhood[S]):
    """The best solution on a greedy walk from the first parent towards the second, which is its guide.

    A step makes one site agree with the guide. A subclass defines `step_delta` and `step`.

    Args:
        breadth: Each step is the best of those at this many random sites.
        margin: The share of the way at each end that is passed over, as a descent from there would only
            return to the parent. With 0, the parents count too.
    """

    breadth: int = at_least(1, default=16, kw_only=True)
    margin: float = at_least(0, default=0.3, kw_only=True)
    sites: np.ndarray = scratch()  # the first `waiting` of them may have a step
    waiting: int = scratch(0)
    best: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        if self.margin > 0.5:
            raise InputError(f"{type(self).__name__}'s margin must be at most 0.5, not {self.margin}.")

    def aim(self, solution: S, guide: S) -> None:
        """Called before a walk."""

    def differs(self, solution: S, guide: S, site: int) -> bool:
        """Whether there is a step to make at a site."""
        return solution.values[site] != guide.values[site]

    def step_delta(self, solution: S, guide: S, site: int) -> float:
        """What the step at a site that differs would add to the cost, or inf if it cannot be made now."""
        raise NotImplementedError

    def step(self, solution: S, guide: S, site: int) -> float:
        """Make it, and return by how much it has lessened the distance. The caller adds the delta."""
        raise NotImplementedError

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def prepare(self, setup: Setup[S]) -> None:
        values = setup.solution.values
        self.sites, self.best = np.zeros(len(values), np.int64), np.zeros_like(values)

    @kernel
    def recombine(self, parents: Members[S], child: S, search: Search) -> None:
        guide, lowest = parents[1].solution, math.inf
        left = length = float(child.distance_to(guide))
        child.settle_cost()
        self.aim(child, guide)
        self.waiting = 0
        while left > self.margin * length:
            site, delta = self._next_step(child, guide, search)
            if delta == math.inf:
                break
            if delta > 0 and child.cost < lowest and length - left >= self.margin * length:
                lowest = child.cost
                child.publish()
                copy_values(self.best, child.values)
            gain = self.step(child, guide, site)
            if not gain > 0:
                raise ValueError("A step of relinking must lessen the distance, and return by how much.")
            child.add_to_cost(delta)
            left -= gain
        child.publish()
        if lowest < child.cost:
            copy_values(child.values, self.best)
        child.reload()

    def _next_step(self, solution: S, guide: S, search: Search) -> tuple[int, float]:
        site, delta = self._best_of_sample(solution, guide, search)
        if delta < math.inf or search.is_over():
            return site, delta
        self.waiting = len(self.sites)  # a site that had no step may have one by now
        for site in range(len(self.sites)):
            self.sites[site] = site
        return self._best_of_sample(solution, guide, search)

    def _best_of_sample(self, solution: S, guide: S, search: Search) -> tuple[int, float]:
        sites, tried, chosen, least = self.sites, 0, 0, math.inf
        while tried < min(self.breadth, self.waiting) and not search.is_over():
            drawn = tried + search.random.below(self.waiting - tried)
            site, sites[drawn], delta = int(sites[drawn]), sites[tried], math.inf
            if self.differs(solution, guide, site):
                search.count_evaluations(1)
                delta = float(self.step_delta(solution, guide, site))
            if delta < least:
                chosen, least = site, delta
            if delta < math.inf:
                sites[tried], tried = site, tried + 1
            else:
                self.waiting -= 1
                sites[tried] = sites[self.waiting]
        return chosen, least


@part
class RelinkByMoves(Relinking):
    """Relinking for any problem: a step is the best move at a site that brings the guide nearer.

    It finds that out by trying moves on a copy, so a subclass of `Relinking` is far quicker. `breadth` and
    `margin` are as there.

    Args:
        neighborhood: The moves, which must offer a scan.
    """

    neighborhood: Neighborhood = Default("move")
    by_values: bool = scratch(True)  # whether the distance is that of the values
    distance: float = scratch(0.0)
    # As the visitor of a scan:
    search: Search = scratch()
    bound: float = scratch(0.0)
    offers_seen: int = scratch(0)
    origin: Solution = scratch()
    guide: Solution = scratch()
    trial: Solution = scratch()
    # The best step since the last one was made:
    move: Move = scratch()
    least: float = scratch(0.0)
    gain: float = scratch(0.0)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        require_offer(self, self.neighborhood, "scan")

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.search, self.move = setup.search, self.neighborhood.blank_move
        self.by_values = type(setup.solution).distance_to is Solution.distance_to
        self.origin = self.guide = self.trial = blank_like(setup.solution)
        self.trial.awake, self.trial.journal = Awake.allocate(0, 0), Journal.allocate(0)

    def aim(self, solution: Solution, guide: Solution) -> None:
        self.origin, self.guide = solution, guide
        self.distance, self.least = solution.distance_to(guide), math.inf

    def differs(self, solution: Solution, guide: Solution, site: int) -> bool:
        return not self.by_values or solution.values[site] != guide.values[site]

    def step_delta(self, solution: Solution, guide: Solution, site: int) -> float:
        self.bound, self.offers_seen = math.inf, 0
        self.neighborhood.scan(solution, site, self)
        return self.bound

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(min(self.offers_seen, 1))  # the walk has counted the first
        self.offers_seen += 1
        if delta < self.bound:
            gain = self.distance - self._distance_after(move)
            if gain > 0:
                self.bound = delta
                if delta < self.least:
                    self.move, self.least, self.gain = move, delta, gain
        return self.search.is_over()

    @kernel
    def _distance_after(self, move: Move) -> float:
        trial = self.trial
        asleep, trial.awake = trial.awake, self.origin.awake  # so that the copy passes over the queues
        copy_state(trial, self.origin)
        trial.awake = asleep
        self.neighborhood.apply(trial, move)
        return float(trial.distance_to(self.guide))

    def step(self, solution: Solution, guide: Solution, site: int) -> float:
        self.neighborhood.apply(solution, self.move)
        solution.publish()
        self.distance, self.least = self.distance - self.gain, math.inf
        return self.gain
