"""Algorithms by name or by expression: the stock ones, and those in a user's file."""

import inspect
import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypedDict, cast

from .. import instantiations
from ..template import Algorithm, InputError, Problem
from ..template.errors import refuse_unknown_keywords
from ..template.parts import Hole, refuse_holes, sketched
from ..template.runtime.resolving import check_fit, resolve
from ..template.toolkit import suggestion
from .kinds import Kind, all_kinds
from .settings import Expression
from .user_files import defined_in, names_in

_NAMED = {name.replace("_", "-"): getattr(instantiations, name) for name in instantiations.__all__}
STOCK: dict[str, Callable[..., Algorithm]] = {
    name: function
    for name, function in _NAMED.items()
    if all(item.default is not item.empty for item in inspect.signature(function).parameters.values())
}
"""The named algorithms that need no argument."""

SEVERAL = "several objectives"
"""Stands for the problems of an algorithm that seeks a front, as no kind's own instances have one."""

_NAME = re.compile(r"[\w-]*")


def find(text: str) -> Callable[..., Algorithm]:
    """The function behind a name or an expression. After `FILE.py:`, they can use that file's names."""
    file, words = split(text)
    if text.endswith(".py"):
        raise InputError(f"Name the algorithm in {text} after a colon, as in {text}:my_algorithm.")
    if file and not os.path.exists(file) and re.search(r">>|\(", file):
        raise InputError(
            f"Put the file before the whole expression, as in mine.py:first >> second, and not as in {text}."
        )
    if not _NAME.fullmatch(words):
        return Expression(words, names_in(Path(file)) if file else {})
    if file:
        return cast(Callable[..., Algorithm], defined_in(Path(file), words))  # `declare` checks that
    if (key := words.replace("_", "-")) not in _NAMED or key == "recommended":
        raise InputError(f"There is no algorithm {words!r}; {suggestion(key, STOCK)}")
    return _NAMED[key]


def split(text: str) -> tuple[str, str]:
    """The file that it begins with, or "", and the name or expression."""
    file, colon, words = text.partition(".py:")
    if colon:
        return f"{file}.py", words.strip()
    file, _, words = text.rpartition(":")
    return (file, words) if _NAME.fullmatch(words) else ("", text.strip())


def recipe(kind: Kind, problem: Problem) -> tuple[str, Callable[..., Algorithm]]:
    """The default algorithm and its name. A recommended one that is stock keeps its parameters for --set."""
    if kind.recipe and problem.objective_count == 1 and kind.has_recipe(problem):
        return getattr(kind.recipe, "__name__", "recommended").replace("_", "-"), kind.recipe
    algorithm = instantiations.recommended(problem)
    same = ((name, function) for name, function in STOCK.items() if function() == algorithm)
    return next(same, ("recommended", lambda: algorithm))


def declare(name: str, function: Callable[..., Algorithm], settings: Mapping[str, object]) -> Algorithm:
    refuse_holes(algorithm := sketch(name, function, settings), "This command")
    return cast(Algorithm, algorithm)


def sketch(name: str, function: Callable[..., Algorithm], settings: Mapping[str, object]) -> Algorithm | Hole:
    """Like `declare`, but there may be holes."""
    signature = inspect.signature(function)
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in signature.parameters.values()):
        refuse_unknown_keywords(name, settings, signature.parameters)
    try:
        signature.bind(**settings)
    except TypeError as error:
        raise InputError(f"{name} is {error}; give it with --set.") from None
    held = sketched(function, (), settings)
    if not isinstance(algorithm := function(**settings) if held is None else held, Algorithm | Hole):
        raise InputError(f"{name} must be an Algorithm or return one, not a {type(algorithm).__name__}.")
    return algorithm


def fits(algorithm: Algorithm, kind: Kind) -> bool:
    problem = kind.smallest()
    try:
        check_fit(resolve(algorithm, problem), problem, problem.new_solution())
    except InputError:
        return False
    return True


class Entry(TypedDict):
    name: str
    problems: list[str]
    levels: int
    source: str


def entries() -> list[Entry]:
    declared = ((name, function, function()) for name, function in STOCK.items())
    return [
        Entry(
            name=name,
            problems=[kind.name for kind in all_kinds().values() if fits(algorithm, kind)] or [SEVERAL],
            levels=len(algorithm.levels),
            source=vars(function)["source"],
        )
        for name, function, algorithm in declared
    ]
