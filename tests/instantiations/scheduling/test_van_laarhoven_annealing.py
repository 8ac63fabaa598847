import math
import statistics

import pytest
import timetables

from vales.instantiations import van_laarhoven_annealing
from vales.problems import jobshop
from vales.template import Algorithm, hooks, part, solve
from vales.template.toolkit import changed

TRIALS = []


@part
class Watched(hooks.StatisticalCooling):
    def accepts(self, delta, cost, search):
        answer = super().accepts(delta, cost, search)
        TRIALS.append((cost, self.temperature))
        return answer


def test_cools_by_the_published_rule():
    level = changed(van_laarhoven_annealing().levels[0], reduce_neighbors=Watched(0.1))
    solve(
        jobshop.from_jobs(timetables.square_routes(1, 5, 4)),
        Algorithm(level),
        iterations=300,
        seed=1,
        compiled=False,
    )
    (costs, (hot, *_)), cooler = zip(*TRIALS[260:280], strict=True), TRIALS[280][1]
    assert cooler == pytest.approx(hot / (1 + hot * math.log(1.1) / (3 * statistics.pstdev(costs))))


def test_freezes_at_the_optimum_of_a_small_shop():
    routes = timetables.square_routes(1, 3, 3)
    result = solve(jobshop.from_jobs(routes), van_laarhoven_annealing(distance=0.3), seed=1, compiled=False)
    assert (result.cost, result.stop) == (timetables.least_makespan(routes), "finished")
