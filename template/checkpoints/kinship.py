"""Tells an algorithm that an upgrade has changed from one that the user has.

An upgrade may change whatever is ours in a declaration, but nothing that is the user's own.
"""

import re
from collections.abc import Iterator, Mapping

import attrs

from ..declaration import Algorithm
from ..parts import declared_class
from ..storage.identity import declared, digest, is_ours, released

_CLASS = re.compile(r"(_?[A-Z]\w*)\(")
_SETTING = re.compile(r"\w+=[\w.+'-]+")


def own_digest(algorithm: Algorithm) -> str:
    """Of the user's classes with their plain parameters, and of the user's functions."""
    return digest({digest(_without_parts(item)) for item in _own(algorithm)})


def is_upgrade_of(saved: Mapping[str, str], algorithm: Algorithm) -> bool:
    """Whether an upgrade can be all that sets the algorithm apart from the one in a checkpoint's header."""
    if "own" in saved:
        return saved["own"] == own_digest(algorithm)
    # The first release stored only the text, which shows no edit to code.
    text, own = saved["declaration"], list(_own(algorithm))
    parts = [item for item in own if attrs.has(type(item))]
    if (
        set(_CLASS.findall(text)) - released().keys()
        != {type(item).__name__ for item in parts} - released().keys()
    ):
        return False
    before = set(_SETTING.findall(text))
    plain = {
        f"{name}={value!r}"
        for item in parts
        for name, value in _plain(item)
        if isinstance(value, int | float)
    }
    return not own or (plain <= before and not before <= set(_SETTING.findall(repr(algorithm))))


def _own(value: object) -> Iterator[object]:
    if isinstance(value, tuple):
        for item in value:
            yield from _own(item)
    elif attrs.has(type(value)):
        if not is_ours(declared_class(value)):
            yield value
        yield from _own(tuple(item for _, item in declared(value)))
    elif callable(value) and not is_ours(value):
        yield value


def _plain(part: object) -> list[tuple[str, object]]:
    return [(name, item) for name, item in declared(part) if not attrs.has(type(item))]


def _without_parts(value: object) -> object:
    return (declared_class(value), _plain(value)) if attrs.has(type(value)) else value
