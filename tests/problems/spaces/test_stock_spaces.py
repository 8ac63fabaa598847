import functools
import itertools
import math

import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from vales.instantiations import best_improvement, iterated_local_search, simulated_annealing
from vales.problems import bits, integers, permutations
from vales.template import Anywhere, InputError, RandomWalk, Rebuild, solve, testing

TABLE = samples.matrix(9)
cost = samples.chained_cost


def changed_cost(x, changes, table):
    y = x.copy()
    for site, value in changes:
        y[site] = value
    return cost(y, table) - cost(x, table)


def flip_delta(x, i, table):
    return changed_cost(x, ((i, 1 - x[i]),), table)


def swap_delta(x, i, j, table):
    return changed_cost(x, ((i, x[j]), (j, x[i])), table)


def assign_delta(x, i, value, table):
    return changed_cost(x, ((i, value),), table)


SPACES = {
    bits: (bits.problem, flip_delta),
    permutations: (permutations.problem, swap_delta),
    integers: (
        lambda cost, size, **options: integers.problem(cost, size, 0, np.arange(size)[::-1], **options),
        assign_delta,
    ),
}
MOVES = [(bits, bits.Flip()), (bits, bits.FlipPair())]
MOVES += [(permutations, kind()) for kind in (permutations.Swap, permutations.Insert, permutations.Reverse)]
MOVES += [(integers, kind()) for kind in (integers.Reassign, integers.Step, integers.Transfer)]
VECTOR_CROSSOVERS = [bits.UniformCrossover(), bits.OnePointCrossover(), bits.TwoPointCrossover()]
ORDER_CROSSOVERS = [
    permutations.OrderCrossover(),
    permutations.PositionCrossover(),
    permutations.OnePointOrderCrossover(),
]
OTHERS = [(bits, bits.FlipEach(expected=2)), *((space, Anywhere()) for space in SPACES)]
OTHERS += [(space, kind(moves)) for space, moves in MOVES[::2] for kind in (RandomWalk, Rebuild)]
OTHERS += [
    *itertools.product([bits, integers], VECTOR_CROSSOVERS),
    *itertools.product([permutations], ORDER_CROSSOVERS),
]


def make(space, size=6, has_delta=False, maximize=False):
    problem, delta = SPACES[space]
    return problem(cost, size, delta=delta if has_delta else None, data=(TABLE,), maximize=maximize)


@pytest.mark.parametrize(("space", "neighborhood"), MOVES + OTHERS)
@given(size=st.integers(1, 6), has_delta=st.booleans(), maximize=st.booleans(), seed=st.integers(0, 99))
def test_deltas_undo_and_feasibility(space, neighborhood, size, has_delta, maximize, seed):
    testing.check_neighborhood(make(space, size, has_delta, maximize), neighborhood, steps=6, seed=seed)


@pytest.mark.parametrize(("space", "neighborhood"), MOVES)
def test_sampling_reaches_what_a_scan_does(space, neighborhood):
    testing.check_sampling(make(space), neighborhood)


@pytest.mark.parametrize(
    ("neighborhood", "move", "expected"),
    [
        (permutations.Swap(), (1, 4), [0, 4, 2, 3, 1, 5]),
        (permutations.Insert(), (1, 4), [0, 2, 3, 4, 1, 5]),
        (permutations.Insert(), (4, 1), [0, 4, 1, 2, 3, 5]),
        (permutations.Reverse(), (4, 1), [0, 4, 3, 2, 1, 5]),
    ],
)
def test_permutation_moves(neighborhood, move, expected):
    assert testing.Sandbox(make(permutations), neighborhood, range(6)).neighbor(move).tolist() == expected


def children(space, crossover, count=40):
    for seed in range(count):
        sandbox = testing.Sandbox(make(space, 9), crossover, seed=seed)
        parents = [member.solution.values.copy() for member in sandbox.parents]
        sandbox.step()
        yield sandbox.values, *parents


@pytest.mark.parametrize("crossover", VECTOR_CROSSOVERS)
def test_a_vector_child_mixes_its_parents(crossover):
    families = list(children(integers, crossover))
    assert all(((child == first) | (child == second)).all() for child, first, second in families)
    assert any((child != first).any() and (child != second).any() for child, first, second in families)


def test_position_crossover_keeps_what_the_parents_agree_on():
    for child, first, second in children(permutations, permutations.PositionCrossover()):
        assert (child == first)[first == second].all()


def test_order_crossover_keeps_a_stretch_and_then_the_second_order():
    for child, first, second in children(permutations, permutations.OrderCrossover()):
        expected = []
        for start, length in itertools.product(range(9), range(1, 10)):
            kept = np.roll(first, -start)[:length].tolist()
            rest = [item for item in np.roll(second, -start - length) if item not in kept]
            expected.append(np.roll(kept + rest, start).tolist())
        assert child.tolist() in expected


def test_flip_each_flips_every_bit_at_its_rate():
    sandbox, flips = testing.Sandbox(make(bits, 8), bits.FlipEach(expected=2)), np.zeros(8)
    for _ in range(2000):
        before = sandbox.values
        sandbox.step()
        flips += before != sandbox.values
    assert flips / 2000 == pytest.approx([0.25] * 8, abs=0.04)


@pytest.mark.parametrize("space", SPACES)
@pytest.mark.slow
def test_a_delta_function_gives_the_same_run_compiled(space, caplog):
    annealing = simulated_annealing()
    with_delta = solve(make(space, has_delta=True, maximize=True), annealing, iterations=2000, seed=1)
    without = solve(make(space, maximize=True), annealing, iterations=2000, seed=1, compiled=False)
    assert (with_delta.levels, with_delta.cost) == (without.levels, without.cost)
    assert "as Python" not in caplog.text


class Unlucky(Exception):
    pass


@pytest.mark.slow
def test_a_function_that_numba_cannot_compile_is_called_back(caplog):
    seen, error = [], Unlucky({"at": 500})

    def python_cost(x, table):
        seen.append(x)
        if len(seen) == 500:
            raise error
        return cost(x, table)

    problem = bits.problem(python_cost, 9, data=(TABLE,))
    result = solve(problem, simulated_annealing(), iterations=300, seed=1)
    assert "python_cost runs as Python" in caplog.text
    assert (
        result.levels
        == solve(make(bits, 9), simulated_annealing(), iterations=300, seed=1, compiled=False).levels
    )
    assert len(seen) == 302  # the start, each neighbour, and the result
    assert len({x.tobytes() for x in seen}) > 20  # each call got an array of its own
    with pytest.raises(Unlucky) as caught:
        solve(problem, simulated_annealing(), iterations=300, seed=1)
    assert caught.value is error
    assert caught.traceback[-1].name == "python_cost"


def test_any_callable_can_be_the_cost_or_the_delta():
    problem = bits.problem(
        functools.partial(cost, table=TABLE), 9, delta=functools.partial(flip_delta, table=TABLE)
    )
    result = solve(problem, simulated_annealing(), iterations=3000, seed=1)
    assert result.cost == min(cost(x, TABLE) for x in np.ndindex((2,) * 9))


def test_infinite_costs_mark_what_is_not_allowed():
    problem = bits.problem(lambda x: -x.sum() if x.sum() <= 3 else math.inf, 8)
    result = solve(problem, iterated_local_search(), iterations=30, initial=[1] * 8, seed=1, compiled=False)
    assert result.cost == -3


def test_a_wide_range_and_a_cost_that_falls_by_many_orders():
    problem = integers.problem(lambda x: 1e-9 + ((x - 123_456_789.0) ** 4).sum(), 2, -(10**9), 10**9)
    result = solve(problem, best_improvement(), seed=1, compiled=False)
    assert (result.solution.tolist(), result.trace["cost"][-1]) == ([123_456_789] * 2, 1e-9)


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (lambda x: math.nan, ValueError, "returned NaN"),
        (lambda x: None, InputError, "must return one real number"),
        (lambda x: x, InputError, "must return one real number"),
        (lambda x: x[99], IndexError, "out of bounds"),
    ],
)
def test_a_faulty_cost_function_is_noticed(function, error, message):
    with pytest.raises(error, match=message):
        solve(bits.problem(function, 4), simulated_annealing(), iterations=10)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bits.problem(5, sum), "size must be a number"),
        (lambda: bits.problem("sum", 5), "must be functions"),
        (lambda: bits.problem(sum, 5, data=TABLE), "data must be a tuple"),
        (lambda: bits.problem(sum, 5, maximise=True), "did you mean 'maximize'"),
        (lambda: integers.problem(sum, 2, [0, 3], 2), "Entry 1 has a lower bound above"),
        (lambda: integers.problem(sum, 2, [0, 0, 0], 2), "lower must be a number, or 2"),
        (lambda: integers.problem(sum, 2, 0, 2.5), "upper must hold whole numbers"),
        (lambda: integers.problem(sum, 2, 0, 2).cost([0, 3]), "Entry 1 .* outside 0 to 2"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
