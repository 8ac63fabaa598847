"""The course of a run, level by level."""

import importlib
from collections.abc import Iterator, Mapping
from types import ModuleType
from typing import TYPE_CHECKING

import attrs
import numpy as np

from ..errors import InputError

if TYPE_CHECKING:
    import pandas

AXES = "seconds", "evaluations", "iterations"
"""The columns that say when a row was taken."""

State = dict[str, dict[str, dict[str, object]]]


@attrs.frozen(eq=False, repr=False)
class History(Mapping[str, np.ndarray]):
    """For each level, a table of up to 512 evenly spaced iterations, as a numpy array with named columns.

    `history["level 1"]["acceptance"]` is one series; `history[0]` is the first table. The columns are
    `seconds`, the run's `evaluations`, the level's `iterations`, the current `cost`, the `best` so far, the
    `acceptance` rate since the row before, a population's `diversity`, and the series of the level's parts.

    Args:
        tables: By the names of the levels.
        state: The last values of each part's state, as in `state["level 1"]["Tabu"]["tenure"]`.
    """

    tables: dict[str, np.ndarray]
    state: State

    def __getitem__(self, level: str | int) -> np.ndarray:
        if isinstance(level, int):
            return list(self.tables.values())[level]
        if level not in self.tables:
            raise KeyError(f"There is no {level!r}; the levels are {list(self.tables)}.")
        return self.tables[level]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __repr__(self) -> str:
        levels = (f"{name}: {', '.join(table.dtype.names or ())}" for name, table in self.tables.items())
        return f"<History of {'; '.join(levels)}>"

    def to_frame(self) -> "pandas.DataFrame":
        """All tables in one, with a column for the `level`. A series that a level lacks is NaN."""
        pandas = extra("pandas", "to_frame needs pandas: pip install pandas.")
        frames = [pandas.DataFrame(table).assign(level=name) for name, table in self.tables.items()]
        frame = pandas.concat(frames or [pandas.DataFrame({"level": []})], ignore_index=True)
        return frame[["level", *frame.columns.drop("level")]]


def extra(module: str, complaint: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(complaint) from None
