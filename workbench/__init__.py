"""The command line, experiments, the papers' tables, and plots.

`cli` holds the commands, which are built from the records in `kinds`. They turn words into values with
`instances`, `catalogue`, `settings` and `user_files`, and show results with `display` and `plots`.
`experiments` compares algorithms, `tuning` searches for them, and `reproduction` runs the papers' tables.
"""

from .experiments import Comparison, compare, grid, load_results
from .kinds import Kind, Option
from .tuning import Finding, design, tune

__all__ = ["Comparison", "Finding", "Kind", "Option", "compare", "design", "grid", "load_results", "tune"]
