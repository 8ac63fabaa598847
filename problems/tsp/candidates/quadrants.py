"""Searches a k-d tree for the nearest points in each quadrant, which scipy's queries cannot do."""

import math

import numpy as np

from ....template import struct
from ..solution.fixed import NOBODY

_LEAF_SIZE = 12


@struct
class QuadrantSearch:
    """The tree is implicit: node i has children 2i and 2i + 1, and the leaves split `order` evenly.

    Quadrants are numbered by two bits, for west and for south. Each owns one of its two half axes.
    """

    points: np.ndarray  # in the tree's order
    order: np.ndarray
    boxes: np.ndarray  # [node, axis, low or high]
    leaf_starts: np.ndarray
    found: np.ndarray  # [city, quadrant, rank], filled up with NOBODY
    span: np.ndarray  # the leaves that the next call of `run` works on
    squares: np.ndarray  # [quadrant, rank]: the squared distances of one point's best so far
    stack: np.ndarray

    @classmethod
    def over(cls, points: np.ndarray, order: np.ndarray, each: int) -> "QuadrantSearch":
        """`order` is the order of the points in a balanced k-d tree."""
        points, starts = points[order], np.array([0, len(order)])
        while np.diff(starts).max() > _LEAF_SIZE:
            starts = np.sort(np.concatenate([starts, (starts[:-1] + starts[1:]) // 2]))
        leaves = len(starts) - 1
        boxes = np.zeros((2 * leaves, 2, 2))
        for side, extreme in enumerate((np.minimum, np.maximum)):
            boxes[leaves:, :, side] = extreme.reduceat(points, starts[:-1])
            for width in (leaves >> shift for shift in range(1, leaves.bit_length())):
                children = boxes[2 * width : 4 * width, :, side]
                boxes[width : 2 * width, :, side] = extreme(children[::2], children[1::2])
        found = np.full((len(order), 4, each), NOBODY, np.int32)
        span, stack = np.zeros(2, np.int64), np.zeros(128, np.int64)
        return cls(points, order, boxes, starts, found, span, np.zeros((4, each)), stack)

    @property
    def leaves(self) -> int:
        return len(self.leaf_starts) - 1

    def run(self) -> None:
        for leaf in range(self.span[0], self.span[1]):
            for place in range(self.leaf_starts[leaf], self.leaf_starts[leaf + 1]):
                self._search(self.leaves + leaf, place)

    def _search(self, home: int, place: int) -> None:
        """From the point's own leaf outward, so that the bounds are soon tight."""
        x, y, best = self.points[place, 0], self.points[place, 1], self.found[self.order[place]]
        for quadrant in range(4):
            for rank in range(self.squares.shape[1]):
                self.squares[quadrant, rank] = math.inf
        self._scan(home, x, y, best)
        while home > 1:
            self.stack[0], height, home = home ^ 1, 1, home >> 1
            while height:
                height -= 1
                node = self.stack[height]
                if not self._may_improve(node, x, y):
                    continue
                if node >= self.leaves:
                    self._scan(node, x, y, best)
                else:
                    nearer = 2 * node + int(self._reach(2 * node + 1, x, y) < self._reach(2 * node, x, y))
                    self.stack[height], self.stack[height + 1], height = nearer ^ 1, nearer, height + 2

    def _reach(self, node: int, x: float, y: float) -> float:
        """The least squared distance to the node's box."""
        box = self.boxes[node]
        u, v = max(box[0, 0] - x, x - box[0, 1], 0.0), max(box[1, 0] - y, y - box[1, 1], 0.0)
        return u * u + v * v

    def _may_improve(self, node: int, x: float, y: float) -> bool:
        box, bounds, reach = self.boxes[node], self.squares[:, -1], self._reach(node, x, y)
        west, east, south, north = box[0, 0] - x, box[0, 1] - x, box[1, 0] - y, box[1, 1] - y
        return (
            ((east > 0) & (north >= 0) & (reach < bounds[0]))
            | ((west <= 0) & (north > 0) & (reach < bounds[1]))
            | ((east >= 0) & (south < 0) & (reach < bounds[2]))
            | ((west < 0) & (south <= 0) & (reach < bounds[3]))
        )

    def _scan(self, leaf: int, x: float, y: float, best: np.ndarray) -> None:
        squares, last = self.squares, self.squares.shape[1] - 1
        for other in range(self.leaf_starts[leaf - self.leaves], self.leaf_starts[leaf - self.leaves + 1]):
            u, v = self.points[other, 0] - x, self.points[other, 1] - y
            is_west, is_south = (u < 0) | ((u == 0) & (v > 0)), (v < 0) | ((v == 0) & (u < 0))
            quadrant, square, rank = int(is_west) + 2 * int(is_south), u * u + v * v, last
            if 0 < square < squares[quadrant, last]:
                while rank > 0 and squares[quadrant, rank - 1] > square:
                    squares[quadrant, rank] = squares[quadrant, rank - 1]
                    best[quadrant, rank] = best[quadrant, rank - 1]
                    rank -= 1
                squares[quadrant, rank], best[quadrant, rank] = square, self.order[other]
