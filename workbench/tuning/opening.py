"""Makes holes in an algorithm that has none: a range about each number, as far as its parts allow.

No table says what a parameter may be. Each end is tried in the whole algorithm, whose own checks judge it.
"""

import contextlib
import math
from collections.abc import Callable, Mapping
from typing import Any

from ...template import Algorithm, AnyOf, Choice, Default, InputError, Range, hooks
from ...template.parts import Hole, has_holes
from ...template.printing.calls import is_same
from ...template.toolkit import suggestion
from .fitting import REFUSALS, Fit
from .places import Place, Site

Root = Algorithm | Callable[..., Algorithm]

_REAL_REACH, _WHOLE_REACH = 20, 10  # factors
_UNSET = {"int": (1, 300), "float": (0.01, 3.0)}  # tried where None leaves a number to the instance
_WEIGHTS = 0.3, 10.0  # tried for the members of a union that has none
_WARM = hooks.Geometric(heat=0.1)  # tried in place of a temperature of 0
_FACTS = {"UntilCost.cost", "UntilScaled.power"}  # numbers that are no matter of taste
_LEFT_UNSET = {"until", "clusters"}


def opened(root: Root, fit: Fit) -> Hole | None:
    """With a hole for each number, or None if it has none."""
    return sketch if isinstance(sketch := _opened(Place(root), fit), Hole) else None


def _opened(place: Place, fit: Fit) -> object:
    if type(place.value) is tuple:
        return tuple(_opened(item, fit) for item in place.items())
    if isinstance(place.value, Default):
        return _role(place, fit)
    for site in place.sites():
        parts = {name: _opened(argument, fit) for name, argument in site.arguments().items()}
        if holes := {name: part for name, part in parts.items() if has_holes(part)} | _numbers(site, fit):
            with contextlib.suppress(*REFUSALS):  # ends that were valid only along with other changes
                return site.made(**holes)
    return place.value


def _role(place: Place, fit: Fit) -> object:
    """With holes for the numbers of the part that fills it, if that is the same on every instance."""
    part, *others = fit.resolved(place.value)
    *_, site = Place(part, place.put).sites()
    holes = _numbers(site, fit) if all(is_same(part, other) for other in others) else {}
    return site.made(**holes) if holes else place.value


def _numbers(site: Site, fit: Fit) -> dict[str, object]:
    given = {name: place for name, place in site.arguments().items() if site.label(name) not in _FACTS}
    found = {name: _number(site, name, place, fit) for name, place in given.items()}
    holes = {name: hole for name, hole in found.items() if has_holes(hole)}
    if site.function is AnyOf and given["weights"].value is None:
        holes["weights"] = Choice(None, tuple(Range(*_WEIGHTS) for _ in given["members"].value))
    if holes and isinstance(site.function, type):  # such a part works out a None from its other numbers
        return holes
    for name in (name for name, place in given.items() if place.value is None and name not in _LEFT_UNSET):
        ends = next((_UNSET[kind] for kind in _UNSET if kind in site.kinds(name)), None)
        if ends and all(fit.allows(given[name].put, end) for end in ends):
            holes[name] = Choice(None, Range(*ends))
    return holes


def _number(site: Site, name: str, place: Place, fit: Fit) -> object:
    def allows(new: float) -> bool:
        """Numbers that bound each other, such as a least and a most, may have to move together."""
        if fit.allows(place.put, new):
            return not is_same(place.put(new), place.put(value))
        given = {key: item.value for key, item in site.arguments().items()}
        scaled = {key: _scaled(item, new / value) for key, item in given.items()}
        scaled |= {} if type(given[name]) is tuple else {name: new}
        return fit.allows(lambda changes: site.place.put(site.made(**changes)), scaled)

    if type(value := place.value) is tuple:
        return tuple(_number(site, name, item, fit) for item in place.items())
    if type(value) not in (int, float):
        return value
    if value == 0 and "Schedule" in site.kinds(name) and fit.allows(place.put, _WARM):
        return Choice(value, _opened(Place(_WARM, place.put), fit))
    return _about(float(value) if "float" in site.kinds(name) else value, allows)


def _scaled(value: Any, factor: float) -> Any:
    if type(value) is tuple:
        return tuple(_scaled(item, factor) for item in value)
    if type(value) not in (int, float):
        return value
    exact = float(f"{value * factor:.10g}")
    return math.ceil(exact) if type(value) is int else exact


def _about(number: float, allows: Callable[[float], bool]) -> object:
    """0 and a whole 1 stay, as they switch something off, or say that there is one of a thing."""
    if not 0 < number < math.inf or (isinstance(number, int) and number == 1):
        return number
    lows, highs = _whole_ends(number) if isinstance(number, int) else _real_ends(number)
    low = next((end for end in lows if lows[0] <= end < number and allows(end)), number)
    if low == 1 and isinstance(number, float):  # a factor, of which only the part above 1 counts
        highs = [1 + _real_ends(number - 1)[1][0], *highs]
    high = next((end for end in highs if number < end <= highs[0] and allows(end)), number)
    is_chance = 0.5 <= number <= high <= 1
    return Range(low, high, log=not is_chance, default=number) if low < high else number


def _whole_ends(number: int) -> tuple[list[float], list[float]]:
    """The lows and the highs to try, the widest first."""
    return [1, 2, 3, 4, number // 10, number // 2], [number * _WHOLE_REACH, 2 * number]


def _real_ends(number: float) -> tuple[list[float], list[float]]:
    least, half, double, most = (float(f"{number * by:.3g}") for by in (1 / _REAL_REACH, 0.5, 2, _REAL_REACH))
    return [least, 0.5, 1.0, half], [most, 1.0, 0.999, 0.5, double]


def with_ranges(root: Root, ranges: Mapping[str, Range]) -> Hole:
    """With just these holes. A key such as `heat` or `Geometric.heat` means the outermost of that name."""
    offered, unused = set[str](), set(ranges)

    def visit(place: Place, wanted: Mapping[str, Range]) -> Any:
        if type(place.value) is tuple:
            return tuple(visit(item, wanted) for item in place.items())
        for site in place.sites():
            given = site.arguments()
            offered.update(name for name in given if site.kinds(name) & {"int", "float"})
            here = {key: name for name in given for key in (name, site.label(name)) if key in wanted}
            unused.difference_update(here)
            holes = {name: _copy(wanted[key], given[name].value) for key, name in here.items()}
            rest = {key: hole for key, hole in wanted.items() if key not in here}
            changes = {name: holes[name] if name in holes else visit(given[name], rest) for name in given}
            if has_holes(tuple(changes.values())):
                return site.made(**changes)
        return place.value

    sketch = visit(Place(root), ranges)
    for key in sorted(unused):
        raise InputError(f"The algorithm has no parameter {key!r}; {suggestion(key, offered)}")
    return sketch


def _copy(hole: Range, declared: object) -> Range:
    """A range for one place, whose value to beat is the one that was declared there."""
    own = Range(hole.low, hole.high, log=hole.log)
    own.declared = declared
    return own
