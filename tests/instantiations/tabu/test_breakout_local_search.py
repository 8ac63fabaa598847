import plain
import pytest

from vales.instantiations import breakout_local_search
from vales.template import solve


def course(seed, **options):
    search = breakout_local_search(**options)
    return solve(plain.PROBLEM, search, iterations=60, seed=seed, compiled=False, history=True).history


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_the_jump_follows_benlic_and_haos_rule(seed):
    table, failures, length, expected = course(seed, patience=7)["level 1"], 0, 0, []
    minima = table["cost"][:-1].tolist()
    for step, cost in enumerate(minima):
        failures = 0 if cost < min(minima[:step], default=float("inf")) else failures + 1
        length = min(length + 1, 4) if step and cost == minima[step - 1] else 2
        if failures > 7:
            length, failures = 4, 0
        expected.append(length)
    assert table["jump"][1:].tolist() == expected
    assert {2, 3, 4} <= set(expected)


def test_most_jumps_are_tabu_searches_and_each_ends_in_a_local_minimum():
    history = course(1)
    assert (
        0.8 < history["level 1, search 1, level 1"]["iterations"][-1] / history["level 1"]["jump"].sum() <= 1
    )
    for x in plain.iterations_of(breakout_local_search(), iterations=20, seed=1):
        assert plain.descend(x) == x
