"""Saves a run between two iterations of level 1, and takes it up again.

Level 1 can `pause` and come back to its place, an `image` holds all that the run has changed, the `archive`
is the file, and the `keeper` joins the three.
"""

from .archive import Checkpoint as Checkpoint
from .keeper import Checkpointing as Checkpointing
from .keeper import Keeper as Keeper
