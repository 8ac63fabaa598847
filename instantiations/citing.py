"""Marks a function as a named algorithm."""

from collections.abc import Callable
from typing import ParamSpec

from ..template import Algorithm
from ..template.toolkit import checked_keywords

P = ParamSpec("P")


def cites(source: str) -> Callable[[Callable[P, Algorithm]], Callable[P, Algorithm]]:
    """Record where an algorithm is described, and make it suggest the name for a misspelt parameter."""

    def decorate(declare: Callable[P, Algorithm]) -> Callable[P, Algorithm]:
        checked = checked_keywords(declare)
        checked.source = source  # type: ignore[attr-defined]
        return checked

    return decorate
