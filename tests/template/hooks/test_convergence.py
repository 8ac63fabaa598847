import numpy as np
import pytest

from vales.problems import bits
from vales.template import Algorithm, InputError, Level, hooks, solve, testing

PROBLEM = bits.problem(lambda x: x.sum(), 10)


def waiting(until):
    """A population of 20, which on a flat cost never changes."""
    level = Level(
        bits.Flip(),
        reduce_neighbors=hooks.Improving(),
        continue_iteration=hooks.UntilCount(1),
        reduce_population=hooks.BestOfBoth(distinct=True),
        continue_population_generation=until,
        population_size=20,
    )
    return Algorithm(level)


def generations(ones_by_site, **options):
    population = (np.arange(20)[:, None] < ones_by_site).astype(int)
    flat, search = bits.problem(lambda x: 0, 10), waiting(hooks.UntilAlike(**options))
    return solve(flat, search, initial=population, iterations=999, compiled=False).levels[0].generations


@pytest.mark.parametrize(
    ("ones_by_site", "expected"),
    [
        ([1] * 5 + [19] * 5, 1),  # 95% at every site
        ([2] + [0] * 9, 1),  # 99% on average
        ([2, 1] + [0] * 8, 7),
        ([10] * 10, 7),
    ],
)
def test_ends_by_threshold_or_bias_and_otherwise_when_nothing_is_new(ones_by_site, expected):
    assert generations(ones_by_site, idle=7) == expected


@pytest.mark.slow
def test_both_engines_agree():
    testing.check_engines(PROBLEM, waiting(hooks.UntilAlike()))


def test_refuses_a_percentage():
    with pytest.raises(InputError, match="shares"):
        hooks.UntilAlike(threshold=95)
