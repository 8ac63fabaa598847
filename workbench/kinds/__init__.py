"""The kinds of problem that the command line knows, one record each.

`kind` defines the record, and `registry` gathers the stock ones and those of other packages. `tours`,
`graphs`, `assignments`, `formulas` and `spaces` hold the stock records, and `layout`
places a graph for its picture.
"""

from .kind import Kind, Option
from .registry import all_kinds, detect, kind_of, named

__all__ = ["Kind", "Option", "all_kinds", "detect", "kind_of", "named"]
