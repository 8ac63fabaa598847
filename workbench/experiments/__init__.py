"""Algorithms x instances x seeds: `running` makes runs, the `store` keeps them, a `Comparison` reads them."""

from .comparison import Comparison
from .running import compare, grid, load_results

__all__ = ["Comparison", "compare", "grid", "load_results"]
