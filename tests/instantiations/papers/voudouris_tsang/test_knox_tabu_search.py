import itertools

import numpy as np
import plain
import pytest
from samples import edges

from vales.instantiations import knox_tabu_search
from vales.problems import tsp


@pytest.mark.parametrize("length", [1, 3])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_8_4_2(seed, length):
    rng, listed, levels, expected = np.random.default_rng(seed), [], {}, []
    problem, tour = tsp.from_coordinates(rng.integers(0, 10**6, (10, 2)), "EUC_2D"), list(range(10))
    for _ in range(60):
        neighbors = [tour[:i] + tour[i:j][::-1] + tour[j:] for i, j in itertools.combinations(range(11), 2)]
        allowed = [
            other
            for other in neighbors
            if (added := edges(other) - edges(tour))
            and (not added <= set(listed) or all(problem.cost(other) < levels[edge] for edge in added))
        ]
        if not allowed:
            break
        best = min(allowed, key=problem.cost)
        levels |= dict.fromkeys(edges(tour) - edges(best), problem.cost(tour))
        listed, tour = [*listed, *(edges(tour) - edges(best))][-10 * length :], best
        expected.append(edges(tour))
    search = knox_tabu_search(tsp.TwoOpt(tsp.AllCities()), length_per_site=length)
    visited = plain.iterations_of(search, problem, iterations=len(expected), initial=range(10))
    assert list(map(edges, visited)) == expected
