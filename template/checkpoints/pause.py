"""A level that can be saved before an iteration, and can find its way back there."""

import numpy as np

from ..parts import PythonCall, call_python, read_shared, scratch, state, struct
from ..procedure import ActiveLevel
from ..protocols import Members, Neighbors


@struct
class PausingLevel(ActiveLevel):
    """Mixed into level 1, and into the stages that it hosts."""

    request: np.ndarray  # another thread sets its cell to ask for `save`
    save: PythonCall
    turn: int = state(0)  # the clusters that this generation has finished
    is_resuming: bool = state(False)
    to_skip: int = state(0)
    is_in_generation: bool = scratch(False)
    is_in_iteration: bool = scratch(False)  # in a saved run, because one of its stages was

    def continue_population_generation(self, P: Members) -> bool:
        return self.is_resuming or super().continue_population_generation(P)

    def generate_clusters(self, P: Members) -> list[Members]:
        if self.is_resuming:
            self.is_resuming, self.to_skip = False, self.turn
            return self.clusters
        self.turn, self.is_in_generation = 0, True
        return super().generate_clusters(P)

    def continue_iteration(self, C: Members) -> bool:
        if self.to_skip:
            self.to_skip -= 1
            return False
        if self.is_in_iteration:
            return True
        if read_shared(self.request):
            call_python(self.save, self.request[:0], self.request[:0])
        self.is_in_iteration = super().continue_iteration(C)
        self.turn += int(not self.is_in_iteration)
        return self.is_in_iteration

    def reduce_neighbors(self, C: Members, Q: Neighbors) -> None:
        super().reduce_neighbors(C, Q)
        self.is_in_iteration = False

    def reduce_population(self, P: Members, P_hat: Members) -> None:
        super().reduce_population(P, P_hat)
        self.is_in_generation = False
