"""What the built-in problems are made with, beyond the names of `vales.template`."""

from .combinators import Splice, side_by_side
from .errors import checked_keywords, one_of, real_number, suggestion, whole_number
from .guided import Guided, Penalties, single_sets
from .parts import PythonCall, call_python, changed, mix_in, natural, require_kind
from .printing import made_by
from .protocols import (
    NO_ITEM,
    Buckets,
    CostScale,
    MinTree,
    Renumbering,
    as_values,
    difference,
    require_subordinate,
)
from .runtime.engine import compiled
from .storage.files import FilePath, write_file

__all__ = [
    "NO_ITEM",
    "Buckets",
    "CostScale",
    "FilePath",
    "Guided",
    "MinTree",
    "Penalties",
    "PythonCall",
    "Renumbering",
    "Splice",
    "as_values",
    "call_python",
    "changed",
    "checked_keywords",
    "compiled",
    "difference",
    "made_by",
    "mix_in",
    "natural",
    "one_of",
    "real_number",
    "require_kind",
    "require_subordinate",
    "side_by_side",
    "single_sets",
    "suggestion",
    "whole_number",
    "write_file",
]
