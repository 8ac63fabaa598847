"""Moves and penalties that aim at the terms which are violated."""

# The mixin's `super()` is the class that it is mixed into, which mypy cannot know.
# mypy: disable-error-code="misc"

import numpy as np

from ....template import (
    Features,
    InputError,
    Move,
    Neighborhood,
    Random,
    Setup,
    Solution,
    Visitor,
    at_least,
    part,
    scratch,
    struct,
)
from ....template.toolkit import Guided, Penalties, mix_in, require_kind
from .solution import Derived


@part
class Focused(Neighborhood[Derived]):
    """The moves at the sites that violated terms read: broken constraints, and terms above their least.

    A random move takes a random term, and then one of its sites. If nothing is violated, all sites count.

    Args:
        moves: A neighbourhood with `sample_at` or `scan`.
        terms: A scan takes the sites of this many random terms, as WalkSAT does with 1. By default, of all.
    """

    moves: Neighborhood
    terms: int | None = at_least(1, default=None, kw_only=True)
    draws: int = scratch(0)
    sites: np.ndarray = scratch()

    def __attrs_post_init__(self) -> None:
        require_kind("Focused's moves", self.moves, Neighborhood)
        if not (self.moves.offers("sample_at") or self.moves.offers("scan")):
            raise InputError(f"Focused needs moves at a site, and {type(self.moves).__name__} offers none.")

    def offers(self, method: str) -> bool:
        if method in ("scan", "sample_at"):
            return False
        own = {"sample": "sample_at", "perturb": "sample_at", "recombine": "sample_at", "scan_all": "scan"}
        return self.moves.offers(own.get(method, method))

    def extend(self, solution: Derived) -> Derived:
        solution.track_terms()
        return solution

    def prepare(self, setup: Setup) -> None:
        self.draws, self.sites = self.terms or 0, np.zeros(len(setup.solution.values), np.int64)
        vars(self)["blank_move"] = self.moves.blank_move

    def most_changes(self, sites: int) -> int:
        return self.moves.most_changes(sites)

    def sample(self, solution: Derived, random: Random) -> Move:
        solution.blame_random(random)
        solution.circuit.trace_back(True)
        blamed = solution.circuit.x.blamed
        site = blamed.item(random.below(blamed.count)) if blamed.count else random.below(len(solution.values))
        blamed.clear()
        return self.moves.sample_at(solution, site, random)

    def scan_all(self, solution: Derived, visitor: Visitor) -> None:
        if not self.draws:
            solution.blame_violated()
        for _ in range(self.draws):
            solution.blame_random(visitor.search.random)
        solution.circuit.trace_back(True)
        blamed = solution.circuit.x.blamed
        if not blamed.count:
            blamed.add_all()
        count = blamed.count
        for rank in range(count):
            self.sites[rank] = blamed.item(rank)
        blamed.clear()
        for rank in range(count):
            if self.moves.scan(solution, int(self.sites[rank]), visitor) or visitor.search.is_over():
                return

    def delta(self, solution: Derived, move: Move) -> float:
        return self.moves.delta(solution, move)

    def is_neighbor(self, solution: Derived, move: Move) -> bool:
        return self.moves.is_neighbor(solution, move)

    def apply(self, solution: Derived, move: Move) -> None:
        self.moves.apply(solution, move)

    def attributes(self, solution: Derived, move: Move) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return self.moves.attributes(solution, move)


@part
class Terms(Features[Derived]):
    """The terms of a derived cost. A solution has those above their least, and the excess is their cost."""

    has_variable_costs = True

    def count(self, solution: Derived, site: int) -> int:
        """The violated terms are dealt out to the sites in turn."""
        return (solution.violated.count - site - 1) // len(solution.values) + 1

    def feature(self, solution: Derived, site: int, rank: int) -> int:
        return solution.violated.term(site + rank * len(solution.values))

    def cost(self, solution: Derived, site: int, rank: int) -> float:
        return float(solution.circuit.excess.old[self.feature(solution, site, rank)])

    def guide(self, solution: Derived, features: Features, penalties: Penalties) -> Solution:
        solution.track_terms()
        return mix_in(solution, _PricedTerms, prices=np.zeros(len(solution.violated.terms)))


@struct
class _PricedTerms(Guided, Derived):
    def price_change(self) -> float:
        excess, change = self.circuit.excess, 0.0
        for rank in range(excess.changed.count):
            term = excess.changed.item(rank)
            change += float(self.prices[term]) * (int(excess.new[term] > 0) - int(excess.old[term] > 0))
        return change

    def cost_change(self) -> float:
        self.circuit.advance_excess()
        return super().cost_change() + self.price_change()

    def proposed_cost(self) -> float:
        self.circuit.advance_excess()
        return super().proposed_cost() + self.guidance_penalty + self.price_change()

    def note_terms(self) -> None:
        super().note_terms()
        self.guidance_penalty += self.price_change()

    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for rank in range(self.violated.count):
            self.guidance_penalty += float(self.prices[self.violated.term(rank)])

    def charge(self, term: int, site: int, amount: float) -> None:
        self.prices[term] += amount
        self.guidance_penalty += amount if self.circuit.excess.old[term] > 0 else 0.0
        self.circuit.excess.blamed.add(term)
        self.rouse()
