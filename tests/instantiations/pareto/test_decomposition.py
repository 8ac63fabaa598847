import numpy as np
import pytest
import tradeoffs

from vales import instantiations as named
from vales.problems import floats, integers, tsp
from vales.template import hooks, solve


@pytest.mark.parametrize("case", tradeoffs.CASES)
@pytest.mark.parametrize("scalarizing", ["sum", "chebyshev"])
@pytest.mark.slow
def test_every_delta_is_right_under_every_aim(case, scalarizing):
    search = named.decomposition(scalarizing=scalarizing, effort=hooks.UntilCount(2))
    problem = tradeoffs.PROBLEMS[case]
    tradeoffs.found(problem, solve(problem, search, iterations=6, seed=1, check=True))


@pytest.mark.parametrize(
    "algorithm",
    [
        named.iterated_lin_kernighan(),
        named.guided_local_search(),
        named.edge_assembly_search(population_size=3),
        named.tabu_search(tsp.TwoOpt()),
    ],
    ids=lambda algorithm: str(algorithm)[:12],
)
def test_weighted_sums_find_the_hull_of_the_tours(algorithm, caplog):
    problem, exact = tradeoffs.PROBLEMS["tsp"], np.array(tradeoffs.exact("tsp"))
    search = named.decomposition(algorithm, effort=hooks.UntilCount(4))
    found = np.array(tradeoffs.found(problem, solve(problem, search, iterations=12, seed=1, compiled=False)))
    weights = np.linspace((1, 0), (0, 1), 9).T
    assert (found @ weights).min(axis=0) == pytest.approx((exact @ weights).min(axis=0))
    assert not caplog.text


@pytest.mark.parametrize(
    ("algorithm", "scalarizing"),
    [(named.differential_evolution(population_size=6), "sum"), (named.evolution_strategy(), "chebyshev")],
    ids=["differential", "strategy"],
)
def test_evolution_of_floats_gets_a_front(algorithm, scalarizing):
    """The true front is where the roots of the costs add up to 1, and has a volume of 5/6."""
    problem = floats.problem(
        lambda x: (x[0] ** 2 + x[1] ** 2, (x[0] - 1) ** 2 + x[1] ** 2), 2, -2, 2, objectives=2
    )
    search = named.decomposition(algorithm, scalarizing=scalarizing, effort=0.1)
    result = solve(problem, search, evaluations=1000, seed=1, compiled=False)
    tradeoffs.found(problem, result)
    assert 0.8 < result.front.hypervolume((1, 1)) < 5 / 6


def test_only_chebyshev_distances_lead_into_a_dent():
    problem = integers.problem(lambda x: (x[0], 400 - x[0] ** 2), 1, 0, 20, objectives=2)
    searches = (
        named.decomposition(named.best_improvement(), scalarizing=way) for way in ("sum", "chebyshev")
    )
    sums, distances = (
        solve(problem, item, iterations=40, initial=[[0]] * 4, compiled=False) for item in searches
    )
    assert sums.front.costs.tolist() == [[0, 400], [20, 0]]
    assert len(distances.front) >= 15
