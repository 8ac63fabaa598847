"""The operators of the algebra, for neighbourhoods and algorithms alike."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..parts import takes_holes

if TYPE_CHECKING:
    from .hook import DeclaredAlgorithm
    from .neighborhood import Neighborhood


class Combinators:
    """What the operators build. The package `combinators`, which lies above this one, fills it in."""

    union: Callable[["Composable", "Composable"], "Neighborhood"]
    sequence: Callable[["Composable", "Composable"], "Neighborhood"]
    stages: Callable[["DeclaredAlgorithm", "DeclaredAlgorithm"], "DeclaredAlgorithm"]
    outcome: Callable[["DeclaredAlgorithm"], "Neighborhood"]


class Composable:
    """`a | b` is one of the two, and `a >> b` is one after the other."""

    @takes_holes
    def __or__(self, other: "Composable") -> "Neighborhood":
        return Combinators.union(self, other)

    @takes_holes
    def __rshift__(self, other: "Composable") -> "Neighborhood":
        return Combinators.sequence(self, other)
