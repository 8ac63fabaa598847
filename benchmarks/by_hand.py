"""Annealing as one hand-written numba loop for each problem. They make the same moves as the template.

Given an array `kept`, a loop leaves its best solution there. It logs the moves since that solution, and takes
them back on a copy when the log is full or the run ends. Given None, it keeps only the best cost.
"""

import math

import numba
import numpy as np

from vales.template.protocols.random import _SCALES, _WIDTHS


@numba.njit(inline="always")
def _bits(word: np.uint64) -> tuple[np.uint64, np.uint64]:
    word += np.uint64(0x9E3779B97F4A7C15)
    mixed = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word, mixed ^ (mixed >> np.uint64(31))


@numba.njit(inline="always")
def _uniform(word: np.uint64) -> tuple[np.uint64, float]:
    word, bits = _bits(word)
    return word, np.int64(bits >> np.uint64(11)) * 2.0**-53


@numba.njit(inline="always")
def _exponential(word: np.uint64) -> tuple[np.uint64, float]:
    word, bits = _bits(word)
    layer = np.int64(bits & np.uint64(255))
    draw = np.int64(bits >> np.uint64(11)) * _SCALES[layer]
    if draw >= _WIDTHS[layer + 1]:
        word, height = _uniform(word)
        low, high = math.exp(-_WIDTHS[layer]), math.exp(-_WIDTHS[layer + 1])
        if layer == 0:
            draw = _WIDTHS[1] - math.log(1.0 - height)
        elif low + height * (high - low) >= math.exp(-draw):
            word, height = _uniform(word)
            draw = -math.log(1.0 - height)
    return word, draw


@numba.njit
def _flip_back(directions: np.ndarray, log: np.ndarray, kept: np.ndarray) -> None:
    kept[:] = directions
    for site in log:
        kept[site] = -kept[site]


@numba.njit(error_model="numpy")
def anneal_bits(
    directions: np.ndarray,
    deltas: np.ndarray,
    graph: tuple[np.ndarray, np.ndarray, np.ndarray],
    cooling: tuple[float, float],
    iterations: int,
    word: np.uint64,
    kept: np.ndarray | None,
) -> tuple[int, float]:
    """Returns the number of moves accepted, and the best cost less the first."""
    (starts, partners, couplings), (first, last) = graph, cooling
    accepted, cost, best, temperature, due = 0, 0.0, 0.0, first, 0
    log, logged = np.empty(len(deltas), np.int64), 0
    for iteration in range(iterations):
        word, draw = _uniform(word)
        site = int(draw * len(deltas))
        delta = deltas[site]
        if iteration >= due:
            temperature = first * math.exp(iteration / iterations * math.log(last / first))
            due = iteration + min(1 + iteration // 2048, 4093)
        word, draw = _exponential(word)
        if delta > temperature * draw:
            continue
        direction = directions[site]
        directions[site], deltas[site] = -direction, -delta
        for entry in range(starts[site], starts[site + 1]):
            deltas[partners[entry]] += direction * couplings[entry] * directions[partners[entry]]
        accepted, cost = accepted + 1, cost + delta
        if kept is not None:
            if cost < best:
                logged = 0
            elif logged < len(log):
                log[logged], logged = site, logged + 1
                if logged == len(log):
                    _flip_back(directions, log, kept)
        best = min(best, cost)
    if kept is not None and logged < len(log):
        _flip_back(directions, log[:logged], kept)
    return accepted, best


@numba.njit(inline="always")
def _distance(points: np.ndarray, a: int, b: int) -> float:
    dx, dy = points[a, 0] - points[b, 0], points[a, 1] - points[b, 1]
    return np.floor(np.sqrt(dx * dx + dy * dy) + 0.5)


@numba.njit(inline="always")
def _step(order: np.ndarray, positions: np.ndarray, city: int, stride: int) -> int:
    position = positions[city] + stride
    return order[0 if position == len(order) else position]


@numba.njit
def _reverse_back(order: np.ndarray, log: np.ndarray, kept: np.ndarray) -> None:
    kept[:] = order
    for low, high in log[::-1]:
        while low < high:
            kept[low], kept[high] = kept[high], kept[low]
            low, high = low + 1, high - 1


@numba.njit(error_model="numpy")
def anneal_tour(
    order: np.ndarray,
    points: np.ndarray,
    candidates: np.ndarray,
    cooling: tuple[float, float],
    iterations: int,
    word: np.uint64,
    kept: np.ndarray | None,
) -> tuple[int, float]:
    """2-opt on an array. Returns the number of moves accepted, and the best length less the first."""
    (first, last), positions = cooling, np.argsort(order)
    accepted, cost, best, temperature, due = 0, 0.0, 0.0, first, 0
    log, logged = np.empty((len(order), 2), np.int64), 0
    for iteration in range(iterations):
        word, draw = _uniform(word)
        drawn = int(draw * (2 * len(order)))
        t2, stride = drawn >> 1, 2 * (drawn & 1) - 1
        word, draw = _uniform(word)
        t3 = np.int64(candidates[t2, int(draw * candidates.shape[1])])
        t1, t4 = _step(order, positions, t2, stride), _step(order, positions, t3, stride)
        if t3 == t1 or t4 == t2:
            continue
        added = _distance(points, t2, t3) + _distance(points, t4, t1)
        delta = added - _distance(points, t1, t2) - _distance(points, t3, t4)
        if iteration >= due:
            temperature = first * math.exp(iteration / iterations * math.log(last / first))
            due = iteration + min(1 + iteration // 2048, 4093)
        word, draw = _exponential(word)
        if delta > temperature * draw:
            continue
        if stride == 1:
            t1, t2, t3, t4 = t2, t1, t4, t3
        low, high = positions[t2], positions[t4]
        if low > high:
            low, high = positions[t3], positions[t1]
        accepted, cost = accepted + 1, cost + delta
        is_logged = kept is not None and cost >= best and logged < len(log)
        if is_logged:
            log[logged, 0], log[logged, 1], logged = low, high, logged + 1
        while low < high:
            order[low], order[high] = order[high], order[low]
            positions[order[low]], positions[order[high]] = low, high
            low, high = low + 1, high - 1
        if kept is not None:
            if cost < best:
                logged = 0
            elif is_logged and logged == len(log):
                _reverse_back(order, log, kept)
        best = min(best, cost)
    if kept is not None and logged < len(log):
        _reverse_back(order, log[:logged], kept)
    return accepted, best
