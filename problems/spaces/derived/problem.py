"""A problem whose solutions keep a circuit: one that is derived, or that has constraints."""

import contextlib
import functools
import inspect
import logging
import operator
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ....template import CompileError, InputError, Neighborhood, Random, Setup
from ....template.toolkit import Defaults, real_number
from ...inputs.arrays import counted
from ..objective import Function, FunctionProblem, Space
from ..weights import Violated, Weights
from .building import stored, view
from .callers import CalledBackConstraint, CompiledConstraint, Evaluating, Stepping, WholeCost, as_amounts
from .circuit import Caller
from .derivation import Derivation, Effort, Tracer, name_of
from .evaluation import Evaluation
from .focus import Focused, Terms
from .goals import Amounts, amounts_of
from .graph import Call, Expr, Untraceable
from .scope import Scope
from .solution import Derived
from .table import DeltaTable

logger = logging.getLogger("vales")

Delta = Function | Literal["derive"] | None
Constraints = Sequence[Function] | Mapping[str, Function]

_SAMPLES = 24  # moves, from which the first weights come


def named_constraints(constraints: Constraints) -> dict[str, Function]:
    if not isinstance(constraints, Mapping | list | tuple):
        raise InputError(f"constraints must be a list of functions, or a dict of them, not {constraints!r}.")
    if isinstance(constraints, Mapping):
        named = {str(name): function for name, function in constraints.items()}
    else:
        names = [name_of(function).replace("<lambda>", "constraint") for function in constraints]
        unique = (name if names.count(name) == 1 else f"{name} {i}" for i, name in enumerate(names))
        named = dict(zip(unique, constraints, strict=True))
    for function in named.values():
        if not callable(function):
            raise InputError(
                f"A constraint must be a function of the solution and the data, not {function!r}."
            )
    return named


def _check_arguments(name: str, constraint: Function, data: tuple[object, ...]) -> None:
    try:
        with contextlib.suppress(ValueError):  # some built-in functions have no signature
            inspect.signature(constraint, follow_wrapped=False).bind(None, *data)
    except TypeError as error:
        raise InputError(
            f"{name} must take the arguments of the cost: the solution, then each item of data ({error})."
        ) from None


class DerivedProblem(FunctionProblem):
    """With `delta="derive"` every function must be traced. Otherwise those are that safely can be."""

    def __init__(
        self,
        space: Space,
        cost: Function,
        delta: Delta,
        data: tuple[object, ...],
        maximize: bool | tuple[bool, ...],
        tolerance: float | None,
        constraints: Constraints = (),
    ) -> None:
        if isinstance(delta, str) and delta != "derive":
            raise InputError(f'delta must be a function or "derive", not {delta!r}.')
        super().__init__(space, cost, None if isinstance(delta, str) else delta, data, maximize, None)
        self.must_derive, self.constraints = isinstance(delta, str), named_constraints(constraints)
        if type(space).call is Space.call:
            for name, function in self.constraints.items():
                _check_arguments(name, function, self.data)
        self.tolerance = 1e-9 if tolerance is None else real_number("tolerance", tolerance, least=0)
        self._derived: _Derived | None = None
        _ = self._current().derivation.blueprint  # refuses what is too large

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_derived": None}

    def _current(self) -> "_Derived":
        """Traced once, and again only if the user has changed the data since."""
        (scope := Scope()).exposed((self.cost_function, tuple(self.constraints.values()), self.data))
        if self._derived is None or self._derived.contents != scope.contents:
            self._derived = _Derived(self, scope.contents)
        return self._derived

    @property
    def derivation(self) -> Derivation:
        return (self._derived or self._current()).derivation

    @property
    def has_rare_terms(self) -> bool:
        return self._current().has_rare_terms

    def identity(self) -> dict[str, object]:
        return super().identity() | {"derive": self.must_derive, "constraints": self.constraints}

    def new_solution(self) -> Derived:
        derived = self._current()
        graph, bounds = derived.derivation.graph, np.array(self.space.site_bounds())
        is_constrained, is_traced = graph.amounts.size > 0, len(graph.calls) <= bool(self.delta_function)
        solution = self.space.new_derived(
            problem=self, is_constrained=is_constrained, is_traced=is_traced, bounds=bounds
        )
        solution.circuit = derived.derivation.blueprint.circuit(self.callers(None))
        shape = (graph.x.size, derived.derivation.width) if graph.has_table else (0, 0)
        is_exact = graph.total.is_whole and not graph.pairs(graph.amounts)
        solution.table = DeltaTable.allocate(shape, int(graph.x.kind.low), is_exact, is_constrained)
        solution.weights = Weights.allocate(derived.first_weights, graph.x.size)
        solution.violated, solution.prices = Violated.allocate(0), np.zeros(0)
        return solution

    def callers(self, setup: Setup | None) -> tuple[Caller, ...]:
        """One for each function that was not traced: compiled if the run is, and numba can."""
        derived = self._derived or self._current()
        return tuple(self._caller(name, call, setup) for name, call in derived.calls.items())

    def _caller(self, name: str | None, call: Call, setup: Setup | None) -> Caller:
        values = self.space.new_solution(problem=self, has_delta_function=False).values
        whole = functools.partial(Evaluating, asked=values.copy(), answer=np.zeros(call.size))
        if name is None:
            objective = self.plain_objective(values, setup) if setup else self.called_back(values)
            if not self.delta_function:
                return whole(WholeCost(objective))
            return Stepping(
                whole(WholeCost(objective)), objective, type(self.space).move, 1 + self.space.is_ordering
            )
        if setup and setup.is_compiled and type(self.space).call is Space.call:
            sample = self.space.call(self.constraints[name], values.copy(), self.data)
            is_truth = isinstance(sample, bool) or getattr(sample, "dtype", None) == np.bool_
            compiled = whole(CompiledConstraint(self.constraints[name], self.data, is_truth))
            try:
                if not isinstance(sample, tuple | list):
                    setup.load(compiled.run)
                    return compiled
            except CompileError as error:
                logger.warning("%s runs as Python, which is slower. %s", name, error)
        return whole(CalledBackConstraint.of(call.function, values.astype(call.source.kind.dtype), call.size))

    def defaults(self) -> Defaults:
        roles = dict(self.space.defaults())
        if isinstance(move := roles.get("move"), Neighborhood) and move.offers("sample_at"):
            roles["focused move"] = Focused(move)
        return roles | ({"features": Terms()} if self.has_rare_terms else {})

    def constraints_broken_by(self, values: ArrayLike) -> dict[str, float]:
        evaluate = Evaluation(self.check(values))
        totals = {
            name: sum(evaluate(item.amounts).sum().item() for item in items)
            for name, items in self.derivation.constraints.items()
        }
        return {name: total for name, total in totals.items() if total > 0}

    def describe(self) -> str:
        derived = self._current()
        graph, lines = derived.derivation.graph, [repr(self)]
        goals = {None: graph.total} | {
            name: stored(*(item.amounts for item in items))
            for name, items in derived.derivation.constraints.items()
        }
        for name, node in goals.items():
            title = "cost" if name is None else f"constraint {name} ({counted(node.size, 'weight')})"
            if name in derived.calls:
                lines.append(f"{title}: {derived.reasons[name]}")
            else:
                effort = Effort.of(node)
                touches = f"a change of one site touches about {effort.touched:,.0f}"
                lines.append(f"{title}: derived, {counted(effort.terms, 'term')}; {touches}")
        if graph.has_table:
            kept = "updates" if graph.pairs(graph.total) or graph.pairs(graph.amounts) else "works out again"
            shape = f"{counted(graph.x.size, 'site')} by {counted(derived.derivation.width, 'value')}"
            lines.append(f"scans read a table of {shape}; a move {kept} the rows that it affects")
        if graph.has_pair_table:
            lines.append("each term reads at most two sites, so whole scans of swaps read the table too")
        if graph.links:
            moves = "Swap, Insert and Reverse" if graph.links.is_symmetric else "Swap and Insert"
            lines.append(f"the terms link neighbours, so the deltas of {moves} take constant time")
        return "\n".join(lines)


class _Derived:
    """What is known of a problem's functions. In `calls` and `reasons`, None stands for the cost."""

    def __init__(self, problem: DerivedProblem, contents: list[object]) -> None:
        self._problem, self._tracer, self.contents = problem, Tracer(problem.space, problem.data), contents
        self._model = problem.space.new_solution(problem=problem, has_delta_function=False)
        self.calls: dict[str | None, Call] = {}
        self.reasons: dict[str | None, str] = {}
        costs = self._costs()
        constraints = {name: self._constraint(name, item) for name, item in problem.constraints.items()}
        signs = np.ones(len(costs)) if None in self.calls else problem.objective_signs()
        self.derivation = Derivation(self._tracer, costs, signs, constraints, list(self.calls.values()))

    def _may_trace(self, name: str | None, function: Function) -> bool:
        self.reasons[name] = 'evaluated whole, as it may have effects; delta="derive" traces it all the same'
        return self._problem.must_derive or self._tracer.is_pure(function)

    def _fail(self, name: str | None, function: Function, error: Untraceable) -> None:
        problem = self._problem
        if problem.must_derive:
            problem.space.call(function, self._model.values.copy(), problem.data)  # its own error says more
            raise InputError(str(error)) from None
        self.reasons[name] = f"evaluated whole. {error}"

    def _costs(self) -> list[Expr]:
        problem, count = self._problem, self._problem.objective_count
        if problem.delta_function:
            self.reasons[None] = "uses the given delta"
        elif self._may_trace(None, problem.cost_function):
            try:
                return self._tracer.costs(problem.cost_function, count)
            except Untraceable as error:
                self._fail(None, problem.cost_function, error)
        self.calls[None] = call = self._tracer.call(problem.minimized_costs, count)
        return [view(call.read(), operator.itemgetter(objective)) for objective in range(count)]

    def _constraint(self, name: str, function: Function) -> list[Amounts]:
        if self._may_trace(name, function):
            try:
                return self._tracer.constraint(name, function)
            except Untraceable as error:
                self._fail(name, function, error)

        def amounts(values: np.ndarray) -> np.ndarray:
            return as_amounts(name, self._problem.space.call(function, values.copy(), self._problem.data))

        try:
            self.calls[name] = self._tracer.call(amounts, len(amounts(self._model.values)))
        except TypeError as error:
            raise InputError(f"{name}: {error}") from error
        return list(amounts_of(self.calls[name].read(), False))

    @functools.cached_property
    def _sample(self) -> np.ndarray:
        model = self._problem.space.new_solution(problem=self._problem, has_delta_function=False)
        model.randomize(Random(0))  # type: ignore[arg-type]
        return model.values

    def _neighbors(self) -> Iterator[np.ndarray]:
        """Of the sample: with one site changed, or where the space forbids that, with two swapped."""
        space, sample, rng = self._problem.space, self._sample, np.random.default_rng(0)
        lower, upper = space.site_bounds()
        for site in rng.integers(len(sample), size=_SAMPLES):
            others = np.flatnonzero(
                (sample != sample[site]) & (lower == lower[site]) & (upper == upper[site])
            )
            changed, swapped, other = (
                sample.copy(),
                sample.copy(),
                rng.choice(others) if len(others) else site,
            )
            width = upper[site] - lower[site]
            if space.holds_float(site):
                changed[site] = lower[site] + width * rng.random()
            else:
                step = rng.integers(1, width + 1 + (not width))
                changed[site] = lower[site] + (sample[site] - lower[site] + step) % (width + 1)
            swapped[[site, other]] = sample[[other, site]]
            for values in (changed, swapped):
                try:
                    yield space.check(values)
                    break
                except InputError:
                    continue

    @functools.cached_property
    def first_weights(self) -> np.ndarray:
        """With them, a move changes the penalty of a broken constraint about as much as the cost.

        Of several objectives that is the first, in whose units every aim is.
        """
        groups = [item for items in self.derivation.constraints.values() for item in items]
        if not groups:
            return np.zeros(0)
        first = view(self.derivation.graph.total.read(), operator.itemgetter(slice(1)))
        exprs = [first, *(group.gaps for group in groups)]
        before, sums = list(map(Evaluation(self._sample), exprs)), np.zeros((len(exprs), 2))
        for values in self._neighbors():
            for row, old, new in zip(sums, before, map(Evaluation(values), exprs), strict=True):
                with np.errstate(invalid="ignore"):
                    changes = np.abs(new - old)
                changes = changes[(changes > 0) & (changes < np.inf)]
                row += changes.sum(), len(changes)
        cost, *steps = (total / count if count else 1.0 for total, count in sums)
        return np.repeat(cost / np.array(steps), [group.amounts.size for group in groups])

    @functools.cached_property
    def has_rare_terms(self) -> bool:
        """Whether a random solution has many of the terms at their least, so that they make features."""
        if None in self.calls or not self.derivation.excess.size:
            return False
        return bool((Evaluation(self._sample).entries(self.derivation.excess) == 0).mean() >= 0.25)
