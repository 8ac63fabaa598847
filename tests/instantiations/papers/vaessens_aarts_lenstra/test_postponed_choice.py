import plain
import pytest

from vales.instantiations import postponed_choice
from vales.template import hooks


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_7_1(seed):
    (random, x), expected = plain.begin(seed), []
    for _ in range(10):
        ends = [plain.random_neighbor(copy, random, steps=2) for copy in plain.each_cluster(random, [x] * 3)]
        expected.append([x := min(ends, key=plain.cost)])
    algorithm = postponed_choice(
        branches=3, lookahead=2, acceptance=hooks.Always(), until=hooks.UntilCount(10)
    )
    assert plain.generations_of(algorithm, seed=seed) == expected
