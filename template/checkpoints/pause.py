"""A level that can be saved before an iteration, and can find its way back there."""

import numpy as np

from ..parts import PythonCall, call_python, read_shared, state, struct
from ..procedure import ActiveLevel
from ..protocols import Members


@struct
class PausingLevel(ActiveLevel):
    request: np.ndarray  # another thread sets its cell to ask for `save`
    save: PythonCall
    turn: int = state(0)  # the clusters that this generation has finished
    is_resuming: bool = state(False)
    to_skip: int = state(0)

    def continue_population_generation(self, P: Members) -> bool:
        return self.is_resuming or super().continue_population_generation(P)

    def generate_clusters(self, P: Members) -> list[Members]:
        if self.is_resuming:
            self.is_resuming, self.to_skip = False, self.turn
            return self.clusters
        self.turn = 0
        return super().generate_clusters(P)

    def continue_iteration(self, C: Members) -> bool:
        if self.to_skip:
            self.to_skip -= 1
            return False
        if read_shared(self.request):
            call_python(self.save, self.request[:0], self.request[:0])
        goes_on = super().continue_iteration(C)
        self.turn += int(not goes_on)
        return goes_on
