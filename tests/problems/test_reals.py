import coded
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.instantiations import kernighan_lin_search, simulated_annealing
from vales.problems import bits, functions, reals
from vales.template import InputError, solve, testing


@given(st.integers(0, 255))
def test_both_codes_run_from_bound_to_bound(k):
    for code, word in (("binary", k), ("gray", k ^ k >> 1)):
        problem, x = reals.problem(sum, [(-1, 4)], bits=8, code=code), list(map(int, f"{word:08b}"))
        assert problem.decode(x) == pytest.approx([-1 + k * 5 / 255])
        assert testing.Sandbox(problem, bits.Flip(), x).solution.cost == problem.cost(x)


@pytest.mark.parametrize("code", ["binary", "gray"])
@pytest.mark.parametrize(
    "neighborhood", [bits.Flip(), bits.TiedFlip(), reals.IntegerStep(), bits.FlipEach(rate=0.2)]
)
def test_moves_agree_with_recomputation(neighborhood, code):
    testing.check_neighborhood(coded.problem(code=code), neighborhood, steps=20)


@pytest.mark.parametrize(
    ("problem", "size", "point", "cost"),
    [
        (functions.f1(), 30, [1, 2, -3], 14),
        (functions.f2(), 24, [-1, 2], 104),
        (functions.f3(), 50, [-5.1, -0.5, 0.5, 1.5, 2], 26),
        (functions.f3(rounding="truncate"), 50, [-5.1, -0.5, 0.5, 1.5, 2], 28),
        (functions.f4(), 240, [1] * 30, 465),
        (functions.f5(), 425, [-32, -32], 0.998004),
        (functions.f5(), 425, [0, 0], 12.670506),
        (functions.f6(), 44, [np.pi, 0], 0.009725),
        (functions.f7(), 44, [1, 0], 1 + np.sin(50) ** 2),
    ],
)
def test_the_functions_have_their_known_values(problem, size, point, cost):
    assert len(problem.new_solution().values) == size
    assert problem.cost_function(np.array(point, float), *problem.data) == pytest.approx(cost, abs=1e-5)


def test_noise_comes_from_the_runs_generator(caplog):
    first, again, other = (
        solve(functions.f4(), simulated_annealing(), iterations=9000, seed=s) for s in (1, 1, 2)
    )
    assert first.cost == again.cost != other.cost
    assert -6 < first.cost - functions.f4().cost(first.solution) < -1
    assert "took its best cost" not in caplog.text
    testing.check_engines(functions.f4(), simulated_annealing())


@pytest.mark.slow
def test_a_function_that_cannot_compile_is_maximised_too():
    problem = reals.problem(lambda x: -float(str(abs(x[0] - 0.3))), [(0, 1)], code="gray", maximize=True)
    assert solve(problem, kernighan_lin_search(), seed=1).decoded == pytest.approx([0.3], abs=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bounds": [(1, 1)]}, "bounds of variable 0 must rise"),
        ({"bounds": [(0, 1, 2)]}, "a pair for each variable"),
        ({"bounds": [(0, np.inf)]}, "not a finite number"),
        ({"bounds": [(0, 1)], "bits": 64}, "at most 52"),
        ({"bounds": [(0, 1)], "code": "grey"}, "did you mean 'gray'"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        reals.problem(sum, **options)
