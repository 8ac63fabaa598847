import collections

import attrs
import numpy as np
import plain
import pytest
import samples

from vales import instantiations as named
from vales.problems import bits, tsp
from vales.template import Adaptive, AnyOf, InputError, Neighborhood, hooks, part, solve, testing

CITIES = tsp.random_euclidean(12)
MOVES = tsp.TwoOpt() | tsp.OrOpt()


@part
class Shaped(Neighborhood):
    """A flip, whose move is nested and holds a float."""

    def sample(self, solution, random):
        return (0.25, (random.below(len(solution.values)),))

    def delta(self, solution, move):
        return solution.flip_delta(move[1][0]) if move[0] == 0.25 else 1e9

    def apply(self, solution, move):
        solution.flip(move[1][0])


def test_a_scan_has_the_moves_of_all_members():
    def reached(moves):
        sandbox = testing.Sandbox(CITIES, moves, seed=1)
        return [(samples.edges(sandbox.neighbor(move)), delta) for move, delta in sandbox.moves()]

    assert reached(MOVES) == reached(tsp.TwoOpt()) + reached(tsp.OrOpt())


def test_draws_follow_the_weights():
    sandbox = testing.Sandbox(CITIES, AnyOf(tsp.TwoOpt(), tsp.OrOpt(), tsp.TwoOpt(), weights=(5, 2, 1)))
    drawn = collections.Counter(
        sandbox.neighborhood.sample(sandbox.solution, sandbox.search.random)[0] for _ in range(8000)
    )
    assert [drawn[member] for member in range(3)] == pytest.approx([5000, 2000, 1000], abs=100)


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_moves_may_have_any_shape(compiled):
    search = named.simulated_annealing(bits.FlipPair() | Shaped() | bits.Flip())
    result = solve(samples.SMALL["qubo"], search, iterations=3000, seed=1, compiled=compiled)
    assert result.cost == samples.optimum("qubo")


def test_a_descent_ends_at_a_local_minimum_of_each_member():
    for seed in range(4):
        start = np.random.default_rng(seed).integers(0, 2, plain.SIZE)
        descent = named.deterministic_iterative_improvement(bits.Flip() | bits.FlipPair())
        x = tuple(solve(plain.PROBLEM, descent, initial=start, compiled=False).solution)
        assert min(plain.cost(z) for y in plain.neighbors(x) for z in [y, *plain.neighbors(y)]) >= plain.cost(
            x
        )


def test_a_union_of_one_is_its_member_under_tabu_search():
    visited = (
        plain.iterations_of(named.tabu_search(moves), iterations=40, seed=1)
        for moves in (bits.Flip(), AnyOf(bits.Flip()))
    )
    assert next(visited) == next(visited)


@pytest.mark.parametrize(
    "search",
    [
        named.tabu_search(MOVES),
        named.guided_local_search(named.fast_local_search(MOVES)),
        named.variable_depth_search(MOVES),
        named.locally_optimal_clusters(
            tsp.OnePointOrderCrossover() | tsp.OnePointOrderCrossover(), population_size=4
        ),
    ],
    ids=["tabu", "guided", "chains", "listed"],
)
@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_the_hooks_that_scan_take_it(search, compiled):
    if compiled:
        testing.check_engines(CITIES, search)
    else:
        assert solve(CITIES, search, evaluations=200, seed=1, check=True).levels[0].accepted > 0


@part
class Idle(Neighborhood):
    work: int = 0

    def perturb(self, solution, search):
        search.count_evaluations(self.work)


def chances(moves, problem=CITIES, iterations=1500):
    search = named.hyper_heuristic(moves, acceptance=hooks.Always())
    result = solve(problem, search, iterations=iterations, seed=1, compiled=False, history=True)
    last = result.history[0][-1]
    return [last[name] / iterations for name in last.dtype.names if name.endswith("uses")]


@pytest.mark.parametrize("rule", ["roulette", "bandit"])
def test_it_learns_to_leave_what_does_not_pay_or_pays_slowly(rule):
    assert chances(Adaptive(Idle(), tsp.DoubleBridge(), rule=rule, segment=10))[0] < 0.25
    assert (
        chances(Adaptive(tsp.DoubleBridge() >> Idle(50), tsp.DoubleBridge(), rule=rule, segment=10))[0] < 0.25
    )


def test_the_roulette_follows_ropke_and_pisinger():
    moves = Adaptive(bits.FlipEach(), bits.FlipEach(expected=3), scores=(33, 9, 13), segment=20, reaction=0.3)
    search = named.hyper_heuristic(moves, acceptance=hooks.Metropolis(500))
    table = solve(
        plain.PROBLEM, search, iterations=200, initial=[0] * 12, seed=2, compiled=False, history=True
    ).history[0]
    used = np.diff(table["FlipEach 2 uses"], prepend=0)
    weights, scores, uses, cost, best = np.ones(2), np.zeros(2), np.zeros(2), 0, 0
    for step, (member, new) in enumerate(zip(used, table["cost"], strict=True), 1):
        scores[member] += 33 if new < best else 9 if new < cost else 13 if new > cost else 0
        uses[member], cost, best = uses[member] + 1, new, min(best, new)
        if step % 20 == 0:
            weights = 0.7 * weights + 0.3 * scores / uses
            scores, uses = np.zeros(2), np.zeros(2)
    assert table["FlipEach chance"][-1] == pytest.approx(0.025 + 0.95 * weights[0] / weights.sum())


def test_every_cluster_of_a_generation_is_learnt_from():
    breed = Adaptive(tsp.OrderCrossover(), tsp.OrderCrossover() >> tsp.DoubleBridge())
    search = named.genetic_algorithm(breed, population_size=10, until=hooks.UntilCount(6))
    last = solve(CITIES, search, seed=1, compiled=False, history=True).history[0][-1]
    assert sum(last[name] for name in last.dtype.names if name.endswith("uses")) >= 30


def test_chains_are_flat_and_lists_are_taken():
    a, b, c = bits.Flip(), bits.FlipPair(), bits.FlipEach()
    assert a | b | c == a | (b | c) == AnyOf([a, b, c])
    assert (AnyOf(a, b, weights=[1, 2]) | c).members[0].weights == (1, 2)
    assert attrs.evolve(a >> b, members=(a, b, c)) == a >> b >> c


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (lambda: AnyOf(), "must not be empty"),
        (lambda: bits.Flip() | 3, "takes a Neighborhood"),
        (lambda: AnyOf(bits.Flip, bits.Flip()), r"call it: Flip\(\)"),
        (lambda: AnyOf(bits.Flip(), weights=(1, 2)), "1 members and 2 weights"),
        (lambda: AnyOf(bits.Flip(), weights=(0,)), "finite and above 0"),
        (lambda: named.tabu_search(bits.Flip() | bits.FlipEach()), "FlipEach does not"),
        (lambda: named.tabu_search(Adaptive(bits.Flip())), "offers scan, and Adaptive does not"),
        (lambda: Adaptive(bits.Flip(), rule="bandits"), "bandit"),
        (lambda: Adaptive(bits.Flip(), scores=(0, 0, 0)), "one must be above 0"),
        (lambda: bits.Flip() >> bits.UniformCrossover(), "can only come first"),
    ],
)
def test_a_mistake_is_named(declare, message):
    with pytest.raises(InputError, match=message):
        declare()
