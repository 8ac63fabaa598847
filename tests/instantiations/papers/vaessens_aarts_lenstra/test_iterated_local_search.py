import plain
import pytest
import samples

from vales.instantiations import (
    best_improvement,
    deterministic_iterative_improvement,
    iterated_local_search,
    simulated_annealing,
    tabu_search,
    variable_depth_search,
)
from vales.problems import bits
from vales.template import InputError, RandomWalk, hooks, solve


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_6_2(seed):
    random, x = plain.begin(seed)
    expected = [plain.descend(x)]
    for _ in range(29):
        outcome = plain.descend(plain.random_neighbor(expected[-1], random, steps=5))
        expected.append(min(outcome, expected[-1], key=plain.cost))
    search = iterated_local_search(
        RandomWalk(bits.Flip(), steps=5), deterministic_iterative_improvement(), acceptance=hooks.Improving()
    )
    assert plain.iterations_of(search, iterations=30, seed=seed) == expected


@pytest.mark.parametrize(
    "descent",
    [
        best_improvement(),
        variable_depth_search(),
        tabu_search(until=hooks.UntilCount(10)),
        simulated_annealing(until=hooks.UntilCount(100)),
        iterated_local_search(until=hooks.UntilStagnant(3)),
    ],
)
def test_any_algorithm_that_ends_can_be_the_level_below(descent):
    result = solve(
        samples.SMALL["qap"], iterated_local_search(descent=descent), iterations=25, seed=1, compiled=False
    )
    assert result.cost == result.trace["cost"][-1] == samples.optimum("qap")


def test_an_endless_level_below_is_refused():
    with pytest.raises(InputError, match="Level 2 would never return"):
        iterated_local_search(descent=tabu_search())
