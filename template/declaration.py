"""Level and Algorithm: an instantiation of the template as a value, checked when it is built."""

import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, cast, overload

import attrs

from . import hooks
from .errors import InputError, refuse_unknown_keywords
from .hooks.continuation import as_condition
from .parts import at_least, changed, declared_class, parameters, part, require_kind, takes_holes, walk
from .printing import Printable
from .protocols import Combinators, Composable, Embedding, Hook, Host, Neighborhood, Problem

PROCEDURES = {
    "continue_population_generation": hooks.Continue,
    "generate_clusters": hooks.GenerateClusters,
    "continue_iteration": hooks.Continue,
    "generate_neighbors": hooks.GenerateNeighbors,
    "reduce_neighbors": hooks.ReduceNeighbors,
    "create": hooks.Create,
    "reduce_population": hooks.ReducePopulation,
}
"""The procedures of Fig. 3 in the order of their calls, each with the base class of its hooks."""

_REMEDIES = dict.fromkeys(
    ("scan", "scan_all"),
    " Descents and tabu searches scan. Take an algorithm that samples, such as simulated_annealing, "
    "or define the method. Moves that are joined with | keep their scans.",
)


@part
class Level:
    """An active level. The defaults are those of the paper's section 6.1.1: one solution, one generation.

    Below level 1 the population is the Q of the level above, and a `population_size` of 1 grows to fit it.
    A `preferred` level runs in this one's place on a problem that names all its `Default` roles itself.
    `initialize` is the INITIALIZE of an algorithm that begins at this level, and stands below another.

    Args:
        neighborhood: The moves, or an algorithm, whose neighbour is where it ends.
        generate_neighbors: Proposes the neighbours of an iteration.
        reduce_neighbors: Decides which of them to keep.
        continue_iteration: Ends the iterations on a cluster.
        generate_clusters: Splits the population into clusters.
        create: Collects the new solutions from the clusters.
        reduce_population: Makes the next population from the old and the new solutions.
        continue_population_generation: Ends the generations.
        cluster_size: How many solutions a cluster has.
    """

    neighborhood: Neighborhood
    generate_neighbors: hooks.GenerateNeighbors = hooks.RandomNeighbor()
    reduce_neighbors: hooks.ReduceNeighbors = hooks.Improving()
    continue_iteration: hooks.Continue = hooks.UntilStopped()
    generate_clusters: hooks.GenerateClusters = attrs.field(default=hooks.InOrder(), kw_only=True)
    create: hooks.Create = attrs.field(default=hooks.FinalSolutions(), kw_only=True)
    reduce_population: hooks.ReducePopulation = attrs.field(default=hooks.Generational(), kw_only=True)
    continue_population_generation: hooks.Continue = attrs.field(default=hooks.UntilCount(1), kw_only=True)
    population_size: int = at_least(1, default=1, kw_only=True)
    cluster_size: int = at_least(1, default=1, kw_only=True)
    preferred: "Level | None" = attrs.field(default=None, kw_only=True)
    initialize: hooks.Initialize | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.preferred is not None:
            require_kind("preferred", self.preferred, Level)
        if self.initialize is not None:
            require_kind("initialize", self.initialize, hooks.Initialize)
        for name, kind in {"neighborhood": Neighborhood, **PROCEDURES}.items():
            require_kind(name, getattr(self, name), kind)
        self._check_cluster_size()
        for hook in self._hooks():
            self._check_needs(hook)
            hook.check(self)
        if self.cluster_count() > 1 and not self.continue_iteration.can_end():
            raise InputError(
                f"{self.continue_iteration!r} never leaves the first of {self.cluster_count()} clusters; "
                "give continue_iteration a hook that ends, such as UntilCount."
            )
        if self.builds_solutions():
            self.require_built_neighbors(f"{self.neighborhood!r} at this level needs")

    def cluster_count(self) -> int:
        return self.generate_clusters.size(self.population_size, self.cluster_size)

    def can_end(self) -> bool:
        loops_end = self.continue_population_generation.can_end() and self.continue_iteration.can_end()
        return loops_end and (not isinstance(self.neighborhood, Host) or self.neighborhood.can_end())

    @takes_holes
    def until(self, condition: hooks.Continue) -> "Level":
        """See `Algorithm.until`."""
        generations = self.continue_population_generation
        if isinstance(self.neighborhood, Host) and generations == hooks.UntilCount(1):
            return changed(self, neighborhood=self.neighborhood.until(condition))
        loops = {"continue_population_generation": generations, "continue_iteration": self.continue_iteration}
        main = (
            "continue_iteration" if generations == hooks.UntilCount(1) else "continue_population_generation"
        )
        ends = {
            name: condition if loops[name] == hooks.UntilStopped() else loops[name] | condition
            for name in [name for name, loop in loops.items() if not loop.can_end()] or [main]
        }
        return changed(self, preferred=self.preferred and self.preferred.until(condition), **ends)

    def first_guest(self) -> "Level | None":
        """Level 1 of the first algorithm that this level hosts, as for stages and islands."""
        is_host = isinstance(self.neighborhood, Host)
        return cast(Algorithm, cast(Host, self.neighborhood).guests()[0]).levels[0] if is_host else None

    def first_population(self) -> int:
        """How many solutions INITIALIZE makes. A later stage may need more."""
        guest = self.first_guest()
        return guest.first_population() if guest and self.cluster_count() == 1 else self.population_size

    def starts_alone(self) -> bool:
        """Whether the search begins as a point-based one, or as several that run side by side."""
        return guest.starts_alone() if (guest := self.first_guest()) else self.population_size == 1

    def judges_moves(self) -> bool:
        """Whether its hooks see neighbours only as moves."""
        return self.generate_neighbors.size() is None or self.reduce_neighbors.needs_moves

    def needs_copies(self) -> bool:
        """Whether each neighbour must be a solution of its own."""
        asked = any(getattr(hook, "needs_copies", False) for hook in self._hooks())
        is_hyper = self.cluster_size > 1 and self.generate_neighbors.size() is not None
        return asked or is_hyper or self.neighborhood.needs_copies()

    def builds_solutions(self) -> bool:
        """Whether a neighbour must be made before it can be judged."""
        is_drawn = any("recombine" in hook.needs for hook in self._hooks())
        asked = any(getattr(hook, "builds_solutions", False) for hook in self._hooks())
        return asked or self.needs_copies() or (is_drawn and not self.neighborhood.offers("sample"))

    def require_built_neighbors(self, who_needs: str) -> None:
        if self.generate_neighbors.size() is None:
            fault = f"{self.generate_neighbors!r} only streams moves"
        elif self.reduce_neighbors.needs_moves:
            fault = f"{type(self.reduce_neighbors).__name__} judges single moves"
        else:
            return
        raise InputError(f"{who_needs} its neighbours as whole solutions, and {fault}.")

    def _hooks(self) -> Iterator[Hook]:
        return (item for name in PROCEDURES for item in walk(getattr(self, name)) if isinstance(item, Hook))

    def _check_needs(self, hook: Hook) -> None:
        for method in hook.needs:
            if not self.neighborhood.offers(method):
                wanted = {"recombine": "sample, delta and apply, or perturb", "scan_all": "scan"}
                raise InputError(
                    f"{type(hook).__name__} needs a neighbourhood that offers {wanted.get(method, method)}, "
                    f"and {type(self.neighborhood.member_without(method)).__name__} does not."
                    + _REMEDIES.get(method, "")
                )

    def _check_cluster_size(self) -> None:
        least, most = self.neighborhood.parents_needed()
        if not least <= self.generate_neighbors.parent_count(self.cluster_size) <= most:
            raise InputError(
                f"{self.neighborhood!r} needs clusters of {'' if least == most else 'at least '}{least}, "
                f"and the level's cluster_size is {self.cluster_size}."
            )


@attrs.frozen
class Occasion:
    """What a tailor can know of a run, beyond its size and its time.

    Args:
        problem: The instance.
        limits: The kinds of limit that the run has, such as "seconds" and "target".
        workers: The threads that it may use. Under a limit on work it is 1, so that they change no result.
    """

    problem: Problem
    limits: frozenset[str]
    workers: int


@attrs.frozen(init=False, repr=False)
class Algorithm(Printable):
    """The active levels from the top down, and INITIALIZE. An algorithm among the levels adds its own.

    Without `initialize`, that of the first algorithm among the levels holds, or else `DefaultStart()`.

    With `renumber`, the problem may renumber its sites for the search, so hooks must hold no data by site. On
    a run with a time limit, `tailor(sites, seconds)` gives the algorithm that runs in this one's place. One
    with the keyword `occasion` also gets an `Occasion`, and is asked on every run; the seconds may be inf.

    Args:
        *levels: Levels and algorithms, from the top down.
        initialize: The hook that makes the first solutions.
    """

    levels: tuple[Level, ...]
    initialize: hooks.Initialize
    renumber: bool
    tailor: "Callable[..., Algorithm] | None"

    def __init__(
        self,
        *levels: "Level | Algorithm",
        initialize: hooks.Initialize | None = None,
        renumber: bool = False,
        tailor: "Callable[..., Algorithm] | None" = None,
        **unknown: Any,
    ) -> None:
        refuse_unknown_keywords("Algorithm", unknown, ["initialize", "renumber", "tailor"])
        if tailor is not None and not callable(tailor):
            raise InputError(f"tailor takes a function, not {tailor!r}.")
        stack: list[Level] = []
        for item in levels:
            if not isinstance(item, Level | Algorithm):
                raise InputError(f"An algorithm is made of levels and other algorithms, not of {item!r}.")
            for level in item._as_levels() if isinstance(item, Algorithm) else [item]:
                stack.append(_fit_below(stack[-1], level, len(stack) + 1) if stack else level)
        if not stack:
            raise InputError("An algorithm needs at least one level.")
        initialize = (stack[0].initialize or hooks.DefaultStart()) if initialize is None else initialize
        require_kind("initialize", initialize, hooks.Initialize)
        stack[0] = stack[0] if stack[0].initialize is None else changed(stack[0], initialize=None)
        last = stack[-1].initialize if len(stack) > 1 else initialize
        if isinstance(last, Embedding) and last.embedded() is None:
            raise InputError(
                f"{type(last).__name__} needs a level 2 or an algorithm of its own, "
                "and the algorithm has one level."
            )
        self.__attrs_init__(tuple(stack), initialize, bool(renumber), tailor)

    def __repr__(self) -> str:
        options = ", renumber=True" * self.renumber + f", tailor={self.tailor!r}" * bool(self.tailor)
        return f"Algorithm({', '.join(map(repr, self.levels))}, initialize={self.initialize!r}{options})"

    def _as_levels(self) -> tuple[Level, ...]:
        if self.initialize == hooks.DefaultStart():
            return self.levels
        return changed(self.levels[0], initialize=self.initialize), *self.levels[1:]

    def declared_start(self) -> hooks.Initialize | None:
        """The construction that it names, or else the first that an algorithm within it names."""
        return first_start((self.initialize, *(level.initialize for level in self.levels)))

    @overload  # type: ignore[override]
    def __rshift__(self, other: "Algorithm") -> "Algorithm": ...
    @overload
    def __rshift__(self, other: Neighborhood) -> Neighborhood: ...
    @takes_holes
    def __rshift__(self, other: Composable) -> Composable:
        return Combinators.stages(self, other) if isinstance(other, Algorithm) else super().__rshift__(other)

    @takes_holes
    def until(self, condition: hooks.Continue | float) -> "Algorithm":
        """The same algorithm, whose main loop also ends on a `condition`, or after a share of the budget.

        Stages divide a share among them, and each gets any other condition.
        """
        top = self.levels[0].until(as_condition(condition))
        tailor = _TailoredUntil(self, as_condition(condition)) if self.tailor else None
        return Algorithm(
            top, *self.levels[1:], initialize=self.initialize, renumber=self.renumber, tailor=tailor
        )

    def tailored(self, sites: int, seconds: float, occasion: Occasion | None = None) -> "Algorithm":
        if self.tailor and "occasion" in inspect.signature(self.tailor).parameters:
            return self.tailor(sites, seconds, occasion=occasion)
        return self.tailor(sites, seconds) if self.tailor and seconds < math.inf else self

    def is_subordinate(self) -> bool:
        return self.levels[0].population_size == 1 and self.levels[0].can_end()

    def classify(self) -> str:
        """The algorithm's class in the scheme of the paper's section 6."""
        held = (value for item in walk(self.levels) for value in parameters(item).values())
        is_nested = len(self.levels) > 1 or any(isinstance(value, Algorithm) for value in held)
        depth = "multi-level" if is_nested else "single-level"
        return f"{depth} {'point' if self.levels[0].population_size == 1 else 'population'}-based"


@attrs.frozen
class _TailoredUntil:
    algorithm: Algorithm
    condition: hooks.Continue

    def __call__(self, sites: int, seconds: float, occasion: Occasion | None = None) -> Algorithm:
        share = self.condition.share if isinstance(self.condition, hooks.UntilShare) else 1.0
        return self.algorithm.tailored(sites, share * seconds, occasion).until(self.condition)


def first_start(initializers: Iterable[hooks.Initialize | None]) -> hooks.Initialize | None:
    for initialize in filter(None, initializers):
        if declared_class(start := initialize.construction()) is not hooks.DefaultStart:
            return start
        inner = initialize.embedded() if isinstance(initialize, Embedding) else None
        if isinstance(inner, Algorithm) and (found := inner.declared_start()):
            return found
    return None


def _fit_below(above: Level, level: Level, number: int) -> Level:
    if above.first_guest():
        raise InputError(
            f"Level {number} cannot stand below stages or islands; put it below their algorithms."
        )
    if not level.can_end():
        raise InputError(
            f"Level {number} would never return to level {number - 1}; "
            "give its loops hooks that end, such as UntilLocalMinimum or UntilCount."
        )
    size = 1 if above.judges_moves() else above.generate_neighbors.size()  # such moves go down one by one
    if level.population_size not in (1, size):
        raise InputError(
            f"Level {number} has a population of {level.population_size}, "
            f"and {above.generate_neighbors!r} above it makes {size}."
        )
    return changed(level, population_size=size)
