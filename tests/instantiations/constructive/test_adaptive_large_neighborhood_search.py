import pytest
import samples

from vales.instantiations import adaptive_large_neighborhood_search
from vales.problems import tsp
from vales.template import Adaptive, RandomRuin, Recreate, hooks, part, solve


@part
class Idle(Recreate):
    """Leaves each site as it was."""

    log: list

    def appraise(self, solution, removed, site):
        return 0.0, 0.0

    def take_out(self, solution, removed, search):
        self.log.append(search.iteration)

    def put_back(self, solution, removed, site):
        pass


def test_an_operator_that_never_scores_loses_its_weight():
    recreate = Adaptive(tsp.Insertion(), Idle(log := []), scores=(33, 9, 13), segment=10, reaction=0.5)
    search = adaptive_large_neighborhood_search(
        RandomRuin(max_size=2), recreate, acceptance=hooks.Improving()
    )
    solve(tsp.random_euclidean(150), search, initial=range(150), iterations=200, seed=1, compiled=False)
    assert 0 < len(log) < 30  # where equal weights would give it 100 turns


@pytest.mark.slow
def test_reaches_the_optimum_of_berlin52():
    problem = tsp.read(samples.data("tsplib/berlin52.tsp"))
    search = adaptive_large_neighborhood_search()
    assert solve(problem, search, iterations=25_000, target=7542, seed=1).cost == 7542
