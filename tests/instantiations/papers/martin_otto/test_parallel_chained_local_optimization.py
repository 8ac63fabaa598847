import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, parallel_chained_local_optimization
from vales.problems import bits
from vales.template import Random, RandomWalk, hooks

SELECTIONS = {
    hooks.Winner(): lambda population, random: min(population, key=plain.cost),
    hooks.Tournament(): plain.tournament,
}


@pytest.mark.parametrize("selection", SELECTIONS)
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_7(seed, selection):
    random, history = Random(seed), []
    population = [plain.random_solution(random) for _ in range(3)]
    for _ in range(4):
        branched, population = [SELECTIONS[selection](population, random) for _ in range(3)], []
        for x in plain.each_cluster(random, branched):
            for _ in range(2):
                trial = plain.descend(plain.random_neighbor(x, random, steps=5))
                x = trial if plain.cost(trial) - plain.cost(x) <= 300 * random.exponential() else x
            population.append(x)
        history.append(population)
    kick, descent = RandomWalk(bits.Flip(), steps=5), deterministic_iterative_improvement()
    algorithm = parallel_chained_local_optimization(
        kick, descent, temperature=300, chains=3, interval=2, selection=selection, until=hooks.UntilCount(4)
    )
    assert plain.generations_of(algorithm, seed=seed) == history
