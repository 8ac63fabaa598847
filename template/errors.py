"""The errors that vales raises, and the checks that word them."""

import difflib
import functools
import inspect
import math
import numbers
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


class InputError(ValueError):
    """A file, a parameter or a declaration is wrong. The message is one sentence that names the cause."""


class CompileError(InputError):
    """A part cannot be compiled. The message gives the file and line."""


class CheckError(AssertionError):
    """A part does not do what it claims. The message names the part and the move."""


class _CallError(InputError, TypeError):
    """Also a TypeError, which is what Python raises for a wrong keyword or a missing argument."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a sentence about an unknown name: the nearest known one, or else all of them.

    Args:
        name: What the user wrote.
        known: The valid names.
    """
    choices = sorted(known)
    if nearest := difflib.get_close_matches(name, choices, n=1):
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(choices)}." if choices else "it takes none."


def one_of(name: str, value: Any, known: list[str]) -> str:
    """Return `value` if it is among `known`, or else raise an InputError about the parameter `name`."""
    if not isinstance(value, str) or value not in known:
        raise InputError(f"{name} cannot be {value!r}; {suggestion(str(value), known)}")
    return value


def refuse_unknown_keywords(owner: str, given: Iterable[str], known: Iterable[str]) -> None:
    known = list(known)
    for name in given:
        if name not in known:
            raise _CallError(f"{owner} has no parameter {name!r}; {suggestion(name, known)}")


def checked_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Make a function answer a misspelt keyword with the nearest right one, and a short call with its form.

    Args:
        function: The function to decorate.
    """
    known = inspect.signature(function).parameters
    needed = [n for n, p in known.items() if p.kind is p.POSITIONAL_OR_KEYWORD and p.default is p.empty]

    @functools.wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> R:
        refuse_unknown_keywords(function.__name__, kwargs, known)
        if missing := [name for name in needed[len(args) :] if name not in kwargs]:
            raise _CallError(f"{function.__name__}({', '.join(needed)}) is missing {' and '.join(missing)}.")
        return function(*args, **kwargs)

    return checked


def whole_number(name: str, value: Any, least: float = -math.inf) -> int:
    """`value` as an int of 64 bits. A float such as 1e6 counts if it has no fraction.

    Args:
        name: The parameter, for the error message.
        value: What the user gave.
        least: The lowest value allowed.
    """
    number = real_number(name, value, least)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    if not -(2**63) <= int(value) < 2**63:
        raise InputError(f"{name} must fit in 64 bits, and {value!r} does not.")
    return int(value)


def real_number(name: str, value: Any, least: float = -math.inf) -> float:
    """`value` as a float. Raises an InputError about `name` if it is none, or is below `least`."""
    if isinstance(value, bool) or not isinstance(value, (int, float, numbers.Real)) or value != value:
        raise InputError(f"{name} must be a number, not {value!r}.")
    if value < least:
        raise InputError(f"{name} must be at least {least}, not {value!r}.")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is too large.") from None
