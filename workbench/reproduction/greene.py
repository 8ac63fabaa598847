"""Tables 1 to 5 of Greene."""

from collections.abc import Callable

import numpy as np

from ...instantiations import greene_genetic_algorithm
from ...problems import landscapes
from ...template import Stop
from .figures import Figure, by_value
from .runner import OnDone, Options, Trial, run_all

_TRIALS = 20  # the paper's
_RUNS = 100  # ours: a mean hangs on the few trials that get stuck
_Rows = dict[int, tuple[float, float]]  # by the bits that may flip: mean final generation and best fitness
_TABLES: dict[str, tuple[Callable[..., landscapes.Landscape], _Rows]] = {
    "1": (landscapes.ising, {128: (2.45, 256), 64: (4.5, 256), 32: (159.1, 255.5), 16: (447.7, 253.9)}),
    "2": (
        landscapes.deceptive,
        {120: (1.0, 80), 60: (3.15, 80), 30: (21.5, 80), 15: (46.15, 80), 6: (76.5, 80)},
    ),
    "3": (
        landscapes.hiff,
        {128: (1.85, 2304), 64: (3.05, 2304), 32: (5.8, 2304), 16: (28.5, 2304), 8: (376.85, 2137.6)},
    ),
    "4": (
        landscapes.h_trap_1,
        {121: (1.0, 1215), 81: (1.0, 1215), 27: (3.6, 1215), 9: (13.55, 1215), 3: (484.5, 832.3)},
    ),
    "5": (
        landscapes.h_trap_2,
        {121: (1.0, 1215), 81: (1.0, 1215), 27: (3.2, 1215), 9: (12.45, 1215), 3: (448.0, 893.9)},
    ),
}
TABLES = list(_TABLES)


def figures(tables: list[str], options: Options, on_done: OnDone) -> list[Figure]:
    plan = {}
    for table in tables:
        problem, seeds = _TABLES[table][0](), range(options.run_count(_RUNS))
        for flips in _TABLES[table][1]:
            algorithm, stop = greene_genetic_algorithm(max_flips=flips), Stop(target=problem.optimum)
            plan[table, flips] = [Trial(problem, algorithm, stop, seed) for seed in seeds]
    results = run_all((trial for trials in plan.values() for trial in trials), options.workers, on_done)
    found = []
    for (table, flips), trials in plan.items():
        (generations, fitness), row = _TABLES[table][1][flips], f"{flips} flips"
        ours = [results[trial] for trial in trials]
        finals = [result.levels[0].generations for result in ours]
        optimal = float(np.sum([result.stop == "target" for result in ours]))
        found += [
            by_value((table, row, "final generation"), generations, _TRIALS, finals, 0.005),
            by_value((table, row, "best fitness"), fitness, _TRIALS, [result.cost for result in ours], 0.05),
            Figure(table, row, f"optimal trials of {len(ours)}", None, optimal, None, None),
        ]
    return found
