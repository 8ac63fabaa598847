import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, grasp


def construct(random):
    x, sites = plain.random_solution(random), list(range(plain.SIZE))
    random.shuffle(sites)
    for site in sites:
        random.below(1)  # the draw from a list that holds only the better value
        x = min(x, plain.flip(x, site), key=plain.cost)
    return x


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_keeps_the_best_descent_from_a_new_construction_each_time(seed):
    random, expected = plain.Random(seed), []
    for _ in range(8):
        expected.append(min([*expected[-1:], plain.descend(construct(random))], key=plain.cost))
    search = grasp(deterministic_iterative_improvement())
    assert plain.iterations_of(search, iterations=8, seed=seed) == expected
