"""Code as a user would naturally write it works, or is refused with its cause."""

import numpy as np
import pytest

from vales.problems import permutations
from vales.template import (
    UNKNOWN,
    Algorithm,
    Anywhere,
    InputError,
    Level,
    Neighborhood,
    Problem,
    Solution,
    hooks,
    part,
    solve,
    struct,
)

SORTING = permutations.problem(lambda x: (x * np.arange(15)).sum(), 15)


def accepted(rule):
    algorithm = Algorithm(Level(permutations.Swap(), reduce_neighbors=rule))
    return solve(SORTING, algorithm, iterations=500, seed=1, compiled=False).levels[0].accepted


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


@part
class Delegates(Neighborhood):
    inner: Neighborhood

    def perturb(self, solution, search):
        if len(solution.values) > 1:
            self.inner.perturb(solution, search)


@pytest.mark.parametrize("compiled", [False, True])
def test_a_perturb_that_rewrites_keeps_the_best(compiled):
    result = solve(SORTING, Algorithm(Level(Shuffle())), iterations=50, seed=1, compiled=compiled)
    assert result.cost == SORTING.cost(result.solution) == min(result.trace["cost"])


def test_a_perturb_that_may_record_keeps_the_journal():
    assert not Delegates(permutations.Swap()).needs_copies()


@part
class Wrapper(hooks.Acceptance):
    inner: hooks.Acceptance

    def accepts(self, delta, cost, search):
        return self.inner.accepts(delta, cost, search)


@part
class Forwarding(Wrapper):
    def begin(self, cost):
        self.inner.begin(cost)


def test_a_wrapped_rule_acts_as_it_does_alone_or_is_refused():
    assert accepted(Wrapper(hooks.Metropolis(5))) == accepted(hooks.Metropolis(5))
    assert accepted(Forwarding(hooks.LateAcceptance())) == accepted(hooks.LateAcceptance())
    with pytest.raises(InputError, match=r"self\.inner\.begin\(cost\)"):
        accepted(Wrapper(hooks.LateAcceptance()))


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
