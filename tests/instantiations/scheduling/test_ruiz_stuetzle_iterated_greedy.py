import itertools

import numpy as np
import pytest
import timetables

from vales.instantiations import ruiz_stuetzle_iterated_greedy
from vales.problems import flowshop
from vales.template import solve


@pytest.mark.parametrize(("objective", "total"), [("makespan", max), ("flowtime", sum)])
def test_finds_the_best_of_all_orders(objective, total):
    times = np.random.default_rng(4).integers(1, 99, (7, 4)).tolist()
    best = min(total(timetables.flow_ends(times, order)) for order in itertools.permutations(range(7)))
    problem = flowshop.from_times(times, objective=objective)
    result = solve(
        problem, ruiz_stuetzle_iterated_greedy(), iterations=100, target=best, seed=1, compiled=False
    )
    assert result.cost == best
