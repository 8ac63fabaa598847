"""The template of Vaessens, Aarts and Lenstra: their Figs. 2 and 3, and what runs between the hooks."""

import math

import numpy as np

from .declaration import Level
from .parts import kernel, state, struct
from .protocols import BEST, Improver, Members, Neighbors, Restarter, Search


def local_search_template(program: "Program") -> None:
    """Fig. 2."""
    P = program.initialize()
    program.top.local_search(P)


@kernel
def local_search(level: "ActiveLevel", P: Members) -> None:
    """Fig. 3. `level` is the paper's l, and `level.below` is l + 1."""
    while level.continue_population_generation(P):
        clusters = level.generate_clusters(P)
        for C in clusters:
            while level.continue_iteration(C):
                Q = level.generate_neighbors(C)
                level.below.local_search(Q.members)
                level.reduce_neighbors(C, Q)
        P_hat = level.create(clusters)
        level.reduce_population(P, P_hat)


@struct
class BottomLevel:
    """The paper's l*, where CONTINUE POPULATION GENERATION is false at once."""

    def local_search(self, P: Members) -> None:
        pass


@struct
class Turns:
    """Is told when the clusters' loops begin and end. For a single cluster there is nothing to do."""

    def begin(self, clusters: list[Members], search: Search) -> None:
        pass

    def is_open(self) -> bool:
        """Whether the cluster whose turn it is has yet to be run."""
        return True

    def advance(self, search: Search) -> None:
        pass


@struct
class ActiveLevel:
    """Calls a level's hooks, and keeps its counts and its limits."""

    hooks: Level  # the run's copy
    below: Improver
    neighbors: Neighbors
    choices: np.ndarray  # for each place in each cluster, an index into P
    clusters: list[Members]
    created: Members
    in_place: bool  # whether clusters are P's own members, or copies
    turns: Turns  # keeps the clusters independent, and may have workers run them

    local_search = local_search

    @property
    def search(self) -> Search:
        return self.neighbors.search  # by one path only, so that the compiler knows it for the same object

    def continue_population_generation(self, P: Members) -> bool:
        search = self.search
        if 0 < len(P) < self.hooks.population_size:
            raise IndexError("GENERATE NEIGHBORS must add as many neighbours as its size(), or none.")
        if search.generation == 0:
            search.tally.evaluations -= search.run.evaluations
        hook = self.hooks.continue_population_generation
        if len(P) > 0 and not search.is_over() and hook.proceed(search.generation, P, search):
            return True
        search.generation = 0
        search.tally.evaluations += search.run.evaluations
        return False

    def generate_clusters(self, P: Members) -> list[Members]:
        self.hooks.generate_clusters.generate(P, self.choices, self.search)
        self.hooks.reduce_population.remember(P)
        for cluster in range(len(self.clusters)):
            for place in range(self.hooks.cluster_size):
                chosen = self.choices[cluster, place]
                if not 0 <= chosen < len(P):
                    raise IndexError("GENERATE CLUSTERS chose a member that the population does not have.")
                if self.in_place:
                    self.clusters[cluster][place] = P[chosen]
                else:
                    self.clusters[cluster][place].assign(P[chosen])
        self.turns.begin(self.clusters, self.search)
        return self.clusters

    def continue_iteration(self, C: Members) -> bool:
        search, hook = self.search, self.hooks.continue_iteration
        if self.turns.is_open() and not search.is_over() and hook.proceed(search.iteration, C, search):
            return True
        self.hooks.reduce_neighbors.end_of_loop(C, self.neighbors, search)
        search.iteration, search.moved_at, search.exhausted_at = 0, 0, -1
        self.turns.advance(search)
        return False

    def generate_neighbors(self, C: Members) -> Neighbors:
        self.neighbors.open(C)
        self.hooks.generate_neighbors.generate(C, self.neighbors, self.search)
        return self.neighbors

    def reduce_neighbors(self, C: Members, Q: Neighbors) -> None:
        self.hooks.reduce_neighbors.reduce(C, Q, self.search)
        Q.close()
        self.search.iteration += 1
        self.search.tally.iterations += 1
        self.hooks.create.observe(C, self.search)
        C[0].solution.adapt_to_search(self.search)

    def create(self, clusters: list[Members]) -> Members:
        self.hooks.create.create(clusters, self.created, self.search)
        return self.created

    def reduce_population(self, P: Members, P_hat: Members) -> None:
        self.hooks.reduce_population.reduce(P, P_hat, self.search)
        self.search.generation += 1
        self.search.tally.generations += 1


@struct
class Program:
    """A whole run. It begins with the first `founders` members; `constructed` hold their starts already."""

    top: ActiveLevel
    population: Members
    founders: int
    constructed: int
    filler: Restarter  # makes the other founders
    first_descent: Improver
    members: Members  # of all levels, by number
    is_initialized: bool = state(False)  # from the start, in a run that is resumed
    answer: int = state(0)  # the member whose `values` are the best solution, after `main`

    def main(self) -> None:
        local_search_template(self)
        for member in self.population:
            if member.cost < math.inf and not member.solution.is_feasible():
                member.solution.repair()
                member.note_change()
        self.answer = self.top.search.run.best_member
        self.members[self.answer].restore(BEST)
        self.members[self.answer].solution.publish()

    def initialize(self) -> Members:
        if self.is_initialized:
            return self.population
        search = self.top.search
        for index in range(self.founders):
            member = self.population[index]
            if index >= self.constructed:
                self.filler.restart(member.solution, search)
            else:
                member.solution.reload()
            member.solution.settle_cost()
            if index == 0:
                member.note_best(member.true_cost)
            member.note_change()
            if index + 1 >= self.constructed and search.is_over():
                break
        self.first_descent.local_search(self.population[: self.founders])
        return self.population
