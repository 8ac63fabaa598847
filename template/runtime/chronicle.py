"""Decides what each level records, and turns that into the result's history."""

import functools
from collections.abc import Callable, Iterator
from typing import TypeVar

import attrs
import numpy as np

from ..combinators import Adaptive, AnyOf, Outcome
from ..combinators.adaptive import IMPROVED, USES, Counting
from ..errors import InputError
from ..history import History
from ..parts import children, fields, is_copied, is_numeric, is_part, mix_in, walk
from ..procedure import ActiveLevel
from .engine import Call
from .layers import Layer
from .recording import COLUMNS, ROWS, Attribute, Entry, Recorder, RecordingLevel

T = TypeVar("T")
Gauge = Attribute | Entry


@attrs.define
class Chronicle:
    """The recorder of one level, and the names of its series."""

    layer: Layer
    recorder: Recorder
    series: list[str]

    @classmethod
    def attach(cls, layer: Layer, level: ActiveLevel) -> "Chronicle":
        gauges = _distinct(
            [pair for item in walk(layer.level) for pair in _gauges(item)],
            taken=(*COLUMNS, "acceptance", "level"),
        )
        diversity = np.full(1, np.nan)
        recorder = Recorder(
            np.zeros((ROWS, len(COLUMNS) + len(gauges))), (Entry(diversity, 0), *gauges.values()), diversity
        )
        mix_in(level, RecordingLevel, recorder=recorder)
        return cls(layer, recorder, list(gauges))

    def table(self, shown: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """`shown` converts the search's costs to the user's."""
        columns = dict(
            zip((*COLUMNS, *self.series), self.recorder.rows[: self.recorder.length].T, strict=True)
        )
        rates = np.diff(columns.pop("accepted"), prepend=np.nan) / np.diff(
            columns["iterations"], prepend=np.nan
        )
        columns |= {"cost": shown(columns["cost"]), "best": shown(np.minimum.accumulate(columns["best"]))}
        columns = dict([*list(columns.items())[:5], ("acceptance", rates), *list(columns.items())[5:]])
        if self.layer.level.population_size == 1:
            del columns["diversity"]
        counted = [
            "evaluations",
            "iterations",
            *(n for n in self.series if n.endswith((" uses", " successes"))),
        ]
        table = np.zeros(len(rates), [(name, "i8" if name in counted else "f8") for name in columns])
        for name, column in columns.items():  # a cluster of a fork does not see the counts of the others
            table[name] = np.maximum.accumulate(column) if name in counted else column
        return table

    def state(self, call: Call) -> dict[str, dict[str, object]]:
        found = [(type(item).__name__, _state_of(item, call)) for item in walk(self.layer.level)]
        return _distinct([(name, values) for name, values in found if values], taken=())


def count_unions(layer: Layer) -> None:
    """Before its parts are prepared."""
    for item in walk(layer.level):
        if isinstance(item, AnyOf):
            mix_in(item, Counting)


def history_of(
    top: Layer, chronicles: dict[Layer, Chronicle], call: Call, shown: Callable[[np.ndarray], np.ndarray]
) -> History:
    named = {name: chronicles[layer] for name, layer in _names(top, "") if layer in chronicles}
    call.pull(*(item.recorder for item in named.values()))
    return History(
        {name: item.table(shown) for name, item in named.items()},
        {name: item.state(call) for name, item in named.items()},
    )


def _names(top: Layer, prefix: str) -> Iterator[tuple[str, Layer]]:
    for depth, layer in enumerate(top.stack(), 1):
        name, inner = f"{prefix}level {depth}", [item for _, item in layer.embedded if item]
        yield name, layer
        within = prefix if depth == 1 and layer.guests() else f"{name}, "
        for number, item in enumerate(inner, 1):
            kind = f"stage {number}" if len(layer.guests()) > 1 else "islands"
            yield from _names(item, f"{within}{kind if item in layer.guests() else f'search {number}'}, ")


def _gauges(item: object) -> Iterator[tuple[str, Gauge]]:
    yield from _declared_gauges(item)
    if isinstance(item, Counting):
        for number, name in enumerate(
            _distinct([(_label(member), None) for member in item.members], taken=())
        ):
            yield f"{name} uses", Entry(item.run.counts, item.counter(number, USES))
            yield f"{name} successes", Entry(item.run.counts, item.counter(number, IMPROVED))
            if isinstance(item, Adaptive):
                yield f"{name} chance", Entry(item.chances, number)


def _declared_gauges(item: object) -> Iterator[tuple[str, Attribute]]:
    series = getattr(type(item), "series", ())
    for entry in [series] if isinstance(series, str) else series:
        label, path = (entry, entry) if isinstance(entry, str) else entry
        *way, name = path.split(".")
        try:
            float(getattr(owner := functools.reduce(getattr, way, item), name))
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                f"{type(item).__name__}.series names {path!r}, which is no field or property with a number."
            ) from None
        yield label, Attribute(owner, name)


def _label(member: object) -> str:
    if isinstance(member, Outcome):
        return f"{type(member.algorithm.levels[0].reduce_neighbors).__name__} search"
    is_joined = hasattr(member, "members") and not isinstance(member, Adaptive)
    sign = " | " if isinstance(member, AnyOf) else " >> "
    return sign.join(map(_label, children(member))) if is_joined else type(member).__name__


def _state_of(item: object, call: Call) -> dict[str, object]:
    if not (kept := list(filter(is_copied, fields(type(item))))) and not hasattr(item, "series"):
        return {}
    call.pull(item)
    values = {field.name: getattr(item, field.name) for field in kept}
    for value in filter(is_part, values.values()):
        call.pull(value)
    found = {
        name: value for name, value in values.items() if is_numeric(value) or isinstance(value, np.ndarray)
    }
    return found | {label: gauge.read() for label, gauge in _gauges(item)}


def _distinct(pairs: list[tuple[str, T]], taken: tuple[str, ...]) -> dict[str, T]:
    """A name that has been given gets a number in front of its last word, or after its only one."""
    found: dict[str, T] = {}
    for name, value in pairs:
        head, _, tail = (
            name.rpartition(" ") if name.endswith((" uses", " successes", " chance")) else (name, "", "")
        )
        number = 1
        while name in found or name in taken:
            name = f"{head} {(number := number + 1)} {tail}".rstrip()
        found[name] = value
    return found
