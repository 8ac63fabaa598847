"""The values of a graph at one solution, from scratch and in numpy."""

from collections.abc import Sequence

import numpy as np

from .graph import (
    Apply,
    Call,
    Constant,
    Expr,
    Fold,
    Gather,
    Lookup,
    Maxima,
    Node,
    Read,
    Slot,
    Sum,
    subexpressions,
)


class Evaluation:
    def __init__(self, values: np.ndarray) -> None:
        self._values, self._entries = values, dict[Node, np.ndarray]()

    def __call__(self, root: Expr) -> np.ndarray:
        found: dict[Expr, np.ndarray] = {}
        with np.errstate(all="ignore"):
            for expr in subexpressions(root):
                found[expr] = self._one(expr, [found[argument] for argument in expr.args])
        return found[root]

    def _one(self, expr: Expr, arguments: Sequence[np.ndarray]) -> np.ndarray:
        if isinstance(expr, Apply):
            result = expr.operation.function(*arguments)
        elif isinstance(expr, Lookup):
            result = expr.table[np.unravel_index(arguments[0], expr.table.shape)]
        elif isinstance(expr, Read | Gather):
            result = self.entries(expr.node)[expr.array if isinstance(expr, Read) else arguments[0]]
        else:
            assert isinstance(expr, Constant)
            result = expr.array
        return np.asarray(result).astype(expr.kind.dtype, copy=False)

    def entries(self, node: Node) -> np.ndarray:
        if node not in self._entries:
            with np.errstate(all="ignore"):
                self._entries[node] = self._compute(node)
        return self._entries[node]

    def _compute(self, node: Node) -> np.ndarray:
        if isinstance(node, Sum):
            total = np.zeros(node.size, node.kind.dtype)
            for part in node.parts:
                np.add.at(total, self(part.key), self(part.value))
            return total
        if isinstance(node, Maxima):
            return self.entries(node.source).reshape(node.size, -1).max(axis=1)
        if isinstance(node, Fold):
            return self._folded(node)
        return node.function(self._values) if isinstance(node, Call) else self._values

    def _folded(self, node: Fold) -> np.ndarray:
        """Step by step, in all rows at once."""
        exprs, moving = subexpressions(*node.steps), set[Expr]()
        for expr in exprs:
            if isinstance(expr, Slot) or moving.intersection(expr.args):
                moving.add(expr)
        columns = {expr: self(expr).reshape(-1, node.length).T for expr in exprs if expr not in moving}
        states = np.zeros((len(node.steps), node.steps[0].size // node.length, node.length), node.kind.dtype)
        state = [
            np.array(start, step.kind.dtype) for start, step in zip(node.starts, node.steps, strict=True)
        ]
        for place in range(node.length):
            found = {expr: column[place] for expr, column in columns.items()}
            for expr in filter(moving.__contains__, exprs):
                if isinstance(expr, Slot):
                    found[expr] = state[expr.number]
                else:
                    found[expr] = self._one(expr, [found[argument] for argument in expr.args])
            state = [found[step] for step in node.steps]
            for number, value in enumerate(state):
                states[number, :, place] = value
        return states.ravel()
