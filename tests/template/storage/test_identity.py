import pickle
import types

import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from vales import instantiations as named
from vales.problems import bits, functions, landscapes, permutations, tsp
from vales.template import solve
from vales.template.storage.identity import digest
from vales.template.storage.identity import digests as all_digests

SOURCE = """
from vales.template import hooks, part, struct
LIMIT = 1
def helper(x): return x + 2
@struct
class Memory:
    def recall(self): return 3
@part
class Mine(hooks.Acceptance):
    def prepare(self, setup): self.memory = Memory()
    def accepts(self, delta, cost, search): return helper(delta) < LIMIT * 4
"""


def hook(source):
    exec(source, scope := {"__name__": "mine"})
    return digest(named.iterated_local_search(acceptance=scope["Mine"]()))


@pytest.mark.parametrize("number", "1234")
def test_any_edit_to_a_users_code_changes_the_digest(number):
    assert hook(SOURCE) == hook(SOURCE + "# a remark") != hook(SOURCE.replace(number, "9"))


def test_instances_differ_by_their_data_and_not_by_their_past():
    problems = [
        *samples.SMALL.values(),
        functions.f1(),
        functions.f1("gray"),
        landscapes.h_trap_1(),
        landscapes.h_trap_2(),
    ]
    problems += [bits.problem(samples.chained_cost, 8, data=(np.eye(8) * scale,)) for scale in (1, 2)]
    before = list(map(digest, problems))
    assert len(set(before)) == len(problems)
    for problem in problems:
        solve(problem, named.simulated_annealing(), iterations=2, compiled=False)
    assert [digest(pickle.loads(pickle.dumps(problem))) for problem in problems] == before


def test_the_digests_that_stored_files_hold_stay_the_same():
    assert digest(tsp.from_coordinates([(0, 0), (3, 4)], name="any")) == "ad45492029a42c39cdda1a5c650bb222"


def test_a_digest_of_the_first_release_is_still_recognised():
    moves = permutations.Swap(), permutations.Insert(), permutations.Swap()
    assert "be85cd69b69fa492403009fe79cb5b07" in all_digests(moves)
    assert "be85cd69b69fa492403009fe79cb5b07" not in all_digests(moves[:2])


MOVES = st.sampled_from([permutations.Swap, permutations.Insert, permutations.Reverse])


@given(st.lists(st.lists(MOVES, min_size=3, max_size=4).map(tuple), min_size=12, max_size=12))
def test_declarations_have_one_digest_exactly_if_they_are_equal(choices):
    def declared(make):
        return [named.variable_neighborhood_descent(tuple(map(make, kinds))) for kinds in choices]

    shared = {kind: kind() for kinds in choices for kind in kinds}
    digests = list(map(digest, declared(lambda kind: kind())))
    assert digests == list(map(digest, declared(shared.get)))
    assert len(set(digests)) == len(set(choices))


@pytest.mark.parametrize("memoise", ["cache", "lru_cache(8)"])
def test_an_edit_to_a_memoised_helper_changes_the_digest(memoise):
    source = "import functools" + SOURCE.replace("def helper", f"@functools.{memoise}\ndef helper")
    assert hook(source) == hook(source) != hook(source.replace("x + 2", "x + 9"))


def test_an_edit_to_a_constructor_changes_the_digest():
    source = SOURCE.replace("@struct\nclass Memory:", "class Memory:\n    def __init__(self): self.size = 5")
    assert hook(source) == hook(source) != hook(source.replace("5", "9"))


def test_a_module_that_is_passed_as_a_value_counts_by_its_content():
    def problem(source):
        exec(source, vars(module := types.ModuleType("settings")))
        return digest(bits.problem(samples.chained_cost, 8, data=(module,)))

    assert problem("import numpy\nA = 1") == problem("import numpy\nA = 1") != problem("import numpy\nA = 2")


def test_plain_data_is_hashed_once(monkeypatch):
    calls, original = [], tsp.TSP.identity
    monkeypatch.setattr(tsp.TSP, "identity", lambda self: calls.append(1) or original(self))
    assert len(all_digests(tsp.random_euclidean(5))) == len(calls) == 1
