"""What the built-in problems are made with, beyond the names of `vales.template`."""

from collections.abc import Mapping

from .combinators import Removed, Splice, side_by_side
from .declaration import Occasion
from .errors import checked_keywords, one_of, real_number, suggestion, whole_number
from .guided import Features, Guided, Penalties, single_sets
from .hooks import Initialize
from .pareto import Archive
from .parts import (
    PythonCall,
    aligned_zeros,
    call_python,
    changed,
    children,
    columns,
    lane_bits,
    lanes,
    lanes_where,
    lowest_bit,
    mix_in,
    natural,
    put_lanes,
    require_kind,
    reshaped,
    several,
    takes_holes,
    temporary,
)
from .printing import made_by
from .protocols import (
    LANES,
    NO_ITEM,
    Aim,
    Aimed,
    Buckets,
    Construction,
    CostScale,
    Lockstep,
    MinTree,
    Move,
    Neighborhood,
    Renumbering,
    S,
    Shortlist,
    as_values,
    difference,
    require_subordinate,
    sort_by_cost,
)
from .runtime.engine import compiled
from .runtime.remembering import Memo
from .stopwatch import LateImport
from .storage.files import FilePath, as_csv, write_file

Defaults = Mapping[str, Neighborhood | Features | Construction | Initialize]
"""What a problem names for each role."""

__all__ = [
    "LANES",
    "NO_ITEM",
    "Aim",
    "Aimed",
    "Archive",
    "Buckets",
    "CostScale",
    "Defaults",
    "FilePath",
    "Guided",
    "LateImport",
    "Lockstep",
    "Memo",
    "MinTree",
    "Move",
    "Occasion",
    "Penalties",
    "PythonCall",
    "Removed",
    "Renumbering",
    "S",
    "Shortlist",
    "Splice",
    "aligned_zeros",
    "as_csv",
    "as_values",
    "call_python",
    "changed",
    "checked_keywords",
    "children",
    "columns",
    "compiled",
    "difference",
    "lane_bits",
    "lanes",
    "lanes_where",
    "lowest_bit",
    "made_by",
    "mix_in",
    "natural",
    "one_of",
    "put_lanes",
    "real_number",
    "require_kind",
    "require_subordinate",
    "reshaped",
    "several",
    "side_by_side",
    "single_sets",
    "sort_by_cost",
    "suggestion",
    "takes_holes",
    "temporary",
    "whole_number",
    "write_file",
]
