"""What a declaration comes to on the instances."""

from collections.abc import Callable, Iterable, Iterator
from typing import Self, TypeVar

import attrs

from ...template import Algorithm, Problem, Solution
from ...template.parts import is_part, parameters
from ...template.runtime.resolving import check_fit, resolve, with_defaults

T = TypeVar("T")

REFUSALS = ValueError, ArithmeticError  # a user's function need not raise an InputError


@attrs.frozen
class Fit:
    """One instance of each sort, with a solution: those of one sort resolve every declaration alike."""

    samples: list[tuple[Problem, Solution]]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        samples = ((problem, problem.new_solution()) for problem in problems)
        return cls(
            [*{(type(solution), repr(p.defaults())): (p, solution) for p, solution in samples}.values()]
        )

    def resolved(self, declared: T) -> list[T]:
        """An algorithm or a part, with each sort's defaults. Raises InputError if it does not fit one."""
        if not isinstance(declared, Algorithm):
            return [with_defaults(declared, problem) for problem, _ in self.samples]
        resolved = [resolve(declared, problem) for problem, _ in self.samples]
        for algorithm, sample in zip(resolved, self.samples, strict=True):
            check_fit(algorithm, *sample)
        return resolved  # type: ignore[return-value]

    def allows(self, put: Callable[[T], Algorithm], value: T) -> bool:
        """Whether what `put` makes of the value can be built, and fits."""
        try:
            self.resolved(put(value))
        except REFUSALS:
            return False
        return True


def contents(value: object) -> Iterator[object]:
    """A declaration and all that it is made of, down to the numbers, within embedded algorithms too."""
    yield value
    if isinstance(value, Algorithm):
        value = (*value.levels, value.initialize)
    for item in parameters(value).values() if is_part(value) else value if type(value) is tuple else ():
        yield from contents(item)


def size(algorithm: Algorithm) -> int:
    return sum(map(is_part, contents(algorithm)))
