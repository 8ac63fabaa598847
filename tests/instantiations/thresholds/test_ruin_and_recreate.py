import plain
import pytest

from vales.instantiations import ruin_and_recreate
from vales.problems import bits
from vales.template import Rebuild, hooks


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_ruins_some_sites_and_repairs_them_greedily(seed):
    (random, x), expected = plain.begin(seed), []
    for _ in range(60):
        sites = [random.below(plain.SIZE) for _ in range(1 + random.below(5))]
        rebuilt = x
        for site in sites:
            random.below(1)  # the choice among the site's moves
            rebuilt = plain.flip(rebuilt, site)
        for site in sites:
            rebuilt = min(rebuilt, plain.flip(rebuilt, site), key=plain.cost)
        expected.append(x := rebuilt if plain.cost(rebuilt) - plain.cost(x) < 500 else x)
    search = ruin_and_recreate(Rebuild(bits.Flip(), max_size=5), acceptance=hooks.ThresholdAccepting(500))
    assert plain.iterations_of(search, iterations=60, seed=seed) == expected
