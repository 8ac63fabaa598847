import collections
import itertools

import plain
import pytest
import samples

from vales.instantiations import ruin_and_recreate
from vales.problems import bits
from vales.template import (
    BlameByMoves,
    Default,
    InputError,
    RandomRuin,
    RecreateByMoves,
    Ruin,
    StringRuin,
    hooks,
    part,
    solve,
    testing,
)

RUINS = [RandomRuin(max_size=3), BlameByMoves(max_size=2, entrants=2), Default("related ruin")]
RECREATES = [Default("greedy recreate"), Default("regret recreate"), RecreateByMoves(order="cheapest")]


def removals(ruin, count, problem=plain.PROBLEM):
    """The sandbox, and the sites of so many ruins of its solution."""
    sandbox, found = testing.Sandbox(problem, ruin), []
    removed = sandbox.solution.removed_sites
    for _ in range(count):
        sandbox.neighborhood.perturb(sandbox.solution, sandbox.search)
        found.append(removed.sites[: removed.count].tolist())
        assert sorted(found[-1]) == removed.is_out.nonzero()[0].tolist()
        while removed.count:
            removed.release(0)
    return sandbox, found


@pytest.mark.parametrize("name", ["tsp", "maxcut", "integers"])
def test_any_ruin_pairs_with_any_recreate_and_each_is_right_alone(name):
    pairs = [ruin >> recreate for ruin, recreate in itertools.product(RUINS, RECREATES)]
    for neighborhood in (*pairs, *RUINS, *RECREATES, RUINS[0] | RECREATES[0]):
        testing.check_neighborhood(samples.SMALL[name], neighborhood, steps=2)


@pytest.mark.parametrize("name", samples.SMALL)
def test_a_rejected_neighbor_is_taken_back(name):
    never = hooks.ThresholdAccepting(0)
    search = ruin_and_recreate(RandomRuin() >> Default("regret recreate"), acceptance=never)
    visited = plain.iterations_of(search, samples.SMALL[name], iterations=20, seed=1)
    costs = [samples.SMALL[name].own_sense(samples.SMALL[name].cost(x)) for x in visited]
    assert all(
        new < old or y == x for (x, old), (y, new) in itertools.pairwise(zip(visited, costs, strict=True))
    )


def test_sizes_are_drawn_from_their_range_and_end_at_the_whole_solution():
    assert {*map(len, removals(RandomRuin(min_size=2, max_size=4), 40)[1])} == {2, 3, 4}
    assert {*map(len, removals(RandomRuin(min_size=50, max_size=60), 3)[1])} == {plain.SIZE}


def test_the_removals_of_two_ruins_add_up():
    both = RandomRuin(min_size=2, max_size=2) >> StringRuin(min_size=3, max_size=3)
    assert {*map(len, removals(both, 20)[1])} == {5}


def test_a_string_goes_round_the_end():
    for sites in removals(StringRuin(), 20)[1]:
        assert sites == [(sites[0] + offset) % plain.SIZE for offset in range(len(sites))]


def test_the_site_with_the_best_move_is_blamed():
    sandbox, found = removals(BlameByMoves(max_size=1, entrants=8), 60)
    x = tuple(sandbox.values.tolist())
    favourite = collections.Counter(itertools.chain(*found)).most_common(1)[0][0]
    assert plain.flip(x, favourite) == min(plain.neighbors(x), key=plain.cost)


@pytest.mark.parametrize("order", ["cheapest", "regret"])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_the_most_urgent_site_is_decided_first(order, seed):
    everything = RandomRuin(min_size=plain.SIZE, max_size=plain.SIZE)
    sandbox = testing.Sandbox(plain.PROBLEM, everything >> RecreateByMoves(order=order), seed=seed)
    x, waiting = plain.flip(tuple(sandbox.values.tolist()), *range(plain.SIZE)), set(range(plain.SIZE))
    while waiting:
        deltas = {site: plain.cost(plain.flip(x, site)) - plain.cost(x) for site in waiting}
        site = max(waiting, key=lambda site: abs(deltas[site]) if order == "regret" else -deltas[site])
        x, waiting = plain.flip(x, site) if deltas[site] < 0 else x, waiting - {site}
    sandbox.step()
    assert tuple(sandbox.values.tolist()) == x


def test_an_expensive_cost_is_called_no_more_often_than_is_counted():
    calls = []
    problem = bits.problem(lambda x: calls.append(1) or int(x @ samples.matrix(20) @ x), 20)
    search = ruin_and_recreate(BlameByMoves() >> RecreateByMoves(order="regret"))
    solve(problem, search, evaluations=100, seed=1, compiled=False)
    assert len(calls) <= 104


def test_a_ruin_without_a_recreate_says_so(caplog):
    solve(plain.PROBLEM, ruin_and_recreate(RandomRuin() >> RECREATES[0]), iterations=1, compiled=False)
    assert not caplog.text
    solve(plain.PROBLEM, ruin_and_recreate(RandomRuin()), iterations=5, compiled=False)
    assert "RandomRuin only marks sites" in caplog.text


def test_what_does_not_fit_is_refused():
    @part
    class Astray(Ruin):
        def choose(self, solution, removed, search):
            return -1

    with pytest.raises(IndexError, match="does not have"):
        removals(Astray(), 1)
    with pytest.raises(InputError, match="min_size, 11, is above its max_size, 10"):
        RandomRuin(min_size=11)
    with pytest.raises(InputError, match="order"):
        RecreateByMoves(order="greedy")
    with pytest.raises(InputError, match="offers scan"):
        RecreateByMoves(bits.FlipEach())
