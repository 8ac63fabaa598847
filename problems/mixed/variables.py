"""Named spaces as one space, and a problem from a cost function of them."""

import functools
import inspect
from collections.abc import Mapping
from typing import Literal, Unpack, cast

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template import AnyOf, InputError, Neighborhood
from ...template.toolkit import Defaults, as_values, checked_keywords
from ..features import Values
from ..inputs.arrays import require_no_delta_function
from ..spaces.derived.derivation import name_of
from ..spaces.derived.problem import Constraints
from ..spaces.derived.solution import DerivedFields
from ..spaces.objective import Fields, Function, FunctionProblem, Space
from ..spaces.stock import Maximize, Objectives, function_problem
from .neighborhoods import CrossEach, On
from .solution import DerivedMixed, Draw, FloatMixed, Mixed, Place


@attrs.frozen(eq=False, slots=False)
class _Variables(Space):
    spaces: dict[str, Space]
    sites: dict[str, slice]

    is_always_derived = True

    @property
    def is_ordering(self) -> bool:  # type: ignore[override]
        return any(space.is_ordering for space in self.spaces.values())

    @functools.cached_property
    def _floats(self) -> frozenset[str]:
        """The names of the variables that hold floats."""
        return frozenset(name for name, space in self.spaces.items() if space.holds_float(0))

    def holds_float(self, site: int) -> bool:
        return any(self.sites[name].start <= site < self.sites[name].stop for name in self._floats)

    def __repr__(self) -> str:
        return ", ".join(self.spaces)

    def _layout(self, problem: FunctionProblem) -> tuple[np.ndarray, dict[str, Place], tuple[Draw, ...]]:
        places = {
            name: Place(
                sites.start,
                sites.stop,
                self.spaces[name].new_solution(problem=problem, has_delta_function=False),
            )
            for name, sites in self.sites.items()
        }
        values = np.concatenate([place.model.values for place in places.values()])
        return values, places, tuple(Draw(place.start, place.model) for place in places.values())

    def new_solution(self, **fields: Unpack[Fields]) -> Mixed:
        return Mixed(*self._layout(fields["problem"]))

    def new_derived(self, **fields: Unpack[DerivedFields]) -> DerivedMixed:
        return (FloatMixed if self._floats else DerivedMixed)(*self._layout(fields["problem"]), **fields)

    def site_bounds(self) -> tuple[np.ndarray, np.ndarray]:
        lower, upper = np.hstack([np.array(space.site_bounds()) for space in self.spaces.values()])
        return lower, upper

    def first_move(self) -> tuple[int, ...]:
        return ()

    def decode(self, values: np.ndarray) -> dict[str, np.ndarray]:  # type: ignore[override]
        whole = self.spaces.keys() - self._floats if self._floats else ()
        return {
            name: values[sites].astype(np.int64) if name in whole else values[sites]
            for name, sites in self.sites.items()
        }

    def check(self, values: ArrayLike | Mapping[str, ArrayLike]) -> np.ndarray:
        if not isinstance(values, Mapping):
            size = max(sites.stop for sites in self.sites.values())
            flat = as_values(values, size, np.float64 if self._floats else np.int64)
            values = {name: flat[sites] for name, sites in self.sites.items()}
        if values.keys() != self.spaces.keys():
            raise InputError(f"A solution has the variables {self!r}, not {', '.join(map(str, values))}.")
        checked = []
        for name, space in self.spaces.items():
            try:
                checked.append(space.check(values[name]))
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        return np.concatenate(checked)

    def call(self, function: Function, values: np.ndarray, data: tuple[object, ...]) -> object:
        """A parameter that is named for a variable gets it, and the others get the data in their order."""
        positional, named = list[object](), dict[str, object]()
        waiting, variables = list(data), self.decode(values)
        parameters = inspect.signature(function).parameters
        for name, parameter in parameters.items():
            is_positional = parameter.kind < parameter.VAR_POSITIONAL
            if parameter.kind is parameter.VAR_KEYWORD:
                named |= variables
            elif parameter.kind is parameter.VAR_POSITIONAL:
                positional, waiting = positional + waiting, []
            elif name in variables and not is_positional:
                named[name] = variables.pop(name)
            elif name in variables or (is_positional and waiting):
                positional.append(variables.pop(name) if name in variables else waiting.pop(0))
            elif parameter.default is parameter.empty:
                others = ", ".join(other for other in parameters if other not in self.spaces)
                raise InputError(
                    f"{name_of(function)} takes {name}, which is none of the variables {self!r}, "
                    f"and no item of data is left for it. It asks for data with {others}; is one misspelt?"
                )
            elif is_positional:
                positional.append(parameter.default)
        if waiting:
            raise InputError(
                f"{name_of(function)} must take all {len(data)} items of data, beside variables."
            )
        return function(*positional, **named)

    def defaults(self) -> Defaults:
        roles = {
            name: cast(Mapping[str, Neighborhood], space.defaults()) for name, space in self.spaces.items()
        }
        sizes = tuple(sites.stop - sites.start for sites in self.sites.values())
        moves = {
            role: AnyOf(*(On(name, own[role]) for name, own in roles.items()), weights=sizes)
            for role in ("move", "second move")
        }
        crossovers = {
            role: CrossEach(*(own[role] for own in roles.values()))
            for role in ("crossover", "listed crossover", "many-parent crossover")
        }
        return {**moves, **crossovers, "features": Values()}


@checked_keywords
def problem(
    cost: Function,
    variables: Mapping[str, Space],
    *,
    delta: Literal["derive"] | None = None,
    constraints: Constraints = (),
    data: tuple[object, ...] = (),
    objectives: Objectives = 1,
    maximize: Maximize = False,
    tolerance: float | None = None,
) -> FunctionProblem:
    """Minimise or maximise `cost` over several `variables`, such as `{"order": permutations.space(9), ...}`.

    A function gets a variable in the parameter of that name, and `data` in its other parameters. A result's
    `decoded` has the variables by name. Deltas are derived where that is safe, and with `delta="derive"` they
    must be. `constraints`, `maximize` and `tolerance` are as for `integers.problem`.
    With a number of `objectives`, or their names, the cost returns a tuple, and `maximize` may be one too.
    """
    require_no_delta_function(delta)
    if not isinstance(variables, Mapping) or not variables:
        raise InputError(f'variables takes spaces by name, as in {{"x": bits.space(9)}}, not {variables!r}.')
    sites, start = {}, 0
    for name, space in variables.items():
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(f"A variable's name must be one that a parameter can have, not {name!r}.")
        if not isinstance(space, Space):
            raise InputError(f"The variable {name} must be a space, such as bits.space(9), not {space!r}.")
        sites[name] = slice(start, start := start + len(space.site_bounds()[0]))
    found = _Variables(dict(variables), sites)
    return function_problem(found, cost, delta, data, maximize, tolerance, constraints, objectives)
