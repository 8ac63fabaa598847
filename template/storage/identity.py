"""Digests that tell whether two algorithms, or two instances, are the same in another process or year."""

import functools
import hashlib
import sys
import tomllib
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from types import FunctionType, MethodType, ModuleType

import attrs
import numpy as np

from ..parts import declared_class, is_part, is_state
from ..protocols import Problem

_MEMOISED = type(functools.cache(len))


def digest(value: object) -> str:
    """Of data by its content, of our classes by their names, and of a user's by the code that they reach."""
    return _hash(_pieces(value, _Walk()))


def digests(value: object) -> tuple[str, ...]:
    """The value's digest, and then that which the first release gave it, if that is another."""
    present = _hash(_pieces(value, walk := _Walk()))
    first = _hash(_pieces(value, _Walk(is_first_release=True))) if walk.has_departed else present
    return tuple(dict.fromkeys((present, first)))


@attrs.define
class _Walk:
    is_first_release: bool = False
    has_departed: bool = False  # from what the first release did
    seen: dict[int, tuple[int, object]] = attrs.Factory(dict)  # by id: a number, and the object, kept alive

    def departs(self) -> bool:
        """Asked where the first release saw less: whether to see more."""
        self.has_departed = True
        return not self.is_first_release


@functools.cache
def released() -> dict[str, list[str]]:
    """By the names of our classes, the parameters with which they were first released."""
    table = tomllib.loads(Path(__file__).with_name("released.toml").read_text("utf-8"))
    return {name: parameters.split() for name, parameters in table.items()}


def is_ours(code: object) -> bool:
    return str(getattr(code, "__module__", "")).startswith("vales.")


def declared(value: object) -> list[tuple[str, object]]:
    """An attrs object's parameters, without those that we added later if they are at their defaults."""
    cls = declared_class(value)
    ours = (base for base in cls.__mro__ if is_ours(base) and base.__qualname__ in released())
    base = next(ours, None)
    later = (
        {field.name for field in attrs.fields(base)} - set(released()[base.__qualname__]) if base else set()
    )
    given = (
        (field, getattr(value, field.name))
        for field in attrs.fields(cls)
        if field.init and not is_state(field)
    )
    return [
        (field.name, item) for field, item in given if not (field.name in later and _is_default(field, item))
    ]


def _is_default(field: "attrs.Attribute[object]", item: object) -> bool:
    default = field.default
    if (factory := getattr(default, "factory", None)) and not getattr(default, "takes_self", False):
        default = factory()
    return item == default if isinstance(item, int | float) else digest(item) == digest(default)


def _hash(pieces: Iterator[str | memoryview]) -> str:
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
        for name in ("template", "problems", "instantiations")
        for path in sorted((root / name).rglob("*.py"))
    ]
    return {name: metadata.version(name) for name in ("vales", "numba", "numpy")} | {"code": digest(sources)}


def _pieces(value: object, walk: _Walk) -> Iterator[str | memoryview]:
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
        yield f"as number {walk.seen[id(value)][0]}" if walk.departs() else "as before"
    else:
        # A part counts by its value, whether or not another place shares the object.
        if not attrs.has(type(value)) or (callable(value) and not (is_part(value) and walk.departs())):
            walk.seen[id(value)] = len(walk.seen), value
        yield from _pieces(_content(value, walk), walk)


def _content(value: object, walk: _Walk) -> object:
    if isinstance(value, _MEMOISED) and walk.departs():
        return value.__wrapped__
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
        return _code(value, walk)
    if attrs.has(type(value)):
        return declared_class(value), declared(value)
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


def _code(value: object, walk: _Walk) -> object:
    from ..bridge import fingerprint

    name = getattr(value, "__qualname__", None) or getattr(value, "__name__", None)
    if isinstance(value, ModuleType) and _is_users_module(value) and walk.departs():
        return name, sorted((key, item) for key, item in vars(value).items() if not key.startswith("__"))
    if is_ours(value) or not isinstance(value, type | FunctionType) or fingerprint.is_library(value):
        return name
    if isinstance(value, type):
        members = {
            key: item
            for key, item in vars(value).items()
            if key == "__call__"
            or not key.startswith(("__", "_abc_"))
            or (_is_written(key, item) and walk.departs())
        }
        return name, value.__bases__, sorted(members.items())
    return (
        fingerprint.of_code(value.__code__),
        value.__defaults__,
        value.__kwdefaults__,
        list(fingerprint.references(value)),
    )


def _is_users_module(module: ModuleType) -> bool:
    is_installed = "-packages" in str(getattr(module, "__file__", None))
    return not is_installed and module.__name__.partition(".")[0] not in {"vales", *sys.stdlib_module_names}


def _is_written(name: str, member: object) -> bool:
    """Whether a special method is one that the user wrote, and no decorator or compiler made."""
    if not isinstance(member, FunctionType) or name.startswith("__annotate"):
        return False
    is_generated = member.__code__.co_filename.startswith("<attrs")
    module = str(member.__globals__.get("__name__")).partition(".")[0]
    return not (is_generated or module in {"vales", "attr", *sys.stdlib_module_names})
