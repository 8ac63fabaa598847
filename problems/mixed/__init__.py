"""Several kinds of variable in one problem.

`variables` lays them end to end in the `values` of one `solution`. Through one of the `views`, a variable
looks like a solution of its own space, so that `neighborhoods` can give it that space's moves and crossovers.
"""

from .neighborhoods import CrossEach, On
from .variables import problem

__all__ = ["CrossEach", "On", "problem"]
