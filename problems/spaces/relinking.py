"""The steps of path relinking in the stock spaces."""

from typing import Protocol, runtime_checkable

import numpy as np

from ...template import Relinking, Setup, Solution, part, scratch
from ...template.toolkit import S
from .bit_string import BitString


@part
class MirroredRelinking(Relinking[S]):
    """For zeros and ones. It heads for the guide's complement if the solution takes that for the nearer."""

    mirror: int = scratch(0)

    def aim(self, solution: S, guide: S) -> None:
        self.mirror = int(solution.distance_to(guide) < Solution.distance_to(solution, guide))

    def differs(self, solution: S, guide: S, site: int) -> bool:
        return int(solution.values[site]) ^ self.mirror != guide.values[site]


@part
class FlipRelinking(MirroredRelinking[BitString]):
    """Path relinking whose steps each flip a bit. `breadth` and `margin` are as in `Relinking`."""

    def step_delta(self, bits: BitString, guide: BitString, site: int) -> float:
        return bits.flip_delta(site)

    def step(self, bits: BitString, guide: BitString, site: int) -> int:
        bits.flip(site)
        return 1


@runtime_checkable
class Assignable(Protocol):
    values: np.ndarray

    def assign_delta(self, site: int, value: int) -> float: ...

    def assign(self, site: int, value: int) -> None: ...


@part
class AssignRelinking(Relinking):
    """Path relinking whose steps each copy an entry. `breadth` and `margin` are as in `Relinking`."""

    solution_type = Assignable

    def step_delta(self, vector: Assignable, guide: Assignable, site: int) -> float:
        return vector.assign_delta(site, int(guide.values[site]))

    def step(self, vector: Assignable, guide: Assignable, site: int) -> int:
        vector.assign(site, int(guide.values[site]))
        return 1


@runtime_checkable
class Swappable(Protocol):
    values: np.ndarray

    def swap_delta(self, i: int, j: int) -> float: ...

    def swap(self, i: int, j: int) -> None: ...


@part
class SwapRelinking(Relinking):
    """Path relinking whose steps each swap two items. `breadth` and `margin` are as in `Relinking`."""

    solution_type = Swappable
    positions: np.ndarray = scratch()  # of the items

    def prepare(self, setup: Setup) -> None:
        super().prepare(setup)
        self.positions = np.zeros(len(setup.solution.values), np.int64)

    def aim(self, permutation: Swappable, guide: Swappable) -> None:
        for position in range(len(self.positions)):
            self.positions[permutation.values[position]] = position

    def step_delta(self, permutation: Swappable, guide: Swappable, site: int) -> float:
        return permutation.swap_delta(site, int(self.positions[guide.values[site]]))

    def step(self, permutation: Swappable, guide: Swappable, site: int) -> int:
        other = int(self.positions[guide.values[site]])
        permutation.swap(site, other)
        self.positions[permutation.values[other]] = other
        return 1 + int(permutation.values[other] == guide.values[other])
