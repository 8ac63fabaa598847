"""Features over the stock spaces, for guided local search, and the solution that prices them."""

# The mixins' `super()` is the class that they are mixed into, which mypy cannot know.
# mypy: disable-error-code="misc"

from typing import ClassVar, cast

import attrs
import numpy as np

from ..template import UNKNOWN, Features, InputError, Solution, Visitor, part, state, struct
from ..template.toolkit import Guided, Penalties, mix_in, single_sets

__all__ = ["SiteFeatures", "Values"]


@part
class SiteFeatures(Features):
    """Features of a bit string, a permutation or an integer vector. `feature` may read only its `values`."""

    is_local: ClassVar[bool] = False  # True if a site's features depend on its own value alone
    has_variable_costs = True

    def guide(self, solution: Solution, features: Features, penalties: Penalties) -> Solution:
        cls = type(solution)
        if not (deltas := [name for name in _MIXINS if hasattr(cls, name)]):
            raise InputError(f"SiteFeatures need a solution of a stock space, and {cls.__name__} is not one.")
        for delta in deltas[1:]:  # with several kinds of variable
            mix_in(solution, _MIXINS[delta])
        return mix_in(
            solution,
            _MIXINS[deltas[0]],
            features=features,
            is_local=all(cast(SiteFeatures, item).is_local for item in single_sets(features)),
            evaluates_moves=sum(deltas[0] in vars(base) for base in cls.__mro__) == 1,
            site_prices=np.zeros(len(solution.values)),
        )


@part
class Values(SiteFeatures):
    """Each value at each site. With no costs to go by, all cost the same: the first cost per site."""

    is_local = True
    has_variable_costs = False

    def feature(self, solution: Solution, site: int, rank: int) -> int:
        value = int(solution.values[site])
        return (2 * abs(value) + int(value < 0)) * len(solution.values) + site

    def cost(self, solution: "_Priced", site: int, rank: int) -> float:
        return solution.first_cost_per_site()


@struct
class _Priced(Guided):
    """Keeps the price of each site's features."""

    features: Features = attrs.field(init=False)
    is_local: bool = attrs.field(init=False)
    evaluates_moves: bool = attrs.field(init=False)  # True if the solution's class has no delta of its own
    site_prices: np.ndarray = state()
    scale: float = state(0.0)

    def must_evaluate(self) -> bool:
        return self.evaluates_moves or not self.has_deltas

    def first_cost_per_site(self) -> float:
        if self.scale == 0:
            size = abs(self.true_cost()) / len(self.values)
            self.scale = size if 0 < size < np.inf else 1.0
        return self.scale

    def evaluate(self) -> float:
        return super().evaluate() + self.guidance_penalty

    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for site in range(len(self.values)):
            self.site_prices[site] = self.features.price_at(self, site)
            self.guidance_penalty += self.site_prices[site]

    def charge(self, feature: int, site: int, amount: float) -> None:
        self.reprice(site)
        self.wake_around(site)

    def wake_around(self, site: int) -> None:
        if self.is_local:
            super().wake_around(site)
        else:
            self.wake_all()

    def may_reach(self, site: int, bound: float) -> bool:
        """Another value saves at most the site's price. The margin is for rounding."""
        margin = 1e-9 * (abs(bound) + self.site_prices[site])
        return not self.is_local or super().may_reach(site, bound + self.site_prices[site] + margin)

    def reprice(self, changed: int) -> None:
        for site in range(
            changed if self.is_local else 0, changed + 1 if self.is_local else len(self.values)
        ):
            price = self.features.price_at(self, site)
            self.guidance_penalty += price - self.site_prices[site]
            self.site_prices[site] = price

    def surcharge(self, i: int, new_i: int, j: int, new_j: int) -> float:
        """What these values at two sites, or at one, would add in prices, which evaluation would see too."""
        old_i, old_j, change = self.values[i], self.values[j], 0.0
        self.values[i], self.values[j] = new_i, new_j
        for index in range(1 + int(i != j) if self.is_local else len(self.values)):
            site = (j if index else i) if self.is_local else index
            change += self.features.price_at(self, site) - self.site_prices[site]
        self.values[i], self.values[j] = old_i, old_j
        return change


class _PricedBits(_Priced):
    def toggle(self, site: int) -> None:
        super().toggle(site)
        self.reprice(site)

    def flip_delta(self, site: int) -> float:
        if self.must_evaluate():
            return self.evaluated_flip_delta(site)  # type: ignore[attr-defined]
        flipped = 1 - int(self.values[site])
        return super().flip_delta(site) + self.surcharge(site, flipped, site, flipped)

    def pair_delta(self, site: int, rank: int) -> float:
        return super().stepwise_pair_delta(site, rank)


class _PricedPermutation(_Priced):
    def trade(self, i: int, j: int) -> None:
        super().trade(i, j)
        self.reprice(i)
        self.reprice(j)

    def exchange(self, i: int, j: int) -> None:
        super().exchange(i, j)
        self.reprice(i)
        self.reprice(j)

    def swap_delta(self, i: int, j: int) -> float:
        if self.must_evaluate():
            return self.evaluated_swap_delta(i, j)  # type: ignore[attr-defined]
        return super().swap_delta(i, j) + self.surcharge(i, self.values[j], j, self.values[i])

    def scan_of_swaps(self, visitor: Visitor) -> None:
        self.plain_scan_of_swaps(visitor)  # type: ignore[attr-defined]

    def delta_of_insert_move(self, i: int, j: int) -> float:
        return UNKNOWN

    def delta_of_reverse_move(self, i: int, j: int) -> float:
        return UNKNOWN


class _PricedVector(_Priced):
    def put(self, site: int, value: int) -> None:
        super().put(site, value)
        self.reprice(site)

    def assign_delta(self, site: int, value: int) -> float:
        if self.must_evaluate():
            return self.evaluated_assign_delta(site, value)  # type: ignore[attr-defined]
        return super().assign_delta(site, value) + self.surcharge(site, value, site, value)

    def pair_assign_delta(self, i: int, new_i: int, j: int, new_j: int) -> float:
        return self.stepwise_pair_assign_delta(i, new_i, j, new_j)  # type: ignore[attr-defined]


_MIXINS = {"flip_delta": _PricedBits, "swap_delta": _PricedPermutation, "assign_delta": _PricedVector}
