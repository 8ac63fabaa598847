"""REDUCE NEIGHBORS for variable-depth search: a chain of best moves, none of which undoes an earlier one."""

from ..errors import InputError
from ..parts import part, scratch, struct
from ..protocols import NEVER, Members, Move, Neighbors, Ranking, Search, Setup, Solution
from .reduce_neighbors import Acceptance, Always, ReduceNeighbors
from .tabu_list import ROOM_PER_MOVE, TabuList, remember


@struct
class _LockedAttributes(Ranking):
    """Works with any neighbourhood, by filtering all of Q in each iteration."""

    locks: TabuList

    def begin(self, solution: Solution, neighbors: Neighbors) -> None:
        self.locks.clear()

    def choose(self, solution: Solution, neighbors: Neighbors) -> bool:
        return neighbors.choose()

    def lock(self, solution: Solution, neighbors: Neighbors) -> None:
        _, added = neighbors.neighborhood.attributes(solution, neighbors.move)
        remember(self.locks, added, 0, NEVER)

    def admits(self, neighbors: Neighbors, move: Move) -> bool:
        dropped, _ = neighbors.neighborhood.attributes(neighbors.current.solution, move)
        for attribute in dropped:
            if self.locks.holds(attribute, 0):
                return False
        return True


@part
class Locking(ReduceNeighbors):
    """The best neighbour that drops nothing which this loop has added, if `acceptance` takes it.

    Under AllNeighbors, a neighbourhood with a `ranking` gives that neighbour without a scan.
    """

    needs = ("attributes",)
    needs_moves = True

    acceptance: Acceptance = Always()
    chain: Ranking = scratch()

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.acceptance, Acceptance):
            raise InputError(f"Locking takes a rule such as Improving(), not {self.acceptance!r}.")

    def prepare(self, setup: Setup) -> None:
        chain = 2 * len(setup.solution.values)  # is undone without a snapshot
        setup.journal_room = max(setup.journal_room, chain)
        sees_all = setup.level.generate_neighbors.size() is None and setup.is_bottom
        ranking = setup.level.neighborhood.ranking(setup) if sees_all else None
        # What is locked stays in the solution, which has at most a few attributes for each site.
        self.chain = ranking or _LockedAttributes(
            TabuList.allocate(ROOM_PER_MOVE * len(setup.solution.values))
        )

    def admits(self, neighbors: Neighbors, move: Move, delta: float) -> bool:
        return self.chain.admits(neighbors, move)

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        solution = cluster[0].solution
        if search.iteration == 0:
            self.chain.begin(solution, neighbors)
            self.acceptance.begin(solution.cost)
        if self.chain.choose(solution, neighbors) and self.acceptance.accepts(
            neighbors.delta, solution.cost, search
        ):
            self.chain.lock(solution, neighbors)
            neighbors.accept()
