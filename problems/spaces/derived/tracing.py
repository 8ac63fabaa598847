"""Arrays that record what is done with them."""

import functools
import inspect
import itertools
import math
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from types import FrameType
from typing import ClassVar, NoReturn, Self

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike, DTypeLike

from .arithmetic import Typed, cast, elementwise
from .building import apply, constant, view
from .graph import Expr, Untraceable
from .indexing import Index, indexed

_BRANCH = (
    "Python cannot branch on a value that depends on the solution; use np.where for if, "
    "& | ~ for and, or, not, and (a < b) & (b < c) for a < b < c"
)
_NUMBER = (
    "Python needs a plain number here, and this one depends on the solution; use numpy's functions in place "
    "of math's, index arrays and not lists, and for x[:k] use np.where(np.arange(len(x)) < k, x, 0)"
)
_ARRAY = (
    "this needs a plain array, and gets one that depends on the solution; "
    "pass the arrays that the solution indexes in data=(...)"
)
_SPARSE = (
    "a sparse matrix can only be multiplied with @; for anything else take its .toarray(), "
    "or the row, col and data of its .tocoo()"
)
_SELECTED = (
    "what a mask selects has no fixed length, so it can only be summed; "
    "use np.where(mask, values, 0), which keeps the shape"
)
_ASSIGN = (
    "an array cannot be changed in place; write a = a + b, use np.where to change some entries, "
    "np.bincount to add by index, and inverse(p) for position[p] = np.arange(n)"
)


class Traced(NDArrayOperatorsMixin):
    """Stands for an array that depends on the solution. `functions` has what numpy's do with it."""

    functions: ClassVar[dict[object, Callable[..., object]]] = {}
    hints: ClassVar[Mapping[str, str]] = {}  # for the names of those that cannot be followed

    def __init__(self, expr: Expr, dtype: DTypeLike, *, is_shared: bool = False) -> None:
        self.expr, self.dtype = expr, np.dtype(dtype)
        self.is_shared = is_shared  # True if numpy would let another array see a change in place

    @property
    def shape(self) -> tuple[int, ...]:
        return self.expr.shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return self.expr.size

    @property
    def T(self) -> "Traced":
        return self.arranged(np.transpose)

    def __len__(self) -> int:
        return len(np.broadcast_to(0, self.shape))

    def __iter__(self) -> Iterator["Traced"]:
        return (self.arranged(functools.partial(np.take, indices=i, axis=0)) for i in range(len(self)))

    def __repr__(self) -> str:
        return f"<traced array of shape {self.shape}>"

    def arranged(self, arrange: Callable[[np.ndarray], ArrayLike]) -> "Traced":
        result = Traced(view(self.expr, arrange), self.dtype, is_shared=True)
        self.is_shared |= result.ndim > 0
        return result

    def astype(self, dtype: DTypeLike, copy: bool = True) -> "Traced":
        self.is_shared |= not copy
        return Traced(cast(self.expr, dtype), dtype, is_shared=not copy)

    def copy(self) -> "Traced":
        return Traced(self.expr, self.dtype)

    def reshape(self, *shape: int, order: str = "C") -> "Traced":
        return self._by_method("reshape", *shape, order=order)

    def transpose(self, *axes: int) -> "Traced":
        return self._by_method("transpose", *axes)

    def flatten(self) -> "Traced":
        return Traced(view(self.expr, np.ravel), self.dtype)

    def item(self) -> "Traced":
        return self.reshape(()).astype(float if self.dtype.kind == "f" else int)  # type: ignore[arg-type]

    def _by_method(self, name: str, *args: object, **options: object) -> "Traced":
        return self.arranged(lambda array: getattr(array, name)(*args, **options))

    def __getattr__(self, name: str) -> Callable[..., object]:
        """The methods that are numpy's functions too."""
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        return functools.partial(self.functions.get(getattr(np, name, None)) or self._refuse(name), self)

    def _refuse(self, name: str) -> NoReturn:
        hint = self.hints.get(name, "write it with indexing, arithmetic, sums and np.where")
        raise Untraceable(f"{name} cannot be followed; {hint}")

    def __getitem__(self, index: object) -> "Traced | Selection":
        parts = index if isinstance(index, tuple) else (index,)
        if not holds_traced(parts):
            return self.arranged(lambda array: array[index])  # type: ignore[call-overload]
        if any(isinstance(part, Traced) and part.dtype.kind == "b" for part in parts):
            return Selection(self, parts)
        return Traced(indexed(self.expr, [i for part in parts for i in _indices(part)], line()), self.dtype)

    def __array_ufunc__(
        self, ufunc: np.ufunc, method: str, *inputs: object, out: Sequence[object] = (), **options: object
    ) -> object:
        if method == "at":
            raise Untraceable(_ASSIGN)
        if special := self.functions.get(ufunc if method == "__call__" else (ufunc, method)):
            result = special(*inputs, **options)
        elif method == "outer" and not options:
            a, b = map(traced, inputs)
            result = ufunc(a[(..., *[None] * b.ndim)], b)
        elif method == "__call__" and not options:
            result = Traced(*elementwise(ufunc, *map(typed, inputs))[:2])
        else:
            self._refuse(
                f"{ufunc.__name__}({', '.join(options)}=)" if options else f"{ufunc.__name__}.{method}"
            )
        return result if not out else _in_place(out[0], traced(result))

    def __array_function__(
        self,
        function: Callable[..., object],
        _: object,
        args: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        own = self.functions.get(function) or self._refuse(function.__name__)
        try:
            inspect.signature(own).bind(*args, **options)
        except TypeError as error:
            raise Untraceable(
                f"{function.__name__} cannot be followed with these arguments ({error})"
            ) from None
        return own(*args, **options)

    def __array__(self, *_: object, **__: object) -> np.ndarray:
        """scipy's sparse matrices leave a product to an operand that converts to a single object."""
        frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
        inside = list(itertools.takewhile(lambda frame: _module(frame).startswith("scipy.sparse"), frames))
        if inside and inside[-1].f_code.co_name in ("__matmul__", "dot"):
            return np.array(None)
        raise Untraceable(_SPARSE if inside else _ARRAY)

    def __bool__(self) -> bool:
        raise Untraceable(_BRANCH)

    def __index__(self) -> int:
        raise Untraceable(_NUMBER)

    def __setitem__(self, index: object, value: object) -> None:
        raise Untraceable(_ASSIGN)

    def __round__(self, digits: int | None = None) -> "Traced":
        rounded = traced(self.functions[np.round](self, digits or 0))
        return rounded.astype(int) if digits is None else rounded

    __int__ = __float__ = __hash__ = __index__


def _in_place(target: object, result: Traced) -> Traced:
    if not isinstance(target, Traced) or (target.ndim and target.is_shared):
        raise Untraceable(_ASSIGN)
    if not target.ndim:  # numpy's single numbers never change
        return result
    target.expr = cast(result.expr, target.dtype)
    return target


def _indices(part: object) -> Sequence[Index]:
    if part is None or part is ... or isinstance(part, slice):
        return [part]
    if holds_traced(part):
        if (index := traced(part)).dtype.kind not in "iu":
            raise IndexError("arrays used as indices must be of integer (or boolean) type")
        return [index.expr]
    array = np.asarray(part)
    return array.nonzero() if array.dtype.kind == "b" else [array]


class Selection:
    """`array[mask]`, whose length is not known. It can be summed, which leaves the others out."""

    def __init__(self, array: Traced, index: Sequence[object]) -> None:
        first = next(place for place, part in enumerate(index) if isinstance(part, Traced))
        mask = traced(index[first])
        if not all(
            part is index[first] or (isinstance(part, slice) and part == slice(None)) for part in index
        ):
            self._refuse()
        if array.shape[first : first + mask.ndim] != mask.shape:
            raise IndexError("boolean index did not match indexed array")
        self._array, self._axis, self._axes = array, first, tuple(range(first, first + mask.ndim))
        self._mask = view(mask.expr, lambda a: a[(..., *[None] * (array.ndim - first - mask.ndim))])

    def _reduced(self, function: Callable[..., object], neutral: int, axis: int | None) -> object:
        if axis is not None and axis % (self._array.ndim - len(self._axes) + 1) != self._axis:
            self._refuse()
        array, mask = self._array, self._mask
        kept = apply("where", mask, array.expr, neutral)
        if neutral == 0 and array.expr.kind.magnitude < math.inf:
            kept = apply("multiply", mask, array.expr)  # whose zeros are no terms
        return Traced.functions[function](Traced(kept, array.dtype), None if axis is None else self._axes)

    def sum(self, axis: int | None = None) -> object:
        return self._reduced(np.sum, 0, axis)

    def any(self, axis: int | None = None) -> object:
        return self._reduced(np.any, 0, axis)

    def all(self, axis: int | None = None) -> object:
        return self._reduced(np.all, 1, axis)

    def __array_function__(
        self,
        function: Callable[..., object],
        _: object,
        args: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        return getattr(self, function.__name__)(*args[1:], **options)

    def __getattr__(self, name: str) -> NoReturn:
        self._refuse()

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise Untraceable(_SELECTED)

    __len__ = __iter__ = __getitem__ = __array_ufunc__ = __add__ = __radd__ = __sub__ = __rsub__ = _refuse
    __mul__ = __rmul__ = __truediv__ = __pow__ = __neg__ = __abs__ = __matmul__ = __rmatmul__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse


class Data(np.ndarray):
    """An array of the user's, which a traced array may index."""

    def __getitem__(self, index: object) -> object:  # type: ignore[override]
        return traced(self)[index] if holds_traced(index) else super().__getitem__(index)  # type: ignore[call-overload]

    def __setitem__(self, index: object, value: object) -> None:
        if holds_traced((index, value)):
            raise Untraceable(_ASSIGN)
        super().__setitem__(index, value)  # type: ignore[call-overload]

    def __array_wrap__(self, array: np.ndarray, *_: object) -> Self:  # type: ignore[override]
        return array.view(type(self)) if array.ndim else array.view(np.ndarray)[()]  # type: ignore[return-value]

    def dot(self, other: ArrayLike) -> object:  # type: ignore[override]
        return np.dot(self, other)

    def take(self, indices: ArrayLike, *args: object, **options: object) -> object:  # type: ignore[override]
        if holds_traced(indices):
            return Traced.functions[np.take](self, indices, *args, **options)
        return super().take(indices, *args, **options)  # type: ignore[call-overload]


def holds_traced(value: object) -> bool:
    if isinstance(value, slice):
        value = value.start, value.stop, value.step
    return any(map(holds_traced, value)) if isinstance(value, tuple | list) else isinstance(value, Traced)


def traced(value: object) -> Traced:
    """Any operand as a traced array."""
    if isinstance(value, Traced):
        return value
    if isinstance(value, tuple | list) and holds_traced(value):
        return traced(Traced.functions[np.stack](value))
    if isinstance(value, Selection):
        raise Untraceable(_SELECTED)
    if hasattr(value, "tocsr"):
        raise Untraceable(_SPARSE)
    array = np.asarray(value)
    return Traced(constant(array), array.dtype)


def typed(value: object) -> Typed:
    array = traced(value)
    return Typed(array.expr, array.dtype, type(value) if type(value) in (int, float) else None)


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def users_line(frames: Iterable[tuple[FrameType, int]]) -> tuple[str, int] | None:
    """The file and line of the first frame that is neither ours nor numpy's."""
    ours = (__name__.rpartition(".")[0], "numpy", "scipy")
    theirs = ((frame.f_code.co_filename, at) for frame, at in frames if not _module(frame).startswith(ours))
    return next(theirs, None)


def line() -> str:
    """Where the user's function is now."""
    place = users_line(traceback.walk_stack(sys._getframe()))
    return "{}, line {}".format(*place) if place else "the cost"
