"""The ways back from a declaration to a simpler one, which serve to tidy it, to prune it and to ablate it."""

import functools
import inspect
from collections.abc import Callable, Iterator
from typing import Any

from ...template import Algorithm, Default, Level, Neighborhood
from ...template.parts import parameters, walk
from ...template.printing import is_declaration, source
from ...template.printing.calls import is_same
from ..catalogue import STOCK
from .fitting import REFUSALS, Fit
from .grammar import Edit
from .places import Place, Site

Wording = Callable[[object], str]

_UNSTATED = {"Level.neighborhood": Default("move")}  # what stands in for a default


def simplifications(place: Place, word: Wording = source) -> Iterator[tuple[str, Edit]]:
    """Each written argument back at its default, each member left out, and each wrapper taken off.

    The innermost come first, and each comes with a description.
    """
    if type(place.value) is tuple:
        for item in place.items():
            yield from simplifications(item, word)
    elif is_declaration(place.value):
        site = next(place.sites())
        for name, argument in site.arguments().items():
            parameter = site.bound.signature.parameters[name]
            if is_same(argument.value, default := _UNSTATED.get(site.label(name), parameter.default)):
                continue
            yield from simplifications(argument, word)
            if default is not parameter.empty:
                change = f"{site.label(name)}: {word(argument.value)} -> {word(default)}"
                yield change, functools.partial(argument.put, default)
            yield from _reductions(site, name, argument.value, word)


def tidied(algorithm: Algorithm, fit: Fit) -> Algorithm:
    """By its name if it has one, and without the arguments that make no difference on these instances."""
    meaning, length = fit.resolved(algorithm), len(source(algorithm))
    edits = [edit for _, edit in simplifications(Place(algorithm), lambda _: "")]
    for edit in [*_namings(algorithm), *reversed(edits)]:
        try:
            is_same_run = is_same(fit.resolved(shorter := edit()), meaning)
        except REFUSALS:
            continue
        if is_same_run and shorter.tailor is algorithm.tailor and len(source(shorter)) < length:
            return tidied(shorter, fit)
    return algorithm


def _namings(algorithm: Algorithm) -> Iterator[Edit]:
    """For a single level: each named algorithm, with the values that its parts have by those names."""
    if len(algorithm.levels) == 1 and next(Place(algorithm).sites()).function is Algorithm:
        held = {name: value for part in walk(algorithm.levels) for name, value in parameters(part).items()}
        for declare in STOCK.values():
            if "neighborhood" in (names := inspect.signature(declare).parameters):
                yield functools.partial(declare, **{name: held[name] for name in names if name in held})


def _reductions(site: Site, name: str, value: Any, word: Wording) -> Iterator[tuple[str, Edit]]:
    def without(index: int) -> Algorithm:
        rest = {
            key: (*item.value[:index], *item.value[index + 1 :])
            for key, item in site.arguments().items()
            if key in (name, "shares", "weights") and item.value
        }
        is_alone = len(rest[name]) == 1 and not isinstance(rest[name][0], Level)
        return site.place.put(rest[name][0] if is_alone else site.made(**rest))

    whole = site.place.value
    if type(value) is tuple and len(value) > 1 and all(map(is_declaration, value)):
        for index, member in enumerate(value):
            yield f"without {word(member)}", functools.partial(without, index)
    elif any(isinstance(value, kind) and isinstance(whole, kind) for kind in (Algorithm, Neighborhood)):
        yield f"{site.label(name)} alone", functools.partial(_unwrapped, site.place, value)


def _unwrapped(place: Place, inner: Any) -> Algorithm:
    """An algorithm that took turns below another gets that one's end."""
    outer, site = next(place.sites()).arguments(), next(Place(inner).sites())
    is_turn = "until" in outer and isinstance(site.bound.arguments.get("until"), float)
    return place.put(site.made(until=outer["until"].value) if is_turn else inner)
