"""Parts: attrs classes whose methods run both as Python and compiled. Nothing here knows of search.

`declaring` makes them, `trees` reads and rebuilds declarations, `copying` copies their state, and
`primitives` holds what Python cannot say to the compiler.
"""

from .copying import blank_like, copy_state, reserved, state_parts
from .declaring import (
    PARTS,
    UInt64,
    annotation,
    at_least,
    fields,
    is_copied,
    is_numeric,
    is_part,
    is_state,
    kernel,
    part,
    rare,
    require_kind,
    scratch,
    state,
    struct,
)
from .primitives import PythonCall, blank, call_python, natural, read_shared, wrapping_product
from .trees import changed, children, declared_class, mix_in, substitute, thaw, walk

__all__ = [
    "PARTS",
    "PythonCall",
    "UInt64",
    "annotation",
    "at_least",
    "blank",
    "blank_like",
    "call_python",
    "changed",
    "children",
    "copy_state",
    "declared_class",
    "fields",
    "is_copied",
    "is_numeric",
    "is_part",
    "is_state",
    "kernel",
    "mix_in",
    "natural",
    "part",
    "rare",
    "read_shared",
    "require_kind",
    "reserved",
    "scratch",
    "state",
    "state_parts",
    "struct",
    "substitute",
    "thaw",
    "walk",
    "wrapping_product",
]
