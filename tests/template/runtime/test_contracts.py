"""Code as a user would naturally write it works, or is refused with its cause."""

import itertools

import numpy as np
import pytest

from vales.instantiations import (
    deterministic_iterative_improvement,
    iterated_local_search,
    multistart,
    simulated_annealing,
)
from vales.problems import bits, permutations, qap
from vales.template import (
    UNKNOWN,
    Algorithm,
    Anywhere,
    Level,
    Neighborhood,
    Problem,
    RandomWalk,
    Solution,
    hooks,
    part,
    solve,
    state,
    struct,
    testing,
)

SORTING = permutations.problem(lambda x: (x * np.arange(15)).sum(), 15)


def accepted(rule, compiled=False):
    algorithm = Algorithm(Level(permutations.Swap(), reduce_neighbors=rule))
    return solve(SORTING, algorithm, iterations=500, seed=1, compiled=compiled).levels[0].accepted


@struct
class Order(Solution):
    def randomize(self, random):
        random.shuffle(self.values)

    def evaluate(self):
        return (self.values * np.arange(5)).sum()


class Ordering(Problem):
    def new_solution(self):
        return Order(np.arange(1, 6))


def test_randomize_starts_from_the_values_of_the_model():
    result = solve(Ordering(), Algorithm(Level(Anywhere())), iterations=5, seed=1, compiled=False)
    assert sorted(result.solution) == [1, 2, 3, 4, 5]


@part
class Shuffle(Neighborhood):
    def perturb(self, solution, search):
        search.random.shuffle(solution.values)
        solution.cost = UNKNOWN


def shuffle(solution, random):
    random.shuffle(solution.values)
    solution.cost = UNKNOWN


@part
class ShuffleByHelper(Neighborhood):
    def perturb(self, solution, search):
        shuffle(solution, search.random)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("kick", [Shuffle(), ShuffleByHelper()])
def test_a_perturb_that_rewrites_keeps_the_best(kick, compiled):
    result = solve(SORTING, Algorithm(Level(kick)), iterations=50, seed=1, compiled=compiled)
    assert result.cost == SORTING.cost(result.solution) == min(result.trace["cost"])


@part
class BareSwap(Neighborhood):
    """Says nothing of its moves' shape, records nothing and wakes nothing."""

    def sample(self, solution, random):
        return random.below(len(solution.values)), random.below(len(solution.values))

    def delta(self, solution, move):
        return solution.swap_delta(*move)

    def apply(self, solution, move):
        i, j = move
        solution.values[i], solution.values[j] = solution.values[j], solution.values[i]

    def scan(self, solution, i, visitor):
        for j in range(len(solution.values)):
            if j != i and visitor.offer((i, j), self.delta(solution, (i, j))):
                return True
        return False


@pytest.mark.parametrize("compiled", [False, True])
def test_sample_delta_and_apply_are_enough(compiled):
    """The QAP's solution keeps a table of deltas, which the neighbourhood knows nothing of."""
    flows, distances = np.random.default_rng(0).integers(0, 9, (2, 7, 7))
    problem = qap.from_matrices(flows, distances)
    optimum = min(map(problem.cost, itertools.permutations(range(7))))
    testing.check_neighborhood(problem, BareSwap(), steps=5)
    descent = deterministic_iterative_improvement(BareSwap(), dont_look_bits=True)
    for algorithm in (
        simulated_annealing(BareSwap()),
        iterated_local_search(RandomWalk(BareSwap()), descent),
    ):
        result = solve(problem, algorithm, evaluations=5000, seed=1, compiled=compiled)
        assert result.cost == min(result.trace["cost"]) == optimum


def test_a_move_that_wakes_nothing_still_reaches_a_local_minimum():
    weights = np.random.default_rng(0).random((12, 12))
    problem = permutations.problem(lambda x: weights[x[1:], x[:-1]].sum(), 12)
    descent = deterministic_iterative_improvement(BareSwap(), dont_look_bits=True)
    for seed in range(8):
        found = solve(problem, descent, seed=seed, compiled=False).solution
        assert min(delta for _, delta in testing.Sandbox(problem, permutations.Swap(), found).moves()) >= 0


@part
class Counting(permutations.Swap):
    made: int = state(0)

    def apply(self, solution, move):
        super().apply(solution, move)
        self.made += 1


def test_trial_moves_leave_no_trace_and_a_recording_move_is_left_alone():
    sandbox = testing.Sandbox(SORTING, Counting())
    assert sandbox.neighborhood.made == 0
    assert sandbox.parents[0].can_revert
    assert type(sandbox.neighborhood).apply is Counting.apply


@part
class Wrapper(hooks.Acceptance):
    inner: hooks.Acceptance

    def accepts(self, delta, cost, search):
        return self.inner.accepts(delta, cost, search)


@part
class Forwarding(Wrapper):
    def begin(self, cost):
        self.inner.begin(cost)


@pytest.mark.parametrize("rule", [hooks.Metropolis(5), hooks.LateAcceptance(), hooks.GreatDeluge()])
def test_a_wrapped_rule_acts_as_it_does_alone(rule):
    for wrapped in (Wrapper(rule), Forwarding(rule), Wrapper(Wrapper(rule)), Forwarding(Wrapper(rule))):
        assert accepted(wrapped) == accepted(rule)
    assert accepted(Wrapper(rule), compiled=True) == accepted(rule)


def stage(name, calls):
    @part
    class Spy(hooks.Acceptance):
        def accepts(self, delta, cost, search):
            calls.append(name)
            return False

    return Level(permutations.Swap(), reduce_neighbors=Spy(), continue_iteration=hooks.UntilCount(2))


def test_a_nested_algorithm_improves_its_start_each_time_that_it_is_called():
    calls = []
    two = Algorithm(stage("b", calls), initialize=hooks.Descended(by=Algorithm(stage("a", calls))))
    solve(SORTING, Algorithm(stage("c", calls), initialize=hooks.Descended(by=two)), compiled=False)
    assert "".join(calls) == "aabbcc"
    calls.clear()
    solve(SORTING, Algorithm(stage("c", calls), two), compiled=False)
    assert "".join(calls) == "aabbc" * 2


@part
class Never(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return False


@part
class Rotated(hooks.Initialize):
    def construct(self, setup):
        return np.roll(np.arange(15), setup.rng.integers(15))


def test_a_nested_start_begins_the_run_and_each_restart():
    idle = Algorithm(
        Level(permutations.Swap(), reduce_neighbors=Never(), continue_iteration=hooks.UntilCount(1))
    )
    started = Algorithm(idle, initialize=Rotated())
    assert Algorithm(started).initialize == Rotated()
    rotations = [SORTING.cost(np.roll(np.arange(15), shift)) for shift in range(15)]
    for seed in range(5):
        assert (
            solve(
                SORTING, iterated_local_search(descent=started), iterations=0, seed=seed, compiled=False
            ).cost
            in rotations
        )
    result = solve(SORTING, multistart(started), iterations=200, seed=1, compiled=False)
    assert set(result.trace["cost"]) <= set(rotations)
    assert result.cost == min(rotations)
    testing.check_engines(SORTING, multistart(started), evaluations=100)


@part
class Exponential(hooks.Schedule):
    def at(self, first, last, progress):
        return first * (last / first) ** progress


def test_a_schedule_is_asked_only_once_its_first_value_is_fitted():
    def taken(schedule, seed):
        algorithm = Algorithm(Level(permutations.Swap(), reduce_neighbors=hooks.Metropolis(schedule)))
        return solve(SORTING, algorithm, iterations=200, seed=seed, compiled=False).levels[0].accepted

    for seed in range(6):
        assert taken(Exponential(), seed) == taken(hooks.Geometric(), seed)


def test_a_users_own_words_for_constraints_are_not_taken_for_the_templates():
    """The first release left these names free."""

    @struct
    class Ones(bits.BitString):
        violation: float = state(1.0)
        standing: int = state(0)

        def evaluate(self):
            return float(self.values.sum())

        def adapt(self):
            raise AssertionError

    class Counting(Problem):
        def new_solution(self):
            return Ones(np.zeros(5, np.int64))

        def defaults(self):
            return bits.defaults()

        def violations(self):
            return 3

    result = solve(Counting(), simulated_annealing(), iterations=200, seed=1, compiled=False)
    assert (result.cost, result.feasible) == (0, True)
