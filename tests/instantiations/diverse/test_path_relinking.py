import plain
import pytest

from vales.instantiations import deterministic_iterative_improvement, path_relinking
from vales.problems.spaces.relinking import FlipRelinking
from vales.template import Algorithm, hooks


def midpoint(x, guide):
    sites = [site for site in range(plain.SIZE) if x[site] != guide[site]]
    for _ in range((len(sites) + 1) // 2):
        sites.remove(site := min(sites, key=lambda site, x=x: plain.cost(plain.flip(x, site))))
        x = plain.flip(x, site)
    return x


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_the_elite_takes_in_descents_from_both_midpoints_of_each_pair(seed):
    random = plain.Random(seed)
    elite = [plain.random_solution(random) for _ in range(6)]
    pairs = [(elite[random.below(6)], elite[random.below(6)]) for _ in range(3)]
    search = path_relinking(
        FlipRelinking(margin=0.5),
        deterministic_iterative_improvement(),
        population_size=6,
        until=hooks.UntilCount(1),
    )
    found = plain.generations_of(Algorithm(search, initialize=hooks.RandomStart()), seed=seed)[0]
    children = [plain.descend(midpoint(*way)) for a, b in pairs if a != b for way in ((a, b), (b, a))]
    kicked = [x for x in found if x not in elite + children]  # of a member that was paired with itself
    assert len(kicked) <= 2 * sum(a == b for a, b in pairs)
    assert sorted(found) == sorted(plain.best_of_both(elite, children + kicked, distinct=True))
