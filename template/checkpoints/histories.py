"""A finished run's history, as an entry of the header and arrays."""

from collections.abc import Callable

import numpy as np

from ..history import History
from ..history.tables import State

Arrays = dict[str, np.ndarray]


def packed(history: History | None) -> tuple[State | None, Arrays]:
    """In the entry, the name of each array stands in its place."""
    if history is None:
        return None, {}
    arrays = {f"history/{level}": table for level, table in history.items()}

    def plain(value: object) -> object:
        if not isinstance(value, np.ndarray):
            return [plain(item) for item in value] if isinstance(value, tuple) else np.asarray(value).item()
        arrays[name := f"state/{len(arrays)}"] = value
        return name

    return _mapped(history.state, plain), arrays


def unpacked(entry: State | None, arrays: Arrays) -> History | None:
    def whole(value: object) -> object:
        return (
            arrays[value]
            if isinstance(value, str)
            else tuple(map(whole, value))
            if isinstance(value, list)
            else value
        )

    return (
        None
        if entry is None
        else History({level: arrays[f"history/{level}"] for level in entry}, _mapped(entry, whole))
    )


def _mapped(state: State, convert: Callable[[object], object]) -> State:
    return {
        level: {
            part: {name: convert(value) for name, value in values.items()} for part, values in parts.items()
        }
        for level, parts in state.items()
    }
