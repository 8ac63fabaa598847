"""Features over the stock spaces, for guided local search, and the solution that prices them."""

import functools
from typing import Any, ClassVar

import attrs
import numpy as np

from ..template import Features, InputError, part, state, struct
from ..template.toolkit import Penalties, single_sets

__all__ = ["SiteFeatures", "Values"]


@part
class SiteFeatures(Features):
    """Features of a bit string, a permutation or an integer vector. `feature` may read only its `values`."""

    is_local: ClassVar[bool] = False  # True if a site's features depend on its own value alone
    has_variable_costs = True

    def guide(self, solution: Any, features: Features, penalties: Penalties) -> Any:
        guided = _guided_class(solution.__class__)
        is_local = all(item.is_local for item in single_sets(features))
        own = {"features": features, "penalties": penalties, "is_local": is_local, "scale": 0.0}
        return recast(
            solution, guided, **own, site_prices=np.zeros(len(solution.values)), guidance_penalty=0.0
        )


@part
class Values(SiteFeatures):
    """Each value at each site. With no costs to go by, all cost the same: the first cost per site."""

    is_local = True
    has_variable_costs = False

    def feature(self, solution: Any, site: int, rank: int) -> int:
        value = int(solution.values[site])
        return (2 * abs(value) + int(value < 0)) * len(solution.values) + site

    def cost(self, solution: Any, site: int, rank: int) -> float:
        return solution.first_cost_per_site()


def recast(solution: Any, cls: type, **fields: Any) -> Any:
    """The solution as one of a subclass that has these further fields."""
    guided: Any = object.__new__(cls)
    vars(guided).update(vars(solution), **fields)
    return guided


class _Priced:
    """Keeps the price of each site's features. A method `plain_x` is the x of the solution's own class."""

    def __getattr__(self, name: str) -> Any:  # the members come from the class that this is mixed into
        raise AttributeError(name)

    guidance_penalty: float
    scale: float

    def first_cost_per_site(self) -> float:
        if self.scale == 0:
            size = abs(self.true_cost()) / len(self.values)
            self.scale = size if 0 < size < np.inf else 1.0
        return self.scale

    def evaluate(self) -> float:
        return self.plain_evaluate() + self.guidance_penalty

    def refresh(self) -> None:
        self.plain_refresh()
        self.guidance_penalty = 0.0
        for site in range(len(self.values)):
            self.site_prices[site] = self.features.price_at(self, site)
            self.guidance_penalty += self.site_prices[site]

    def charge(self, feature: int, site: int, amount: float) -> None:
        self.reprice(site)
        self.wake_around(site)

    def wake_around(self, site: int) -> None:
        if self.is_local:
            self.plain_wake_around(site)
        else:
            self.wake_all()

    def reprice(self, changed: int) -> None:
        for site in range(
            changed if self.is_local else 0, changed + 1 if self.is_local else len(self.values)
        ):
            price = self.features.price_at(self, site)
            self.guidance_penalty += price - self.site_prices[site]
            self.site_prices[site] = price

    def surcharge(self, i: int, new_i: int, j: int, new_j: int) -> float:
        """What these values at two sites, or at one, would add in prices, unless evaluation sees it."""
        if self.evaluates_moves or not self.has_deltas:
            return 0.0
        old_i, old_j, change = self.values[i], self.values[j], 0.0
        self.values[i], self.values[j] = new_i, new_j
        for index in range(1 + int(i != j) if self.is_local else len(self.values)):
            site = (j if index else i) if self.is_local else index
            change += self.features.price_at(self, site) - self.site_prices[site]
        self.values[i], self.values[j] = old_i, old_j
        return change


class _PricedBits(_Priced):
    def toggle(self, site: int) -> None:
        self.plain_toggle(site)
        self.reprice(site)

    def flip_delta(self, site: int) -> float:
        flipped = 1 - int(self.values[site])
        return self.plain_flip_delta(site) + self.surcharge(site, flipped, site, flipped)

    def pair_delta(self, site: int, rank: int) -> float:
        return self.stepwise_pair_delta(site, rank)


class _PricedPermutation(_Priced):
    def trade(self, i: int, j: int) -> None:
        self.plain_trade(i, j)
        self.reprice(i)
        self.reprice(j)

    def exchange(self, i: int, j: int) -> None:
        self.plain_exchange(i, j)
        self.reprice(i)
        self.reprice(j)

    def swap_delta(self, i: int, j: int) -> float:
        return self.plain_swap_delta(i, j) + self.surcharge(i, self.values[j], j, self.values[i])


class _PricedVector(_Priced):
    def put(self, site: int, value: int) -> None:
        self.plain_put(site, value)
        self.reprice(site)

    def assign_delta(self, site: int, value: int) -> float:
        return self.plain_assign_delta(site, value) + self.surcharge(site, value, site, value)


_MIXINS = {"flip_delta": _PricedBits, "swap_delta": _PricedPermutation, "assign_delta": _PricedVector}


@functools.cache
def _guided_class(cls: type) -> type:
    """Compiled code has no super(), so the subclass keeps the methods that it overrides under other names."""
    delta = next((name for name in _MIXINS if hasattr(cls, name)), None)
    if delta is None:
        raise InputError(f"SiteFeatures need a solution of a stock space, and {cls.__name__} is not one.")
    overridden = [
        "evaluate",
        "refresh",
        "wake_around",
        *(name for name in vars(_MIXINS[delta]) if name[0] != "_"),
    ]
    members: dict[str, Any] = {f"plain_{name}": getattr(cls, name) for name in overridden}
    members["evaluates_moves"] = sum(delta in vars(base) for base in cls.__mro__) == 1
    fields = {"features": attrs.field(init=False), "is_local": attrs.field(init=False)}
    fields |= {
        "penalties": state(),
        "site_prices": state(),
        "guidance_penalty": state(0.0),
        "scale": state(0.0),
    }
    members["__annotations__"] = dict.fromkeys(fields, Any) | {"guidance_penalty": float, "scale": float}
    return struct(type(f"Guided{cls.__name__}", (_MIXINS[delta], cls), members | fields))
