import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, genetic_local_search
from vales.problems import bits
from vales.template import Breed, hooks


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_6_4(seed):
    breed, descent = Breed(bits.UniformCrossover(), bits.Flip()), deterministic_iterative_improvement()
    algorithm = genetic_local_search(
        breed, descent, population_size=6, replacement=hooks.Generational(), until=hooks.UntilCount(4)
    )
    assert plain.generations_of(algorithm, seed=seed) == plain.genetic_run(
        seed,
        4,
        6,
        lambda population, random: plain.tournament(population, random, 1),
        lambda _, created: created,
        improve=lambda x, _: plain.descend(x),
    )
