import plain

from vales.instantiations import genetic_iterated_local_search
from vales.template import hooks, solve


def test_each_level_works_for_the_one_above():
    algorithm = genetic_iterated_local_search(kicks=5, population_size=4, until=hooks.UntilCount(3))
    top, chains, descents = solve(plain.PROBLEM, algorithm, seed=1, compiled=False).levels
    assert (top.generations, top.iterations) == (3, 6)
    assert chains.iterations == 5 * (4 + 3 * 4)
    assert descents.generations == chains.iterations


def test_every_member_is_a_local_minimum():
    for population in plain.generations_of(
        genetic_iterated_local_search(kicks=2, population_size=4, until=hooks.UntilCount(3)), seed=1
    ):
        assert [plain.descend(x) for x in population] == population
