"""What a hook can know of the search around it."""

import math

from ..parts import state, struct
from .random import Random
from .run import NEVER, Run, Tally


@struct
class Search:
    """One level's context, the last argument of every hook."""

    run: Run
    tally: Tally
    tally_below: Tally
    random: Random
    tolerance: float  # a cost is lower only if it is lower by more than this
    is_top: bool
    planned_generations: float  # inf where the loop has no fixed length
    planned_iterations: float

    generation: int = state(0)  # those finished in this call of LOCAL SEARCH
    iteration: int = state(0)  # those finished on this cluster
    moved_at: int = state(0)
    exhausted_at: int = state(-1)
    sibling: int = state(0)  # the children that the present parents have had
    cluster: int = state(0)  # the number of the one whose turn it is
    open_clusters: int = state(NEVER)  # how many of the generation's first clusters have work to do

    pace: float = state(-1.0)  # the progress, if a hook that ends the loop measures it
    reheated_at: int = state(-1)  # in `iterations_so_far`
    reheated_from: float = state(0.0)  # the progress that had been made by then

    @property
    def best_cost(self) -> float:
        """The lowest cost that any level has seen, apart from the generation's other clusters."""
        return self.run.known_cost

    @property
    def rejections(self) -> int:
        """The iterations since the cluster last changed."""
        return self.iteration - self.moved_at

    @property
    def is_stuck(self) -> bool:
        """Whether the last iteration knew every neighbour and took none."""
        return self.exhausted_at == self.iteration and self.moved_at < self.iteration

    def iterations_so_far(self) -> int:
        """Those on this cluster, and on one cluster of each earlier generation if their number is fixed."""
        earlier = self.planned_iterations if self.planned_iterations < math.inf else 0.0
        return int(self.generation * earlier) + self.iteration

    def progress(self) -> float:
        """From 0 to 1: through this level's loops if their length is known, or else through the run.

        In a stage, the run is that stage. After a reheat, it begins again.
        """
        if self.pace < 0:
            planned, origin = self._planned_progress(), self.reheated_from
            return max(planned - origin, 0.0) / (1 - origin) if origin < 1 else 1.0
        is_counted = self.planned_generations * self.planned_iterations < math.inf and self.reheated_at < 0
        return max(self.pace, self._planned_progress()) if is_counted else self.pace

    def reheat(self) -> None:
        """Let `progress` begin again, and span what is left."""
        self.reheated_at, self.reheated_from = self.iterations_so_far(), self._planned_progress()

    def _planned_progress(self) -> float:
        planned = self.planned_generations * self.planned_iterations
        if planned == math.inf:
            return self.run.progress()
        own = self.iterations_so_far() / planned
        return max(own, self.run.progress()) if self.is_top else own

    def is_over(self) -> bool:
        """Whether the run has reached a limit. A long loop inside a hook should ask."""
        return self.run.is_over()

    def count_evaluations(self, count: int) -> None:
        self.run.evaluations += count

    def note_exhausted(self) -> None:
        """GENERATE NEIGHBORS says that the neighbourhood holds nothing beyond this iteration's Q."""
        self.exhausted_at = self.iteration + 1

    def note_reweighed(self) -> None:
        """The solution says that its costs have changed, so that a neighbour may be better after all."""
        self.exhausted_at = -1

    def note_moved(self) -> None:
        """REDUCE NEIGHBORS says that it changed the cluster."""
        self.moved_at = self.iteration + 1
        self.tally.accepted += 1
