import numpy as np
import pytest
import samples
from samples import edges

from vales.instantiations import freisleben_merz_genetic_local_search
from vales.problems import tsp
from vales.template import solve, testing


@pytest.mark.parametrize("seed", range(10))
def test_a_child_is_as_far_from_each_parent_as_they_are_from_each_other(seed):
    rng, second = np.random.default_rng(seed), np.arange(60)
    for first, last in np.sort(rng.integers(60, size=(10, 2))):
        second[first:last] = second[first:last][::-1].copy()
    sandbox = testing.Sandbox(
        tsp.random_euclidean(60), tsp.DistancePreservingCrossover(), range(60), seed=seed
    )
    sandbox.parents[1].solution.values[:] = second
    sandbox.parents[1].solution.reload()
    sandbox.step()
    child, one, other = edges(sandbox.values), edges(range(60)), edges(second)
    assert one & other <= child
    assert len(child & (one ^ other)) <= 2  # the last join and the closing edge have no choice


@pytest.mark.slow
def test_finds_a_published_optimum():
    problem, search = tsp.read(samples.data("tsplib/d198.tsp")), freisleben_merz_genetic_local_search()
    assert 15780 in (
        solve(problem, search, iterations=3000, target=15780, seed=seed).cost for seed in range(3)
    )
