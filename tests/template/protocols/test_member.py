import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.instantiations import iterated_local_search, simulated_annealing
from vales.problems import bits, tsp
from vales.template import Algorithm, Level, Problem, Solution, Stop, hooks, part, solve, struct
from vales.template.protocols import member
from vales.template.runtime.assembly import Assembly, Plan
from vales.template.runtime.engine import Engine

BOOKMARKS = 3


@struct
class Forgetful(bits.BitString):
    revert = Solution.revert

    def evaluate(self):
        return float(self.values @ plain.WEIGHTS @ self.values)


class WithoutUndo(Problem):
    def new_solution(self):
        return Forgetful(np.zeros(plain.SIZE, np.int64))

    def defaults(self):
        return bits.defaults()


@part
class Greedy(hooks.Improving):
    def prepare(self, setup):
        for _ in range(BOOKMARKS):
            setup.bookmark()


ACTIONS = st.tuples(
    st.sampled_from(["walk", "walk far", "mark", "restore", "assign"]), st.integers(1, BOOKMARKS)
)


@pytest.mark.parametrize("problem", [plain.PROBLEM, WithoutUndo()])
@given(actions=st.lists(ACTIONS, min_size=10, max_size=40))
def test_bookmarks_behave_as_copies(problem, actions):
    level = Level(bits.Flip(), hooks.RandomNeighbor(), Greedy(), hooks.UntilCount(1), population_size=2)
    algorithm = Algorithm(level, initialize=hooks.RandomStart())
    program = Assembly(Plan(problem, algorithm, Stop(), 0), Engine(compiled=False)).build([])
    (one, other), search, copies = program.initialize(), program.top.search, {}
    for action, bookmark in actions:
        if action == "mark":
            one.mark(bookmark)
            copies[bookmark] = one.solution.values.tolist()
        elif action == "restore":
            expected = copies.pop(bookmark, one.solution.values.tolist())
            one.restore(bookmark)
            assert one.solution.values.tolist() == expected
        elif action == "assign":
            one.assign(other)
        else:
            for _ in range(
                bookmark if action == "walk" else len(one.solution.journal.entries) * bookmark // 5
            ):
                bits.Flip().perturb(one.solution, search)
                one.note_change()
        assert one.cost == plain.cost(one.solution.values)
    best = program.members[search.run.best_member]
    best.restore(member.BEST)
    assert plain.cost(best.solution.values) == search.best_cost


def test_iterations_copy_no_solution(monkeypatch):
    copies = []
    monkeypatch.setattr(member, "copy_state", lambda *pair: copies.append(pair))
    result = solve(tsp.random_euclidean(300), iterated_local_search(), iterations=20, seed=1, compiled=False)
    assert result.levels[0].accepted < 20
    assert not copies


def test_the_best_survives_a_walk_far_longer_than_the_journal():
    result = solve(plain.PROBLEM, simulated_annealing(temperature=1e6), iterations=1_000_000, seed=1)
    assert result.cost == min(plain.cost(x) for x in np.ndindex((2,) * plain.SIZE))
