"""INITIALIZE: the first population."""

import contextlib
from typing import Self, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..parts import (
    PythonCall,
    UInt64,
    at_least,
    call_python,
    copy_values,
    kernel,
    part,
    require_kind,
    scratch,
    struct,
)
from ..protocols import (
    Construction,
    DeclaredAlgorithm,
    Default,
    Embedding,
    Hook,
    Improver,
    OutOfTime,
    Random,
    Restarter,
    S,
    Search,
    Setup,
    Shortlist,
    Solution,
    WrittenFor,
    require_subordinate,
)


@part
class Initialize(Hook, WrittenFor[S]):
    """The base of hooks that make the first solutions. Define `construct`."""

    def construct(self, setup: Setup[S]) -> ArrayLike | None:
        """The values of one more member, or None to leave it and all later ones to `filler`. Interpreted."""
        raise NotImplementedError

    def construction(self) -> "Initialize":
        """The part of it that makes solutions."""
        return self

    def improver(self) -> Improver | None:
        """What improves the solutions before the search gets them. Asked at the end of the set-up."""
        return None

    def restarter(self, setup: Setup) -> Restarter:
        """What makes a new start during the search. By default it calls `construct` back in Python."""
        return _Construction.of(self, setup)

    def filler(self) -> Restarter:
        """What makes the first solutions that `construct` leaves, in the search's engine."""
        return Randomization()


@struct
class Randomization:
    def restart(self, solution: Solution, search: Search) -> None:
        solution.randomize(search.random)
        solution.reload()


@struct
class _Construction:
    """Seeds the set-up's generators from the search's, so that workers and resumed runs construct alike."""

    construct: PythonCall  # fills `values`, or returns 0
    seed: np.ndarray
    values: np.ndarray
    filler: Restarter

    @classmethod
    def of(cls, start: Initialize, setup: Setup) -> Self:
        seed, values = np.zeros(1, np.int64), np.zeros_like(setup.solution.values)

        def construct() -> bool:
            setup.rng, setup.random = np.random.default_rng(seed[0]), Random(UInt64(int(seed[0])))
            with contextlib.suppress(OutOfTime):
                if (constructed := start.construct(setup)) is not None:
                    values[...] = setup.problem.check(constructed)
                    return True
            return False

        return cls(PythonCall(construct), seed, values, start.filler())

    def restart(self, solution: Solution, search: Search) -> None:
        self.seed[0] = int(search.random.bits() >> 1)
        if call_python(self.construct, self.seed[:0], self.seed[:0]):
            copy_values(solution.values, self.values)
            solution.reload()
        else:
            self.filler.restart(solution, search)


@part
class RandomStart(Initialize):
    """Random solutions."""

    def construct(self, setup: Setup) -> None:
        return None

    def restarter(self, setup: Setup) -> Restarter:
        return Randomization()


@part
class RandomizedGreedy(Initialize):
    """A greedy construction in which each choice is a random one of the best (Feo and Resende).

    It runs in the search's engine, anew for each member and each restart.

    Args:
        by: The choices that make a solution.
        size: How many of the best choices are candidates.
        alpha: Only those count that lie within this share of the range from the best candidate to the worst.
            0 is greedy, and with 1 only `size` restricts them.
    """

    by: Construction | Default = Default("construction")
    size: int = at_least(1, default=4, kw_only=True)
    alpha: float = at_least(0, default=0.3, kw_only=True)
    builder: Construction = scratch()
    shortlist: Shortlist = scratch()

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.by, Default):
            require_kind("RandomizedGreedy", self.by, Construction)
        if self.alpha > 1:
            raise InputError(f"RandomizedGreedy's alpha must be at most 1, not {self.alpha}.")

    def prepare(self, setup: Setup) -> None:
        self.builder = cast(Construction, self.by)  # no longer a Default
        self.shortlist = Shortlist.allocate(setup.search, self.builder.blank_choice(), self.size, self.alpha)

    def construct(self, setup: Setup) -> None:
        return None

    def restarter(self, setup: Setup) -> Restarter:
        return self

    def filler(self) -> Restarter:
        return self

    @kernel
    def restart(self, solution: Solution, search: Search) -> None:
        self.builder.build(solution, self.shortlist, search)


@part
class DefaultStart(Initialize):
    """The problem's own construction for a single solution, and random solutions for a population."""


@part
class SharedStart(Initialize):
    """One construction of `start` for all members. Where that is random, each still gets its own."""

    start: Initialize = DefaultStart()

    def __attrs_post_init__(self) -> None:
        require_start(self, self.start)

    def construct(self, setup: Setup) -> ArrayLike | None:
        return setup.shared(SharedStart, lambda: self.start.construct(setup))

    def filler(self) -> Restarter:
        return self.start.filler()


@part
class Descended(Initialize, Embedding):
    """The solutions of `start`, each improved before the search begins: by level 2, or `by` an algorithm."""

    embeds = "by"

    start: Initialize = DefaultStart()
    by: DeclaredAlgorithm | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        require_start(self, self.start)
        if self.by is not None:
            require_subordinate("Descended", self.by)

    def construct(self, setup: Setup) -> ArrayLike | None:
        return self.start.construct(setup)

    def filler(self) -> Restarter:
        return self.start.filler()

    def construction(self) -> Initialize:
        return self.start

    def improver(self) -> Improver:
        return cast(Improver, self.inner)


def require_start(owner: Hook, start: object) -> None:
    if not isinstance(start, Initialize) or isinstance(start, Descended):
        raise InputError(f"{type(owner).__name__} takes a start such as RandomStart(), not {start!r}.")
