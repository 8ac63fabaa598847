"""The assignment relaxation: each city gets a successor, and there may be several cycles."""

import math

import numpy as np

from ..libraries import optimize

# Any prices are valid, so these limits on the time of the set-up only make them less sharp.
_MOST_ASSIGNED = 1500  # cities
_MOST_PASSES = 256


def best_successors(arcs: np.ndarray) -> np.ndarray:
    return optimize.linear_sum_assignment(arcs)[1]


def reduced(arcs: np.ndarray) -> np.ndarray:
    """The arcs less a price for leaving the one city and a price for entering the other.

    The diagonal, which is inf in `arcs`, gets each city's two prices. So a doubled tour keeps its cost.
    """
    entering = _dual(arcs) if len(arcs) <= _MOST_ASSIGNED else (arcs - arcs.min(axis=1)[:, None]).min(axis=0)
    table = arcs - entering
    leaving = table.min(axis=1)
    table -= leaving[:, None]
    np.fill_diagonal(table, entering + leaving)
    return table


def _dual(arcs: np.ndarray) -> np.ndarray:
    """The prices of entering, midway between two optimal ones, as each alone would favour some directions."""
    successors = best_successors(arcs)
    leaving, entering = _prices(np.ascontiguousarray(arcs.T), successors.argsort()), _prices(arcs, successors)
    entering[successors] += arcs[np.arange(len(arcs)), successors] - leaving
    return entering / 2


def _prices(arcs: np.ndarray, successors: np.ndarray) -> np.ndarray:
    """Each column's highest price, up to 0, at which no row prefers it to its own (Bellman and Ford)."""
    rows, prices = np.arange(len(arcs)), np.zeros(len(arcs))
    paid = arcs[rows, successors]
    for _ in range(_MOST_PASSES):
        offers = arcs[rows]
        offers += (prices[successors] - paid)[rows, None]
        lowest = offers.min(axis=0, initial=math.inf)
        rows, prices = np.flatnonzero((lowest < prices)[successors]), np.minimum(lowest, prices)
    return prices
