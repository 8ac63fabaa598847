"""What the check of indices costs: annealing on users' cost functions, with it and without."""

import os
import subprocess
import sys

import numpy as np

from vales.instantiations import simulated_annealing
from vales.problems import integers, permutations
from vales.template import solve


def length(x: np.ndarray, distances: np.ndarray) -> float:
    total = 0.0
    for i in range(len(x)):
        total += distances[x[i - 1], x[i]]
    return total


def conflicts(x: np.ndarray, u: np.ndarray, v: np.ndarray) -> int:
    return (x[u] == x[v]).sum()


def seconds() -> list[float]:
    rng = np.random.default_rng(0)
    problems = (
        permutations.problem(length, 200, data=(rng.random((200, 200)),)),
        integers.problem(conflicts, 100, 0, 9, data=tuple(rng.integers(0, 100, (2, 500)))),
    )
    return [
        min(solve(p, simulated_annealing(), iterations=300_000, seed=1).seconds.search for _ in range(5))
        for p in problems
    ]


def in_a_process(**settings: str) -> np.ndarray:
    output = subprocess.check_output([sys.executable, __file__, "--once"], env=os.environ | settings)
    return np.array(output.split(), float)


if __name__ == "__main__":
    if "--once" in sys.argv:
        print(*seconds())
    else:
        ratios = in_a_process() / in_a_process(NUMBA_BOUNDSCHECK="0")
        for name, ratio in zip(("tour length, a loop", "colouring, index arrays"), ratios, strict=True):
            print(f"{name}: {ratio:.2f} times as long with the check")
