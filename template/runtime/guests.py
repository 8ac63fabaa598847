"""Runs the algorithm of a stage, of an island, or of a neighbourhood."""

import math

import numpy as np

from ..parts import copy_values, kernel, struct
from ..procedure import ActiveLevel
from ..protocols import BEST, Improver, Member, Members, Restarter, Solution, best_of, sort_by_cost, worst_of


@struct
class ActiveGuest:
    """An algorithm that works on the members of another level. It is the `Guest` of a stage or an outcome."""

    level: ActiveLevel
    improver: Improver  # of its INITIALIZE
    starts: Restarter
    population: Members  # points at the members that it works on
    founders: int  # how many of them it must be given
    order: np.ndarray  # has room for the cluster of its host
    spares: Members  # the last has never been searched with
    members: Members  # of all levels, by number

    def run(self) -> None:
        self.level.local_search(self.population)

    def visit(self, solution: Solution) -> None:
        member, population = self.members[solution.journal.owner], self.population
        if member.solution is not solution:
            raise ValueError("An algorithm can run only on the solution that its neighbourhood was given.")
        solution.settle_cost()
        member.note_change()
        population[0] = member
        for place in range(1, len(population)):
            population[place] = self.spares[place - 1]
        self._found(1)
        self.improver.local_search(population[: self.founders])
        self.run()
        member.assign(population[best_of(population)])

    def take_over(self, cluster: Members, filled: int, from_best: bool, is_first_call: bool) -> None:
        population = self.population
        if from_best:
            self._refresh(cluster[:filled])
        for place in range(len(cluster)):
            self.order[place] = place
        if filled > self.founders:
            sort_by_cost(cluster[:filled], self.order)
        for place in range(len(population)):
            population[place] = cluster[self.order[place]]
        self._found(filled)
        if is_first_call:
            self.improver.local_search(population[: self.founders])

    def _found(self, given: int) -> None:
        """Make the first solutions that it was not given."""
        search = self.level.search
        for member in self.population[given : self.founders]:
            member.assign(self.population[0])  # `randomize` may only rearrange what it finds
            if not search.is_over():
                self.starts.restart(member.solution, search)
                search.count_evaluations(1)
                member.solution.settle_cost()
                member.note_change()

    @kernel
    def _refresh(self, members: Members) -> None:
        """Rid them of what an earlier stage put in to steer its search, and add the run's best solution."""
        run = self.level.search.run
        holder, best = self.members[run.best_member], math.inf
        holder.detach()
        for member in members:
            self._rebuild(member, member.solution)
            best = min(best, member.true_cost if member.solution.is_feasible() else math.inf)
        if run.best_cost < best - run.tolerance:
            self._rebuild(members[worst_of(members)], holder.snapshots[BEST])

    def _rebuild(self, member: Member, source: Solution) -> None:
        blank = self.spares[len(self.spares) - 1]
        source.publish()
        copy_values(blank.solution.values, source.values)
        blank.solution.reload()
        blank.solution.settle_cost()
        member.assign(blank)
