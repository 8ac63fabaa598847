import itertools

import numpy as np
import plain
import pytest

from vales.instantiations import johnson_annealing
from vales.problems import qubo
from vales.template import hooks, solve

TRIALS = 200 * plain.SIZE


def rates_and_records(seed, **options):
    visited = plain.iterations_of(johnson_annealing(trials=hooks.UntilScaled(200), **options), seed=seed)
    visited = [plain.begin(seed)[1], *visited]
    moved = np.array([a != b for a, b in itertools.pairwise(visited)]).reshape(-1, TRIALS)
    costs = np.array([plain.cost(x) for x in visited])
    return moved.mean(axis=1), np.minimum.accumulate(costs)[::TRIALS], costs[::TRIALS]


@pytest.mark.parametrize("acceptance", [0.2, 0.5])
def test_starts_at_the_given_acceptance_and_ends_by_the_counter(acceptance):
    rates, records, costs = rates_and_records(1, acceptance_rate=acceptance, cooling=0.8)
    assert rates[0] == pytest.approx(acceptance, abs=0.05)
    counters = [0]
    for step, rate in enumerate(rates):
        is_frozen = rate <= 0.02 or costs[step + 1] == costs[step]
        counters.append(0 if records[step + 1] < records[step] else counters[-1] + is_frozen)
    assert counters.index(5) == len(rates)


def test_slower_cooling_takes_more_temperatures():
    assert len(rates_and_records(1, cooling=0.85)[0]) > len(rates_and_records(1, cooling=0.5)[0])


def test_a_plateau_freezes():
    assert (
        solve(qubo.from_matrix(np.zeros((3, 3))), johnson_annealing(), compiled=False).levels[0].generations
        == 5
    )
