"""Crossovers for solutions whose entries can be set independently: bit strings and integer vectors."""

from typing import ClassVar

import numpy as np

from ...template import Crossover, Members, Random, Solution, part, struct
from ...template.toolkit import Splice


@struct
class Vector(Solution):
    """Any mix of the entries of feasible vectors is feasible."""

    def may_reach(self, site: int, bound: float) -> bool:
        """False if every other value at the site has a delta above `bound`. A scan asks before it looks."""
        return True

    def expect_scan_of_pairs(self) -> None:
        """Called before the deltas of all moves on two sites are asked for."""


@part
class UniformCrossover(Crossover):
    """Each entry comes from a random one of any number of parents."""

    solution_type: ClassVar[type] = Vector

    def cross(self, parents: Members, values: np.ndarray, random: Random) -> None:
        if len(parents) > 2:
            for site in range(len(values)):
                values[site] = parents[random.below(len(parents))].solution.values[site]
            return
        others = parents[1].solution.values
        for first in range(0, len(values), 63):  # one draw holds a coin for each
            coins, own, other = (
                int(random.bits() >> 1),
                values[first : first + 63],
                others[first : first + 63],
            )
            for site in range(len(own)):
                mine, theirs = own[site], other[site]
                own[site] = theirs if coins >> site & 1 else mine


@part
class TwoPointCrossover(Crossover):
    """The first parent, with a random stretch from the second."""

    solution_type: ClassVar[type] = Vector

    def parents_needed(self) -> tuple[int, float]:
        return 2, 2

    def cross(self, parents: Members, values: np.ndarray, random: Random) -> None:
        one = random.below(len(values) + 1)
        other = random.other(len(values) + 1, one)
        for site in range(min(one, other), max(one, other)):
            values[site] = parents[1].solution.values[site]


@part
class OnePointCrossover(Splice):
    """The head of one parent and the tail of another."""

    solution_type: ClassVar[type] = Vector

    def splice(self, values: np.ndarray, head: np.ndarray, tail: np.ndarray, cut: int) -> None:
        for site in range(len(values)):
            values[site] = head[site] if site < cut else tail[site]


def crossover_defaults() -> dict[str, Crossover]:
    return {
        "crossover": UniformCrossover(),
        "listed crossover": OnePointCrossover(),
        "many-parent crossover": UniformCrossover(),
    }
