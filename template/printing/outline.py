"""A tree of an algorithm's levels and hooks, with each search that a part runs below that part."""

import itertools
import re
import string
from collections.abc import Iterator, Mapping
from typing import Protocol, cast

import attrs

from ..protocols import DeclaredAlgorithm, DeclaredLevel, Host
from .calls import Call, calls_of, constructor_call, is_same
from .layout import Expression
from .vocabulary import public
from .writing import Writer

_HOSTING = (
    "neighborhood",
    "generate_neighbors",
    "reduce_neighbors",
    "continue_iteration",
)  # they only run the guests


class _Search(Protocol):
    levels: tuple[DeclaredLevel, ...]
    initialize: object
    renumber: bool
    tailor: object


@attrs.frozen
class _Node:
    label: str
    value: Expression = Expression()
    children: list["_Node"] = attrs.Factory(list)

    def lines(self, width: int) -> Iterator[str]:
        """The value beside the label, or else below it."""
        rail = "│ " if self.children else "  "
        if len(line := f"{self.label}  {self.value}".rstrip()) <= width or not self.value.items:
            yield line
        else:
            yield self.label
            yield from (rail + line for line in self.value.lines(width - len(rail)))
        for child in self.children:
            first, later = ("└─ ", "   ") if child is self.children[-1] else ("├─ ", "│  ")
            rails = itertools.chain([first], itertools.repeat(later))
            yield from map(str.__add__, rails, child.lines(width - len(first)))


def outline(title: str, algorithm: DeclaredAlgorithm, *, defaults: bool, width: int) -> str:
    return "\n".join(_Node(title, children=_Drawer(defaults).search(algorithm, "the outer")).lines(width))


class _Drawer(Writer):
    """Writes a letter for each search inside a part. A search or a level that recurs is drawn once."""

    def __init__(self, defaults: bool) -> None:
        super().__init__()
        self._defaults = defaults
        self._searches: list[DeclaredAlgorithm] = []
        self._levels: list[tuple[Mapping[str, object], str]] = []  # the hooks of each, and where it is drawn

    def search(self, algorithm: DeclaredAlgorithm, owner: str) -> list[_Node]:
        search = cast(_Search, algorithm)
        is_default = type(search.initialize) is public()["hooks.DefaultStart"] and not self._defaults
        start = None if is_default else search.initialize
        options = {"initialize": start, "renumber": search.renumber, "tailor": search.tailor}
        levels = [
            self._level(level, f"level {number}", f"{owner} level {number}")
            for number, level in enumerate(search.levels, start=1)
        ]
        return levels + self._rows(options)

    def _level(self, level: DeclaredLevel, label: str, reference: str) -> _Node:
        given = self.shortened(constructor_call(level), level).bound().arguments
        start, preferred = {"initialize": given.pop("initialize", None)}, given.pop("preferred", None)
        if [given.pop(size, 1) for size in ("population_size", "cluster_size")] != [1, 1] or self._defaults:
            label += f": population {level.population_size}, clusters of {level.cluster_size}"
        if isinstance(host := level.neighborhood, Host) and not self._defaults:
            own = {name: value for name, value in given.items() if name not in _HOSTING}
            return _Node(label, children=self._guests(host) + self._rows(own | start))
        drawn = next((where for other, where in self._levels if is_same(other, given)), None)
        self._levels.append((given, reference))
        if drawn and len(given) > 1:
            label, rows = f"{label}, with the hooks of {drawn}", []
        else:
            rows = self._rows(given)
        if preferred:
            rows.append(
                self._level(
                    preferred, "or, where the problem has the roles", f"the alternative to {reference}"
                )
            )
        return _Node(label, children=rows + self._rows(start))

    def _guests(self, host: Host) -> list[_Node]:
        guests, shares = host.guests(), getattr(host, "shares", None)
        labels = (
            [f"stage {number}" for number in range(1, len(guests) + 1)] if guests[1:] else ["each cluster"]
        )
        if shares:
            labels = [
                f"{label}, {share / sum(shares):.0%} of the budget"
                for label, share in zip(labels, shares, strict=True)
            ]
        return [self._nested(label, guest) for label, guest in zip(labels, guests, strict=True)]

    def _nested(self, label: str, algorithm: DeclaredAlgorithm) -> _Node:
        drawn = len(self._searches)
        letter = self.write(algorithm)
        children = self.search(algorithm, f"{letter}'s") if len(self._searches) > drawn else []
        return _Node(f"{label}: search {letter}", _name(algorithm), children)

    def _rows(self, values: Mapping[str, object]) -> list[_Node]:
        return [self._row(name, value) for name, value in values.items() if value not in (None, False)]

    def _row(self, name: str, value: object) -> _Node:
        drawn = len(self._searches)
        expression = self.write(value)
        nested = [
            _Node(f"search {_letter(place)}", _name(inner), self.search(inner, f"{_letter(place)}'s"))
            for place, inner in list(enumerate(self._searches))[drawn:]
        ]
        return _Node(name.replace("_", " ").upper(), expression, nested)

    def write(self, value: object) -> Expression:
        if not isinstance(value, DeclaredAlgorithm):
            return super().write(value)
        for place, other in enumerate(self._searches):
            if is_same(other, value):
                return Expression(_letter(place))
        self._searches.append(value)
        return Expression(_letter(len(self._searches) - 1))

    def name(self, value: object) -> Expression:
        return Expression(re.sub(r"^(hooks|vales\.[\w.]+)\.", "", str(super().name(value))))

    def shortened(self, call: Call, value: object) -> Call:
        return call if self._defaults else super().shortened(call, value)

    def needs_keyword(self, argument: object) -> bool:
        return argument is None or isinstance(argument, int | float)


def _letter(place: int) -> str:
    laps, place = divmod(place, len(string.ascii_uppercase))
    return f"{string.ascii_uppercase[place]}{laps or ''}"


def _name(algorithm: DeclaredAlgorithm) -> Expression:
    """That of the named algorithm that made it, if one did."""
    function = next(calls_of(algorithm)).function
    return Expression("" if isinstance(function, type) else f"({function.__name__})")
