import itertools

import numpy as np
import plain
import samples

from vales.instantiations import genetic_local_search, hybrid_genetic_search
from vales.problems import qap
from vales.template import hooks

PROBLEM = qap.from_matrices(samples.matrix(9, 1, low=0), samples.matrix(9, 2, low=0))


def spread(population):
    return np.mean([PROBLEM.solution_distance(a, b) for a, b in itertools.combinations(population, 2)])


def test_keeps_its_elites_and_more_diversity_than_selection_by_cost():
    options = {"population_size": 8, "until": hooks.UntilCount(8)}
    history = plain.generations_of(hybrid_genetic_search(pairs=4, elites=2, **options), PROBLEM, seed=1)
    by_cost = genetic_local_search(selection=hooks.Tournament(), replacement=hooks.BestOfBoth(), **options)
    for old, new in itertools.pairwise(sorted(map(PROBLEM.cost, members)) for members in history):
        assert new[0] <= old[0]
    assert len(set(history[-1])) == 8
    assert spread(history[-1]) > 1.5 * spread(plain.generations_of(by_cost, PROBLEM, seed=1)[-1])
