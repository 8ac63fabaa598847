"""Dasdan's coding and his Figs. 1 and 2, from scratch."""

import numpy as np
from plain import flip

from vales.problems import reals

BITS, BOUND = 6, 3.2


def wavy(x):
    return (x[0] - 1) ** 2 + np.sin(5 * x[0] * x[1]) + 0.7 * abs(x[1] - x[2]) + np.cos(3 * x[2])


def problem(**options):
    return reals.problem(wavy, [(-BOUND, BOUND)] * 3, bits=BITS, **options)


def point(bits):
    words = ("".join(map(str, bits[first : first + BITS])) for first in range(0, len(bits), BITS))
    return [-BOUND + int(word, 2) * 2 * BOUND / (2**BITS - 1) for word in words]


def cost(bits):
    return wavy(point(bits))


def start(seed):
    return tuple(np.random.default_rng(seed).integers(2, size=3 * BITS).tolist())


def figure_2(x, keys, neighbors=lambda x, site: [flip(x, site)], cost=cost):
    """Every temporary solution. `neighbors(x, key)` lists the moves that share one lock."""
    visited = []
    while True:
        chain, free = [x], list(keys)
        while free:
            key, y = min(
                ((key, y) for key in free for y in neighbors(chain[-1], key)), key=lambda m: cost(m[1])
            )
            free.remove(key)
            chain.append(y)
        visited += chain[1:]
        if cost(best := min(chain, key=cost)) >= cost(x):
            return visited, x
        x = best
