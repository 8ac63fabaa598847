"""From the archive of a run with several objectives to the front of its result."""

import numpy as np

from ..pareto import Archive, Order, precedes
from ..protocols import Problem, Renumbering
from ..runtime.checking import agree_at_end
from ..runtime.engine import logger
from ..runtime.front import Front

_ALIKE = 1e-6  # of each objective's spread: at a smooth minimum, any weights trade a little


def front_of(archive: Archive, problem: Problem, numbering: Renumbering, is_added_up: bool) -> Front:
    """Costs that the search has added up from deltas are worked out again."""
    archive.thin()
    believed, solutions = (
        archive.costs[: archive.count].copy(),
        archive.values[archive.slots[: archive.count]],
    )
    solutions = np.array([problem.check(numbering.outward(row)) for row in solutions] or solutions)
    costs = (
        np.array([problem.minimized_costs(row) for row in solutions])
        if is_added_up and len(believed)
        else believed
    )
    if not np.array_equal(costs, believed):
        _audit(believed, costs, problem)
        sorter = Archive.allocate(np.zeros(1, np.int64), costs.shape[1], len(costs), 0.0, archive.is_ordered)
        for row in np.lexsort(costs.T[::-1]):
            if not sorter.covers(costs[row]):
                sorter.add(costs[row], np.array([row]))
        kept = sorter.values[sorter.slots[: sorter.count], 0]
        costs, solutions = costs[kept], solutions[kept]
    costs = costs * problem.objective_signs() + 0.0
    is_whole = len(costs) and all(
        isinstance(cost, int) for cost in np.array(problem.cost(solutions[0]), object)
    )
    is_whole = is_whole and np.array_equal(costs, np.rint(costs)) and np.abs(costs).max() < 2**53
    return Front.of(problem, costs.astype(np.int64) if is_whole else costs, solutions)


def _audit(believed: np.ndarray, costs: np.ndarray, problem: Problem) -> None:
    row, objective = divmod(int(np.abs(believed - costs).argmax()), costs.shape[1])
    largest, sign = np.abs(believed[:, objective]).max(), problem.objective_signs()[objective]
    if not agree_at_end([largest, believed[row, objective]], costs[row, objective], problem.tolerance):
        logger.warning(
            f"The search took objective {objective + 1} of a solution to be "
            f"{sign * believed[row, objective]:.15g}, but it is {sign * costs[row, objective]:.15g}. "
            "A delta or an undo is wrong: solve(..., check=True) finds it."
        )


def audit_order(problem: Problem, order: Order, best: np.ndarray, lightest: np.ndarray) -> None:
    """`best` is first in the objectives' order, and `lightest` under the weights that steered the search."""
    first, other = problem.minimized_costs(best), problem.minimized_costs(lightest)
    is_alike = np.isclose(first, other, rtol=0, atol=_ALIKE * order.spreads).all()
    if precedes(first, other, problem.tolerance) and not is_alike:
        logger.warning(
            f"The weights that put the objectives in order preferred {problem.cost(lightest)} to "
            f"{problem.cost(best)}. The result is the better one, but the search was steered away from it. "
            "Round the earlier objectives to whole numbers of the least step that matters."
        )
    elif order.is_coarse:
        logger.warning(
            "The objectives have too many digits between them for one cost to steer by, so the search "
            "may have passed over small gains. Round them to fewer. The result is the best that it visited."
        )
