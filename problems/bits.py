"""Bit strings: their neighbourhoods, and a problem from a cost function."""

import math
from typing import ClassVar, Unpack

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import (
    UNKNOWN,
    Features,
    InputError,
    Neighborhood,
    Random,
    Search,
    Setup,
    Solution,
    Visitor,
    at_least,
    kernel,
    part,
    scratch,
    state,
    struct,
)
from ..template.toolkit import Aimed, Archive, Defaults, as_values, checked_keywords, natural
from .features import Values
from .inputs.arrays import counted, site_count
from .spaces.bit_string import BitString
from .spaces.derived.problem import Constraints, Delta
from .spaces.derived.solution import Derived, DerivedFields
from .spaces.flip_gains import FlipGains
from .spaces.objective import Fields, FromFunction, Function, FunctionProblem, Objective, Space
from .spaces.relinking import FlipRelinking
from .spaces.stock import Maximize, Objectives, function_problem
from .spaces.tied import TiedFlip, TiedStart
from .spaces.vectors import OnePointCrossover, TwoPointCrossover, UniformCrossover, crossover_defaults

__all__ = [
    "BitString",
    "Flip",
    "FlipContested",
    "FlipEach",
    "FlipPair",
    "FlipRelinking",
    "OnePointCrossover",
    "TiedFlip",
    "TiedStart",
    "TwoPointCrossover",
    "UniformCrossover",
    "defaults",
    "problem",
    "space",
]


@part
class Flip(Neighborhood):
    """Changes one bit."""

    solution_type: ClassVar[type] = BitString

    def most_changes(self, sites: int) -> int:
        return 1

    def sample(self, bits: BitString, random: Random) -> int:
        return random.below(len(bits.values))

    def sample_at(self, bits: BitString, site: int, random: Random) -> int:
        return site

    def delta(self, bits: BitString, site: int) -> float:
        return bits.flip_delta(site)

    def apply(self, bits: BitString, site: int) -> None:
        bits.flip(site)

    def scan(self, bits: BitString, site: int, visitor: Visitor) -> bool:
        if bits.may_reach(site, visitor.bound):
            return visitor.offer(site, bits.flip_delta(site))
        visitor.search.count_evaluations(1)
        return False

    def scan_all(self, bits: BitString, visitor: Visitor) -> None:
        for site in range(len(bits.values)):
            if self.scan(bits, site, visitor):
                return

    def ranking(self, setup: Setup) -> FlipGains:
        return FlipGains.of(setup)

    def attributes(self, bits: BitString, site: int) -> tuple[tuple[int], tuple[int]]:
        return (bits.attribute(site),), (bits.attribute(site) ^ 1,)


@part
class FlipPair(Neighborhood):
    """Changes two bits that interact. A move is a site and the rank of one of its partners."""

    solution_type: ClassVar[type] = BitString
    blank_move = (0, 0)

    def sample(self, bits: BitString, random: Random) -> tuple[int, int]:
        site = random.below(len(bits.values))
        return site, random.below(bits.partner_count(site))

    def is_neighbor(self, bits: BitString, move: tuple[int, int]) -> bool:
        return move[1] < bits.partner_count(move[0])

    def most_changes(self, sites: int) -> int:
        return 2

    def delta(self, bits: BitString, move: tuple[int, int]) -> float:
        return bits.pair_delta(*move) if self.is_neighbor(bits, move) else math.inf

    def apply(self, bits: BitString, move: tuple[int, int]) -> None:
        bits.flip(move[0])
        bits.flip(bits.partner(*move))

    def scan(self, bits: BitString, site: int, visitor: Visitor) -> bool:
        for rank in range(bits.partner_count(site)):
            if visitor.offer((site, rank), bits.pair_delta(site, rank)):
                return True
        return False

    def scan_all(self, bits: BitString, visitor: Visitor) -> None:
        bits.expect_scan_of_pairs()
        super().scan_all(bits, visitor)

    def attributes(self, bits: BitString, move: tuple[int, int]) -> tuple[tuple[int, int], tuple[int, int]]:
        first, second = bits.attribute(move[0]), bits.attribute(bits.partner(*move))
        return (first, second), (first ^ 1, second ^ 1)


def pairs_all_sites(solution: Solution) -> bool:
    """Whether it is a bit string that names no partners of its own. Interpreted."""
    return getattr(type(solution), "partner", None) is BitString.partner


@part
class FlipContested(FlipPair):
    """With several objectives: a scan pairs the bits in which nearby solutions of the front differ.

    It also pairs them with random bits. One that helps is then contested, and so spreads along the front.

    Args:
        contested: How many bits a scan takes from the front.
        others: How many it draws.
    """

    reads_front: ClassVar[bool] = True

    contested: int = at_least(1, default=16, kw_only=True)
    others: int = at_least(0, default=24, kw_only=True)
    front: Archive = scratch()
    scales: np.ndarray = scratch()
    sites: np.ndarray = scratch()  # the contested ones first
    is_chosen: np.ndarray = scratch()

    def prepare(self, setup: Setup) -> None:
        if not isinstance(setup.solution, Aimed):
            raise InputError(f"FlipContested needs several objectives, and {setup.problem!r} has one.")
        if not pairs_all_sites(setup.solution):
            raise InputError(
                f"FlipContested pairs any two bits, and those of {setup.problem!r} have partners."
            )
        size = len(setup.solution.values)
        self.front, self.scales = setup.archives().front, 1 / setup.objective_spreads()
        self.sites = np.zeros(min(self.contested + self.others, size), np.int64)
        self.is_chosen = np.zeros(size, np.bool_)

    def scan_all(self, bits: BitString, visitor: Visitor) -> None:
        self._choose(bits, visitor.search.random)
        for place, site in enumerate(self.sites):
            for other in self.sites[: min(place, self.contested)]:
                move = int(site), int(other) - int(other > site)
                if visitor.offer(move, bits.pair_delta(*move)):
                    return

    @kernel
    def _choose(self, bits: BitString, random: Random) -> None:
        """The nearest of ever fewer rows is ever further away."""
        costs, count, stride = bits.objective_costs(), 0, 1  # type: ignore[attr-defined]
        while count < min(self.contested, len(self.sites)) and stride <= self.front.count:
            row = self.front.nearest(costs, self.scales, random.below(stride), stride)
            if row >= 0:
                count = self._add_differing(bits.values, self.front.values_at(row), count, random)
            stride += 1 + stride // 2
        while count < len(self.sites):
            count = self._add(random.below(len(bits.values)), count)
        for site in self.sites:
            self.is_chosen[site] = False

    def _add_differing(self, values: np.ndarray, others: np.ndarray, count: int, random: Random) -> int:
        first, size = random.below(len(values)), len(values)
        for step in range(first, first + size):
            site = natural(step - size if step >= size else step)
            if values[site] != others[site] and count < min(self.contested, len(self.sites)):
                count = self._add(site, count)
        return count

    def _add(self, site: int, count: int) -> int:
        is_new = not self.is_chosen[site]
        self.sites[count], self.is_chosen[site] = site, True
        return count + int(is_new)


@part
class FlipEach(Neighborhood):
    """Changes each bit independently, `expected` of them on average, or each with the probability `rate`."""

    solution_type: ClassVar[type] = BitString
    expected: float = at_least(0, default=1.0, kw_only=True)
    rate: float | None = at_least(0, default=None, kw_only=True)
    chance: float = state(0.0)

    def __attrs_post_init__(self) -> None:
        if (self.rate or 0) > 1:
            raise InputError(f"FlipEach's rate is a probability, and {self.rate} is above 1.")

    def prepare(self, setup: Setup) -> None:
        self.chance = self.expected / len(setup.solution.values) if self.rate is None else self.rate

    def perturb(self, bits: BitString, search: Search) -> None:
        size, chance = len(bits.values), self.chance
        site = _gap(chance, size, search.random)
        while site < size:
            delta = bits.flip_delta(site) if bits.has_deltas else UNKNOWN
            bits.flip(site)
            if bits.has_deltas:
                bits.add_to_cost(delta)
            else:
                bits.cost = UNKNOWN
            site += 1 + _gap(chance, size, search.random)


def _gap(chance: float, most: int, random: Random) -> int:
    """How many bits stay before the next one that changes."""
    if not 0 < chance < 1:
        return most if chance == 0 else 0
    return int(min(math.log(1.0 - random.uniform()) / math.log1p(-chance), most))


def defaults() -> dict[str, Neighborhood | Features]:
    """What a problem over a BitString returns from its own `defaults`."""
    return {
        "move": Flip(),
        "second move": FlipPair(),
        "integer step": Flip(),
        "mutation": FlipEach(),
        "features": Values(),
        "relinking": FlipRelinking(),
        **crossover_defaults(),
    }


def as_bits(values: ArrayLike, size: int) -> np.ndarray:
    bits = as_values(values, size, np.int64)
    if len(wrong := np.flatnonzero((bits != 0) & (bits != 1))):
        raise InputError(f"Entry {wrong[0]} of the solution is {bits[wrong[0]]}, not 0 or 1.")
    return bits


@struct
class _FunctionBits(FromFunction, BitString):
    problem: FunctionProblem
    has_delta_function: bool
    objective: Objective = attrs.field(default=None)

    def flip_delta(self, site: int) -> float:
        return self.given_delta((site,)) if self.has_deltas else self.evaluated_flip_delta(site)


@struct
class _DerivedBits(Derived, BitString):
    def toggle(self, site: int) -> None:
        self.propose(site, 1 - int(self.values[site]))
        self.commit()

    def flip_delta(self, site: int) -> float:
        return self.single_delta(site, 1 - int(self.values[site]))

    def pair_delta(self, site: int, rank: int) -> float:
        other = self.partner(site, rank)
        return self.double_delta(site, 1 - int(self.values[site]), other, 1 - int(self.values[other]))


@attrs.frozen(repr=False)
class _Bits(Space):
    size: int

    def __repr__(self) -> str:
        return counted(self.size, "bit")

    def new_solution(self, **fields: Unpack[Fields]) -> _FunctionBits:
        return _FunctionBits(np.zeros(self.size, np.int64), **fields)

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_bits(values, self.size)

    def defaults(self) -> Defaults:
        return defaults()

    def first_move(self) -> tuple[int]:
        return (0,)

    @staticmethod
    def move(sites: np.ndarray, values: np.ndarray) -> tuple[int]:
        return (int(sites[0]),)

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(self.size, np.int64), np.ones(self.size, np.int64)

    def new_derived(self, **fields: Unpack[DerivedFields]) -> _DerivedBits:
        return _DerivedBits(np.zeros(self.size, np.int64), **fields)


def space(size: int) -> Space:
    """`size` bits, as a variable of `mixed.problem`."""
    return _Bits(site_count(size))


@checked_keywords
def problem(
    cost: Function,
    size: int,
    *,
    delta: Delta = None,
    constraints: Constraints = (),
    data: tuple[object, ...] = (),
    objectives: Objectives = 1,
    maximize: Maximize = False,
    tolerance: float | None = None,
) -> FunctionProblem:
    """Minimise or maximise `cost(x, *data)` over arrays of `size` zeros and ones.

    `delta(x, i, *data)`, if given, is what flipping bit i would add to the cost.
    With `delta="derive"`, the deltas of all moves are derived from a cost that is written in numpy.
    Each of `constraints` is a function like the cost, of conditions that must hold or amounts that must not
    be above 0. `data` holds the further arguments of all these functions. With `maximize`, higher is better.
    A change counts as an improvement if it gains more than `tolerance`.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    return function_problem(space(size), cost, delta, data, maximize, tolerance, constraints, objectives)
