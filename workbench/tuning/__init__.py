"""Searches for an algorithm: `entry` has `tune` and `design`.

A space proposes candidates. `filling` fills holes, which `opening` makes in an algorithm that has none.
`evolving` begins with the catalogue's `rivals`, edits them by the `grammar` with the parts of the `pool`, and
takes edits back by `simplifying`. Both go by a declaration's `places`, and by its `fitting` to the instances.
`racing` finds the best candidate, with the runs that the `arena` makes. A `study` weighs it on what was set
aside, and its `finding` is written as a `script` and a `report`.
"""

from .entry import design as design
from .entry import tune as tune
from .finding import Finding as Finding
