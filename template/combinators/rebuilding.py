"""Construction, ruin and recreate for any problem whose moves can be scanned.

Such a problem has no partial solutions. A site that is not yet decided holds a random choice instead, and
deciding it is making the best move there.
"""

import math

import numpy as np

from ..parts import at_least, part, scratch, state, struct
from ..protocols import (
    Construction,
    Default,
    Move,
    Neighborhood,
    Search,
    Setup,
    Shortlist,
    Solution,
    require_offer,
)
from .ruins import Recreate, Removed, WorstRuin


@part
class ConstructByMoves(Construction):
    """From a random solution, decides each site once, in random order, among the moves there.

    Args:
        neighborhood: The moves, which must offer a scan.
    """

    neighborhood: Neighborhood = Default("move")
    sites: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.neighborhood, "scan")

    def blank_choice(self) -> Move:
        return self.neighborhood.blank_move

    def prepare(self, setup: Setup) -> None:
        self.sites = np.zeros(len(setup.solution.values), np.int64)

    def build(self, solution: Solution, shortlist: Shortlist, search: Search) -> None:
        solution.randomize(search.random)
        solution.reload()
        solution.settle_cost()
        for site in range(len(self.sites)):
            self.sites[site] = site
        search.random.shuffle(self.sites)
        for site in self.sites:
            if search.is_over():
                return
            shortlist.gather(self.neighborhood, solution, int(site))
            shortlist.make(self.neighborhood, solution)


@part
class BlameByMoves(WorstRuin):
    """Removes from `min_size` to `max_size` sites. Of `entrants` random ones, that with the best move goes.

    Args:
        neighborhood: The moves, which must offer a scan.
    """

    neighborhood: Neighborhood = Default("move")
    best: Shortlist = scratch()

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        require_offer(self, self.neighborhood, "scan")

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.best = Shortlist.allocate(setup.search, self.neighborhood.blank_move, 1)

    def blame(self, solution: Solution, site: int) -> float:
        solution.settle_cost()
        self.best.clear()
        if not self.best.search.is_over():
            self.neighborhood.scan(solution, site, self.best)
        return -self.best.delta(0)


@part
class RecreateByMoves(Recreate):
    """Makes a random move at each removed site, and then the best move at each, in the `order` of `Recreate`.

    Args:
        neighborhood: The moves, which must offer a scan.
    """

    neighborhood: Neighborhood = Default("move")
    picker: "_Picker" = scratch()
    choices: Shortlist = scratch()

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        require_offer(self, self.neighborhood, "scan")

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.picker = _Picker(setup.search, self.neighborhood.blank_move)
        self.choices = Shortlist.allocate(setup.search, self.neighborhood.blank_move, 1 + self.by_regret)

    def most_changes(self, sites: int) -> int:
        return 2 * self.room * self.neighborhood.most_changes(sites)

    def take_out(self, solution: Solution, removed: Removed, search: Search) -> None:
        solution.settle_cost()
        for site in removed.sites[: removed.count]:
            if not search.is_over():
                self.picker.move_at(self.neighborhood, solution, int(site), math.inf)

    def appraise(self, solution: Solution, removed: Removed, site: int) -> tuple[float, float]:
        self.choices.clear()
        if not self.choices.search.is_over():
            self.choices.gather(self.neighborhood, solution, site)
        return self.choices.delta(0), self.choices.delta(1)

    def put_back(self, solution: Solution, removed: Removed, site: int) -> None:
        if self.appraise(solution, removed, site)[0] < 0:
            self.choices.make(self.neighborhood, solution)


@struct
class _Picker:
    """A visitor that keeps a random move, or else the best improving one."""

    search: Search
    move: Move = state(init=True)
    delta: float = state(0.0)
    bound: float = state(0.0)  # inf for a random move
    seen: int = state(0)

    def offer(self, move: Move, delta: float) -> bool:
        self.search.count_evaluations(1)
        if delta < self.bound:
            self.seen += 1
            if self.bound < math.inf:
                self.move, self.delta, self.bound = move, delta, delta
            elif self.search.random.below(self.seen) == 0:
                self.move, self.delta = move, delta
        return self.search.is_over()

    def move_at(self, neighborhood: Neighborhood, solution: Solution, site: int, bound: float) -> None:
        self.bound, self.seen = bound, 0
        neighborhood.scan(solution, site, self)
        if self.seen:
            neighborhood.apply(solution, self.move)
            solution.add_to_cost(self.delta)


@part
class Rebuild(Neighborhood):
    """Ruin and recreate: a random move at each of up to `max_size` sites, then the best move at each.

    Args:
        neighborhood: The moves, which must offer a scan.
    """

    neighborhood: Neighborhood
    max_size: int = at_least(1, default=6, kw_only=True)
    sites: np.ndarray = state()
    picker: _Picker = state()

    def __attrs_post_init__(self) -> None:
        require_offer(self, self.neighborhood, "scan")

    def prepare(self, setup: Setup) -> None:
        self.sites = np.zeros(min(self.max_size, len(setup.solution.values)), np.int64)
        self.picker = _Picker(setup.search, self.neighborhood.blank_move)

    def most_changes(self, sites: int) -> int:
        return 2 * len(self.sites) * self.neighborhood.most_changes(sites)

    def perturb(self, solution: Solution, search: Search) -> None:
        solution.settle_cost()
        sites = self.sites[: 1 + search.random.below(len(self.sites))]
        for index in range(len(sites)):
            sites[index] = search.random.below(len(solution.values))
        for bound in (math.inf, -search.tolerance):
            for site in sites:
                self.picker.move_at(self.neighborhood, solution, int(site), bound)
