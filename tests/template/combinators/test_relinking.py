import itertools

import numpy as np
import plain
import pytest
import samples

from vales.problems import bisection, bits, integers, maxcut, tsp
from vales.problems.spaces.relinking import AssignRelinking, FlipRelinking, SwapRelinking
from vales.template import (
    Default,
    InputError,
    Neighborhood,
    Problem,
    RelinkByMoves,
    Solution,
    part,
    struct,
    testing,
)
from vales.template.runtime.checking import copy_of

STEPS = {
    "tsp": tsp.EdgeRelinking,
    "bisection": bisection.SideRelinking,
    "qap": SwapRelinking,
    "permutations": SwapRelinking,
    "integers": AssignRelinking,
    **dict.fromkeys(("maxcut", "qubo", "bits"), FlipRelinking),
}


def pair(problem, relinking, seed):
    sandbox = testing.Sandbox(problem, relinking, seed=seed)
    return sandbox, *(copy_of(member.solution) for member in sandbox.parents)


def values(solution):
    solution.publish()
    return solution.values.copy()


def walk_to_the_guide(problem, relinking, seed):
    """Makes random steps, and checks the delta and the gain of each."""
    sandbox, solution, guide = pair(problem, relinking, seed)
    steps, rng = sandbox.neighborhood, np.random.default_rng(seed)
    steps.aim(solution, guide)
    while sites := [site for site in range(len(guide.values)) if steps.differs(solution, guide, site)]:
        site, cost, distance = int(rng.choice(sites)), solution.evaluate(), solution.distance_to(guide)
        delta, gain = steps.step_delta(solution, guide, site), steps.step(solution, guide, site)
        solution.add_to_cost(delta)
        assert solution.evaluate() == pytest.approx(cost + delta)
        assert 0 < gain == distance - solution.distance_to(guide)
    assert solution.distance_to(guide) == 0


@pytest.mark.parametrize("name", STEPS)
def test_each_step_has_its_delta_and_its_gain(name):
    for seed in range(8):
        walk_to_the_guide(samples.SMALL[name], STEPS[name](), seed)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 6, 7, 12, 30])
def test_tours_always_have_a_step_and_keep_their_fixed_edges(size):
    points = np.random.default_rng(size).random((size, 2))
    for seed, fixed in itertools.product(range(12), ([], [(0, 1), (1, 2)] * (size > 3))):
        walk_to_the_guide(tsp.from_coordinates(points, fixed_edges=fixed), tsp.EdgeRelinking(), seed)


@pytest.mark.parametrize("name", STEPS)
@pytest.mark.parametrize("by_moves", [False, True])
def test_passes_the_checks(name, by_moves):
    testing.check_neighborhood(samples.SMALL[name], RelinkByMoves() if by_moves else STEPS[name](), steps=4)


@pytest.mark.parametrize("kind", [FlipRelinking, RelinkByMoves])
@pytest.mark.parametrize("margin", [0, 0.3, 0.5])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_ends_at_the_best_solution_in_the_middle_of_a_greedy_path(kind, margin, seed):
    sandbox, start, guide = pair(plain.PROBLEM, kind(margin=margin), seed)
    path, end = [tuple(start.values.tolist())], guide.values.tolist()
    while sites := [site for site in range(plain.SIZE) if path[-1][site] != end[site]]:
        path.append(min((plain.flip(path[-1], site) for site in sites), key=plain.cost))
    first, last = int(np.ceil(margin * (len(path) - 1))), int(np.ceil((1 - margin) * (len(path) - 1)))
    sandbox.step()
    assert tuple(sandbox.values.tolist()) == min(path[first : last + 1], key=plain.cost)


@pytest.mark.parametrize("name", ["tsp", "qap", "maxcut", "integers"])
def test_moves_alone_lead_between_the_parents(name):
    problem = samples.SMALL[name]
    for seed in range(4):
        sandbox, start, guide = pair(problem, RelinkByMoves(margin=0.5), seed)
        sandbox.step()
        assert problem.solution_distance(sandbox.values, values(guide)) < start.distance_to(guide)


@struct
class Grouping(Solution):
    """A user's own, with no journal, and a distance that does not see the groups' names."""

    def randomize(self, random):
        for site in range(len(self.values)):
            self.values[site] = random.below(3)

    def evaluate(self):
        return self.values @ np.arange(len(self.values))

    def distance_to(self, other):
        together = [values[:, None] == values for values in (self.values, other.values)]
        return (together[0] != together[1]).sum() // 2


@part
class Regroup(Neighborhood):
    def apply(self, grouping, move):
        grouping.values[move[0]] = move[1]

    def scan(self, grouping, site, visitor):
        return any(visitor.offer((site, new), site * (new - grouping.values[site])) for new in range(3))


class Groups(Problem):
    def new_solution(self):
        return Grouping(np.zeros(12, int))

    def defaults(self):
        return {"move": Regroup()}


def test_a_users_solution_is_relinked_by_its_own_distance():
    for seed in range(4):
        sandbox, start, guide = pair(Groups(), Default("relinking"), seed)
        sandbox.step()
        assert 0 < sandbox.solution.distance_to(guide) <= 0.7 * start.distance_to(guide)


def test_a_cut_is_not_walked_to_its_own_complement():
    problem = maxcut.from_matrix(np.triu(samples.matrix(10), 1))
    sandbox = testing.Sandbox(problem, FlipRelinking(margin=0.5))
    sides, guide = sandbox.values, sandbox.parents[1].solution
    guide.values[:] = 1 - sides
    guide.reload()
    sandbox.step()
    assert sandbox.values.tolist() == sides.tolist()


def test_a_step_that_is_barred_is_tried_again_later():
    def cost(x):  # the first entry may rise only after the second
        return np.inf if x[0] > x[1] else -x.sum()

    for seed in range(6):
        sandbox = testing.Sandbox(
            bits.problem(cost, 2), FlipRelinking(margin=0, breadth=1), [0, 0], seed=seed
        )
        sandbox.parents[1].solution.values[:] = 1
        sandbox.step()
        assert sandbox.values.tolist() == [1, 1]


def test_a_step_that_gains_nothing_is_refused():
    @part
    class Idle(FlipRelinking):
        def step(self, solution, guide, site):
            return 0

    with pytest.raises(ValueError, match="must lessen the distance"):
        testing.Sandbox(plain.PROBLEM, Idle()).step()


def test_what_does_not_fit_is_refused():
    with pytest.raises(InputError, match=r"at most 0\.5"):
        RelinkByMoves(margin=0.6)
    with pytest.raises(InputError, match="offers scan"):
        RelinkByMoves(bits.FlipEach())
    with pytest.raises(InputError, match="needs solutions of type"):
        testing.Sandbox(integers.problem(sum, 3, 0, 2), SwapRelinking())
