"""Lays a graph of parts out in memory for compiled code, and reads its state back."""

import functools
import struct
from collections.abc import Iterable
from typing import Any

import attrs
import numba
import numpy as np
from numba import types

from ..errors import CompileError
from ..parts import PythonCall, annotation, declared_class, is_copied, is_numeric, is_part, is_state
from . import fingerprint
from .layout import READ_FROM_OUTSIDE, Field, PartType, width
from .routines import RoutineType
from .tuples import tuple_type

_MASK = 2**64 - 1
_DECLARED = {"float": types.float64, "UInt64": types.uint64}
_FORMATS = {types.float64: "f8", types.int64: "i8", types.uint64: "u8", types.boolean: "?"}


@attrs.define(eq=False)
class Block:
    source: Any
    kind: PartType
    words: np.ndarray

    @property
    def address(self) -> int:
        return self.words.ctypes.data

    @functools.cached_property
    def numbers(self) -> np.ndarray:
        """The state's numbers, as one record that lies over the words."""
        fields = [
            field for field in self.kind.fields.values() if field.is_state and _holds_numbers(field.kind)
        ]
        return self.words.view(_record([(f.name, f.kind, f.offset) for f in fields], len(self.words)))


class Memory:
    """The blocks of one graph. Arrays are shared with the Python objects; numbers are copied."""

    def __init__(self) -> None:
        self._blocks: dict[int, Block] = {}  # by the id of the source
        self._tables: dict[int, np.ndarray] = {}  # the lists of parts as addresses, by their ids
        self._kinds: dict[tuple[type, tuple[Field, ...]], PartType] = {}

    def block(self, source: Any) -> Block:
        if id(source) not in self._blocks:
            self._blocks[id(source)] = self._lay_out(source)
        return self._blocks[id(source)]

    def pull(self, source: Any) -> None:
        """Copy one part's state from its block to its attributes. Safe while the code runs."""
        numbers = self._blocks[id(source)].numbers
        for name, value in zip(numbers.dtype.names or (), numbers.item(), strict=True):
            setattr(source, name, value)

    def push(self, source: Any) -> None:
        """The reverse of `pull`, for while the code waits."""
        numbers = self._blocks[id(source)].numbers
        numbers[0] = tuple(getattr(source, name) for name in numbers.dtype.names or ())

    def pull_links(self, sources: Iterable[Any]) -> None:
        """Like `pull`, for the fields and lists that point at other parts."""
        at = {block.address: block.source for block in self._blocks.values()}
        for source in sources:
            block = self._blocks[id(source)]
            for name, field in block.kind.fields.items():
                if isinstance(field.kind, PartType) and field.is_state:
                    setattr(source, name, at[int(block.words[field.offset])])
                elif isinstance(value := getattr(source, name, None), list):
                    rows = self._tables[id(value)].tolist()
                    value[:] = [
                        [at[item] for item in row] if isinstance(row, list) else at[row] for row in rows
                    ]

    def _lay_out(self, source: Any) -> Block:
        cls = declared_class(source)
        fields: list[Field] = []
        words: list[int] = []
        for attribute in attrs.fields(cls):
            value = getattr(source, attribute.name, None)
            if _is_left_out(source, attribute, value):
                continue
            try:
                kind, encoded = self._encode(value, _DECLARED.get(annotation(attribute)))
            except TypeError as error:
                raise CompileError(f"{cls.__name__}.{attribute.name} {error}.") from None
            if kind is not None:
                fields.append(
                    Field(kind, len(words), is_state(attribute), attribute.name, is_copied(attribute))
                )
                words += encoded
        if (kind := self._kinds.get(key := (cls, tuple(fields)))) is None:
            kind = self._kinds[key] = PartType(cls, fingerprint.of_class(cls), key[1])
        return Block(source, kind, np.array(words or [0], np.uint64))

    def _encode(self, value: Any, declared: Any = None) -> tuple[Any, list[int]]:
        """A value's numba type and words. The type is None for a value that only Python can use."""
        if value is None:
            return types.none, []
        if isinstance(value, bool | np.bool_) and declared is None:
            return types.boolean, [int(value)]
        if isinstance(value, int | np.integer) and declared is not types.float64:
            return declared or types.int64, [int(value) & _MASK]
        if isinstance(value, int | float | np.integer | np.floating):
            return types.float64, list(struct.unpack("Q", struct.pack("d", value)))
        if isinstance(value, str):
            return types.literal(value), []
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc" and value.ndim:
            if not value.flags.c_contiguous:
                raise TypeError("must be a contiguous array; pass it through numpy.ascontiguousarray")
            return _array_type(value.dtype, value.ndim, value.flags.writeable, value.flags.aligned), [
                value.ctypes.data,
                *value.shape,
            ]
        if isinstance(value, PythonCall):
            return types.uint64, [id(value.function)]
        if is_part(value):
            block = self.block(value)
            return block.kind, [block.address]
        if type(value) is tuple:
            items = [self._encode(item) for item in value]
            if all(kind is not None and width(kind) for kind, _ in items):
                return tuple_type([kind for kind, _ in items]), [w for _, words in items for w in words]
        if isinstance(value, list) and value:
            return self._encode_list(value)
        if function := fingerprint.as_plain_function(value):
            return RoutineType(function), []
        return None, []

    def _encode_list(self, value: list[Any]) -> tuple[Any, list[int]]:
        """A list of parts of one type, or a list of equally long such lists, as an array of addresses."""
        is_nested = isinstance(value[0], list)
        items = [item for row in value for item in row] if is_nested else value
        if not items or not all(map(is_part, items)):
            return None, []
        blocks = [self.block(item) for item in items]
        if any(block.kind != blocks[0].kind for block in blocks):
            raise TypeError("must hold parts of one type")
        table = np.array([block.address for block in blocks], np.uint64)
        table = table.reshape(len(value), -1) if is_nested else table
        table = self._tables.setdefault(id(value), table)
        return types.Array(blocks[0].kind, table.ndim, "C"), [table.ctypes.data, *table.shape]


def _is_left_out(source: Any, attribute: "attrs.Attribute[Any]", value: Any) -> bool:
    """Whether it is a setting that only the set-up reads, and whose values would make different types."""
    cls, kind = declared_class(source), annotation(attribute)
    is_setting = cls is not type(source) and not is_state(attribute)
    varies = (kind in ("str", "Any") or "|" in kind) and (isinstance(value, str | None) or is_numeric(value))
    is_read = (
        attribute.name in fingerprint.names_read_in_a_run(cls) or (cls, attribute.name) in READ_FROM_OUTSIDE
    )
    return is_setting and varies and not is_read


@functools.cache
def _array_type(dtype: np.dtype, ndim: int, is_writeable: bool, is_aligned: bool) -> Any:
    return types.Array(numba.from_dtype(dtype), ndim, "C", readonly=not is_writeable, aligned=is_aligned)


def _holds_numbers(kind: Any) -> bool:
    if isinstance(kind, types.BaseTuple):
        return len(kind) > 0 and all(map(_holds_numbers, kind))
    return kind in _FORMATS


def _record(fields: list[tuple[str, Any, int]], words: int) -> np.dtype:
    """The dtype of fields that are given by name, numba type and offset in words."""
    formats = [_FORMATS.get(kind) or _tuple_record(kind) for _, kind, _ in fields]
    names, offsets = [name for name, _, _ in fields], [8 * offset for _, _, offset in fields]
    return np.dtype({"names": names, "formats": formats, "offsets": offsets, "itemsize": 8 * words})


def _tuple_record(kind: Any) -> np.dtype:
    widths = [width(item) for item in kind]
    return _record([(f"f{i}", item, sum(widths[:i])) for i, item in enumerate(kind)], sum(widths))
