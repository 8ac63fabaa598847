import numpy as np
import pytest
import samples

from vales.instantiations import recommended_qap
from vales.problems import qap
from vales.template import solve


@pytest.mark.slow
def test_lays_a_ring_of_flows_round_a_ring_of_places():
    gaps = np.abs(np.arange(20)[:, None] - np.arange(20))
    distances = np.minimum(gaps, 20 - gaps)
    assert (
        solve(
            qap.from_matrices(distances == 1, distances),
            recommended_qap(),
            iterations=50_000,
            target=40,
            seed=1,
        ).cost
        == 40
    )


@pytest.mark.parametrize(("name", "optimum"), [("nug12", 578), ("bur26a", 5426670)])
@pytest.mark.slow
def test_finds_published_optima(name, optimum):
    problem = qap.read(samples.data(f"qap/{name}.dat"))
    assert solve(problem, recommended_qap(), iterations=500_000, target=optimum, seed=1).cost == optimum
