"""Graph colouring as a cost function over integer vectors, with a delta."""

import numpy as np

from vales.instantiations import simulated_annealing
from vales.problems import integers
from vales.template import solve, testing

size = 150  # a ring whose vertices are joined to the two nearest on each side
neighbors = (np.arange(size)[:, None] + [-2, -1, 1, 2]) % size


def conflicts(colors, neighbors):
    return sum([colors[v] == colors[w] for v in range(len(colors)) for w in neighbors[v]]) // 2


def recolor_delta(colors, v, color, neighbors):
    delta = 0
    for w in neighbors[v]:
        delta += int(colors[w] == color) - int(colors[w] == colors[v])
    return delta


coloring = integers.problem(conflicts, size, 0, 3, delta=recolor_delta, data=(neighbors,))
testing.check_neighborhood(coloring, integers.Reassign(), steps=5)
result = solve(coloring, simulated_annealing(), iterations=200_000, target=0, seed=1)
print(result.cost, result.stop)
