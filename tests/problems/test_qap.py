import numpy as np
import pytest
import samples
from hypothesis import given, settings
from hypothesis import strategies as st

from vales.instantiations import tabu_search
from vales.problems import permutations, qap
from vales.template import InputError, part, solve, testing


@pytest.mark.parametrize(
    "neighborhood", [permutations.Swap(), permutations.Insert(), permutations.PositionCrossover()]
)
@given(size=st.integers(1, 6), seed=st.integers(0, 99), symmetric=st.tuples(st.booleans(), st.booleans()))
def test_the_kept_table_gives_true_deltas(neighborhood, size, seed, symmetric):
    matrices = np.random.default_rng(seed).normal(size=(2, size, size))
    a, b = (matrix + matrix.T * mirrored for matrix, mirrored in zip(matrices, symmetric, strict=True))
    testing.check_neighborhood(problem := qap.from_matrices(a, b), neighborhood, steps=6, seed=seed)
    sandbox = testing.Sandbox(problem, neighborhood, seed=seed)
    p = sandbox.values
    expected = sum(a[i, j] * b[p[i], p[j]] for i in range(size) for j in range(size))
    assert problem.cost(p) == pytest.approx(expected) == sandbox.solution.cost


@part
class PlainSwap(permutations.Swap):
    def scan_all(self, permutation, visitor):
        permutation.plain_scan_of_swaps(visitor)


@settings(max_examples=15)
@given(
    size=st.integers(1, 18),
    seed=st.integers(0, 99),
    symmetric=st.tuples(st.booleans(), st.booleans()),
    scale=st.sampled_from([1, 0.25, 2**16, 2**20, 2**28]),  # about where 32 bits stop being enough
)
def test_the_kept_deltas_lead_a_search_as_a_plain_scan_does(size, seed, symmetric, scale):
    matrices = np.random.default_rng(seed).integers(-2, 5, (2, size, size))
    a, b = (matrix + matrix.T * mirrored for matrix, mirrored in zip(matrices, symmetric, strict=True))
    kept, scanned = (
        solve(qap.from_matrices(a * scale, b), tabu_search(swap), iterations=12, seed=seed, compiled=False)
        for swap in (permutations.Swap(), PlainSwap())
    )
    assert kept.trace[["evaluations", "cost"]].tolist() == scanned.trace[["evaluations", "cost"]].tolist()
    assert (kept.levels, kept.cost) == (scanned.levels, kept.trace["cost"][-1])


@pytest.mark.parametrize(
    ("name", "solution", "cost"),
    [("nug12", "nug12", 578), ("bur26a", "bur26a", 5426670), ("ste36a", "ste36a_commas", 9526)],
)
def test_published_solutions_have_their_published_costs(name, solution, cost):
    places = qap.read_solution(samples.data(f"qap/{solution}.sln"))
    assert qap.read(samples.data(f"qap/{name}.dat")).cost(places) == cost


def test_a_written_solution_reads_back(tmp_path):
    qap.write_solution(tmp_path / "x.sln", [2, 0, 1], 17)
    assert (tmp_path / "x.sln").read_text() == "3 17\n3 1 2\n"
    assert qap.read_solution(tmp_path / "x.sln").tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("read", "content", "message"),
    [
        (qap.read, "2\n0 1\n1 0\n\n0 1\n", "line 5: two matrices of size 2 take 8 numbers, but 6 follow"),
        (qap.read, "1\n0\nx\n", "line 3: 'x' is not a finite number"),
        (qap.read, "9000000\n1\n", "but 1 follow"),
        (qap.read_solution, "2 5\n1\n1\n", "line 3: place 1 appears a second time"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, read, content, message):
    (tmp_path / "x").write_text(content)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "x")


def test_matrices_of_two_sizes_are_refused():
    with pytest.raises(InputError, match="flows for 1 facilities, and distances for 2"):
        qap.from_matrices([[0]], np.eye(2))
