"""The command line, experiments, the papers' tables, and plots."""

from .experiments import Comparison, compare, grid, load_results

__all__ = ["Comparison", "compare", "grid", "load_results"]
