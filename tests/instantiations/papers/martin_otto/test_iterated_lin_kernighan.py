import pytest
import samples

from vales.instantiations import chained_local_optimization, iterated_lin_kernighan
from vales.problems import tsp
from vales.template import solve


@pytest.mark.slow
def test_is_chained_local_optimization_at_temperature_zero():
    problem = tsp.random_euclidean(60)
    ours, general = (
        solve(problem, a, iterations=50, seed=1)
        for a in (iterated_lin_kernighan(), chained_local_optimization())
    )
    assert ours.algorithm == general.algorithm
    assert ours.solution.tolist() == general.solution.tolist()


@pytest.mark.parametrize(("name", "optimum"), [("att48", 10628), ("kroA200", 29368), ("lin318", 42029)])
@pytest.mark.slow
def test_finds_published_optima(name, optimum):
    problem = tsp.read(samples.data(f"tsplib/{name}.tsp"))
    costs = (
        solve(problem, iterated_lin_kernighan(), iterations=10_000, target=optimum, seed=seed).cost
        for seed in range(5)
    )
    assert optimum in costs


def test_honours_a_fixed_edge():
    problem = tsp.read(samples.data("tsplib/linhp318.tsp"))
    result = solve(problem, iterated_lin_kernighan(), iterations=5000, seed=1)
    assert frozenset((0, 213)) in samples.edges(result.solution)
    assert 41345 <= result.cost - problem.distance(0, 213) < 41345 * 1.01
