"""An algorithm as text for people: the Python that rebuilds it, and a tree of its searches.

`vocabulary` says what each part is called, `calls` finds the call that makes a value, `writing` turns calls
into expressions, `layout` breaks them into lines, and `outline` draws the tree. `printable` gives all this to
`Algorithm`. The way back from text is `template.parsing`.
"""

from .calls import Call
from .printable import Printable, made_by
from .vocabulary import is_declaration, spellings
from .writing import OPERATORS, source

__all__ = ["OPERATORS", "Call", "Printable", "is_declaration", "made_by", "source", "spellings"]
