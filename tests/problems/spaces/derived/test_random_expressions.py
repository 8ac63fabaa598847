"""Derived moves on random costs and constraints, against plain numpy."""

import pytest
from expressions import SPACES, build, check_walk, random_case

from vales.instantiations import tabu_search
from vales.template import testing


def check(seed):
    space, cost, constraint = random_case(seed)
    problem = build(space, cost, constraint, seed, maximize=seed % 5 == 0)
    for moves in SPACES[space][1]:
        check_walk(problem, moves, seed=seed)


@pytest.mark.parametrize("seed", range(18))
def test_deltas_undo_and_waking(seed):
    check(seed)


@pytest.mark.slow
def test_many_more():
    for seed in range(18, 120):
        check(seed)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("space", "cost", "constraint"),
    [
        ("bits", "x @ F @ x", "x[order] + x[some] <= 1"),
        ("integers", "(f * np.bincount(x, w, N)[x]).max()", "x[x] != some"),
        ("permutations", "(T + T.T)[x, np.roll(x, -1)].sum() + w[x[0]]", None),
        ("permutations", "(np.triu(F) * T[x[:, None], x]).sum()", "x[order] >= x[some]"),
    ],
)
def test_compiled_deltas_undo_and_waking(space, cost, constraint):
    problem = build(space, cost, constraint)
    for moves in SPACES[space][1]:
        check_walk(problem, moves, steps=6, is_compiled=True)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_both_engines_agree(seed):
    testing.check_engines(build(*random_case(seed), seed), tabu_search(), evaluations=600)
