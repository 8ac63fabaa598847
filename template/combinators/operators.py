"""What `|` and `>>` build."""

from collections.abc import Iterator
from typing import TypeVar, cast

from ..declaration import Algorithm
from ..protocols import Combinators
from .choice import AnyOf
from .sequence import Outcome, Then
from .stages import Stages

T = TypeVar("T")


def _flat(kind: type, *operands: T) -> Iterator[T]:
    """So that a chain of one operator gives one part."""
    for operand in operands:
        is_weighted = getattr(operand, "weights", None) or getattr(operand, "shares", None)
        yield from operand.members if type(operand) is kind and not is_weighted else [operand]  # type: ignore[attr-defined]


Combinators.union = lambda a, b: AnyOf(*_flat(AnyOf, a, b))
Combinators.sequence = lambda a, b: Then(*_flat(Then, a, b))
Combinators.stages = lambda a, b: Stages(*_flat(Stages, cast(Algorithm, a), cast(Algorithm, b)))
Combinators.outcome = lambda algorithm: Outcome(cast(Algorithm, algorithm))
