"""Bisection from scratch, for the transcriptions of Kernighan-Lin and its kin."""

import itertools

import numpy as np

from vales.problems import bisection


def graph(size=14, seed=0, *, whole=False, **options):
    """Half of all edges. Unless they are whole, the weights make every gain different."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 4, (size, size)) if whole else rng.random((size, size))
    return bisection.from_matrix(np.triu(weights * (rng.random((size, size)) < 0.5), 1), **options)


def grid(rows, columns, **options):
    index = np.arange(rows * columns).reshape(rows, columns)
    pairs = [
        np.stack([a.ravel(), b.ravel()], 1)
        for a, b in ((index[1:], index[:-1]), (index[:, 1:], index[:, :-1]))
    ]
    return bisection.from_edges(np.concatenate(pairs), points=np.argwhere(index >= 0), **options)


def cut(problem, sides):
    sides = np.array(sides)
    return problem.adjacency.toarray()[np.ix_(sides == 0, sides == 1)].sum()


def moved(sides, *vertices):
    return tuple(side ^ (vertex in vertices) for vertex, side in enumerate(sides))


def optimum(problem):
    return min(
        cut(problem, s) for s in itertools.product((0, 1), repeat=problem.size) if problem.is_balanced(s)
    )


def start(problem, seed):
    return tuple(np.random.default_rng(seed).permutation(problem.balanced_sides).tolist())


def passes(problem, sides, choices):
    """The partition after each step, and the last. `choices(sides, free)` lists what may move."""
    visited = []
    while True:
        x, free, chain = sides, set(range(problem.size)), []
        while options := choices(x, free):
            vertices = min(options, key=lambda option: cut(problem, moved(x, *option)))
            free -= set(vertices)
            chain.append(x := moved(x, *vertices))
        visited += chain
        best = min(filter(problem.is_balanced, chain), key=lambda x: cut(problem, x))
        if cut(problem, best) > cut(problem, sides) - 1e-9:
            return visited, sides
        sides = best
