import itertools

import attrs
import numpy as np
import plain
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vales.instantiations import best_improvement, population_annealing
from vales.problems import bits, maxcut, qubo
from vales.template import Algorithm, InputError, Level, hooks, solve

WEIGHTS = np.array([[-3, 2, 0], [0, -1, 2], [0, 0, 1]])
STATES = np.array(list(itertools.product((0, 1), repeat=3)))


def lockstep(temperature, rounds, **fields):
    moves = qubo.FlipInLockstep(), hooks.SweepInLockstep(), hooks.MetropolisInLockstep(temperature)
    sizes = {"population_size": 32, "cluster_size": 32}
    return Level(*moves, rounds, continue_population_generation=hooks.UntilStopped(), **sizes | fields)


def test_the_lanes_sample_the_boltzmann_distribution_independently():
    search = Algorithm(lockstep(2, hooks.UntilCount(7)))
    visited = np.array(plain.generations_of(search, qubo.from_matrix(WEIGHTS), iterations=1400, seed=1))
    numbers, weights = visited @ [4, 2, 1], np.exp(-np.einsum("si,ij,sj->s", STATES, WEIGHTS, STATES) / 2)
    chances = weights / weights.sum()
    assert np.bincount(numbers.ravel()) / numbers.size == pytest.approx(chances, abs=0.025)
    assert (numbers[:, 1:] == numbers[:, :-1]).mean() == pytest.approx(chances @ chances, abs=0.025)


@settings(max_examples=12)
@given(
    size=st.integers(1, 6),
    seed=st.integers(0, 99),
    scale=st.sampled_from([0, 1e-9, 1, 1e9]),
    make=st.sampled_from([qubo.from_matrix, maxcut.from_matrix]),
)
def test_with_no_heat_each_lane_descends_as_a_plain_sweep_does(size, seed, scale, make):
    rng = np.random.default_rng(seed)
    problem, starts = make(scale * np.triu(rng.normal(size=(size, size)))), rng.integers(2, size=(3, size))
    search = Algorithm(lockstep(0, hooks.UntilScaled(2), population_size=3, cluster_size=3))
    (ends,) = plain.generations_of(search.until(hooks.UntilCount(1)), problem, initial=starts, seed=1)
    for x, end in zip(starts.tolist(), ends, strict=True):
        for site in [*range(size)] * 2:
            flipped = [bit ^ (index == site) for index, bit in enumerate(x)]
            x = flipped if problem.own_sense(problem.cost(flipped) - problem.cost(x)) <= 0 else x
        assert list(end) == x


def test_a_run_that_ends_within_a_loop_keeps_what_the_lanes_found():
    ring = maxcut.from_matrix(np.roll(np.eye(40), 1, 1) + np.roll(np.eye(40), -1, 1))
    start, end = (solve(ring, population_annealing(), iterations=n, seed=1, compiled=False) for n in (0, 400))
    assert start.cost + 5 < end.cost == end.trace["cost"][-1]
    assert end.evaluations >= 32 * 400


def test_resampling_gives_each_member_its_boltzmann_share():
    chains = Level(
        bits.FlipEach(expected=0),  # so that only the resampling changes the population
        reduce_neighbors=hooks.Metropolis(hooks.Linear(2, 0)),
        continue_iteration=hooks.UntilCount(2),
        generate_clusters=hooks.Resampling(strength=0.5),
        continue_population_generation=hooks.UntilCount(4),
        population_size=80,
    )
    problem, starts = qubo.from_matrix(WEIGHTS), np.repeat(STATES, 10, axis=0)
    counts = [
        np.bincount(np.array(population) @ [4, 2, 1], minlength=8)
        for population in plain.generations_of(Algorithm(chains), problem, initial=starts, seed=1)
    ]
    assert counts[1].tolist() == [10] * 8
    weights = np.exp(-0.5 * (1 / 1.25 - 1 / 1.75) * np.array(list(map(problem.cost, STATES))))
    assert counts[2] == pytest.approx(80 * weights / weights.sum(), abs=1)
    assert counts[2].max() > 11


def test_workers_change_no_result():
    problem = qubo.from_matrix(np.random.default_rng(0).normal(size=(10, 10)))
    search = population_annealing(teams=2, sweeps=1)
    one, two = (solve(problem, search, iterations=45, seed=1, workers=n, compiled=False) for n in (1, 2))
    assert one.trace["cost"].tolist() == two.trace["cost"].tolist()
    assert one.levels == two.levels


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"reduce_neighbors": hooks.Metropolis()}, "needs MetropolisInLockstep"),
        (
            {"generate_neighbors": hooks.RandomNeighbor(), "neighborhood": bits.Flip()},
            "needs SweepInLockstep",
        ),
        ({"neighborhood": bits.Flip()}, "offers gather"),
        ({"cluster_size": 33, "population_size": 33}, "cluster_size is 33"),
        ({"continue_iteration": hooks.UntilStagnant(9)}, "fixed length"),
        ({"generate_clusters": hooks.Resampling()}, "a temperature that falls"),
    ],
)
def test_parts_that_do_not_fit_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        solve(
            qubo.from_matrix(WEIGHTS),
            Algorithm(attrs.evolve(lockstep(1, hooks.UntilCount(3)), **change)),
            iterations=1,
            compiled=False,
        )


def test_a_level_below_is_refused():
    search = Algorithm(lockstep(1, hooks.UntilCount(3)), best_improvement())
    with pytest.raises(InputError, match="no level below"):
        solve(qubo.from_matrix(WEIGHTS), search, iterations=1, compiled=False)
