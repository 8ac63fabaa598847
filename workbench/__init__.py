"""The command line, experiments, the papers' tables, and plots.

`cli` holds the commands, which are built from the records in `kinds`. They turn words into values with
`instances`, `catalogue`, `settings` and `user_files`, and show results with `display` and `plots`.
`experiments` compares algorithms, `tuning` searches for them, and `reproduction` runs the papers' tables.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .experiments import Comparison, compare, grid, load_results
    from .kinds import Kind, Option
    from .tuning import Finding, design, tune

__all__ = ["Comparison", "Finding", "Kind", "Option", "compare", "design", "grid", "load_results", "tune"]


def __getattr__(name: str) -> object:
    """The names are imported on demand, so that `__main__` runs first."""
    for home in ("kinds", "experiments", "tuning") if name in __all__ else ():
        if hasattr(module := importlib.import_module(f"{__name__}.{home}"), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
