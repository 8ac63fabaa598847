"""The cost function that all frameworks get, and moptipy's runs, which need their own environment."""

import time
from typing import Any

SIZE, POPULATION, TEMPERATURE = 100, 20, 0.5


def walls(x: Any) -> int:
    count = 0
    for site in range(1, len(x)):
        count += x[site] != x[site - 1]
    return count


def moptipy_seconds(algorithm: str, evaluations: int) -> float:
    """The cost is compiled, as moptipy's own are."""
    import numba
    from moptipy.algorithms.modules.temperature_schedule import ExponentialSchedule
    from moptipy.algorithms.so.ea import EA
    from moptipy.algorithms.so.simulated_annealing import SimulatedAnnealing
    from moptipy.api.execution import Execution
    from moptipy.api.objective import Objective
    from moptipy.operators.bitstrings.op0_random import Op0Random
    from moptipy.operators.bitstrings.op1_flip1 import Op1Flip1
    from moptipy.operators.bitstrings.op2_uniform import Op2Uniform
    from moptipy.spaces.bitstrings import BitStrings

    objective, times = Objective(), []
    objective.evaluate = numba.njit(walls)
    if algorithm == "annealing":
        solver = SimulatedAnnealing(Op0Random(), Op1Flip1(), ExponentialSchedule(TEMPERATURE, 1e-9))
    else:
        solver = EA(Op0Random(), Op1Flip1(), Op2Uniform(), POPULATION, POPULATION, 0.5)
    run = Execution().set_solution_space(BitStrings(SIZE)).set_objective(objective).set_algorithm(solver)
    for _ in range(4):
        began = time.perf_counter()
        with run.set_max_fes(evaluations).execute() as process:
            times.append((time.perf_counter() - began) / process.get_consumed_fes())
    return min(times)


if __name__ == "__main__":
    print(moptipy_seconds("annealing", 50_000), moptipy_seconds("genetic", 50_000))
