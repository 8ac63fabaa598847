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
    assert solve(problem, recommended_qap(), evaluations=10**8, target=optimum, seed=1).cost == optimum


def test_only_noise_counts_as_rugged():
    rng = np.random.default_rng(0)
    noise, other = (
        np.triu(matrix, 1) + np.triu(matrix, 1).T for matrix in rng.integers(100, size=(2, 36, 36))
    )
    points = np.argwhere(np.ones((6, 6)))
    grid = np.abs(points[:, None] - points).sum(axis=2)
    assert qap.from_matrices(noise, other).is_rugged()
    for structured in (grid, noise * (other < 10), np.ones((36, 36)), np.zeros((36, 36))):
        assert not qap.from_matrices(noise, structured).is_rugged()
    assert not qap.from_matrices([[1]], [[1]]).is_rugged()


def test_breeds_unless_the_limit_counts_iterations():
    bred, plain = (
        solve(samples.SMALL["qap"], recommended_qap(), seed=1, compiled=False, **limit).algorithm.classify()
        for limit in ({"evaluations": 50}, {"iterations": 5})
    )
    assert (bred.split()[0], plain.split()[0]) == ("multi-level", "single-level")
