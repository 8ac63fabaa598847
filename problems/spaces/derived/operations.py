"""The operations on single numbers: how each is written, and what is known of its result."""

import functools
import math
from collections.abc import Callable

import attrs
import numpy as np

Numbers = np.ndarray | float
Range = tuple[Numbers, Numbers]
"""The least and the greatest value. Where NaN is possible, they are NaN or infinite."""


@attrs.frozen
class Operation:
    """Its arguments are all ints or all floats, apart from the condition of "where"."""

    name: str
    function: Callable[..., np.ndarray]
    bounds: Callable[..., Range]
    code: str
    real_code: str  # for floats
    gives: type | None  # int or float, if that is not the type of its arguments


def quotient(a: float, b: float) -> float:
    if b != 0:
        return a / b
    return math.copysign(math.inf, a) if abs(a) > 0 else math.nan


def _corners(function: Callable[..., np.ndarray]) -> Callable[..., Range]:
    """For a function that is monotonic in each argument."""

    def bounds(a: Range, *rest: Range) -> Range:
        found = [function(p, q) for p in a for q in rest[0]] if rest else [function(p) for p in a]
        return functools.reduce(np.minimum, found), functools.reduce(np.maximum, found)

    return bounds


def _magnitude(a: Range) -> Range:
    return np.maximum(np.maximum(a[0], -a[1]), 0), np.maximum(-a[0], a[1])


def _even(function: Callable[..., np.ndarray]) -> Callable[..., Range]:
    return lambda *ranges: _corners(function)(*map(_magnitude, ranges))


def _only_if(is_known: np.ndarray | bool, found: Range) -> Range:
    return np.where(is_known, found[0], -math.inf), np.where(is_known, found[1], math.inf)


def _dividing(function: Callable[..., np.ndarray]) -> Callable[..., Range]:
    return lambda a, b: _only_if((b[0] > 0) | (b[1] < 0), _corners(function)(a, b))


def _power(a: Range, b: Range) -> Range:
    return _only_if((a[0] > 0) | ((a[0] == 0) & (b[0] >= 0)), _corners(np.power)(a, b))


def _bits(a: Range, b: Range) -> Range:
    top = 2 ** np.ceil(np.log2(np.maximum(a[1], b[1]) + 1)) - 1
    return _only_if((a[0] >= 0) & (b[0] >= 0), (0.0, top))


def _wave(a: Range) -> Range:
    return _only_if(np.isfinite(a[1] - a[0]), (-1.0, 1.0))


def _unknown(*_: Range) -> Range:
    return -math.inf, math.inf


def _truth(*_: Range) -> Range:
    return 0.0, 1.0


OPERATIONS: dict[str, Operation] = {}


def _define(
    name: str,
    code: str = "",
    real_code: str = "",
    *,
    bounds: Callable[..., Range] | None = None,
    gives: type | None = None,
    function: Callable[..., np.ndarray] | None = None,
) -> None:
    """By default it is numpy's function of that name, and monotonic."""
    function = function or getattr(np, name)
    by_numpy = f"np.{name}({', '.join(['{}'] * getattr(function, 'nin', 0))})"
    codes = code or f"int({by_numpy})", real_code or code or f"float({by_numpy})"
    OPERATIONS[name] = Operation(name, function, bounds or _corners(function), *codes, gives)


COMPARISONS = {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">="}
COMPARISONS |= {"equal": "==", "not_equal": "!="}

for _name, _sign in COMPARISONS.items():
    _define(_name, f"int({{}} {_sign} {{}})", bounds=_truth, gives=int)
for _name in ("isfinite", "isinf", "isnan"):
    _define(_name, f"int(math.{_name}({{}}))", bounds=_truth, gives=int)
for _name, _sign in {"bitwise_and": "&", "bitwise_or": "|", "bitwise_xor": "^"}.items():
    _define(_name, f"{{}} {_sign} {{}}", bounds=_bits)
for _name in ("sign", "floor", "ceil", "rint", "trunc", "sqrt", "cbrt", "exp", "exp2", "expm1"):
    _define(_name)
for _name in ("log", "log2", "log10", "log1p", "tanh", "arctan", "arcsin", "arccos", "radians", "deg2rad"):
    _define(_name)
_define("sin", bounds=_wave)
_define("cos", bounds=_wave)
_define("tan", bounds=_unknown)
_define("arctan2", bounds=_unknown)
_define("hypot", bounds=_even(np.hypot))
_define("add", "{} + {}", bounds=lambda a, b: (a[0] + b[0], a[1] + b[1]))
_define("subtract", "{} - {}", bounds=lambda a, b: (a[0] - b[1], a[1] - b[0]))
_define("multiply", "{} * {}")
_define("negative", "-{}")
_define("absolute", "abs({})", bounds=_magnitude)
_define("square", "{0} * {0}", bounds=_even(np.square))
_define("minimum", "min({}, {})", "{0} if {0} <= {1} or {0} != {0} else {1}")
_define("maximum", "max({}, {})", "{0} if {0} >= {1} or {0} != {0} else {1}")
_define("divide", "quotient({}, {})", bounds=_dividing(np.divide))
_define(
    "floor_divide",
    "{0} // {1} if {1} else 0",
    "{0} // {1} if {1} != 0 else quotient({0}, {1})",
    bounds=_dividing(np.floor_divide),
)
_define(
    "remainder",
    "{0} % {1} if {1} else 0",
    "{0} % {1} if {1} != 0 else math.nan",
    bounds=lambda a, b: _only_if((b[0] > 0) & np.isfinite(a[1] - a[0]), (0.0, b[1])),
)
_define("power", bounds=_power)
_define("left_shift", "{} << {}", bounds=lambda a, b: _corners(np.multiply)(a, _corners(np.exp2)(b)))
_define("right_shift", "{} >> {}", bounds=lambda a, _: (np.minimum(a[0], 0), np.maximum(a[1], 0)))
_define("invert", "~{}", bounds=lambda a: (-1 - a[1], -1 - a[0]))
_define("logical_not", "1 - {}", bounds=_truth)
_define(
    "where", "{1} if {0} else {2}", bounds=lambda _, a, b: (np.minimum(a[0], b[0]), np.maximum(a[1], b[1]))
)
_define("float", "float({})", gives=float, function=lambda a: np.asarray(a, float))
_define("single", "float(np.float32({}))", function=lambda a: np.float32(a).astype(float))
_define("int", "int({})", gives=int, function=np.trunc)
# Of an index that was checked against a size. One below 0 counts from the end.
_define("index", "{0} + {1} if {0} < 0 else {0}", bounds=lambda _, n: (0.0, n[1] - 1), function=np.remainder)
_define("bin", "{0}", bounds=lambda _, n: (0.0, n[1] - 1), function=np.remainder)

PREDICATES = {*COMPARISONS, "isfinite", "isinf", "isnan"}
CHECKS = {"index": "-{1} <= {0} < {1}", "bin": "0 <= {0} < {1}"}

KEEP_WHOLE = {"add", "subtract", "multiply", "negative", "absolute", "square", "minimum", "maximum", "sign"}
KEEP_WHOLE |= {"where", *COMPARISONS}
"""On floats that are whole numbers, these can work with ints, whose sums are exact and quick."""
