import numpy as np
import pytest
import samples

from vales.instantiations import recommended_qubo
from vales.problems import qubo
from vales.template import solve


@pytest.mark.slow
def test_finds_a_planted_optimum():
    rng = np.random.default_rng(1)
    terms, planted = rng.integers(-5, 6, (120, 40)), rng.integers(2, size=40)
    wanted = terms @ planted  # x'Qx is |terms x - wanted|^2, less a constant
    problem = qubo.from_matrix(terms.T @ terms - 2 * np.diag(wanted @ terms))
    assert solve(problem, recommended_qubo(), iterations=20, seed=1).solution.tolist() == planted.tolist()


def test_reaches_the_best_known_value_of_bqp250():
    problem = qubo.read(samples.data("maxcut/bqp250_1.txt"))
    assert solve(problem, recommended_qubo(), iterations=50, target=45607, seed=1).cost == 45607
