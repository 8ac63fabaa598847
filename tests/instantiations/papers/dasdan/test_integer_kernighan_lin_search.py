import coded
import numpy as np
import plain
import pytest

from vales.instantiations import integer_kernighan_lin_search
from vales.problems import reals
from vales.template import solve


def steps(x, variable):
    return [
        (*x[:variable], to, *x[variable + 1 :]) for to in (x[variable] - 1, x[variable] + 1) if abs(to) <= 3
    ]


@pytest.mark.parametrize("code", ["binary", "gray"])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_is_figure_2_over_whole_numbers(seed, code):
    problem = reals.problem(coded.wavy, [(-3.2, 3.2)] * 3, bits=30, code=code)
    start = solve(problem, integer_kernighan_lin_search(), iterations=0, seed=seed, compiled=False).decoded
    assert start == pytest.approx(start.round(), abs=1e-8)
    visited, _ = coded.figure_2(tuple(start.round()), range(3), steps, coded.wavy)
    ours = np.array(
        [problem.decode(x) for x in plain.iterations_of(integer_kernighan_lin_search(), problem, seed=seed)]
    )
    assert ours[np.arange(len(ours)) % 4 < 3] == pytest.approx(
        np.array(visited), abs=1e-8
    )  # a fourth step finds none
