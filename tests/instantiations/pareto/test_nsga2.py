import pytest
import tradeoffs

from vales.instantiations import nsga2
from vales.template import solve


@pytest.mark.parametrize("case", ["derived", "mixed", "permutations"])
@pytest.mark.slow
def test_finds_the_front_of_a_small_problem(case):
    problem = tradeoffs.PROBLEMS[case]
    result = solve(problem, nsga2(population_size=30), evaluations=1500, seed=1, compiled=False)
    assert tradeoffs.found(problem, result) == tradeoffs.exact(case)


@pytest.mark.slow
def test_covers_the_fronts_of_zdt1_and_zdt2(caplog):
    for power in (0.5, 2):
        front = solve(tradeoffs.curve(power, 30), nsga2(), evaluations=25_000, front_size=100, seed=1).front
        assert len(front) == 100
        assert front.hypervolume((1, 1)) == pytest.approx(1 / (1 + power), abs=0.012)
    assert "as Python" not in caplog.text
