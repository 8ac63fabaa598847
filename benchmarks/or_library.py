"""OR-Library's knapsacks, set covers and assignments, as a user would state them."""

from pathlib import Path

import numpy as np
from scipy import sparse

from vales.problems import bits, integers
from vales.template import Problem


def _numbers(path: Path) -> np.ndarray:
    return np.array(path.read_text().split(), np.int64)


def profit(x: np.ndarray, profits: np.ndarray, weights: np.ndarray, room: np.ndarray) -> int:
    return profits @ x


def packs(x: np.ndarray, profits: np.ndarray, weights: np.ndarray, room: np.ndarray) -> np.ndarray:
    return weights @ x <= room


def knapsack(path: Path, rng: np.random.Generator) -> Problem:
    (_, items, limits, _), rest = np.split(_numbers(path), [4])
    profits, weights, room = np.split(rest, [items, items * (limits + 1)])
    order = rng.permutation(items)
    data = profits[order], weights.reshape(limits, items)[:, order], room
    return bits.problem(profit, items, data=data, constraints=[packs], delta="derive", maximize=True)


def outlay(x: np.ndarray, prices: np.ndarray, holds: sparse.csr_array) -> int:
    return prices @ x


def covers(x: np.ndarray, prices: np.ndarray, holds: sparse.csr_array) -> np.ndarray:
    return holds @ x >= 1


def set_cover(path: Path, rng: np.random.Generator) -> Problem:
    numbers = _numbers(path)
    (rows, sets), order = numbers[:2], rng.permutation(numbers[1])
    holds, place = np.zeros((rows, sets), np.int64), 2 + sets
    for row in holds:
        row[numbers[place + 1 : place + 1 + numbers[place]] - 1] = 1
        place += 1 + numbers[place]
    data = numbers[2 : 2 + sets][order], sparse.csr_array(holds[:, order])
    return bits.problem(outlay, sets, data=data, constraints=[covers], delta="derive")


def price(x: np.ndarray, prices: np.ndarray, needs: np.ndarray, room: np.ndarray) -> int:
    return prices[x, np.arange(len(x))].sum()


def fits(x: np.ndarray, prices: np.ndarray, needs: np.ndarray, room: np.ndarray) -> np.ndarray:
    return np.bincount(x, weights=needs[x, np.arange(len(x))], minlength=len(room)) <= room


def assignment(path: Path, rng: np.random.Generator) -> Problem:
    (agents, jobs), rest = np.split(_numbers(path), [2])
    prices, needs = rest[:-agents].reshape(2, agents, jobs)[:, :, rng.permutation(jobs)]
    data = prices, needs, rest[-agents:]
    return integers.problem(price, jobs, 0, agents - 1, data=data, constraints=[fits], delta="derive")
