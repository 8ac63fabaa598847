import plain
import pytest

from vales.instantiations import dasdan_annealing
from vales.problems import functions
from vales.template import solve


def test_makes_16_trials_for_each_bit_at_each_temperature_until_frozen():
    result = solve(plain.PROBLEM, dasdan_annealing(), seed=1, compiled=False)
    assert (result.stop, result.iterations) == ("finished", result.levels[0].generations * 16 * plain.SIZE)
    assert result.levels[0].generations > 5  # the frozen ones


@pytest.mark.parametrize("seed", plain.SEEDS)
@pytest.mark.slow
def test_gives_the_cost_of_table_3(seed):
    assert solve(functions.f3(rounding="truncate"), dasdan_annealing(), seed=seed).cost == 5


@pytest.mark.parametrize("function", [functions.f6, functions.f7])
@pytest.mark.slow
def test_gives_the_costs_of_tables_4_and_5(function):
    costs = [solve(function(), dasdan_annealing(), seed=seed).cost for seed in range(10)]
    assert sum(costs) / 10 == pytest.approx(0.01, abs=0.01)
