import json
import math
import operator
import runpy
from pathlib import Path

import numpy as np
import pytest
from invented import invent
from typer.testing import CliRunner

from vales import instantiations as named
from vales.problems import bits, permutations, tsp
from vales.template import (
    Algorithm,
    Default,
    InputError,
    Neighborhood,
    Problem,
    RandomWalk,
    Range,
    Solution,
    Stages,
    Stop,
    hooks,
    parse,
    part,
    solve,
)
from vales.template.parts import thaw
from vales.workbench import cli, design
from vales.workbench.tuning import grammar
from vales.workbench.tuning.evolving import Evolving
from vales.workbench.tuning.fitting import Fit, contents, depth
from vales.workbench.tuning.places import Place
from vales.workbench.tuning.pool import Pool
from vales.workbench.tuning.racing import pruned
from vales.workbench.tuning.simplifying import simplifications, tidied
from vales.workbench.tuning.study import Study

ORDERS = [permutations.problem(np.dot, 6, data=(np.arange(6) ** power,)) for power in (1, 2, 3)]
FIT = Fit.of(ORDERS)
SWAP, INSERT = permutations.Swap(), permutations.Insert()
FEW = [named.simulated_annealing(), named.late_acceptance(), named.iterated_local_search()]


@pytest.fixture(scope="module")
def pool():
    return Pool(FIT, [])


def designed(instances=ORDERS, **options):
    return design(instances, **{"runs": 40, "evaluations": 30, "workers": 0, "against": FEW} | options)


def held(algorithm, kind):
    return [item for item in contents(algorithm) if isinstance(item, kind)]


def from_inserting_at_200(algorithm):
    lengths = [hook.length for hook in held(algorithm, hooks.LateAcceptance)] or [1000]
    return abs(math.log(lengths[0] / 200)) - 2 * bool(held(algorithm, permutations.Insert))


def test_it_finds_the_move_the_rule_and_the_number_and_nothing_needless(monkeypatch):
    made = invent(monkeypatch, from_inserting_at_200)
    finding = designed(runs=200)
    length = held(finding.algorithm, hooks.LateAcceptance)[0].length
    assert 150 <= length <= 270
    assert finding.algorithm == named.late_acceptance(INSERT, length=length)
    assert finding.is_better
    assert [(row["undone"], row["verdict"]) for row in finding.ablation.records()] == [
        ("late_acceptance.neighborhood: permutations.Insert() -> permutations.Swap()", "matters"),
        (f"late_acceptance.length: {length} -> 1000", "matters"),
    ]
    search, evidence = made[: finding.effort.runs], made[finding.effort.runs :]
    assert len(search) <= 200
    assert {id(job.problem) for job in search}.isdisjoint(id(job.problem) for job in evidence)
    assert 2 * finding.effort.structures < finding.effort.candidates


def test_pruning_takes_off_all_that_ties_and_nothing_else(monkeypatch, pool):
    invent(monkeypatch, from_inserting_at_200)
    bloated = named.restarts(Stages(named.late_acceptance(SWAP | INSERT, length=200), FEW[0]), when=0.5)
    with Study(ORDERS, None, Stop(evaluations=9), 300, 0, None, 0, None, None) as study:
        winner = study.arena.candidate(bloated)
        space = Evolving(study.arena, pool, [], [winner], study.rng)
        kept = pruned(study.arena, winner, space.simpler, 300)
    assert kept.algorithm == named.late_acceptance(INSERT, length=200)


def test_a_number_can_leave_its_first_range(monkeypatch):
    invent(
        monkeypatch, lambda algorithm: -math.log(getattr(algorithm.levels[0].reduce_neighbors, "length", 1))
    )
    assert held(designed(runs=100, against=FEW[1:2]).algorithm, hooks.LateAcceptance)[0].length > 10_000


def test_where_all_tie_the_simplest_of_the_catalogue_wins_and_is_no_better(monkeypatch):
    invent(monkeypatch, lambda algorithm: 0)
    finding = designed(against=None)
    assert finding.algorithm == named.simulated_annealing()
    assert not finding.is_better
    assert "no better than the best of 4 of the catalogue's" in finding.verdict


def test_a_killed_search_goes_on_to_the_same_result(monkeypatch):
    def kill(done, _):
        if done == 25:
            raise KeyboardInterrupt

    made = invent(monkeypatch, lambda algorithm: 0, noise=1)
    whole, count = designed().to_dict(), len(made)
    with pytest.raises(KeyboardInterrupt):
        designed(results="r.jsonl", progress=kill)
    assert designed(results="r.jsonl").to_dict() == whole
    assert len(made) == 2 * count


def test_the_pool_has_the_problems_moves_and_no_other_problems(pool):
    assert pool.moves == [SWAP, INSERT, permutations.Reverse()]
    assert permutations.OrderCrossover() in pool.neighborhoods
    assert hooks.LateAcceptance() in pool.hooks
    assert not {hooks.NonDominated(), hooks.Acceptance()} & set(pool.hooks)


def test_a_part_that_has_run_stays_in_the_pool():
    thaw(permutations.OrderCrossover())
    assert permutations.OrderCrossover() in Pool(FIT, []).neighborhoods


def test_edits_keep_a_declaration_as_a_person_would_write_it(pool):
    def written(algorithm):
        return str(tidied(algorithm, FIT)).replace("permutations.", "").replace("hooks.", "")

    annealing, _, iterated = map(pool.spelled, FEW)
    assert [written(pool.spelled(item)) for item in FEW] == list(map(str, FEW))
    assert written(grammar.recast(annealing, pool, INSERT, operator.or_)) == (
        "simulated_annealing(Swap() | Insert())"
    )
    assert written(grammar.recast(iterated, pool, INSERT)) == (
        "iterated_local_search(RandomWalk(Insert()), "
        "deterministic_iterative_improvement(Insert(), dont_look_bits=True))"
    )
    assert written(grammar.nestings(annealing, pool, annealing)[0]()) == (
        "iterated_local_search(descent=simulated_annealing(until=0.02))"
    )
    assert grammar.swaps(annealing, pool, hooks.Tournament()) == []  # it has no population


def test_each_edit_can_be_taken_back(pool):
    annealing, late, _ = map(pool.spelled, FEW)
    edits = [
        *grammar.joins(annealing, INSERT, operator.or_),
        *grammar.joins(annealing, INSERT, operator.rshift),
        *grammar.swaps(annealing, pool, RandomWalk(SWAP)),
        *grammar.stagings(annealing, late),
        *grammar.restartings(annealing),
        *grammar.nestings(annealing, pool, late),
    ]
    assert len(edits) == 8
    for edit in edits:
        back = [undo for _, undo in simplifications(Place(edit())) if FIT.allows(operator.call, undo)]
        assert annealing in [undo() for undo in back], edit()


def test_depth_counts_the_levels_that_run_within_each_other():
    annealing, _, iterated = FEW
    assert [depth(item) for item in (annealing, iterated, Stages(annealing, iterated))] == [1, 2, 2]
    assert depth(named.restarts(iterated, when=0.1)) == 3
    assert depth(named.simulated_annealing(Default("move") >> iterated)) == 3


def test_a_refusal_of_the_set_up_is_met_before_any_run():
    twice = named.iterated_local_search(descent=named.guided_local_search(until=0.1))
    twice = Algorithm(twice, named.guided_local_search(until=0.1))
    FIT.resolved(twice)
    with pytest.raises(InputError):
        FIT.rehearse(twice)


@pytest.mark.slow
@pytest.mark.parametrize("problem", [tsp.random_euclidean(8), bits.problem(sum, 6)], ids=["tour", "bits"])
def test_every_candidate_runs_has_at_most_three_levels_and_can_be_written(monkeypatch, caplog, problem):
    made = invent(monkeypatch, lambda algorithm: -0.5 * len(str(algorithm)) ** 0.5, noise=1)
    designed(problem, runs=120, against=[*FEW, named.iterated_greedy(), named.genetic_local_search()])
    candidates = list({id(job.algorithm): job.algorithm for job in made}.values())
    assert max(depth(item) for item in candidates) in (2, 3)
    for algorithm in candidates:
        assert parse(str(algorithm)) == algorithm
        solve(problem, algorithm, evaluations=10, seed=0, compiled=False)
    assert not caplog.text


@pytest.mark.slow
def test_one_seed_gives_one_design_on_any_number_of_workers():
    def found(workers):
        finding = designed(
            tsp.random_euclidean(30), runs=20, evaluations=500, against=FEW[1:2], workers=workers
        )
        return finding.algorithm, finding.rivals, finding.ablation, finding.dropped

    assert found(0) == found(2)


@part
class Lenient(hooks.Acceptance):
    slack: float = 0.5

    def accepts(self, delta, cost, search):
        return delta <= self.slack


@part
class Broken(permutations.Swap):
    def prepare(self, setup):
        raise ZeroDivisionError("oops")


def test_ones_own_hook_is_placed_and_tuned_and_ones_own_algorithm_is_a_rival(monkeypatch):
    invent(monkeypatch, lambda algorithm: -max([0, *(hook.slack for hook in held(algorithm, Lenient))]))
    finding = designed(runs=80, parts=[Lenient(), named.great_deluge()])
    assert held(finding.algorithm, Lenient)[0].slack > 0.5
    assert "It is better than yours, great_deluge()" in finding.verdict


@pytest.mark.usefixtures("_interpreted")
def test_real_runs_drop_a_part_that_crashes():
    finding = designed(runs=20, evaluations=10, parts=[Broken()], against=FEW[1:2])
    assert finding.dropped
    assert all("Broken()" in text and "oops" in cause for text, cause in finding.dropped.items())
    assert "Broken" not in str(finding.algorithm)


class Bare(Problem):
    def new_solution(self):
        return Solution(np.zeros(3, int))


@part
class Nudge(Neighborhood):
    def sample(self, solution, random): ...
    def delta(self, solution, move): ...
    def apply(self, solution, move): ...


def test_a_problem_without_defaults_begins_with_ones_own_move(monkeypatch):
    invent(monkeypatch, lambda algorithm: 0)
    with pytest.raises(InputError, match="give one as a part"):
        designed(Bare(), against=None)
    assert designed(Bare(), against=None, parts=[Nudge()]).algorithm.levels[0].neighborhood == Nudge()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"parts": [Lenient]}, r"call it: Lenient\(\)"),
        ({"parts": [Lenient(Range(0, 1))]}, "holes"),
        ({"parts": [bits.Flip()]}, "needs solutions of type BitString"),
        ({"parts": [hooks.Roulette()]}, "fits into no algorithm"),
        ({"runs": 19}, "at least 20"),
    ],
)
def test_bad_input_is_refused_before_any_run(monkeypatch, options, message):
    made = invent(monkeypatch, lambda algorithm: 0)
    with pytest.raises(InputError, match=message):
        designed(**options)
    assert made == []


OWN = """
from vales.problems import bits
from vales.template import part

@part
class Pivot(bits.Flip):
    pass
"""


def test_the_command_writes_a_file_with_ones_own_part(monkeypatch):
    invent(monkeypatch, lambda algorithm: "Pivot" in str(algorithm))
    Path("turning.py").write_text(OWN)
    words = (
        "design hiff --evaluations 9 --runs 30 --workers 0 --against late-acceptance --json --output best.py"
    )
    result = CliRunner().invoke(cli.app, [*words.split(), "--part", "turning.py:Pivot"])
    assert json.loads(result.stdout)["algorithm"] == "late_acceptance(Pivot())"
    assert "from turning import Pivot" in Path("best.py").read_text()
    assert type(runpy.run_path("best.py")["algorithm"].levels[0].neighborhood).__name__ == "Pivot"
    result = CliRunner().invoke(cli.app, [*words.split(), "--part", "turning.py:Pivto"])
    assert (result.exit_code, "did you mean 'Pivot'" in result.stderr) == (2, True)
