"""The levels of a run as a tree, since a part of a level may embed an algorithm with levels of its own."""

import attrs

from .. import hooks
from ..declaration import PROCEDURES, Algorithm, Level
from ..hooks.initialize import Randomization
from ..parts import fields, is_copied, thaw, walk
from ..protocols import Embedding, Hook, Host, Neighborhood, Restarter, Search, Tally


@attrs.define(eq=False)
class Layer:
    """A level during the set-up: the run's own copy of its parts, and what lies beneath it."""

    level: Level
    initialize: hooks.Initialize | None  # of an algorithm that begins here
    below: "Layer | None"
    embedded: list[tuple[Embedding, "Layer | None"]]  # None stands for the layer below
    tally: Tally = attrs.Factory(Tally)  # of its place, which a host leaves to its guests
    search: Search = attrs.field(init=False)
    restarter: Restarter = attrs.Factory(Randomization)  # for an algorithm that needs more solutions
    trial_bookmark: int | None = None  # if its one neighbour is made in place

    @classmethod
    def of(cls, algorithm: Algorithm) -> "Layer":
        """The top layer."""
        top, *lower = algorithm.levels
        below = None
        for level in reversed(lower):
            below = cls._above(below, level, level.initialize)
        return cls._above(below, top, algorithm.initialize)

    @classmethod
    def _above(cls, below: "Layer | None", level: Level, initialize: hooks.Initialize | None) -> "Layer":
        level, initialize = thaw((level, initialize))
        level.initialize = None  # so that the level's compiled type does not depend on it
        owners = [item for item in walk((level, initialize)) if isinstance(item, Embedding)]
        inner = (
            cls.of(found) if isinstance(found := item.embedded(), Algorithm) else None for item in owners
        )
        layer = cls(level, initialize, below, list(zip(owners, inner, strict=True)))
        layer.count_in(layer.tally)
        return layer

    def count_in(self, tally: Tally) -> None:
        self.tally = tally
        for guest in self.guests():
            guest.count_in(tally)

    def guests(self) -> list["Layer"]:
        """The top layers of the algorithms that it hosts."""
        return self.searches() if isinstance(self.level.neighborhood, Host) else []

    def searches(self) -> list["Layer"]:
        """The top layers of the algorithms that it hosts, or has for neighbourhoods."""
        return [top for owner, top in self.embedded if top and not isinstance(owner, hooks.Initialize)]

    def forks(self) -> list["Layer"]:
        """The outermost layers with several clusters, whose loops workers can share."""
        if self.level.cluster_count() > 1:
            return [self]
        return [fork for layer in (*self.searches(), self.below) if layer for fork in layer.forks()]

    def stack(self) -> list["Layer"]:
        """This layer and those below it."""
        return [self, *(self.below.stack() if self.below else ())]

    def tree(self) -> list["Layer"]:
        """The stack, and then all that its parts embed."""
        stack = self.stack()
        return stack + [item for layer in stack for _, top in layer.embedded if top for item in top.tree()]

    def builds_solutions(self) -> bool:
        return self.level.builds_solutions() or (self.below is not None and not self.level.judges_moves())

    def forked_hooks(self) -> tuple[Hook | Neighborhood, ...]:
        """The parts with state that the loop of one of this level's clusters calls."""
        level = self.level
        called = [level.continue_iteration, level.generate_neighbors, level.reduce_neighbors, level.create]
        called += [getattr(other.level, name) for other in self.tree()[1:] for name in PROCEDURES]
        found = [item for item in walk(tuple(called)) if any(map(is_copied, fields(type(item))))]
        moves = walk(tuple(other.level.neighborhood for other in self.tree()))
        return (*found, *(item for item in moves if getattr(item, "has_memory", False)))
