"""What travels between a search and its workers: state, as plain numbers and arrays."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs
import numpy as np

from ..pareto import Archive
from ..parts import fields, is_copied, is_numeric, state_parts
from ..runtime.engine import Call

State = list[Any]


@attrs.frozen(eq=False)
class Order:
    batch: int  # counts the generations that went to workers
    fork: int  # the number of the level, among those with work to share
    cluster: int
    seconds: float
    seed: int
    context: State  # the run, the tallies, the level's search and the hooks, as the generation found them
    solutions: list[State]


class Bookmark(NamedTuple):
    place: int
    number: int
    costs: np.ndarray
    solution: State


class Finds(NamedTuple):
    """What a cluster has for the front."""

    costs: np.ndarray
    values: np.ndarray
    has_thinned: bool
    iteration: int  # of the last, from the cluster's start

    @classmethod
    def taken_from(cls, archive: Archive, iteration: int) -> "Finds":
        rows = slice(archive.count)
        finds = cls(
            archive.costs[rows].copy(), archive.values[archive.slots[rows]], archive.has_thinned, iteration
        )
        archive.count = archive.rows_in_use = 0
        return finds

    def fill(self, archive: Archive) -> None:
        archive.count = archive.rows_in_use = count = len(self.costs)
        archive.costs[:count], archive.values[:count], archive.slots[:count] = (
            self.costs,
            self.values,
            range(count),
        )
        archive.has_thinned = self.has_thinned


@attrs.frozen(eq=False)
class Report:
    solutions: list[State]
    bookmarks: list[Bookmark]
    hooks: State
    work: np.ndarray  # a row of counts for each tally
    evaluations: int
    counts: np.ndarray  # what it added to the run's
    improvements: np.ndarray  # rows of the trace, with counts from the cluster's start
    seconds: float
    histories: list[np.ndarray]  # the rows that each level took, with counts from the generation's start
    finds: "Finds | None"  # with several objectives


class StateView:
    """Reads and writes what `copy_state` would copy of the parts of a loaded call, while that waits."""

    def __init__(self, call: Call, parts: Iterable[Any]) -> None:
        self._call, self._layout = call, [item for part in parts for item in map(_layout, state_parts(part))]

    def read(self, *, copy: bool) -> State:
        state = []
        for part, numbers, arrays in self._layout:
            self._call.pull(part)
            rows = slice(getattr(part, "rows_in_use", None))
            state += [getattr(part, name) for name in numbers]
            state += [array[rows].copy() if copy else array[rows] for array in arrays]
        return state

    def write(self, state: State) -> None:
        values = iter(state)
        for part, numbers, arrays in self._layout:
            self._call.pull(part)
            for name in numbers:
                setattr(part, name, next(values))
            self._call.push(part)
            for array in arrays:
                rows = next(values)
                array[: len(rows)] = rows


def _layout(part: Any) -> tuple[object, list[str], list[np.ndarray]]:
    values = {field.name: getattr(part, field.name) for field in fields(type(part)) if is_copied(field)}
    numbers = [name for name, value in values.items() if is_numeric(value)]
    return part, numbers, [value for value in values.values() if isinstance(value, np.ndarray)]
