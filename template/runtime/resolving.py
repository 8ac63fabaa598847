"""Puts a problem's own choices in place of an algorithm's defaults, and checks that the two fit."""

from collections.abc import Mapping
from typing import Any, TypeVar

from .. import hooks
from ..combinators import (
    BlameByMoves,
    ConstructByMoves,
    RandomWalk,
    Rebuild,
    RecreateByMoves,
    RelinkByMoves,
    StringRuin,
)
from ..declaration import Algorithm, Level
from ..errors import InputError
from ..parts import changed, substitute, walk
from ..protocols import ROLES, Aimed, Default, Embedding, Problem, Solution

T = TypeVar("T")

_STAND_INS = {  # for the roles that a problem's defaults leave out
    "descent": Default("move"),
    "chain": Default("move"),
    "mutation": Default("move"),
    "kick": RandomWalk(Default("move")),
    "rebuild": Rebuild(Default("move")),
    "worst ruin": BlameByMoves(),
    "related ruin": StringRuin(),
    "greedy recreate": RecreateByMoves(),
    "regret recreate": RecreateByMoves(order="regret"),
    "construction": ConstructByMoves(),
    "relinking": RelinkByMoves(),
    "merge": Default("crossover"),
}


def with_defaults(declared: T, problem: Problem, defaults: Mapping[str, Any] | None = None) -> T:
    """A declaration with the problem's own choice in place of every `Default`."""
    defaults = problem.defaults() if defaults is None else defaults

    def fill(item: Any) -> Any:
        if isinstance(item, Embedding) and isinstance(inner := item.embedded(), Algorithm):
            return changed(item, **{item.embeds: resolve(inner, problem, defaults)})
        if not isinstance(item, Default):
            return item
        if item.role in defaults:
            return defaults[item.role]
        if item.role in _STAND_INS:
            return substitute(_STAND_INS[item.role], fill)
        raise InputError(
            f"The algorithm needs {ROLES[item.role]}, and the defaults of {type(problem).__name__} "
            f"have no {item.role!r}; pass a neighbourhood."
        )

    return substitute(declared, fill)


def resolve(algorithm: Algorithm, problem: Problem, defaults: Mapping[str, Any] | None = None) -> Algorithm:
    """The algorithm as it runs on this problem. `defaults` are the problem's, if they are at hand."""
    defaults = problem.defaults() if defaults is None else defaults
    is_shared = any(isinstance(item, hooks.SharedStart) for item in walk(algorithm.initialize))
    own = defaults.get("start") if is_shared or algorithm.levels[0].starts_alone() else None
    inherited = None if is_shared else algorithm.declared_start()
    start = inherited or own or hooks.RandomStart()
    placeholder = hooks.DefaultStart()
    initialize = substitute(algorithm.initialize, lambda item: start if item == placeholder else item)
    levels = tuple(_choice(level, defaults) for level in algorithm.levels)
    levels, initialize = with_defaults((levels, initialize), problem, defaults)
    return Algorithm(*levels, initialize=initialize, renumber=algorithm.renumber)


def _choice(level: Level, defaults: Mapping[str, Any]) -> Level:
    if level.preferred is None:
        return level
    if {item.role for item in walk(level.preferred) if isinstance(item, Default)} <= defaults.keys():
        return changed(_choice(level.preferred, defaults), initialize=level.initialize)
    return changed(level, preferred=None)


def check_fit(algorithm: Algorithm, problem: Problem, solution: Solution) -> None:
    for item in walk((algorithm.levels, algorithm.initialize)):
        if not isinstance(solution, wanted := getattr(item, "solution_type", Solution)):
            if wanted is Aimed:
                raise InputError(
                    f"A search for a front needs several objectives, and {problem!r} has one. "
                    "Let the cost return a tuple, and pass objectives=2."
                )
            raise InputError(
                f"{type(item).__name__} needs solutions of type {wanted.__name__}, which {problem!r} lacks."
                + getattr(wanted, "how_to_get_one", "")
            )
        if isinstance(item, Embedding) and isinstance(inner := item.embedded(), Algorithm):
            check_fit(inner, problem, solution)
