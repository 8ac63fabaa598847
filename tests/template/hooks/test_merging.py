import numpy as np
import pytest
import samples

from vales.instantiations import deterministic_iterative_improvement
from vales.problems import bits, qubo, tsp
from vales.template import Algorithm, InputError, Level, hooks, part, solve, testing


def merged(neighborhood, merging, chains, acceptance=hooks.Always(), **changes):
    options = {"generate_clusters": hooks.InOrder(clusters=chains), "population_size": chains + 1} | changes
    return Level(
        neighborhood, hooks.RandomNeighbor(), acceptance, hooks.UntilCount(5), reduce_population=merging,
        continue_population_generation=hooks.UntilStopped(), **options,
    )  # fmt: skip


@pytest.mark.parametrize("chains", [1, 3])
def test_the_last_member_collects_the_best_bits_and_the_chains_stay_as_they_are(chains):
    seen = []

    @part
    class Watched(hooks.Merging):
        def reduce(self, population, created, search):
            before = [member.solution.values.copy() for member in (*created, population[-1])]
            hooks.Merging.reduce(self, population, created, search)
            seen.append((before, [member.solution.values.tolist() for member in population]))

    problem = qubo.from_matrix(np.eye(40), maximize=True)
    walks = Algorithm(merged(bits.Flip(), Watched(qubo.PartitionCrossover()), chains))
    result = solve(problem, walks, iterations=5 * chains, seed=1, check=True)
    (before, after), *_ = seen
    assert after[:-1] == [values.tolist() for values in before[:-1]]
    assert after[-1] == result.solution.tolist() == [1] * 40


@pytest.mark.slow
def test_it_merges_chains_of_tours_in_both_engines():
    level = merged(tsp.DoubleBridge(), hooks.Merging(), 2, hooks.Metropolis(0))
    chains = Algorithm(level, deterministic_iterative_improvement(tsp.OrOpt(), dont_look_bits=True))
    testing.check_engines(tsp.random_euclidean(40), chains, evaluations=30_000)
    assert solve(samples.SMALL["tsp"], chains, iterations=40, seed=1, check=True).cost == samples.optimum(
        "tsp"
    )


def test_misfits_are_refused():
    with pytest.raises(InputError, match="all members but one"):
        merged(bits.Flip(), hooks.Merging(), 2, population_size=2)
    with pytest.raises(InputError, match="a population of 2 into 3 clusters of 1"):
        merged(bits.Flip(), hooks.Merging(), 3, population_size=2)
    with pytest.raises(InputError, match="takes a crossover"):
        hooks.Merging(tsp.TwoOpt())
