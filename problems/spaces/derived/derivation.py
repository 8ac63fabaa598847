"""From a cost and its constraints to a graph, and from there to the class of a circuit."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ....template import InputError
from ...inputs.arrays import counted
from . import reductions as reductions  # which, with `functions`, fills `Traced.functions`
from .building import apply, as_float, constant, is_applied, stored, summed
from .goals import Amounts, amounts_of, excess_of, terms_of
from .graph import (
    EXACT,
    Call,
    Constant,
    Expr,
    Fold,
    Maxima,
    Node,
    Sum,
    Untraceable,
    Variables,
    gathers_of,
    in_order,
    reads_of,
    sources,
    subexpressions,
)
from .links import links_of
from .scope import Scope, explained
from .tracing import Traced, traced
from .writing import MOST_ENTRIES, Blueprint, Graph

if TYPE_CHECKING:
    from ..objective import Function, FunctionProblem, Space

_FEWEST_TERMS, _MOST_TERMS = 2000, 10**6  # between these, a derivation that was not asked for pays


def name_of(function: object) -> str:
    return getattr(function, "__name__", type(function).__name__)


class Tracer:
    """Calls the functions of one problem on the same traced solution."""

    def __init__(self, space: "Space", data: tuple[object, ...]) -> None:
        self.space, self.data = space, data
        lower, upper = space.site_bounds()
        self.x = Variables(lower.astype(float), upper.astype(float), lower.dtype.kind != "f")

    def is_pure(self, function: "Function") -> bool:
        (scope := Scope()).exposed((function, self.data))
        return scope.is_pure

    def _results(self, name: str, function: "Function") -> list[Traced]:
        function, data = Scope().exposed((function, self.data))
        try:
            result = self.space.call(function, Traced(self.x.read(), self.x.kind.dtype, is_shared=True), data)  # type: ignore[arg-type]
            if result is None:
                raise Untraceable("it returns None; add a return")
            results = result if isinstance(result, tuple | list) else [result]
            return [traced(item) for item in results]
        except Exception as error:
            raise explained(name, error) from None

    def costs(self, function: "Function", count: int) -> list[Expr]:
        """One for each objective."""
        results = self._results(name := name_of(function), function)
        if count > 1 and len(results) == 1 and results[0].shape == (count,):
            results = [traced(results[0][objective]) for objective in range(count)]
        if len(results) != count:
            found = counted(len(results), "value")
            raise Untraceable(f"{name} returned {found}, and objectives is {count}; make the two agree.")
        if any(result.ndim for result in results):
            each = " for each objective" * (count > 1)
            raise Untraceable(
                f"{name} must return one real number{each}, and returned several; take their .sum()."
            )
        return [result.expr for result in results]

    def constraint(self, name: str, function: "Function") -> list[Amounts]:
        results = self._results(name, function)
        return [item for result in results for item in amounts_of(result.expr, result.dtype.kind == "b")]

    def call(self, function: Callable[[np.ndarray], np.ndarray], size: int) -> Call:
        return Call(np.full(size, -math.inf), np.full(size, math.inf), False, self.x, function)


class Derivation:
    """`total` has each objective, minimised. `calls` has the nodes of the functions that were not traced."""

    def __init__(
        self,
        tracer: Tracer,
        costs: Sequence[Expr],
        signs: np.ndarray,
        constraints: Mapping[str, Sequence[Amounts]],
        calls: Sequence[Call] = (),
    ) -> None:
        x, self.constraints = tracer.x, constraints
        terms = [
            (constant(objective), item if signs[objective] > 0 else apply("negative", item))
            for objective, cost in enumerate(costs)
            for item in terms_of(cost)
        ]
        total = summed(len(costs), *terms)
        if 2**62 <= total.kind.magnitude < math.inf:
            total = summed(len(costs), *((key, as_float(item)) for key, item in terms))
        amounts = stored(*(item.amounts for items in constraints.values() for item in items))
        self.width = int(x.kind.high - x.kind.low) + 1
        is_plain = x.is_whole and total.size == 1
        is_bounded = is_plain and total.kind.magnitude < math.inf and not calls
        links = links_of(total, x) if is_plain and tracer.space.is_ordering and not amounts.size else None
        has_table = is_bounded and not links and x.size * self.width <= MOST_ENTRIES
        self.graph = Graph(x, total, amounts, stored(), calls, links, has_table)
        if tracer.space.is_ordering and not self.graph.is_pairwise:  # as a row's values need not be solutions
            self.graph = attrs.evolve(self.graph, has_table=False)

    @functools.cached_property
    def blueprint(self) -> Blueprint:
        try:
            return Blueprint(self.graph)
        except Untraceable as error:
            raise InputError(f"The problem cannot be derived: {error}.") from None

    @functools.cached_property
    def excess(self) -> Sum:
        return stored(*(excess_of(part.value) for part in self.graph.total.parts if sources(part.value)))

    @functools.cached_property
    def tracking(self) -> Blueprint:
        """Of a circuit that also knows each term of the cost."""
        return Blueprint(attrs.evolve(self.graph, excess=self.excess))


@attrs.frozen
class Effort:
    """The terms that some nodes need, and about how many of them a change of one site touches."""

    terms: int
    touched: float

    @classmethod
    def of(cls, *roots: Node) -> "Effort":
        changes: dict[Node, float] = {}
        terms, touched = 0, 0.0
        for node in in_order(roots):
            if isinstance(node, Sum):
                counts = [_touched(changes, part.key, part.value) for part in node.parts]
                size, own = sum(part.size for part in node.parts), sum(counts)
                moved = own + sum(
                    c for c, p in zip(counts, node.parts, strict=True) if not isinstance(p.key, Constant)
                )
            elif isinstance(node, Fold):
                size = node.steps[0].size
                own = min(_touched(changes, *node.steps), size / node.length) * (node.length + 1) / 2
                moved = own * len(node.steps)
            elif isinstance(node, Maxima):
                size, own, moved = 0, changes[node.source], changes[node.source]
            else:
                size, own, moved = 0, 0.0, node.size if isinstance(node, Call) else 1
            changes[node], terms, touched = min(moved, node.size), terms + size, touched + own
        return cls(terms, touched)


def _touched(changes: dict[Node, float], *exprs: Expr) -> float:
    nodes = [read.node for read in reads_of(*exprs)] + [gather.node for gather in gathers_of(*exprs)]
    return exprs[0].size * min(sum(changes[node] / node.size for node in nodes), 1)


def stand_in(problem: "FunctionProblem") -> Blueprint | str:
    """A circuit that gives exactly the problem's costs and does so sooner, or else the reason against one."""
    if not problem.space.can_derive:
        return "Its space has no derived deltas."
    tracer = Tracer(problem.space, problem.data)
    if not tracer.x.is_whole:
        return 'With delta="derive", steps of single entries are evaluated by their changes.'
    if not tracer.is_pure(problem.cost_function):
        return 'It may have effects; delta="derive" traces it all the same.'
    try:
        derivation = Derivation(tracer, tracer.costs(problem.cost_function, 1), problem.objective_signs(), {})
        total = derivation.graph.total
        effort, nodes = Effort.of(total), list(in_order([total]))
        exprs = subexpressions(total.read(), *(expr for node in nodes for expr in node.inputs))
        is_wide = all(
            getattr(item, "dtype", np.int64) in (np.int64, np.float64, bool) for item in problem.data
        )
        if not (is_wide and all(expr.kind.is_whole and expr.kind.magnitude < EXACT for expr in exprs)):
            return 'Its sums would round differently by changes; delta="derive" accepts that.'
        if any(is_applied(expr, "bin") for expr in exprs):
            return 'A bincount may outgrow its minlength; delta="derive" makes that an error.'
        if not max(_FEWEST_TERMS, 16 * effort.touched, tracer.x.size) <= effort.terms <= _MOST_TERMS:
            return 'Evaluating it by changes may not pay; delta="derive" tries.'
        return Blueprint(attrs.evolve(derivation.graph, has_table=False))
    except InputError as error:
        return str(error)
