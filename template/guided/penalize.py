"""The move of guided local search, which raises penalties."""

import math
from typing import cast

from ..errors import InputError
from ..parts import at_least, declared_class, mix_in, part, require_kind, state
from ..protocols import Default, Neighborhood, Search, Setup, Solution
from .features import Features, Guided, single_sets
from .penalties import FEATURE, NO_ROW, SITE, Penalties


@part
class Penalize(Neighborhood):
    """The same solution, with higher penalties on its features of the greatest utility, cost / (1 + penalty).

    Each penalty adds lambda to the cost. Lambda is `weight`, or else `alpha` times the mean cost of the
    features at the first call, kept to 20 bits so that its sums are exact. With `duration`, a penalty is
    taken back after that many calls.

    Args:
        features: What to penalise.
    """

    features: Features | Default = Default("features")
    alpha: float | None = at_least(0, default=None, kw_only=True)
    weight: float | None = at_least(0, default=None, kw_only=True)
    duration: int | None = at_least(1, default=None, kw_only=True)

    sets: Features = state()
    alphas: tuple[float, ...] = state()
    given_weight: float = state(0.0)
    lifetime: int = state(0)
    queue: int = state(0)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.features, Default):
            require_kind("Penalize's features", self.features, Features)
        if {self.alpha, self.weight} & {0, math.inf} or None not in (self.alpha, self.weight):
            raise InputError("Penalize takes an alpha or a weight, not both, that is finite and above 0.")

    def extend(self, solution: Solution) -> Solution:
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
        self.sets = cast(Features, self.features)  # no longer a Default
        return mix_in(sets[0].guide(solution, self.sets, penalties), Guided, penalties=penalties)

    def prepare(self, setup: Setup) -> None:
        self.queue = setup.awake_queue()  # it holds the sites that changed
        self.given_weight, self.lifetime = self.weight or 0.0, self.duration or 0

    def perturb(self, solution: Guided, search: Search) -> None:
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

    def raise_penalty(self, solution: Guided, number: int, feature: int, site: int) -> None:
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

    def _expire_oldest(self, solution: Guided) -> None:
        expiries = solution.penalties.expiries
        entry = expiries.entries[expiries.expired % len(expiries.entries)]
        expiries.expired += 1
        self._change(solution, int(entry[0]), int(entry[1]), -1)

    def _change(self, solution: Guided, row: int, number: int, step: int) -> None:
        ledger, amount = solution.penalties.ledger, step * solution.penalties.weights[number]
        ledger.counts[row, number] += step
        ledger.prices[row] += amount
        site, before = int(ledger.entries[row, SITE]), solution.guidance_penalty
        solution.charge(int(ledger.entries[row, FEATURE]), site, amount)
        solution.cost += solution.guidance_penalty - before
        solution.awake.push(self.queue, site)
