"""Limits count the time that a search takes, and not the wait for a library that is imported on demand."""

import importlib
import time
from typing import Any

_import_seconds: list[float] = []


def now() -> float:
    """Seconds on a clock that stands still while a `LateImport` is made."""
    return time.perf_counter() - sum(_import_seconds)


class LateImport:
    """Stands for a module that is slow to import, until one of its names is used.

    Args:
        name: Such as "scipy.sparse".
    """

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("_"):  # as tools ask when they look through a module's names
            raise AttributeError(attribute)
        began = now()
        setattr(self, attribute, value := getattr(importlib.import_module(self._name), attribute))
        _import_seconds.append(now() - began)
        return value
