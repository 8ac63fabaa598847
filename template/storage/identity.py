"""Digests that tell whether two algorithms, or two instances, are the same in another process or year."""

import functools
import hashlib
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from types import FunctionType, MethodType, ModuleType
from typing import Any

import attrs
import numpy as np

from ..parts import declared_class, is_part, is_state
from ..protocols import Problem

_MEMOISED = type(functools.cache(len))


def digest(value: object) -> str:
    """Of data by its content, of our classes by their names, and of a user's by the code that they reach."""
    return _hash(_pieces(value, _Walk()))


def has_digest(value: object, stored: str) -> bool:
    """Whether a digest from a file, of this release or an earlier one, is that of the value."""
    return stored == digest(value) or stored == _hash(_pieces(value, _Walk(is_first_release=True)))


@attrs.define
class _Walk:
    """The first release did not say which object it met again, nor look into a memoised function."""

    is_first_release: bool = False
    seen: dict[int, tuple[int, Any]] = attrs.Factory(dict)  # by id: a number, and the object to hold that id


def _hash(pieces: Iterator[Any]) -> str:
    hasher = hashlib.blake2b(digest_size=16)
    for piece in pieces:
        data = piece.encode("utf-8", "replace") if isinstance(piece, str) else piece
        hasher.update(len(data).to_bytes(8))
        hasher.update(data)
    return hasher.hexdigest()


@functools.cache
def versions() -> dict[str, str]:
    """`code` stands for the source of the search, which can change while the version does not."""
    root = Path(__file__).resolve().parents[2]
    sources = [
        path.read_text("utf-8")
        for name in ("template", "problems")
        for path in sorted((root / name).rglob("*.py"))
    ]
    return {name: metadata.version(name) for name in ("vales", "numba", "numpy")} | {"code": digest(sources)}


def _pieces(value: Any, walk: _Walk) -> Iterator[Any]:
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield from (
            f"{value.dtype.str}{value.shape}",
            np.ascontiguousarray(value).reshape(-1).view(np.uint8).data,
        )
    elif isinstance(value, bool | int | float | complex | str | bytes | range | np.generic | Path | None):
        yield repr(value)
    elif isinstance(value, set | frozenset):
        yield repr(sorted(map(digest, value)))
    elif isinstance(value, tuple | list | np.ndarray):
        yield f"{len(value)} items"
        for item in value:
            yield from _pieces(item, walk)
    elif id(value) in walk.seen:
        yield "as before" if walk.is_first_release else f"as number {walk.seen[id(value)][0]}"
    else:
        # A part counts by its value, whether or not another place shares the object.
        if not attrs.has(type(value)) or (callable(value) and (walk.is_first_release or not is_part(value))):
            walk.seen[id(value)] = len(walk.seen), value
        is_memoised = isinstance(value, _MEMOISED) and not walk.is_first_release
        yield from _pieces(value.__wrapped__ if is_memoised else _content(value), walk)


def _content(value: Any) -> Any:
    if isinstance(value, Problem):
        return type(value), value.identity()
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, functools.partial):
        return value.func, value.args, value.keywords
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, property | staticmethod | classmethod):
        return getattr(value, "fget", None) or value.__wrapped__  # type: ignore[union-attr]
    if hasattr(value, "py_func"):
        return value.py_func
    if isinstance(value, type | FunctionType | ModuleType | np.ufunc) or type(value).__name__.startswith(
        "builtin_"
    ):
        return _code(value)
    if attrs.has(type(value)):
        fields = (field.name for field in attrs.fields(type(value)) if field.init and not is_state(field))
        return declared_class(value), [(name, getattr(value, name)) for name in fields]
    if hasattr(value, "tocsr"):
        matrix = value.tocsr().sorted_indices()
        return matrix.shape, matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data
    try:
        return (
            type(value),
            value.__reduce_ex__(2)[1:3],
            [list(items or ()) for items in value.__reduce_ex__(2)[3:5]],
        )
    except TypeError:  # such as a lock or an open file
        return type(value)


def _code(value: Any) -> Any:
    from ..bridge import fingerprint

    name = getattr(value, "__qualname__", value.__name__)
    is_ours = str(getattr(value, "__module__", "")).startswith("vales.")
    if is_ours or not isinstance(value, type | FunctionType) or fingerprint.is_library(value):
        return name
    if isinstance(value, type):
        members = {
            key: item
            for key, item in vars(value).items()
            if key == "__call__" or not key.startswith(("__", "_abc_"))
        }
        return name, value.__bases__, sorted(members.items())
    return (
        fingerprint.of_code(value.__code__),
        value.__defaults__,
        value.__kwdefaults__,
        list(fingerprint.references(value)),
    )
