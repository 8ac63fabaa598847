"""Algorithms by name: the stock ones, and those in a user's file."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import instantiations
from ..template import Algorithm, InputError, Problem
from ..template.errors import refuse_unknown_keywords
from ..template.runtime.resolving import check_fit, resolve
from ..template.toolkit import suggestion
from .kinds import Kind, all_kinds
from .user_files import defined_in

STOCK: dict[str, Any] = {
    name.replace("_", "-"): getattr(instantiations, name)
    for name in instantiations.__all__
    if name != "recommended"
}


def find(name: str) -> Callable[..., Algorithm]:
    """The function behind `NAME` or `FILE.py:NAME`."""
    file, _, attribute = name.rpartition(":")
    if file:
        return defined_in(Path(file), attribute)
    if name.endswith(".py"):
        raise InputError(f"Name the algorithm in {name} after a colon, as in {name}:my_algorithm.")
    if (key := name.replace("_", "-")) not in STOCK:
        raise InputError(f"There is no algorithm {name!r}; {suggestion(key, STOCK)}")
    return STOCK[key]


def recipe(kind: Kind[Any], problem: Problem) -> tuple[str, Callable[..., Algorithm]]:
    """The default algorithm and its name. A recommended one that is stock keeps its parameters for --set."""
    if kind.recipe:
        return getattr(kind.recipe, "__name__", "recommended").replace("_", "-"), kind.recipe
    algorithm = instantiations.recommended(problem)
    same = ((name, function) for name, function in STOCK.items() if function() == algorithm)
    return next(same, ("recommended", lambda: algorithm))


def declare(name: str, function: Callable[..., Algorithm], settings: dict[str, Any]) -> Algorithm:
    signature = inspect.signature(function)
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in signature.parameters.values()):
        refuse_unknown_keywords(name, settings, signature.parameters)
    try:
        signature.bind(**settings)
    except TypeError as error:
        raise InputError(f"{name} is {error}; give it with --set.") from None
    if not isinstance(algorithm := function(**settings), Algorithm):
        raise InputError(f"{name} must be an Algorithm or return one, not a {type(algorithm).__name__}.")
    return algorithm


def fits(algorithm: Algorithm, kind: Kind[Any]) -> bool:
    problem = kind.smallest()
    try:
        check_fit(resolve(algorithm, problem), problem, problem.new_solution())
    except InputError:
        return False
    return True


def entries() -> list[dict[str, Any]]:
    declared = ((name, function, function()) for name, function in STOCK.items())
    return [
        {
            "name": name,
            "problems": [kind.name for kind in all_kinds().values() if fits(algorithm, kind)],
            "levels": len(algorithm.levels),
            "source": function.source,
        }
        for name, function, algorithm in declared
    ]
