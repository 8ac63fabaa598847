import itertools

import cuts
import plain
import pytest

from vales.instantiations import kernighan_lin
from vales.template import solve


def pairs(sides, free):
    return [(a, b) for a, b in itertools.combinations(sorted(free), 2) if sides[a] != sides[b]]


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_appendix_2_exchange_for_exchange(seed):
    problem = cuts.graph(seed=seed)
    start = cuts.start(problem, seed)
    visited, last = cuts.passes(problem, start, pairs)
    ours = plain.iterations_of(kernighan_lin(), problem, initial=start)
    assert [x for x, _ in itertools.groupby(ours)] == [x for x, _ in itertools.groupby(visited)]
    assert solve(problem, kernighan_lin(), initial=start, compiled=False).cost == pytest.approx(
        cuts.cut(problem, last)
    )


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_the_buckets_give_a_best_free_pair_at_every_step(seed):
    problem = cuts.grid(4, 5) if seed % 2 else cuts.graph(20, seed, whole=True)
    x, free = cuts.start(problem, seed), set(range(20))
    for after in plain.iterations_of(kernighan_lin(), problem, initial=x, iterations=10, seed=seed):
        assert cuts.cut(problem, after) == min(cuts.cut(problem, cuts.moved(x, *p)) for p in pairs(x, free))
        exchanged = {vertex for vertex in range(20) if x[vertex] != after[vertex]}
        assert exchanged <= free
        x, free = after, free - exchanged
    assert not free
