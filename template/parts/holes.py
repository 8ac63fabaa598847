"""Holes: a range where a number stands, a choice where a part stands, and the calls that wait for them."""

import copy
import functools
import inspect
import itertools
import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, ParamSpec, TypeVar, cast

from ..errors import InputError, checked_keywords, real_number

P = ParamSpec("P")
R = TypeVar("R")

_NONE = inspect.Parameter.empty
_MOST_TRIES = 100  # of the other arguments' examples, to find some that go with a given one


def _deferred(function: Callable[[Any, Any], object]) -> tuple[Callable[["Hole", object], "Sketch"], ...]:
    """An operator's method, and its reflection."""
    return lambda a, b: Sketch(function, (a, b), {}), lambda a, b: Sketch(function, (b, a), {})


class Hole:
    """Stands for any of several values. Whatever is made from it is a `Sketch`, and so a hole too."""

    examples: list[object]  # among them, each option and each end of a range occurs
    source: ClassVar[Callable[[object], str]]  # filled in by `printing`, which lies above this package

    __or__, __ror__ = _deferred(operator.or_)
    __and__, __rand__ = _deferred(operator.and_)
    __rshift__, __rrshift__ = _deferred(operator.rshift)
    __add__, __radd__ = _deferred(operator.add)
    __sub__, __rsub__ = _deferred(operator.sub)
    __mul__, __rmul__ = _deferred(operator.mul)
    __truediv__, __rtruediv__ = _deferred(operator.truediv)

    def until(self, condition: object) -> "Sketch":
        """See `Algorithm.until`."""
        return Sketch(until, (self, condition), {})

    def __bool__(self) -> bool:
        raise InputError(f"{self} has no value yet, so nothing can branch on it.")

    def __repr__(self) -> str:
        return Hole.source(self)


def until(algorithm: Any, condition: object) -> object:
    return algorithm.until(condition)


class Range(Hole):
    """A hole for a number, for `tune` to fill. One object that stands in two places gives both one value.

    The number is whole if its parameter takes an int, and real if it takes a float. Elsewhere it is whole
    if both ends are ints.

    Args:
        low: The least value.
        high: The greatest value.
        log: Whether factors count, and not differences. By default they do if `high >= 10 * low > 0`.
        default: The value to beat. Without it that is the parameter's own default, or else the middle.
    """

    @checked_keywords
    def __init__(
        self, low: float, high: float, *, log: bool | None = None, default: float | None = None
    ) -> None:
        ends = real_number("Range's low", low), real_number("Range's high", high)
        if not -math.inf < ends[0] < ends[1] < math.inf:
            raise InputError(f"A Range needs finite ends with low < high, not {low!r} and {high!r}.")
        if log and low <= 0:
            raise InputError(f"A Range with log=True must begin above 0, not at {low!r}.")
        if default is not None and not low <= real_number("Range's default", default) <= high:
            raise InputError(f"The default {default!r} lies outside its Range, from {low!r} to {high!r}.")
        self.low, self.high, self.log, self.default = low, high, log, default
        self.is_whole = all(hasattr(end, "__index__") for end in (low, high))
        self.is_log = high >= 10 * low > 0 if log is None else bool(log)
        self.declared: object = _NONE  # the default of its parameter
        self.original = self  # which its suited copies share

    @property
    def examples(self) -> list[object]:  # type: ignore[override]
        return [self.at(0.5) if self.default is None else self.default, self.at(0), self.at(1)]

    @property
    def to_beat(self) -> object:
        """It may lie outside the range, or be no number."""
        return self.declared if self.default is None and self.declared is not _NONE else self.examples[0]

    def holds(self, value: object) -> bool:
        return isinstance(value, int | float) and self.low <= value <= self.high

    def at(self, share: float) -> float:
        """The value at this share of the way, to three digits of the range, as a person would write it."""
        low, high = self._span()
        value = low * (high / low) ** share if self.is_log else low + (high - low) * share
        scale = min(value, high - low) if self.is_log else high - low
        digits = 2 - math.floor(math.log10(scale))
        rounded = round(value, min(digits, 0) if self.is_whole else digits)
        value = low if share <= 0 else high if share >= 1 else rounded
        if self.is_whole:
            return min(max(round(value), math.ceil(self.low)), math.floor(self.high))
        return float(min(max(value, low), high))

    def share_of(self, value: float) -> float:
        low, high = self._span()
        return math.log(value / low) / math.log(high / low) if self.is_log else (value - low) / (high - low)

    def _span(self) -> tuple[float, float]:
        """Of whole numbers, the ends get as much room as the others."""
        if not self.is_whole:
            return self.low, self.high
        return math.ceil(self.low) - 0.5, math.floor(self.high) + 0.5

    def suited_to(self, parameter: inspect.Parameter) -> "Range":
        kinds = set(re.findall(r"\b(?:int|float)\b", str(parameter.annotation)))
        suited = copy.copy(self)
        suited.declared = parameter.default if self.declared is _NONE else self.declared
        suited.is_whole = "float" not in kinds if kinds else self.is_whole
        if suited.is_whole and math.ceil(self.low) > self.high:
            raise InputError(f"{parameter.name} takes a whole number, and {self} holds none.")
        return suited


class Choice(Hole):
    """A hole for one of several values, for `tune` to fill. The first is the one to beat.

    Args:
        *options: Parts, algorithms, numbers or anything else. They may have holes of their own.
    """

    def __init__(self, *options: object) -> None:
        self.options = tuple(options[0]) if len(options) == 1 and isinstance(options[0], list) else options
        if len(self.options) < 2:
            raise InputError("A Choice needs at least two options, as in Choice(a, b).")
        self.examples = [example for option in self.options for example in _examples(option)]
        self.original = self

    def suited_to(self, parameter: inspect.Parameter) -> "Choice":
        suited = Choice(*(_suited(item, parameter.replace(default=_NONE)) for item in self.options))
        suited.original = self.original
        return suited


class Sketch(Hole):
    """A call with holes among its arguments. It is checked at once, on each example of each of them."""

    def __init__(
        self, function: Callable[..., object], args: tuple[object, ...], keywords: Mapping[str, object]
    ) -> None:
        self.function, self.args, self.keywords = function, args, dict(keywords)
        try:
            bound = inspect.signature(function).bind(*args, **keywords)
        except (TypeError, ValueError):
            pass  # the call itself words that better
        else:
            parameters, given = bound.signature.parameters, bound.arguments
            given.update({name: _suited(item, parameters[name]) for name, item in given.items()})
            self.args, self.keywords = bound.args, bound.kwargs
        offers = list(map(_examples, self.arguments()))
        self.examples = [self._example(offers)] + [
            self._example([*offers[:place], [example], *offers[place + 1 :]])
            for place, examples in enumerate(offers)
            for example in examples[1:]
        ]

    def arguments(self) -> list[object]:
        return [*self.args, *self.keywords.values()]

    def made_with(self, arguments: list[object]) -> object:
        count = len(self.args)
        return self.function(*arguments[:count], **dict(zip(self.keywords, arguments[count:], strict=True)))

    def _example(self, offers: list[list[object]]) -> object:
        """Arguments may depend on each other, so it is enough that one combination can be built."""
        errors = []
        for arguments in itertools.islice(itertools.product(*offers), _MOST_TRIES):
            try:
                return self.made_with(list(arguments))
            except InputError as error:
                errors.append(error)
        raise errors[0]


def _suited(value: Any, parameter: inspect.Parameter) -> object:
    if isinstance(value, Range | Choice):
        return value.suited_to(parameter)
    if type(value) in (tuple, list):
        return type(value)(_suited(item, parameter.replace(default=_NONE)) for item in value)
    return value


def _examples(value: Any) -> list[object]:
    if isinstance(value, Hole):
        return value.examples
    if not has_holes(value):
        return [value]
    combinations: Iterator[tuple[object, ...]] = zip(
        *map(itertools.cycle, map(_examples, value)), strict=False
    )
    count = max(len(_examples(item)) for item in value)
    return list(map(type(value), itertools.islice(combinations, count)))


def has_holes(value: Any) -> bool:
    return isinstance(value, Hole) or (type(value) in (tuple, list) and any(map(has_holes, value)))


def sketched(
    function: Callable[..., object], args: tuple[object, ...], keywords: Mapping[str, object]
) -> Any:
    """The call as a sketch, or None if it has no holes."""
    return Sketch(function, args, keywords) if has_holes((*args, *keywords.values())) else None


def takes_holes(function: Callable[P, R]) -> Callable[P, R]:
    """Let a function answer holes among its arguments with a sketch, so that it only ever sees values.

    Args:
        function: The function to decorate.
    """

    @functools.wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> R:
        sketch = sketched(call, args, keywords)
        return function(*args, **keywords) if sketch is None else cast(R, sketch)

    return call


def refuse_holes(value: object, who: str) -> None:
    if isinstance(value, Hole):
        raise InputError(
            f"{who} cannot take an algorithm with holes; fill each Range and Choice with a value, "
            "or let vales tune or vales.workbench.tune do so."
        )
