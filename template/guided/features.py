"""Guided local search (Voudouris and Tsang): sets of features."""

from typing import TYPE_CHECKING, ClassVar, Protocol

from ..parts import part, require_kind, state, struct, walk
from ..protocols import S, Solution, WrittenFor
from .penalties import Penalties

NO_FEATURE = -1


@struct
class Guided(Solution):
    """What a solution gains under guided local search. A subclass, for `mix_in`, adds the prices to costs.

    It defines `charge(feature, site, amount)`, which is called when a feature's price has changed.
    """

    penalties: Penalties = state()
    guidance_penalty: float = state(0.0)  # the total price of the solution's features

    def true_cost(self) -> float:
        return super().true_cost() - self.guidance_penalty

    def set_true_cost(self, cost: float) -> None:
        super().set_true_cost(cost + self.guidance_penalty)

    if TYPE_CHECKING:  # a stub would hide the `charge` of a class that this is mixed into

        def charge(self, feature: int, site: int, amount: float, /) -> None: ...


class PenaltyRule(Protocol):
    """`Penalize`, as a set of features sees it."""

    def first_weight(self, number: int, mean_cost: float) -> float: ...

    def raise_penalty(self, solution: Guided, number: int, feature: int, site: int) -> None: ...


@part
class Features(WrittenFor[S]):
    """A set of features, each of which is listed at one site of the solutions that have it.

    `a & b` penalises in both sets at each local minimum. `a >> b` penalises in b only where a has nothing.
    `Features[MySolution]` names the type of solution that has them.
    """

    has_variable_costs: ClassVar[bool] = False  # True if a site's list can change while the site sleeps

    number: int = state(0)  # among the run's sets

    def count(self, solution: S, site: int) -> int:
        """The length of the site's list."""
        return 1

    def feature(self, solution: S, site: int, rank: int) -> int:
        """The number, from 0, of a feature that the solution has, or NO_FEATURE."""
        raise NotImplementedError

    def cost(self, solution: S, site: int, rank: int) -> float:
        """That feature's cost. One of cost 0 is never penalised."""
        return 1.0

    def alpha(self, solution: S) -> float:
        """The default for lambda over the mean cost of the first local minimum's features. Interpreted."""
        return 1 / 6

    def guide(self, solution: S, features: "Features", penalties: Penalties) -> Solution:
        """The solution as one whose costs and deltas include the penalties of all the run's `features`.

        That is `mix_in(solution, ...)` with a subclass of `Guided`, which then gets `penalties`. Interpreted.
        """
        raise NotImplementedError

    def __and__(self, other: "Features") -> "Features":
        return Together(self, other)

    def __rshift__(self, other: "Features") -> "Features":
        return Overshadowing(self, other)

    def price_at(self: "Features[Guided]", solution: Guided, site: int) -> float:
        """What the features listed at a site add to the augmented cost."""
        total = 0
        for rank in range(self.count(solution, site)):
            feature = self.feature(solution, site, rank)
            total += 0 if feature == NO_FEATURE else solution.penalties.count(feature, self.number)
        return total * solution.penalties.weights[self.number]

    def survey(self: "Features[Guided]", solution: Guided, site: int) -> None:
        """Bring the greatest utility at a site up to date."""
        best = 0.0
        for rank in range(self.count(solution, site)):
            best = max(best, self._utility(solution, site, rank))
        solution.penalties.set_utility(self.number, site, best)

    def penalize(self: "Features[Guided]", solution: Guided, rule: PenaltyRule) -> bool:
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

    def _utility(self: "Features[Guided]", solution: Guided, site: int, rank: int) -> float:
        feature = self.feature(solution, site, rank)
        if feature == NO_FEATURE:
            return 0.0
        return self.cost(solution, site, rank) / (1 + solution.penalties.count(feature, self.number))

    def _mean_cost(self: "Features[Guided]", solution: Guided) -> float:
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

    def price_at(self, solution: Guided, site: int) -> float:
        return self.first.price_at(solution, site) + self.second.price_at(solution, site)

    def survey(self, solution: Guided, site: int) -> None:
        self.first.survey(solution, site)
        self.second.survey(solution, site)

    def penalize(self, solution: Guided, rule: PenaltyRule) -> bool:
        return self.first.penalize(solution, rule) | self.second.penalize(solution, rule)


@part
class Overshadowing(Together):
    def penalize(self, solution: Guided, rule: PenaltyRule) -> bool:
        return self.first.penalize(solution, rule) or self.second.penalize(solution, rule)


def single_sets(features: object) -> list[Features]:
    """The sets that `features` combines with & and >>, or else itself alone."""
    return [item for item in walk(features) if isinstance(item, Features) and not isinstance(item, Together)]
