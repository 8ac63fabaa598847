"""Guided local search (Voudouris and Tsang): sets of features, and the move that penalises them."""

import math
from typing import TYPE_CHECKING, Any, ClassVar

from .declaration import require_kind
from .errors import InputError
from .neighborhood import Default, Neighborhood
from .parts import at_least, declared_class, part, state, walk
from .penalties import FEATURE, NO_ROW, SITE, Penalties
from .search import Search
from .solution import Solution

if TYPE_CHECKING:
    from .setup import Setup

NO_FEATURE = -1


@part
class Features:
    """A set of features, each of which is listed at one site of the solutions that have it.

    `a & b` penalises in both sets at each local minimum. `a >> b` penalises in b only where a has nothing.
    """

    solution_type: ClassVar[type] = Solution
    has_variable_costs: ClassVar[bool] = False  # True if a site's list can change while the site sleeps

    number: int = state(0)  # among the run's sets

    def count(self, solution: Any, site: int) -> int:
        """The length of the site's list."""
        return 1

    def feature(self, solution: Any, site: int, rank: int) -> int:
        """The number, from 0, of a feature that the solution has, or NO_FEATURE."""
        raise NotImplementedError

    def cost(self, solution: Any, site: int, rank: int) -> float:
        """That feature's cost. One of cost 0 is never penalised."""
        return 1.0

    def alpha(self, solution: Any) -> float:
        """The default for lambda over the mean cost of the first local minimum's features. Interpreted."""
        return 1 / 6

    def guide(self, solution: Any, features: "Features", penalties: Penalties) -> Any:
        """The solution as one whose costs and deltas include the penalties of all the run's `features`.

        It has `penalties` as state, their total as `guidance_penalty`, and `charge(feature, site, amount)`,
        which is called when a feature's price has changed. Interpreted.
        """
        raise NotImplementedError

    def __and__(self, other: "Features") -> "Features":
        return Together(self, other)

    def __rshift__(self, other: "Features") -> "Features":
        return Overshadowing(self, other)

    def price_at(self, solution: Any, site: int) -> float:
        """What the features listed at a site add to the augmented cost."""
        total = 0
        for rank in range(self.count(solution, site)):
            feature = self.feature(solution, site, rank)
            total += 0 if feature == NO_FEATURE else solution.penalties.count(feature, self.number)
        return total * solution.penalties.weights[self.number]

    def survey(self, solution: Any, site: int) -> None:
        """Bring the greatest utility at a site up to date."""
        best = 0.0
        for rank in range(self.count(solution, site)):
            best = max(best, self._utility(solution, site, rank))
        solution.penalties.set_utility(self.number, site, best)

    def penalize(self, solution: Any, rule: "Penalize") -> bool:
        """Raise the penalty of all features of the greatest utility. Returns whether there were any."""
        penalties = solution.penalties
        for site in range(len(solution.values) if self.has_variable_costs else 0):
            self.survey(solution, site)
        greatest = penalties.utilities[self.number, 1]
        if greatest <= 0:
            return False
        if penalties.weights[self.number] == 0:
            penalties.weights[self.number] = rule.first_weight(self.number, self._mean_cost(solution))
        site = penalties.next_site(self.number, -1, greatest)
        while site >= 0:
            for rank in range(self.count(solution, site)):
                if self._utility(solution, site, rank) == greatest:
                    rule.raise_penalty(solution, self.number, self.feature(solution, site, rank), site)
            site = penalties.next_site(self.number, site, greatest)
        return True

    def _utility(self, solution: Any, site: int, rank: int) -> float:
        feature = self.feature(solution, site, rank)
        if feature == NO_FEATURE:
            return 0.0
        return self.cost(solution, site, rank) / (1 + solution.penalties.count(feature, self.number))

    def _mean_cost(self, solution: Any) -> float:
        total, count = 0.0, 0
        for site in range(len(solution.values)):
            for rank in range(self.count(solution, site)):
                if self.feature(solution, site, rank) != NO_FEATURE:
                    total, count = total + abs(self.cost(solution, site, rank)), count + 1
        return total / count


@part
class Together(Features):
    first: Features
    second: Features

    def __attrs_post_init__(self) -> None:
        for features in (self.first, self.second):
            require_kind("A feature set", features, Features)

    def price_at(self, solution: Any, site: int) -> float:
        return self.first.price_at(solution, site) + self.second.price_at(solution, site)

    def survey(self, solution: Any, site: int) -> None:
        self.first.survey(solution, site)
        self.second.survey(solution, site)

    def penalize(self, solution: Any, rule: "Penalize") -> bool:
        return self.first.penalize(solution, rule) | self.second.penalize(solution, rule)


@part
class Overshadowing(Together):
    def penalize(self, solution: Any, rule: "Penalize") -> bool:
        return self.first.penalize(solution, rule) or self.second.penalize(solution, rule)


def single_sets(features: Any) -> list[Any]:
    return [item for item in walk(features) if isinstance(item, Features) and not isinstance(item, Together)]


@part
class Penalize(Neighborhood):
    """The same solution, with higher penalties on its features of the greatest utility, cost / (1 + penalty).

    Each penalty adds lambda to the cost. Lambda is `weight`, or else `alpha` times the mean cost of the
    features at the first call, kept to 20 bits so that its sums are exact. With `duration`, a penalty is
    taken back after that many calls.
    """

    features: Features | Default = Default("features")
    alpha: float | None = at_least(0, default=None, kw_only=True)
    weight: float | None = at_least(0, default=None, kw_only=True)
    duration: int | None = at_least(1, default=None, kw_only=True)

    sets: Any = state()
    alphas: tuple[float, ...] = state()
    given_weight: float = state(0.0)
    lifetime: int = state(0)
    queue: int = state(0)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.features, Default):
            require_kind("Penalize's features", self.features, Features)
        if {self.alpha, self.weight} & {0, math.inf} or None not in (self.alpha, self.weight):
            raise InputError("Penalize takes an alpha or a weight, not both, that is finite and above 0.")

    def extend(self, solution: Any) -> Any:
        if hasattr(solution, "penalties"):
            raise InputError("Only one level can penalise; combine feature sets with & or >>.")
        sets = single_sets(self.features)
        if len({declared_class(item).guide for item in sets}) > 1:  # type: ignore[attr-defined]
            raise InputError(
                f"The feature sets of {self.features!r} price different things, and cannot be mixed."
            )
        sites = len(solution.values)
        listed = sum(item.count(solution, site) for item in sets for site in range(sites))
        for number, item in enumerate(sets):
            item.number = number
        self.alphas = tuple(float(self.alpha or item.alpha(solution)) for item in sets)
        penalties = Penalties.allocate(sites, max(listed, sites), len(sets), self.duration or 0)
        return sets[0].guide(solution, self.features, penalties)

    def prepare(self, setup: "Setup") -> None:
        self.sets, self.queue = self.features, setup.awake_queue()  # the queue holds the sites that changed
        self.given_weight, self.lifetime = self.weight or 0.0, self.duration or 0
        self.alpha = self.weight = self.duration = None  # so that all settings share one compiled type

    def perturb(self, solution: Any, search: Search) -> None:
        penalties, expiries = solution.penalties, solution.penalties.expiries
        solution.settle_cost()
        penalties.cycle += 1
        while expiries.expired < expiries.added:
            if expiries.entries[expiries.expired % len(expiries.entries), 2] > penalties.cycle:
                break
            self._expire_oldest(solution)
        while solution.awake.lengths[self.queue]:
            self.sets.survey(solution, solution.awake.pop(self.queue))
        self.sets.penalize(solution, self)

    def first_weight(self, number: int, mean_cost: float) -> float:
        if self.given_weight > 0:
            return self.given_weight
        fraction, exponent = math.frexp(self.alphas[number] * mean_cost)
        return math.ldexp(math.floor(fraction * 2**20 + 0.5) / 2**20, exponent)

    def raise_penalty(self, solution: Any, number: int, feature: int, site: int) -> None:
        row, expiries = solution.penalties.enter(feature, site), solution.penalties.expiries
        if row == NO_ROW:
            return
        self._change(solution, row, number, 1)
        if self.lifetime:
            if expiries.added - expiries.expired == len(expiries.entries):
                self._expire_oldest(solution)
            entry = expiries.entries[expiries.added % len(expiries.entries)]
            entry[0], entry[1], entry[2] = row, number, solution.penalties.cycle + self.lifetime
            expiries.added += 1
            expiries.rows_in_use = min(expiries.added, len(expiries.entries))

    def _expire_oldest(self, solution: Any) -> None:
        expiries = solution.penalties.expiries
        entry = expiries.entries[expiries.expired % len(expiries.entries)]
        expiries.expired += 1
        self._change(solution, int(entry[0]), int(entry[1]), -1)

    def _change(self, solution: Any, row: int, number: int, step: int) -> None:
        ledger, amount = solution.penalties.ledger, step * solution.penalties.weights[number]
        ledger.counts[row, number] += step
        ledger.prices[row] += amount
        site, before = int(ledger.entries[row, SITE]), solution.guidance_penalty
        solution.charge(int(ledger.entries[row, FEATURE]), site, amount)
        solution.cost += solution.guidance_penalty - before
        solution.awake.push(self.queue, site)
