"""A neighbourhood of a cluster, in which every member makes the same move."""

import numpy as np

from ..parts import part, scratch
from .member import Members
from .neighborhood import Neighborhood
from .solution import S

LANES = 32
"""The most members that move in lockstep."""


@part
class Lockstep(Neighborhood[S]):
    """Has one move at each site, and a copy of the cluster in which each member is a lane.

    `hooks.SweepInLockstep` and `hooks.MetropolisInLockstep` search it. `prepare` sets the two fields.
    """

    deltas: np.ndarray = scratch()  # of the proposed move: an int16 for each of the `LANES`
    unit: float = scratch(1.0)  # the cost that 1 in `deltas` stands for

    def parents_needed(self) -> tuple[int, float]:
        return 2, LANES

    def gather(self, cluster: Members[S]) -> None:
        """Copy the members to the lanes."""
        raise NotImplementedError

    def propose(self, site: int) -> None:
        """Fill `deltas`, which may be rounded."""
        raise NotImplementedError

    def apply_where(self, site: int, mask: np.ndarray) -> None:
        """Make the move in those lanes where the mask holds."""
        raise NotImplementedError

    def scatter(self, cluster: Members[S]) -> None:
        """Let each member `detach`, give it its lane's solution and exact cost, and let it `note_change`."""
        raise NotImplementedError
