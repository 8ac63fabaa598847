"""Lays a graph of parts out in memory for compiled code, and reads its state back."""

import functools
import struct
from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs
import numpy as np

from ..errors import CompileError
from ..parts import (
    PythonCall,
    annotation,
    columns_of,
    declared_class,
    is_copied,
    is_numeric,
    is_part,
    is_state,
)
from . import fingerprint, shapes
from .shapes import BOOL, FLOAT, INT, UNSIGNED, Array, Constant, Field, Part, Shape

_MASK = 2**64 - 1
_DECLARED = {"float": FLOAT, "UInt64": UNSIGNED}


class Block:
    def __init__(self, source: Any, shape: Part, words: list[int]) -> None:
        self.source, self.shape, self.words = source, shape, np.array(words or [0], np.uint64)
        self.address = _address(self.words)

    @functools.cached_property
    def numbers(self) -> np.ndarray:
        """The state's numbers, as one record that lies over the words."""
        return np.ndarray(1, self.shape.numbers, self.words)


class _Slot(NamedTuple):
    """What the class says of an attribute."""

    name: str
    number: str | None  # the shape that its annotation asks for
    is_state: bool
    is_copied: bool
    columns: int | None
    is_setting: bool  # whether only the set-up seems to read it, and its values would make different types


class Memory:
    """The blocks of one graph. Arrays are shared with the Python objects; numbers are copied."""

    def __init__(self) -> None:
        self._blocks: dict[int, Block] = {}  # by the id of the source
        self._tables: dict[int, np.ndarray] = {}  # the lists of parts as addresses, by their ids
        self._fingerprint = functools.cache(fingerprint.of_class)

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
            for field in block.shape.fields:
                if isinstance(field.kind, Part) and field.is_state:
                    setattr(source, field.name, at[int(block.words[field.offset])])
                elif isinstance(value := getattr(source, field.name, None), list):
                    rows = self._tables[id(value)].tolist()
                    value[:] = [
                        [at[item] for item in row] if isinstance(row, list) else at[row] for row in rows
                    ]

    def _lay_out(self, source: Any) -> Block:
        cls = declared_class(source)
        fields: list[Field] = []
        words: list[int] = []
        actual: type = type(source)
        for slot in _slots(actual, cls):
            value = getattr(source, slot.name, None)
            is_plain = slot.is_setting and (isinstance(value, str | None) or is_numeric(value))
            if is_plain and (cls, slot.name) not in shapes.READ_FROM_OUTSIDE:
                continue
            try:
                if slot.columns and getattr(value, "shape", ())[1:] != (slot.columns,):
                    raise TypeError(f"must have {slot.columns} columns")
                shape, encoded = self._encode(value, slot.number)
            except TypeError as error:
                raise CompileError(f"{cls.__name__}.{slot.name} {error}.") from None
            if shape is not None:
                fields.append(
                    Field(shape, len(words), slot.is_state, slot.name, slot.is_copied, slot.columns)
                )
                words += encoded
        return Block(source, shapes.part(cls, self._fingerprint(cls), tuple(fields)), words)

    def _encode(self, value: Any, number: str | None = None) -> tuple[Shape | None, list[int]]:
        """A value's shape and words. There is no shape for a value that only Python can use."""
        if isinstance(value, (bool, np.bool_)) and number is None:
            return BOOL, [int(value)]
        if isinstance(value, (int, np.integer)) and number != FLOAT:
            return number or INT, [int(value) & _MASK]
        if isinstance(value, (int, float, np.integer, np.floating)):
            return FLOAT, list(struct.unpack("Q", struct.pack("d", value)))
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc" and value.ndim:
            if not (flags := value.flags).c_contiguous:
                raise TypeError("must be a contiguous array; pass it through numpy.ascontiguousarray")
            shape = Array(value.dtype, value.ndim, flags.writeable, flags.aligned)
            return shape, [_address(value), *value.shape]
        if value is None or isinstance(value, str):
            return Constant(value, repr(value)), []
        if isinstance(value, PythonCall):
            return UNSIGNED, [id(value.function)]
        if is_part(value):
            block = self.block(value)
            return block.shape, [block.address]
        if type(value) is tuple:
            items = [self._encode(item) for item in value]
            if all(words for _, words in items):
                return tuple(shape for shape, _ in items if shape), [w for _, words in items for w in words]
        if isinstance(value, list) and value:
            return self._encode_list(value)
        if function := fingerprint.as_plain_function(value):
            return Constant(function, function.__qualname__ + fingerprint.of_function(function)), []
        return None, []

    def _encode_list(self, value: list[Any]) -> tuple[Shape | None, list[int]]:
        """A list of parts of one type, or a list of equally long such lists, as an array of addresses."""
        is_nested = isinstance(value[0], list)
        items = [item for row in value for item in row] if is_nested else value
        if not items or not all(map(is_part, items)):
            return None, []
        blocks = [self.block(item) for item in items]
        if any(block.shape.name != blocks[0].shape.name for block in blocks):
            raise TypeError("must hold parts of one type")
        table = np.array([block.address for block in blocks], np.uint64)
        table = table.reshape(len(value), -1) if is_nested else table
        table = self._tables.setdefault(id(value), table)
        return Array(blocks[0].shape, table.ndim), [_address(table), *table.shape]


@functools.cache
def _slots(actual: type, declared: type) -> list[_Slot]:
    """The two classes differ for a run's copy of a part."""
    slots, read = [], fingerprint.names_read_in_a_run(declared)
    for field in attrs.fields(declared):
        kind, is_parameter = annotation(field), actual is not declared and not is_state(field)
        is_setting = is_parameter and (kind in ("str", "Any") or "|" in kind) and field.name not in read
        slots.append(
            _Slot(
                field.name,
                _DECLARED.get(kind),
                is_state(field),
                is_copied(field),
                columns_of(field),
                is_setting,
            )
        )
    return slots


def _address(array: np.ndarray) -> int:
    return array.ctypes.data
