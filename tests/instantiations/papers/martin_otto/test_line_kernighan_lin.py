import cuts
import numpy as np
import pytest
from scipy import optimize

from vales.instantiations import line_kernighan_lin
from vales.problems import bisection
from vales.template import InputError, solve, testing


def test_a_line_parts_the_sides():
    problem = bisection.random_geometric(41, 6, share=0.3)
    sandbox, seen = testing.Sandbox(problem, bisection.Line()), set()
    for _ in range(5):
        sandbox.step()
        signs = 2.0 * problem.check(sandbox.values) - 1
        rows = signs[:, None] * np.column_stack([problem.points, np.ones(41)])
        assert optimize.linprog([0, 0, 0], rows, -np.ones(41), bounds=(None, None)).success
        seen.add(signs.tobytes())
    assert len(seen) > 2


def test_cuts_a_grid_across():
    assert solve(cuts.grid(6, 14), line_kernighan_lin(), iterations=5, seed=1, compiled=False).cost == 6


def test_needs_points():
    with pytest.raises(InputError, match="has no points"):
        solve(cuts.graph(), line_kernighan_lin(), iterations=1)
