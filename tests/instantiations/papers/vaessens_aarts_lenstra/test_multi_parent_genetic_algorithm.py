import plain
import pytest

from vales.instantiations import multi_parent_genetic_algorithm
from vales.problems import bits
from vales.template import Breed, InputError, hooks


@pytest.mark.parametrize("parents", [3, 4])
@pytest.mark.parametrize("seed", [0, 1])
def test_follows_section_7_2(seed, parents):
    def keep_one_elite(old, created):
        return [min(old, key=plain.cost), *sorted(created, key=plain.cost)[:-1]]

    algorithm = multi_parent_genetic_algorithm(
        Breed(bits.UniformCrossover(), bits.Flip()),
        parents=parents,
        population_size=12,
        until=hooks.UntilCount(4),
    )
    expected = plain.genetic_run(seed, 4, 12, plain.tournament, keep_one_elite, parents=parents)
    assert plain.generations_of(algorithm, seed=seed) == expected


def test_a_crossover_of_two_parents_is_refused():
    with pytest.raises(InputError, match=r"TwoPointCrossover.* needs clusters of 2, .* is 4"):
        multi_parent_genetic_algorithm(bits.TwoPointCrossover())
