"""CONTINUE POPULATION GENERATION, by how alike the members' values have become."""

import numpy as np

from ..errors import InputError
from ..parts import at_least, kernel, part, state
from ..protocols import Members, Search, Setup
from .continuation import Continue


@part
class UntilAlike(Continue):
    """Until a population has converged in one of the three ways that the GAucsd package looks for.

    A site's agreement is the share of the members that have its majority value. The loop ends when every
    site's is at least `threshold`, when their mean is at least `bias`, or when `idle` rounds in a row have
    brought no solution that the round before lacked.
    """

    threshold: float = at_least(0.5, default=0.95, kw_only=True)
    bias: float = at_least(0.5, default=0.99, kw_only=True)
    idle: int = at_least(1, default=2, kw_only=True)
    rows: np.ndarray = state()  # the members' values after the last round
    changed_at: int = state(0)

    def __attrs_post_init__(self) -> None:
        if max(self.threshold, self.bias) > 1:
            raise InputError("UntilAlike's threshold and bias are shares, and cannot be above 1.")

    def prepare(self, setup: Setup) -> None:
        values, most = setup.solution.values, max(setup.level.population_size, setup.level.cluster_size)
        self.rows = np.zeros((most, len(values)), values.dtype)

    @kernel
    def proceed(self, count: int, members: Members, search: Search) -> bool:
        rows = self.rows[: len(members)]
        for member in members:
            member.solution.publish()
            if count == 0 or (self.changed_at < count and not _holds(rows, member.solution.values)):
                self.changed_at = count
        for index in range(len(members)):
            for site in range(rows.shape[1]):
                rows[index, site] = members[index].solution.values[site]
        least, total = len(rows), 0
        for site in range(rows.shape[1]):
            votes = _majority(rows, site)
            least, total = min(least, votes), total + votes
        is_alike = least / len(rows) >= self.threshold or total / rows.size >= self.bias
        return count == 0 or not (is_alike or count - self.changed_at >= self.idle)

    def can_end(self) -> bool:
        return False


def _holds(rows: np.ndarray, values: np.ndarray) -> bool:
    for index in range(len(rows)):
        site = 0
        while site < len(values) and rows[index, site] == values[site]:
            site += 1
        if site == len(values):
            return True
    return False


def _majority(rows: np.ndarray, site: int) -> int:
    """How many rows have the value that wins Boyer and Moore's vote, which a majority always does."""
    leader, lead, votes = rows[0, site], 0, 0
    for index in range(len(rows)):
        if lead == 0:
            leader = rows[index, site]
        lead += 1 if rows[index, site] == leader else -1
    for index in range(len(rows)):
        votes += int(rows[index, site] == leader)
    return votes
