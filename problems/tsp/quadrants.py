"""Searches a k-d tree for the nearest points in each quadrant, which scipy's queries cannot do."""

import math

import numpy as np

from ...template import struct

_LEAF_SIZE = 8


@struct
class QuadrantSearch:
    """The tree is implicit: node i has children 2i and 2i + 1, and the leaves split `order` evenly."""

    points: np.ndarray  # in the tree's order
    order: np.ndarray
    boxes: np.ndarray  # [node, axis, low or high]
    leaf_starts: np.ndarray
    nearest: np.ndarray  # fills up the rows that the quadrants leave short
    found: np.ndarray
    span: np.ndarray  # the part of `order` that the next call of `run` works on
    squares: np.ndarray  # the squared distances of one quadrant's best so far, in ascending order
    stack: np.ndarray

    @classmethod
    def over(cls, points: np.ndarray, order: np.ndarray, nearest: np.ndarray, each: int) -> "QuadrantSearch":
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
        span, stack = np.zeros(2, np.int64), np.zeros(128, np.int64)
        return cls(points, order, boxes, starts, nearest, np.zeros_like(nearest), span, np.zeros(each), stack)

    def run(self) -> None:
        for place in range(self.span[0], self.span[1]):
            row, count = self.found[self.order[place]], 0
            for quadrant in range(4):
                sign_x, sign_y = 1.0 - 2.0 * (quadrant & 1), 1.0 - (quadrant & 2)
                count += self._search(place, sign_x, sign_y, row[count:])
            for city in self.nearest[self.order[place]]:
                is_new = count < len(row)
                for index in range(count):
                    is_new &= row[index] != city
                if is_new:
                    row[count], count = city, count + 1

    def _search(self, place: int, sign_x: float, sign_y: float, best: np.ndarray) -> int:
        """Write the nearest cities of one quadrant to `best`, and return how many there are."""
        x, y, leaves = self.points[place, 0], self.points[place, 1], len(self.leaf_starts) - 1
        count, height, bound = 0, 1, math.inf
        self.stack[0] = 1
        while height:
            height -= 1
            node = self.stack[height]
            if self._reach(node, x, y, sign_x, sign_y) >= bound:
                continue
            if node < leaves:
                left = self._reach(2 * node, x, y, sign_x, sign_y)
                nearer = 2 * node + int(self._reach(2 * node + 1, x, y, sign_x, sign_y) < left)
                self.stack[height], self.stack[height + 1], height = nearer ^ 1, nearer, height + 2
                continue
            for other in range(self.leaf_starts[node - leaves], self.leaf_starts[node - leaves + 1]):
                u, v = sign_x * (self.points[other, 0] - x), sign_y * (self.points[other, 1] - y)
                if u * u + v * v < bound and _is_inside(u, v, sign_x == sign_y):
                    count = self._insert(best, count, self.order[other], u * u + v * v)
                    bound = self.squares[count - 1] if count == len(self.squares) else math.inf
        return count

    def _reach(self, node: int, x: float, y: float, sign_x: float, sign_y: float) -> float:
        """The least squared distance to the node's box, or inf if the box misses the quadrant."""
        box = self.boxes[node]
        u0, u1 = sign_x * (box[0, 0] - x), sign_x * (box[0, 1] - x)
        v0, v1 = sign_y * (box[1, 0] - y), sign_y * (box[1, 1] - y)
        u, v = max(min(u0, u1), 0.0), max(min(v0, v1), 0.0)
        return u * u + v * v if _is_inside(max(u0, u1), max(v0, v1), sign_x == sign_y) else math.inf

    def _insert(self, best: np.ndarray, count: int, city: int, square: float) -> int:
        index = min(count, len(self.squares) - 1)
        while index > 0 and self.squares[index - 1] > square:
            self.squares[index], best[index] = self.squares[index - 1], best[index - 1]
            index -= 1
        self.squares[index], best[index] = square, city
        return min(count + 1, len(self.squares))


def _is_inside(u: float, v: float, owns_u_axis: bool) -> bool:
    """Each quadrant owns one of its two half axes, and none owns the origin."""
    return (u > 0 and v >= 0) if owns_u_axis else (u >= 0 and v > 0)
