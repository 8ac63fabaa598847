"""Guided local search (Voudouris and Tsang).

`features` says what can be penalised, `penalize` is the move that does it, and `penalties` is its memory.
"""

from .features import NO_FEATURE, Features, Guided, single_sets
from .penalize import Penalize
from .penalties import Penalties

__all__ = ["NO_FEATURE", "Features", "Guided", "Penalize", "Penalties", "single_sets"]
