import itertools
from fractions import Fraction

import numpy as np
import plain
import pytest

from vales.problems import bits
from vales.template import Algorithm, InputError, Level, hooks, part, solve


def biased_fitness(members, elites, close):
    """That of Vidal et al., with ranks from 0."""
    spreads = [
        np.mean(sorted(plain.distance(x, y) for y in members[:i] + members[i + 1 :])[:close])
        for i, x in enumerate(members)
    ]
    by_cost = sorted(range(len(members)), key=lambda i: plain.cost(members[i]))
    weight = max(0, 1 - Fraction(elites, len(members)))
    return [by_cost.index(i) + weight * sum(s > spreads[i] for s in spreads) for i in range(len(members))]


def fittest(pool, size, elites, close):
    pool = list(pool)
    while len(pool) > size:
        fitness = biased_fitness(pool, elites, close)
        del pool[max(range(len(pool)), key=lambda i: (pool.count(pool[i]) > 1, fitness[i], i))]
    return pool


def tuples(members):
    return [tuple(member.solution.values.tolist()) for member in members]


@part
class Watched(hooks.ReducePopulation):
    inner: hooks.ReducePopulation
    log: list

    def reduce(self, population, created, search):
        pool = tuples(population) + tuples(created)
        self.inner.reduce(population, created, search)
        self.log.append((pool, tuples(population)))


def breeding(selection, replacement, size=6, generations=6):
    return Level(
        bits.UniformCrossover(),
        hooks.RandomNeighbor(2),
        hooks.KeepOffspring(),
        hooks.UntilCount(1),
        generate_clusters=selection,
        reduce_population=replacement,
        continue_population_generation=hooks.UntilCount(generations),
        population_size=size,
        cluster_size=2,
    )


def reductions(hook, seed):
    level = breeding(hooks.Tournament(clusters=4), Watched(hook, log := []))
    solve(plain.PROBLEM, Algorithm(level), seed=seed, compiled=False)
    assert any(len(set(pool)) < len(pool) for pool, _ in log)  # so clones are tested too
    return log


@pytest.mark.parametrize(("elites", "close"), [(1, 1), (2, 3), (20, 50)])
@pytest.mark.parametrize("seed", range(2))
def test_biased_fitness_drops_clones_and_then_the_least_fit(elites, close, seed):
    for pool, survivors in reductions(hooks.BiasedFitness(elites=elites, close=close), seed):
        assert sorted(survivors) == sorted(fittest(pool, 6, elites, close))
        assert set(sorted(set(pool), key=plain.cost)[: min(elites, 6)]) <= set(survivors)


@pytest.mark.parametrize("elites", [None, 1, 6])
@pytest.mark.parametrize("seed", range(2))
def test_the_reference_set_has_the_best_and_then_the_farthest(elites, seed):
    for pool, survivors in reductions(hooks.ReferenceSet(elites=elites), seed):
        assert sorted(survivors) == sorted(plain.reference_set(pool, 6, elites or 3))


def clusters_of(selection, seed=0):
    log = []

    @part
    class Watching(type(selection)):
        def generate(self, population, choices, search):
            word = search.random.word
            super().generate(population, choices, search)
            log.append((word, tuples(population), choices.tolist()))

    level = breeding(Watching(), hooks.BestOfBoth(), size=7, generations=1)
    solve(plain.PROBLEM, Algorithm(level), seed=seed, compiled=False)
    return log[0]


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_the_fitter_entrant_wins_a_biased_tournament(seed):
    word, population, choices = clusters_of(hooks.BiasedTournament(), seed)
    random, fitness = plain.Random(word), biased_fitness(population, 4, 5)
    for chosen in itertools.chain(*choices):
        assert chosen == min(random.below(7), random.below(7), key=fitness.__getitem__)


def test_all_pairs_meet_once():
    assert sorted(map(tuple, clusters_of(hooks.AllPairs())[2])) == list(itertools.combinations(range(7), 2))


def test_sizes_that_do_not_fit_are_refused():
    with pytest.raises(InputError, match="more elites than a population of 6"):
        breeding(hooks.AllPairs(), hooks.ReferenceSet(elites=7))
    with pytest.raises(InputError, match="AllPairs needs"):
        breeding(hooks.AllPairs(), hooks.ReferenceSet(), size=1)
