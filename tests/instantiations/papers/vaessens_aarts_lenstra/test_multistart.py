import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, multistart


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_keeps_the_best_of_descents_from_random_solutions(seed):
    random, x = plain.begin(seed)
    expected = [plain.descend(x)]
    for _ in range(19):
        expected.append(min(expected[-1], plain.descend(plain.random_solution(random)), key=plain.cost))
    assert (
        plain.iterations_of(multistart(deterministic_iterative_improvement()), iterations=20, seed=seed)
        == expected
    )
