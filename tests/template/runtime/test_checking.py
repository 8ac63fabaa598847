"""Each checker must catch the fault that it is for."""

import numpy as np
import plain
import pytest

from vales.instantiations import best_improvement, iterated_local_search, simulated_annealing
from vales.problems import bits
from vales.template import Algorithm, CheckError, Level, Neighborhood, hooks, part, solve, testing


@part
class WrongDelta(bits.Flip):
    def delta(self, solution, move):
        return solution.flip_delta(move) + (move == 5)


@part
class WrongScan(bits.Flip):
    def scan_all(self, solution, visitor):
        visitor.offer(5, solution.flip_delta(4))


@part
class Unrecorded(bits.Flip):
    def apply(self, solution, move):
        solution.toggle(move) if move == 5 else solution.flip(move)


@part
class StaleState(bits.Flip):
    def apply(self, solution, move):
        solution.values[move] ^= 1
        solution.record(move)


@part
class Infeasible(bits.Flip):
    def apply(self, solution, move):
        solution.flip(move)
        solution.values[move] += 2 * (move == 5)


@part
class OutOfRange(bits.Flip):
    def delta(self, solution, move):
        return solution.flip_delta(move + 100 * (move == 5))


@part
class Meddles(bits.Flip):
    def delta(self, solution, move):
        solution.toggle(move)
        return -solution.flip_delta(move)


@part
class ForgetsTheCost(Neighborhood):
    def perturb(self, solution, search):
        solution.flip(3)


FAULTS = [
    (
        WrongDelta(),
        r"WrongDelta, move 5: the delta is .*, but the cost was .* before and .* after, and is .* after undo",
    ),
    (Unrecorded(), "Unrecorded, move 5: undo does not restore"),
    (StaleState(), r"StaleState, move \d+: .* kept state is stale"),
    (Infeasible(), "Infeasible, move 5: the solution is not feasible. Entry 5"),
    (OutOfRange(), r"OutOfRange, move 5: an index is out of range in .*line \d+"),
    (Meddles(), r"Meddles, move \d+: delta changed the solution"),
    (ForgetsTheCost(), "ForgetsTheCost.perturb left the cost at"),
]


@pytest.mark.parametrize(("neighborhood", "message"), FAULTS)
def test_the_checking_mode_and_the_helper_name_the_part_and_the_move(neighborhood, message):
    with pytest.raises(CheckError, match=message):
        solve(plain.PROBLEM, simulated_annealing(neighborhood), iterations=200, seed=1, check=True)
    with pytest.raises(CheckError, match=message):
        testing.check_neighborhood(plain.PROBLEM, neighborhood)


def test_the_deltas_of_a_scan_are_checked_at_any_level():
    with pytest.raises(CheckError, match="WrongScan, move 5"):
        solve(
            plain.PROBLEM,
            iterated_local_search(descent=best_improvement(WrongScan())),
            iterations=2,
            check=True,
        )


def test_checking_does_not_change_the_run():
    checked, unchecked = (
        solve(plain.PROBLEM, iterated_local_search(), iterations=20, seed=1, compiled=False, check=check)
        for check in (True, False)
    )
    assert checked.levels == unchecked.levels


def test_without_checking_a_wrong_delta_gets_a_notice_and_the_true_cost(caplog):
    result = solve(plain.PROBLEM, simulated_annealing(StaleState()), iterations=500, seed=1, compiled=False)
    assert result.cost == plain.cost(result.solution)
    assert "check=True" in caplog.text


@part
class NeverTheLast(bits.Flip):
    def sample(self, solution, random):
        return random.below(len(solution.values) - 1)


def test_sampling_is_compared_with_enumeration():
    with pytest.raises(CheckError, match="NeverTheLast, move 11: scan gives it, and sample never"):
        testing.check_sampling(plain.PROBLEM, NeverTheLast())


@part
class Overflows(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return (search.iteration + 1) << 63 > 0


def test_the_engines_are_compared():
    with pytest.raises(CheckError, match=r"The engines .*Overflows"):
        testing.check_engines(plain.PROBLEM, Algorithm(Level(bits.Flip(), reduce_neighbors=Overflows())))


def test_a_sandbox_lists_moves_and_their_results():
    sandbox = testing.Sandbox(plain.PROBLEM, bits.Flip(), np.zeros(plain.SIZE))
    assert sandbox.moves() == list(enumerate(np.diag(plain.WEIGHTS)))
    assert sandbox.neighbor(2).nonzero()[0].tolist() == [2]
    assert not sandbox.values.any()
