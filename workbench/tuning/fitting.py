"""What a declaration comes to on the instances."""

import contextlib
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Self, TypeVar

import attrs

from ...template import Algorithm, InputError, Problem, Solution, Stop
from ...template.parts import declared_class, is_part, parameters, walk
from ...template.protocols import Embedding
from ...template.runtime.assembly import Assembly, Plan
from ...template.runtime.engine import Engine
from ...template.runtime.resolving import check_fit, resolve, with_defaults
from ...template.storage.identity import is_ours

T = TypeVar("T")

REFUSALS = ValueError, ArithmeticError  # a user's function need not raise an InputError

_FEW_SITES = 20  # up to which a set-up is quicker as Python than compiled

Structure = tuple[object, ...]


class Sample(NamedTuple):
    problem: Problem
    solution: Solution


@attrs.define
class Fit:
    """The smallest instance of each sort. Those of one sort resolve every declaration alike."""

    samples: list[Sample]
    engine: Engine  # of the rehearsals
    _latest: tuple[Algorithm | None, list[Any]] = None, []  # as one is often asked about several times
    _rehearsed: set[Structure] = attrs.Factory(set)
    _stages: list[tuple[Problem, dict[Hashable, object]]] = attrs.Factory(list)  # with what set-ups share

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        every = (Sample(problem, problem.new_solution()) for problem in problems)
        falling = sorted(every, key=lambda sample: -len(sample.solution.values))
        samples = [*{(type(item.solution), repr(item.problem.defaults())): item for item in falling}.values()]
        return cls(samples, Engine(compiled=len(samples[0].solution.values) > _FEW_SITES))

    def resolved(self, declared: T) -> list[T]:
        """An algorithm or a part, with each sort's defaults. Raises InputError if it does not fit one."""
        if not isinstance(declared, Algorithm):
            return [with_defaults(declared, problem) for problem, _ in self.samples]
        if declared is not self._latest[0]:
            resolved = [resolve(declared, problem) for problem, _ in self.samples]
            for algorithm, sample in zip(resolved, self.samples, strict=True):
                check_fit(algorithm, *sample)
            self._latest = declared, resolved
        return self._latest[1]

    def suits(self, resolved: Sequence[object]) -> bool:
        """Whether a part, as resolved for each sort, works on that sort's solutions."""
        return all(
            isinstance(solution, getattr(item, "solution_type", Solution))
            for part, (_, solution) in zip(resolved, self.samples, strict=True)
            for item in walk(part)
        )

    def allows(self, put: Callable[[T], Algorithm], value: T) -> bool:
        """Whether what `put` makes of the value can be built, and fits."""
        try:
            self.resolved(put(value))
        except REFUSALS:
            return False
        return True

    def rehearse(self, algorithm: Algorithm) -> None:
        """Set a run up, once for each structure, so that a part can refuse it with an InputError.

        A user's parts are left to the workers, where a crash costs only one run.
        """
        parts = (declared_class(item) for item in contents(algorithm) if is_part(item))
        if not all(map(is_ours, parts)) or (shape := structure(self.resolved(algorithm))) in self._rehearsed:
            return
        for problem, _ in self.samples[len(self._stages) :]:
            tame = problem.stand_in()
            self._stages.append((tame.renumbered().problem if tame.must_renumber else tame, {}))
        for problem, shared in self._stages:
            with _only_refusals():
                plan = Plan(problem, resolve(algorithm, problem), Stop(evaluations=1), 0)
                assembly = Assembly(plan, self.engine, shared)
                assembly.is_compiled = False  # so a cost function is not compiled
                assembly.build([assembly.model.values] * algorithm.levels[0].first_population())
        self._rehearsed.add(shape)


@contextlib.contextmanager
def _only_refusals() -> Iterator[None]:
    """A run meets any other error again, and records it."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        return


def contents(value: object) -> Iterator[object]:
    """A declaration and all that it is made of, down to the numbers, within embedded algorithms too."""
    yield value
    if isinstance(value, Algorithm):
        value = (*value.levels, value.initialize)
    for item in parameters(value).values() if is_part(value) else value if type(value) is tuple else ():
        yield from contents(item)


def size(algorithm: Algorithm) -> int:
    return sum(map(is_part, contents(algorithm)))


def structure(resolved: Sequence[Algorithm]) -> Structure:
    """Algorithms that agree in this differ only in numbers, and share their compiled code."""
    return tuple(item if isinstance(item, str) else type(item) for item in contents(tuple(resolved)))


def depth(algorithm: Algorithm) -> int:
    """The most levels that run within each other. Stages and islands count as the level that hosts them."""
    depths = []
    for above, level in enumerate(algorithm.levels):
        embedded = (item.embedded() for item in walk(level) if isinstance(item, Embedding))
        inner = max((depth(item) for item in embedded if isinstance(item, Algorithm)), default=0)
        depths.append(above + inner + (level.first_guest() is None))
    return max(depths)
