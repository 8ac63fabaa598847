import bisect
import itertools

import hard
import plain
import pytest

from vales.instantiations import greene_genetic_algorithm
from vales.problems import landscapes
from vales.template import Random, hooks, solve


def section_3(size, fitness, random, count=8, flips=3, attempts=10):
    """Yields each generation, and how many children were duplicates."""

    def improved(x):
        return plain.improve_self(x, flips, fitness, random)[0]

    population = [tuple(random.below(2) for _ in range(size)) for _ in range(count)]
    population = [improved(x) for x in population]
    while True:
        parents, duplicates, in_a_row = sorted(population, key=fitness, reverse=True), 0, 0
        best, worst = fitness(parents[0]), fitness(parents[-1])
        wheel = list(
            itertools.accumulate(1 + 3 * (fitness(x) - worst) / (best - worst or 1) for x in parents)
        )
        population = [improved(x) for x in parents[:2]] * 2
        while len(population) < count:
            a, b = (parents[bisect.bisect(wheel, random.uniform() * wheel[-1])] for _ in range(2))
            cuts = Random(random.bits())
            cuts.uniform()  # against a crossover rate of 1
            low, high = sorted([one := cuts.below(size + 1), cuts.other(size + 1, one)])
            for first, second in ((a, b), (b, a)):
                if len(population) < count:
                    child = improved(first[:low] + second[low:high] + first[high:])
                    in_a_row = in_a_row + 1 if child in population and in_a_row < 20 else 0  # our own limit
                    duplicates += in_a_row > 0
                    population += [child] * (in_a_row == 0)
        for rank, index in enumerate(sorted(range(count), key=lambda i: -fitness(population[i]))):
            if index >= 2:
                sites = [random.below(size) for _ in range(rank * attempts // count) if random.below(2)]
                population[index] = improved(plain.flip(population[index], *sites))
        yield population, duplicates


@pytest.mark.parametrize("name", ["ising", "hiff"])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_3(name, seed):
    problem, fitness = hard.SMALL[name]
    expected, duplicates = zip(
        *itertools.islice(section_3(problem.size, fitness, Random(seed)), 6), strict=True
    )
    algorithm = greene_genetic_algorithm(
        max_flips=3, population_size=8, attempts=10, until=hooks.UntilCount(6)
    )
    assert plain.generations_of(algorithm, problem, seed=seed) == list(expected)
    assert sum(duplicates) > 0


@pytest.mark.parametrize("name", hard.SMALL)
@pytest.mark.slow
def test_with_half_the_bits_all_20_trials_find_the_optimum(name):
    problem = getattr(landscapes, name)()
    results = [
        solve(problem, greene_genetic_algorithm(), target=problem.optimum, seed=seed) for seed in range(20)
    ]
    assert {result.cost for result in results} == {problem.optimum}
    assert sum(result.levels[0].generations for result in results) < 20 * 3
