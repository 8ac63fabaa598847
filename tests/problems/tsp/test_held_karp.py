import itertools

import numpy as np
import pytest
import samples
from scipy import optimize

from vales.instantiations import iterated_lin_kernighan
from vales.problems import tsp
from vales.template import InputError, solve


def subtour_program(problem):
    """The linear program whose optimum is the bound, with every constraint written out."""
    edges = np.array(list(itertools.combinations(range(problem.size), 2)))
    subsets = (s for n in range(2, problem.size - 1) for s in itertools.combinations(range(problem.size), n))
    leaving = np.array([np.isin(edges, subset).sum(axis=1) == 1 for subset in subsets], float)
    degrees = [(edges == city).any(axis=1) for city in range(problem.size)]
    return optimize.linprog(
        problem.distance(*edges.T), -leaving, [-2] * len(leaving), degrees, [2] * problem.size
    ).fun


@pytest.mark.parametrize("seed", range(6))
def test_approaches_the_linear_program_from_below(seed):
    table = np.random.default_rng(seed).random((11, 11)) - seed % 2
    problem = tsp.from_matrix(table + table.T)
    assert subtour_program(problem) - 1e-3 < problem.bound() <= subtour_program(problem)


@pytest.mark.parametrize(("name", "bound"), [("lin318", 41889), ("att532", 27420)])
def test_gives_the_published_bounds(name, bound):
    assert bound - 1 <= tsp.read(samples.data(f"tsplib/{name}.tsp")).bound() <= bound


@pytest.mark.parametrize("points", [[(0, 0)], [(0, 0), (3, 4)], [(1, 1)] * 7, [(x, 0) for x in range(20)]])
def test_solve_certifies_an_optimum(points):
    result = solve(tsp.from_coordinates(points, "EUC_2D"), iterated_lin_kernighan(), iterations=9, bound=True)
    assert (result.bound, result.gap) == (result.cost, 0)


def test_a_problem_without_a_bound_is_refused_before_the_search():
    with pytest.raises(InputError, match="offers no bound"):
        solve(samples.SMALL["qap"], iterated_lin_kernighan(), seconds=1000, bound=True)
