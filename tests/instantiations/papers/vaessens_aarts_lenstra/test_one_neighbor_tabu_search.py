import plain
import pytest

from vales.instantiations import one_neighbor_tabu_search


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_takes_a_random_neighbour_unless_it_is_tabu(seed):
    (random, x), flipped_at, expected = plain.begin(seed), {}, []
    best = plain.cost(x)
    for iteration in range(200):
        site = random.below(plain.SIZE)
        if iteration - flipped_at.get(site, -99) > 15 or plain.cost(plain.flip(x, site)) < best:
            x, flipped_at[site] = plain.flip(x, site), iteration
        best = min(best, plain.cost(x))
        expected.append(x)
    assert plain.iterations_of(one_neighbor_tabu_search(tenure=15), iterations=200, seed=seed) == expected
