"""All that a run has changed in its program, as numbers and arrays under the paths of their fields."""

import collections
import hashlib
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np

from ..parts import fields, is_copied, is_numeric, is_part, is_state
from ..protocols import Run, Search
from ..runtime.engine import Call
from ..storage.identity import digest
from .changes import Change, Misfit, Place, Restoration, flat

T = TypeVar("T")
State = dict[str, dict[str, object]]  # "numbers" and "links", each by path


class Image:
    """Made before the program runs. An array is saved only once it differs from what the set-up built."""

    def __init__(self, program: object, leave_out: Iterable[object]) -> None:
        self._parts, self._paths = [program], {id(program): ""}
        self._numbers: dict[str, tuple[object, str]] = {}
        self._links: dict[str, tuple[object, str]] = {}  # fields that may come to point at other parts
        self._arrays: dict[str, tuple[object, np.ndarray]] = {}
        seen, waiting = set(map(id, leave_out)), collections.deque(self._parts)
        while waiting:
            waiting.extend(self._survey(waiting.popleft(), seen))
        self._index = {id(part): index for index, part in enumerate(self._parts)}
        self._as_built = {path: _checksum(_in_use(*entry)) for path, entry in self._arrays.items()}
        shapes = [(path, array.dtype.str, array.shape) for path, (_, array) in self._arrays.items()]
        self.layout = digest([list(self._numbers), list(self._links), shapes])

    def _survey(self, part: object, seen: set[int]) -> Iterator[object]:
        for field in fields(type(part)):
            if field.name in getattr(part, "caches", ()):  # they are right for any run, as built
                continue
            path, value = f"{self._paths[id(part)]}/{field.name}", getattr(part, field.name, None)
            if is_state(field) and is_numeric(value):
                self._numbers[path] = part, field.name
            elif _is_list_of_parts(value) or (is_state(field) and is_part(value) and id(value) not in seen):
                self._links[path] = part, field.name
            for place, item in _items(path, value):
                if id(item) in seen or id(item) in self._paths:
                    continue
                if is_part(item):
                    self._parts.append(item)
                    self._paths[id(item)] = place
                    yield item
                elif isinstance(item, np.ndarray) and item.flags.writeable and not item.dtype.hasobject:
                    self._arrays[place] = part, item
                    seen.add(id(item))

    def take(self, call: Call) -> tuple[State, dict[str, np.ndarray]]:
        """While the call waits. The arrays are views."""
        call.pull(*self._parts)
        call.pull_links(*self._parts)
        numbers = {path: _plain(getattr(*field)) for path, field in self._numbers.items()}
        links = {
            path: _mapped(getattr(*field), lambda part: self._index[id(part)])
            for path, field in self._links.items()
        }
        used = {path: _in_use(*entry) for path, entry in self._arrays.items()}
        arrays = {path: array for path, array in used.items() if _checksum(array) != self._as_built[path]}
        return {"numbers": numbers, "links": links}, arrays

    def restore(self, state: State, arrays: dict[str, np.ndarray], layout: str) -> Restoration:
        """Before the program is loaded. Raises Misfit, and then has changed nothing.

        Fields are found by name. One that has gone is passed over, and a new one stays as it was built.
        """
        numbers, links = self._located(state["numbers"]), self._located(state["links"])
        parts = dict(enumerate(self._parts)) if layout == self.layout else self._renumbered(links)
        changes = [Change(place, _tuples(number)) for place, number in numbers]
        changes += [Change(place, _mapped(indices, parts.__getitem__)) for place, indices in links]
        changes += [Change(place, _migrated(place, array)) for place, array in self._located(arrays)]
        if not all(change.fits() for change in changes):
            raise Misfit
        restored = {(id(change.place.owner), change.place.name) for change in changes}
        fresh = {name for part, name in self._numbers.values() if (id(part), name) not in restored}
        gone = {path.rpartition("/")[2] for path in state["numbers"] if not self._place(path)}
        if fresh & gone or not all(self._place(path.rpartition("/")[0]) for path in arrays):
            raise Misfit  # a field or a part has moved
        hooks = (part for part in self._parts if not isinstance(part, Run | Search))  # whose defaults hold
        kept = {field.name for part in hooks for field in fields(type(part)) if is_copied(field)}
        return Restoration([change.make() for change in changes], restored, fresh & kept)

    def _place(self, path: str) -> Place | None:
        owner, name = None, ""
        value: Any = self._parts[0]  # indexed as the path says, which may fail
        try:
            for step in path.split("/")[1:]:
                if step.isdigit():
                    value = value[int(step)]
                elif is_part(value) and any(field.name == step for field in fields(type(value))):
                    owner, name, value = value, step, getattr(value, step)
                else:
                    return None
        except (AttributeError, LookupError, TypeError):
            return None
        return Place(owner, name, value)

    def _located(self, saved: dict[str, T]) -> list[tuple[Place, T]]:
        return [(place, item) for path, item in saved.items() if (place := self._place(path))]

    def _renumbered(self, links: list[tuple[Place, object]]) -> dict[int, object]:
        """The part that each saved index stands for. Parts of one type keep their order among themselves."""
        saved, built = collections.defaultdict(set), collections.defaultdict(set)
        for place, indices in links:
            for index, part in itertools.zip_longest(flat(indices), flat(place.value)):
                if index is None or id(part) not in self._index:
                    raise Misfit
                saved[type(part)].add(index)
                built[type(part)].add(self._index[id(part)])
        if any(len(saved[kind]) != len(built[kind]) for kind in saved):
            raise Misfit
        pairs = (
            pair for kind in saved for pair in zip(sorted(saved[kind]), sorted(built[kind]), strict=True)
        )
        return {old: self._parts[new] for old, new in pairs}


def _migrated(place: Place, saved: np.ndarray) -> np.ndarray:
    """A part that once kept an array in another form has `migrate_saved_array`."""
    migrate = getattr(place.owner, "migrate_saved_array", None)
    return migrate(place.name, saved) if migrate else saved


def _items(path: str, value: object) -> Iterator[tuple[str, object]]:
    if type(value) is tuple or (isinstance(value, list) and _is_list_of_parts(value)):
        for index, item in enumerate(value):
            yield from _items(f"{path}/{index}", item)
    else:
        yield path, value


def _is_list_of_parts(value: object) -> bool:
    return isinstance(value, list) and bool(value) and (is_part(value[0]) or _is_list_of_parts(value[0]))


def _in_use(owner: object, array: np.ndarray) -> np.ndarray:
    return array[: getattr(owner, "rows_in_use", None)] if array.ndim else array.reshape(1)


def _checksum(array: np.ndarray) -> bytes:
    return hashlib.sha1(np.ascontiguousarray(array).data, usedforsecurity=False).digest()


def _plain(number: object) -> object:
    return [_plain(item) for item in number] if isinstance(number, tuple) else np.asarray(number).item()


def _tuples(number: object) -> object:
    return tuple(map(_tuples, number)) if isinstance(number, list) else number


def _mapped(value: object, convert: Callable[[Any], object]) -> object:
    return [_mapped(item, convert) for item in value] if isinstance(value, list) else convert(value)
