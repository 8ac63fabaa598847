"""The parts from which `design` builds: the problem's roles and moves, the stock hooks, and a user's own."""

import contextlib
import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar, cast

from ...instantiations import deterministic_iterative_improvement, variable_depth_search
from ...instantiations.papers.vaessens_aarts_lenstra import FAST_DESCENT
from ...template import Default, Neighborhood, RandomWalk, Rebuild, Recreate, Ruin, hooks
from ...template.declaration import PROCEDURES
from ...template.parts import declared_class, substitute, walk
from ...template.printing import is_declaration, source
from ...template.printing.calls import is_same
from ...template.printing.vocabulary import public
from ...template.protocols import ROLES, Hook
from ...template.storage.identity import digest
from .fitting import REFUSALS, Fit, contents
from .places import Place

T = TypeVar("T")

_BASES = Ruin, Recreate, Neighborhood, hooks.Initialize, hooks.Schedule, hooks.Tenure, *PROCEDURES.values()
_OF_POPULATIONS = hooks.GenerateClusters, hooks.ReducePopulation
_OFFERED = hooks.GenerateNeighbors, hooks.ReduceNeighbors, hooks.Schedule, hooks.Tenure, *_OF_POPULATIONS
_DESCENTS = (  # what FAST_DESCENT can come to
    deterministic_iterative_improvement(dont_look_bits=True),
    variable_depth_search(depth=hooks.UntilStagnant(200), random_ties=True),
)

Kind = tuple[type, bool]
"""Parts of one kind can stand for each other: those of one base class that take as many parents."""


class Pool:
    def __init__(self, fit: Fit, own: Sequence[object]) -> None:
        self.fit = fit
        self._parts: dict[str, Any] = {}  # by the digest of what they come to
        self._add([*own, *(self.spelled(Default(role)) for role in ROLES), *_stock(fit)])
        kick, move = (self._resolved(Default(role)) for role in ("kick", "move"))
        self._kick = [] if is_same(kick, move) else kick
        self.moves: list[Neighborhood] = list(filter(self.is_move, self._parts.values()))
        self._add(self._rebuilds())
        self._add(map(RandomWalk, self.moves))
        self.neighborhoods = [item for item in self._parts.values() if self._is(item, Neighborhood)]
        self.whole = [item for item in self.neighborhoods if not self._is(item, Ruin, Recreate)]
        self.hooks = [item for item in self._parts.values() if not self._is(item, Neighborhood)]

    def is_move(self, part: object) -> bool:
        """Whether it has small moves, which can be judged before they are made. A kick's are not small."""
        if not self._is(part, Neighborhood) or is_same(each := self.fit.resolved(part), self._kick):
            return False
        resolved = cast(Neighborhood, each[0])
        return resolved.offers("sample") and resolved.offers("delta") and resolved.parents_needed()[0] == 1

    def is_of_populations(self, part: object) -> bool:
        return self._is(part, *_OF_POPULATIONS)

    def is_hook(self, part: object) -> bool:
        """Whether it is of a kind that the search passes around."""
        return isinstance(part, _OFFERED)

    def kind(self, part: object) -> Kind:
        resolved = self.fit.resolved(part)[0]
        ours = (base for base in declared_class(resolved).__mro__[-2::-1] if base in _public_classes())
        base = next((base for base in _BASES if isinstance(resolved, base)), None)
        is_hyper = isinstance(resolved, Neighborhood) and resolved.parents_needed()[0] > 1
        return base or next(ours, type(resolved)), is_hyper

    def spelled(self, value: T) -> T:
        """The same, but with each role written out as its part, which can then be edited.

        A role stays where the instances fill it differently, or with a part that is not public.
        """
        if type(value) is tuple:
            return cast(T, tuple(map(self.spelled, cast(Iterable[object], value))))
        if isinstance(value, Default):
            return cast(T, self._spelled_role(value))
        if is_same(value, FAST_DESCENT):
            alike = (item for item in _DESCENTS if is_same(*map(self._resolved, (item, value))))
            value = cast(T, next(alike, value))
        if not is_declaration(value):
            return value
        site = next(Place(value).sites())
        given = {name: place.value for name, place in site.arguments().items()}
        spelled = {name: self.spelled(item) for name, item in given.items()}
        with contextlib.suppress(*REFUSALS):
            return value if is_same(spelled, given) else site.made(**spelled)
        return value

    def description(self) -> list[str]:
        groups: dict[Kind, list[str]] = {}
        for part in self._parts.values():
            groups.setdefault(self.kind(part), []).append(source(part))
        return [
            f"{'Crossover' if is_hyper else base.__name__}: {', '.join(texts)}"
            for (base, is_hyper), texts in groups.items()
        ]

    def _spelled_role(self, role: Default) -> object:
        resolved = self._resolved(role)
        if not resolved or not all(is_same(resolved[0], other) for other in resolved):
            return role

        def by_role(item: object) -> object:
            roles = () if _is_public(item) else map(Default, ROLES)
            return next((other for other in roles if is_same(self._resolved(other)[:1], [item])), item)

        spelled = substitute(resolved[0], by_role)
        return spelled if all(map(_is_public, contents(spelled))) else role

    def _resolved(self, value: T) -> list[T]:
        """Empty if it does not fit."""
        try:
            return self.fit.resolved(value)
        except REFUSALS:
            return []

    def _is(self, part: object, *bases: type) -> bool:
        return any(isinstance(item, bases) for item in self._resolved(part)[:1])

    def _rebuilds(self) -> Iterator[object]:
        """Of each small move that can be scanned, and of each ruin with the first way to recreate."""
        for move in self.moves:
            with contextlib.suppress(*REFUSALS):
                yield Rebuild(move)
        parts = list(self._parts.values())
        for recreate in [part for part in parts if self._is(part, Recreate)][:1]:
            yield from (part >> recreate for part in parts if self._is(part, Ruin))

    def _add(self, parts: Iterable[object]) -> None:
        for part in parts:
            if (resolved := self._resolved(part)) and self.fit.suits(resolved):
                self._parts.setdefault(digest(resolved), part)


@functools.cache
def _public_classes() -> frozenset[type]:
    return frozenset(value for value in public().values() if isinstance(value, type))


def _is_public(item: object) -> bool:
    return isinstance(item, int | float | str | tuple | None) or declared_class(item) in _public_classes()


def _stock(fit: Fit) -> Iterator[object]:
    """Those that need no argument: the template's hooks, and all from the module of the problem's moves."""
    moves = {
        declared_class(part) for problem, _ in fit.samples for part in walk(problem.defaults().get("move"))
    }
    classes = [(name.rpartition(".")[0], item) for name, item in public().items() if isinstance(item, type)]
    homes = {home for home, item in classes if item in moves} - {""}
    for home, item in classes:
        bases = (Neighborhood, Hook) if home in homes else _OFFERED if home == "hooks" else ()
        if issubclass(item, bases) and not (_is_base(item) and _is_abstract(item)):
            with contextlib.suppress(TypeError, *REFUSALS):
                yield item()


def _is_base(cls: type) -> bool:
    """A user's subclass does not count, nor does a run's copy, which has the same name."""
    heirs: list[type] = cls.__subclasses__()
    return any(heir.__module__.startswith("vales.") and heir.__name__ != cls.__name__ for heir in heirs)


def _is_abstract(cls: type) -> bool:
    """Whether one of its methods is left to the subclasses."""
    methods = (getattr(cls, name) for name in dir(cls) if not name.startswith("_"))
    return any(
        "NotImplementedError" in method.__code__.co_names for method in methods if hasattr(method, "__code__")
    )
