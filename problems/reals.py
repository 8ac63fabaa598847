"""Functions of real variables within bounds, searched as bit strings."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..template import InputError, Neighborhood, Random, Setup, Visitor, hooks, part, state, struct
from ..template.toolkit import Defaults, checked_keywords, one_of, real_number, whole_number
from .bits import BitString, as_bits
from .bits import defaults as bit_defaults
from .inputs.arrays import finite_table, site_count
from .spaces.objective import FromFunction, Function, FunctionProblem, Space, change_to
from .spaces.stock import Maximize, Objectives, function_problem

__all__ = ["IntegerStart", "IntegerStep", "problem"]

_MOST_BITS = 52  # so that every code is a float


@struct
class RealBits(FromFunction, BitString):
    """Each variable is a word of bits, the highest first, whose code runs evenly from bound to bound."""

    problem: FunctionProblem
    has_delta_function: bool
    bounds: np.ndarray
    word_length: int
    is_gray: bool
    noise: float
    codes: np.ndarray = state(init=True)
    point: np.ndarray = state(init=True)
    objective: Any = None
    random: Random = attrs.field(default=None, init=False)

    @property
    def argument(self) -> np.ndarray:
        return self.point

    def prepare(self, setup: Setup) -> None:
        self.refresh()
        super().prepare(setup)
        self.random = setup.random

    def evaluate(self) -> float:
        return super().evaluate() + (self.noise * self.random.normal() if self.noise else 0.0)

    def add_to_cost(self, delta: float) -> None:
        """A delta is a difference of two costs, which is exact only if they are within a factor of 2."""
        is_exact = abs(delta) < abs(self.cost) / 2 or delta == 0
        self.cost = (
            self.cost + delta if is_exact or (self.noise and math.isfinite(delta)) else self.evaluate()
        )

    def refresh(self) -> None:
        for variable in range(len(self.point)):
            word = 0
            for site in range(variable * self.word_length, (variable + 1) * self.word_length):
                word = 2 * word + (int(self.values[site]) ^ (word & int(self.is_gray)))
            self._set(variable, word)

    def toggle(self, site: int) -> None:
        self.values[site] ^= 1
        variable = site // self.word_length
        bit = 1 << ((variable + 1) * self.word_length - 1 - site)
        self._set(variable, int(self.codes[variable]) ^ (2 * bit - 1 if self.is_gray else bit))

    def _set(self, variable: int, code: int) -> None:
        lower, upper = self.bounds[variable, 0], self.bounds[variable, 1]
        self.codes[variable] = code
        self.point[variable] = min(lower + code * (upper - lower) / self.top_code(), upper)

    def top_code(self) -> int:
        return (1 << self.word_length) - 1

    def code_of(self, variable: int, whole: int) -> int:
        """The code next to a whole number on its side away from 0, so that truncation gives it back."""
        lower, upper = self.bounds[variable, 0], self.bounds[variable, 1]
        exact = (whole - lower) / (upper - lower) * self.top_code()
        return int(math.ceil(exact) if whole > 0 else math.floor(exact if whole else exact + 0.5))

    def flip_to(self, variable: int, code: int, is_move: bool) -> None:
        """Give a variable this code: as recorded flips, or else for the moment."""
        changed = int(self.codes[variable]) ^ code
        changed ^= changed >> 1 if self.is_gray else 0
        for bit in range(self.word_length):
            if changed >> bit & 1:
                site = (variable + 1) * self.word_length - 1 - bit
                self.flip(site) if is_move else self.toggle(site)


@part
class IntegerStep(Neighborhood[RealBits]):
    """One variable goes from its nearest whole number to the next, as closely as its code can."""

    blank_move = (0, 0)

    def prepare(self, setup: Setup[RealBits]) -> None:
        bits = setup.solution
        if (step := np.ptp(bits.bounds, axis=1).max() / bits.top_code()) >= 0.5:
            raise InputError(f"IntegerStep needs codes less than 0.5 apart, not {step:.3g}; use more bits.")

    def sample(self, bits: RealBits, random: Random) -> tuple[int, int]:
        variable = random.below(len(bits.point))
        return variable, _whole(bits, variable) + 2 * random.below(2) - 1

    def is_neighbor(self, bits: RealBits, move: tuple[int, int]) -> bool:
        return bool(bits.bounds[move[0], 0] <= move[1] <= bits.bounds[move[0], 1])

    def delta(self, bits: RealBits, move: tuple[int, int]) -> float:
        if not self.is_neighbor(bits, move):
            return math.inf
        code = int(bits.codes[move[0]])
        bits.flip_to(move[0], bits.code_of(*move), False)
        delta = change_to(bits)
        bits.flip_to(move[0], code, False)
        return delta

    def apply(self, bits: RealBits, move: tuple[int, int]) -> None:
        bits.flip_to(move[0], bits.code_of(*move), True)

    def scan(self, bits: RealBits, site: int, visitor: Visitor) -> bool:
        for step in range(-1, 2 if site < len(bits.point) else -1, 2):
            move = site, _whole(bits, site) + step
            if self.is_neighbor(bits, move) and visitor.offer(move, self.delta(bits, move)):
                return True
        return False

    def attributes(self, bits: RealBits, move: tuple[int, int]) -> tuple[tuple[int], tuple[int]]:
        first = math.floor(bits.bounds[move[0], 0]) - 1
        old, new = _whole(bits, move[0]) - first, move[1] - first
        return (old * len(bits.point) + move[0],), (new * len(bits.point) + move[0],)


def _whole(bits: RealBits, variable: int) -> int:
    return math.floor(bits.point[variable] + 0.5)


@part
class IntegerStart(hooks.Initialize):
    """A random point whose variables are whole numbers. For a plain bit string, that is any."""

    def construct(self, setup: Setup) -> np.ndarray | None:
        bits = setup.problem.new_solution()
        if not isinstance(bits, RealBits):
            return None
        for variable, (lower, upper) in enumerate(bits.bounds.tolist()):
            if math.ceil(lower) > upper:
                raise InputError(f"Variable {variable} has no whole number between {lower:g} and {upper:g}.")
            whole = int(setup.rng.integers(math.ceil(lower), math.floor(upper), endpoint=True))
            bits.flip_to(variable, bits.code_of(variable, whole), False)
        return bits.values


@attrs.frozen(eq=False)
class _Reals(Space):
    bounds: np.ndarray = attrs.field(repr=lambda bounds: f"{len(bounds)} pairs")
    bits: int
    code: str
    noise: float

    def new_solution(self, **fields: Any) -> RealBits:
        count = len(self.bounds)
        layout = {
            "bounds": self.bounds,
            "word_length": self.bits,
            "is_gray": self.code == "gray",
            "noise": self.noise,
        }
        state = {"codes": np.zeros(count, np.int64), "point": self.bounds[:, 0].copy()}
        return RealBits(np.zeros(count * self.bits, np.uint8), **fields, **layout, **state)  # type: ignore[arg-type]

    def check(self, values: ArrayLike) -> np.ndarray:
        return as_bits(values, len(self.bounds) * self.bits)

    def decode(self, values: np.ndarray) -> np.ndarray:
        words = values.reshape(-1, self.bits)
        digits = np.bitwise_xor.accumulate(words, axis=1) if self.code == "gray" else words
        (lower, upper), codes = self.bounds.T, digits @ 2 ** np.arange(self.bits)[::-1]
        return np.minimum(lower + codes * (upper - lower) / (2**self.bits - 1), upper)

    def defaults(self) -> Defaults:
        return bit_defaults() | {"integer step": IntegerStep()}

    def first_move(self) -> tuple[int]:
        return (0,)


@checked_keywords
def problem(
    cost: Function,
    bounds: ArrayLike,
    *,
    bits: int = 20,
    code: str = "binary",
    noise: float = 0.0,
    data: tuple[Any, ...] = (),
    objectives: Objectives = 1,
    maximize: Maximize = False,
) -> FunctionProblem:
    """Minimise or maximise `cost(x, *data)`, where `bounds` has a lower and an upper bound for each x[i].

    A variable takes `bits` bits, in "binary" or "gray" code. The result's `decoded` is the best x. Each
    evaluation adds normal noise with the deviation `noise`, which is drawn from the run's generator.
    `code` names the code, and `data` holds the cost's further arguments. With `maximize`, higher is better.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    table = finite_table("bounds", bounds)
    if table.shape[1] != 2:
        raise InputError(f"The bounds must be a pair for each variable, not rows of {table.shape[1]}.")
    if len(wrong := np.flatnonzero((table[:, 0] >= table[:, 1]) | (np.abs(table).max(axis=1) > 1e290))):
        raise InputError(
            f"The bounds of variable {wrong[0]} must rise, within 1e290, and are {table[wrong[0]].tolist()}."
        )
    if (bits := whole_number("bits", bits, least=1)) > _MOST_BITS:
        raise InputError(f"bits must be at most {_MOST_BITS}, not {bits}.")
    site_count(len(table) * bits)
    if (noise := real_number("noise", noise, least=0)) == math.inf:
        raise InputError("noise must be finite.")
    space = _Reals(table, bits, one_of("code", code, ["binary", "gray"]), noise)
    found = function_problem(space, cost, None, data, maximize, None, (), objectives)
    if noise and found.objective_count > 1:
        raise InputError("noise needs a single objective, as a front would keep the luckiest draws.")
    found.is_noisy = noise > 0
    return found
