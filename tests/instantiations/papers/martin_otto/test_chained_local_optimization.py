import plain
import pytest

from vales.instantiations import chained_local_optimization, deterministic_iterative_improvement
from vales.problems import bits, tsp
from vales.template import RandomWalk, solve


@pytest.mark.parametrize("temperature", [0, 2000])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_anneals_among_local_minima(seed, temperature):
    random, x = plain.begin(seed)
    expected = [x := plain.descend(x)]
    random.exponential()  # the first descent is judged too
    for _ in range(59):
        outcome = plain.descend(plain.random_neighbor(x, random, steps=6))
        rise = plain.cost(outcome) - plain.cost(x)
        if rise <= temperature * random.exponential():
            x = outcome
        expected.append(x)
    chain = chained_local_optimization(
        RandomWalk(bits.Flip(), steps=6), deterministic_iterative_improvement(), temperature=temperature
    )
    assert plain.iterations_of(chain, iterations=60, seed=seed) == expected


def test_with_3_opt_below_it_solves_a_grid():
    grid = tsp.from_coordinates([(x, y) for x in range(6) for y in range(6)])
    descent = deterministic_iterative_improvement(tsp.ThreeOpt(), dont_look_bits=True)
    chain = chained_local_optimization(tsp.DoubleBridge(local=False), descent, temperature=0.1)
    assert solve(grid, chain, iterations=500, target=36, seed=1, compiled=False).cost == pytest.approx(36)
