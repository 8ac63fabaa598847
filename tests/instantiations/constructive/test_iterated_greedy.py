import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, iterated_greedy
from vales.template import hooks


def rebuilt(x, size, random):
    random.below(1)  # the size
    sites = []
    while len(sites) < size:
        sites += {random.below(plain.SIZE)} - set(sites)
    random.shuffle(sites)
    for site in sites:
        random.below(1)  # the choice among the site's moves
        x = plain.flip(x, site)
    for site in reversed(sites):
        if plain.cost(plain.flip(x, site)) < plain.cost(x):
            random.below(1)
            x = plain.flip(x, site)
    return x


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_destroys_constructs_descends_and_accepts_at_a_constant_temperature(seed):
    (random, x), expected = plain.begin(seed), []
    for iteration in range(40):
        candidate = plain.descend(rebuilt(x, 7, random) if iteration else x)
        x = candidate if plain.cost(candidate) - plain.cost(x) <= 2000 * random.exponential() else x
        expected.append(x)
    descent = deterministic_iterative_improvement()
    search = iterated_greedy(descent=descent, size=7, acceptance=hooks.Metropolis(2000))
    assert plain.iterations_of(search, iterations=40, seed=seed) == expected
