"""Searches for an algorithm: `entry` has `tune` and `design`.

A space proposes candidates: `filling` fills holes, which `opening` makes in an algorithm that has none, and
`grammar` edits declarations, beginning with the catalogue's `rivals`. `racing` finds the best of them, with
the runs that the `arena` makes. The `finding` weighs the winner on what was set aside, and is written as a
`script` and a `report`.
"""

from .entry import tune as tune
from .finding import Finding as Finding
