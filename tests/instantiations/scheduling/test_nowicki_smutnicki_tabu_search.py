import pytest
import samples
import timetables

from vales.instantiations import nowicki_smutnicki_tabu_search
from vales.problems import jobshop
from vales.template import part, solve

MOVES = []


@part
class Watched(jobshop.N5):
    def apply(self, schedule, move):
        before = tuple(schedule.values)
        super().apply(schedule, move)
        MOVES.append((before, tuple(schedule.values), schedule.makespan))


def test_jumps_back_to_its_last_bests_and_leaves_each_by_new_moves():
    problem = jobshop.from_jobs(timetables.square_routes(3, 7, 5))
    result = solve(
        problem, nowicki_smutnicki_tabu_search(Watched(), elites=2, patience=15), seed=1, compiled=False
    )
    moves = MOVES[-result.levels[0].accepted :]
    bests, exits, jumps = [moves[0][0]], set(), 0
    for index, (before, after, cost) in enumerate(moves):
        if index and before != moves[index - 1][1]:
            assert before in bests
            assert (before, after) not in exits
            jumps += 1
            exits.add((before, after))
        if cost < problem.cost(bests[-1]):
            bests.append(after)
            exits.update(move[:2] for move in moves[index + 1 : index + 2])
    assert jumps > 1
    assert (result.stop, result.cost) == ("finished", problem.cost(bests[-1]))


def test_goes_on_where_a_job_takes_a_machine_twice_in_a_row():
    problem = jobshop.from_jobs([[(0, 5), (1, 1), (1, 5)], [(0, 2), (1, 5)], [(0, 1)]])
    result = solve(problem, nowicki_smutnicki_tabu_search(patience=20), seed=1, compiled=False)
    assert result.cost == problem.bound() == 13


@pytest.mark.slow
def test_comes_near_the_optimum_of_ft10():
    problem = jobshop.read(samples.data("jobshop/ft10.txt"))
    assert solve(problem, nowicki_smutnicki_tabu_search(), seed=1).cost < 1.03 * 930
