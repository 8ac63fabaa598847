"""A first partition, and the weights that a side may have."""

import math
from fractions import Fraction

import numpy as np

from ...template import Construction, InputError, Search, Setup, hooks, part
from ...template.toolkit import Shortlist, real_number
from .solution.partition import Partition

_MOST_TABLE_BITS = 2**30


@part
class BreadthFirst(hooks.Initialize[Partition]):
    """Side 1 is the vertices that a breadth-first search from the graph's rim finds first."""

    def construct(self, setup: Setup[Partition]) -> np.ndarray:
        problem, order = setup.problem, setup.problem.banded_order
        sides, loads = np.zeros(problem.size, np.uint8), np.cumsum(problem.vertex_weights[order])
        sides[order[: np.searchsorted(loads, sum(problem.load_limits) / 2, side="right")]] = 1
        return sides if problem.is_balanced(sides) else problem.balanced_sides


@part
class GrowSide(Construction[Partition]):
    """For `hooks.RandomizedGreedy`: side 1 grows from a random vertex, by those that add little to the cut.

    Each choice looks at the whole boundary.
    """

    def build(self, partition: Partition, shortlist: Shortlist, search: Search) -> None:
        graph, order, seeds = partition.graph, partition.order[: partition.graph.size], 0
        for vertex in range(len(order)):
            order[vertex], partition.values[vertex] = vertex, 0
        search.random.shuffle(order)
        partition.refresh()
        while 2 * partition.load < graph.least + graph.most and seeds < len(order):
            shortlist.clear()
            for vertex in partition.boundary[: 0 if search.is_over() else partition.boundary_size]:
                if _can_join(partition, int(vertex)):
                    shortlist.add(int(vertex), partition.deltas[vertex])
            vertex, seeds = (shortlist.draw(), seeds) if shortlist.count else (int(order[seeds]), seeds + 1)
            if _can_join(partition, vertex):
                partition.toggle(vertex)
        if not partition.is_feasible():
            partition.randomize(search.random)
        partition.reload()


def _can_join(partition: Partition, vertex: int) -> bool:
    return partition.side(vertex) == 0 and partition.load + partition.shift(vertex) <= partition.graph.most


def load_limits(total: int, share: float, imbalance: float) -> tuple[int, int]:
    """The least and the most weight of side 1."""
    share, imbalance = real_number("share", share), real_number("imbalance", imbalance, least=0)
    if not 0 < share < 1:
        raise InputError(f"share must lie between 0 and 1, not {share}.")
    if imbalance > 1:
        raise InputError(f"imbalance is a fraction of at most 1, such as 0.03 for 3%, not {imbalance}.")
    part, allowed = Fraction(share).limit_denominator(10**8), 1 + Fraction(imbalance).limit_denominator(10**8)
    left, right = (min(math.floor(allowed * math.ceil(ideal * total)), total) for ideal in (part, 1 - part))
    return total - left, right


def balanced_sides(weights: np.ndarray, least: int, most: int) -> np.ndarray:
    """Sides within the limits: heaviest first, or failing that by a table of all sums."""
    sides, room = np.zeros(len(weights), np.uint8), most
    order = np.argsort(-weights, kind="stable")
    _, firsts, counts = np.unique(-weights[order], return_index=True, return_counts=True)
    for first, count, weight in zip(
        firsts.tolist(), counts.tolist(), weights[order[firsts]].tolist(), strict=True
    ):
        taken = min(count, room // weight) if weight else 0
        sides[order[first : first + taken]], room = 1, room - taken * weight
    if most - room >= least:
        return sides
    is_exhaustive = len(weights) * most <= _MOST_TABLE_BITS
    if is_exhaustive and (found := _subset_sum(weights.tolist(), least, most)) is not None:
        return found
    needed = (least - most + room) / max(int(weights.sum()) - least, 1)
    raise InputError(
        f"{'No split' if is_exhaustive else 'No split that was tried'} of the vertex weights is balanced; "
        f"raise the imbalance by {math.ceil(1e4 * needed * 1.01) / 1e4:g}."
    )


def _subset_sum(weights: list[int], least: int, most: int) -> np.ndarray | None:
    sums, mask = [1], (2 << most) - 1  # bit s of sums[i] says whether the first i weights can add up to s
    for weight in weights:
        sums.append((sums[-1] | sums[-1] << min(weight, most + 1)) & mask)
    if (load := sums[-1].bit_length() - 1) < least:
        return None
    sides = np.zeros(len(weights), np.uint8)
    for vertex in reversed(range(len(weights))):
        if not sums[vertex] >> load & 1:
            sides[vertex], load = 1, load - weights[vertex]
    return sides
