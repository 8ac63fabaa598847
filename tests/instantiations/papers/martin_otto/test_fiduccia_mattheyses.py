import itertools

import cuts
import plain
import pytest

from vales.instantiations import fiduccia_mattheyses
from vales.problems import bisection
from vales.template import solve


def singles_of(problem):
    def singles(sides, free):
        least, most = problem.load_limits
        allowed = [1] if sum(sides) > most else [0] if sum(sides) < least else [0, 1]
        return [(vertex,) for vertex in sorted(free) if sides[vertex] in allowed]

    return singles


@pytest.mark.parametrize("options", [{}, {"size": 13}, {"imbalance": 0.3}, {"share": 0.3}])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_a_plain_pass_move_for_move(seed, options):
    problem = cuts.graph(seed=seed, **options)
    start = cuts.start(problem, seed)
    visited, _ = cuts.passes(problem, start, singles_of(problem))
    ours = plain.iterations_of(fiduccia_mattheyses(), problem, initial=start)
    assert [x for x, _ in itertools.groupby(ours)] == [x for x, _ in itertools.groupby(visited)]


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_the_buckets_find_the_best_vertex_even_off_the_boundary(seed):
    problem = bisection.random_graph(40, 2, seed)
    x, free = (
        tuple(solve(problem, fiduccia_mattheyses(), seed=seed, compiled=False).solution.tolist()),
        set(range(40)),
    )
    for after in plain.iterations_of(fiduccia_mattheyses(), problem, initial=x, iterations=40, seed=seed):
        options = singles_of(problem)(x, free)
        assert cuts.cut(problem, after) == min(cuts.cut(problem, cuts.moved(x, *o)) for o in options)
        (vertex,) = (vertex for vertex in range(40) if x[vertex] != after[vertex])
        assert (vertex,) in options
        x, free = after, free - {vertex}


def test_a_pass_looks_at_each_edge_a_few_times():
    problem = cuts.grid(20, 20)
    assert (
        solve(problem, fiduccia_mattheyses(), iterations=400, seed=1, compiled=False).evaluations
        <= 2 * 400 + problem.adjacency.nnz
    )
