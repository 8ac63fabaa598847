"""The ways in which a level is called from outside the loops of Fig. 3."""

from ..declaration import Level
from ..parts import struct
from ..procedure import ActiveLevel
from ..protocols import Improver, Members, Search, Solution


@struct
class Descent:
    """Hands a population to a level, as many members at a time as that level takes."""

    level: "ActiveLevel | Initialized"
    batch: Members

    def local_search(self, P: Members) -> None:
        for first in range(0, len(P), len(self.batch)):
            if self.level.search.is_over():
                return
            for place in range(len(self.batch)):
                self.batch[place].assign(P[min(first + place, len(P) - 1)])
            self.level.local_search(self.batch)
            for place in range(min(len(self.batch), len(P) - first)):
                P[first + place].assign(self.batch[place])


@struct
class Nested:
    """A search inside a neighbourhood, on a solution of that neighbourhood's own. See `Setup.nest`."""

    level: "ActiveLevel | Initialized"
    population: Members

    @property
    def solution(self) -> Solution:
        return self.population[0].solution

    def run(self) -> None:
        """Improve `solution`, whose state and cost must be up to date."""
        self.population[0].detach()
        self.level.local_search(self.population)


@struct
class Initialized:
    """A level of an algorithm that stands below another, with what that algorithm's INITIALIZE improves."""

    improver: Improver
    level: ActiveLevel

    @property
    def hooks(self) -> Level:
        return self.level.hooks

    @property
    def search(self) -> Search:
        return self.level.search

    def local_search(self, P: Members) -> None:
        self.improver.local_search(P)
        self.level.local_search(P)
