"""All kinds, and which of them a name, a problem or a file belongs to."""

import functools
import logging
import warnings
from importlib import metadata
from pathlib import Path

from ...problems.formats.text import read_text, reader, suffix
from ...template import Problem
from ...template.toolkit import one_of
from .assignments import QAP
from .formulas import SAT
from .graphs import BISECTION, COLORING, MAXCUT, QUBO
from .kind import LIKELY, Kind
from .routes import VRP
from .shops import FLOWSHOP, JOBSHOP
from .spaces import BITS, FLOATS, OWN, REALS
from .tours import TSP

_STOCK: tuple[Kind, ...] = (
    TSP,
    BISECTION,
    MAXCUT,
    QUBO,
    QAP,
    JOBSHOP,
    FLOWSHOP,
    COLORING,
    SAT,
    BITS,
    REALS,
    FLOATS,
    VRP,
)
_log = logging.getLogger("vales")


@functools.cache
def all_kinds() -> dict[str, Kind]:
    """By name. A package whose entry point fails is passed over with a notice."""
    kinds = {kind.name: kind for kind in _STOCK}
    for point in sorted(metadata.entry_points(group="vales.kinds"), key=lambda point: point.name):
        try:
            if not isinstance(kind := point.load(), Kind):
                raise TypeError("it is no Kind")
            if kinds.setdefault(kind.name.lower(), kind) is not kind:
                raise ValueError(f"the name {kind.name} is taken")
        except Exception as error:
            _log.warning("Passing over the kind of problem %s: %s.", point.value, error)
    return kinds


def named(name: str) -> Kind:
    return all_kinds()[one_of("--problem", name.lower(), list(all_kinds()))]


def kind_of(problem: Problem) -> Kind:
    """That of the problem's nearest class, or else of its solution's."""
    owners = {kind.owner: kind for kind in reversed(all_kinds().values())}
    classes = *type(problem).__mro__, *type(problem.new_solution()).__mro__
    return next((owners[owner] for owner in classes if owner in owners), OWN)


def with_files() -> list[str]:
    return [name for name, kind in all_kinds().items() if kind.read]


@reader
def detect(path: Path) -> Kind:
    """Which problem a file holds. Its reader then finds any fault."""
    kinds = [kind for kind in all_kinds().values() if kind.read]
    if len(claimants := [kind for kind in kinds if suffix(path) in kind.suffixes]) == 1:
        return claimants[0]
    with warnings.catch_warnings(action="ignore"):  # the reader will say what it passes over
        text = read_text(path)
        odds = {kind: kind.recognize(text) for kind in claimants or kinds}
    best, *others = sorted(odds, key=odds.__getitem__, reverse=True)
    if odds[best] == odds[others[0]]:
        tied = ", ".join(kind.name for kind in odds if odds[kind] == odds[best])
        raise text.error(f"cannot tell which problem it holds; pass --problem with one of {tied}.")
    if odds[best] < LIKELY and any(odds[kind] for kind in others):
        rivals = " or ".join(kind.name for kind in others if odds[kind])
        _log.warning("Reading %s as %s; --problem chooses %s.", text.path, best.name, rivals)
    return best
