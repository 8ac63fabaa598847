"""The problems that the command line knows: their files, their recipes, and how to tell them apart."""

from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs
import numpy as np

from ..problems import (
    bisection,
    bits,
    functions,
    integers,
    landscapes,
    maxcut,
    permutations,
    qap,
    qubo,
    reals,
    tsp,
)
from ..problems.formats.text import read_text
from ..template import InputError, Problem, Result
from ..template.toolkit import one_of, write_file


@attrs.frozen
class Kind:
    name: str
    parts: tuple[ModuleType, ...]  # where `--set` finds neighbourhoods
    read: Callable[..., Any] | None
    read_solution: Callable[[Path, Any], np.ndarray]
    write_solution: Callable[[Path, Any, Result], None]
    smallest: Callable[[], Any]  # an instance on which to try whether an algorithm fits

    @property
    def recipe(self) -> str:
        return f"recommended-{self.name}" if self.name in KINDS else "simulated-annealing"


def _read_tour(path: Path, problem: tsp.TSP) -> np.ndarray:
    tour = tsp.read_solution(path)
    if len(tour) == problem.size and len(missing := problem.fixed_edges_missing(tour) + 1):
        raise InputError(f"{path}: the tour lacks the fixed edge {missing[0, 0]}-{missing[0, 1]}.")
    return tour


def _read_bits(path: Path, _: Any) -> np.ndarray:
    return maxcut.read_solution(path)


def _write_bits(path: Path, _: Any, result: Result) -> None:
    maxcut.write_solution(path, result.solution)


def _over_bits(name: str, module: ModuleType) -> Kind:
    return Kind(name, (module, bits), module.read, _read_bits, _write_bits, lambda: module.from_matrix([[0]]))


KINDS = {
    "tsp": Kind(
        "tsp",
        (tsp,),
        tsp.read,
        _read_tour,
        lambda path, problem, result: tsp.write_solution(path, result.solution, problem.labels),
        lambda: tsp.random_euclidean(1),
    ),
    "bisection": Kind(
        "bisection",
        (bisection,),
        bisection.read,
        _read_bits,
        _write_bits,
        lambda: bisection.random_geometric(2, 1),
    ),
    "maxcut": _over_bits("maxcut", maxcut),
    "qubo": _over_bits("qubo", qubo),
    "qap": Kind(
        "qap",
        (qap, permutations),
        qap.read,
        lambda path, _: qap.read_solution(path),
        lambda path, _, result: qap.write_solution(path, result.solution, result.cost),
        lambda: qap.from_matrices([[0]], [[0]]),
    ),
    "bits": Kind("bits", (bits,), None, _read_bits, _write_bits, landscapes.ising),
    "reals": Kind("reals", (reals, bits), None, _read_bits, _write_bits, functions.f1),
}


FILED = [name for name, kind in KINDS.items() if kind.read]
_OWNERS = {
    "tsp": tsp.TSP,
    "bisection": bisection.Bisection,
    "maxcut": maxcut.MaxCut,
    "qubo": qubo.QUBO,
    "qap": qap.QAP,
    "reals": reals.RealBits,
    "bits": bits.BitString,
}
_OWN = Kind(
    "own",
    (permutations, integers),
    None,
    lambda path, _: read_text(path).numbers(),
    lambda path, _, result: write_file(path, "".join(f"{value}\n" for value in result.solution.tolist())),
    Problem,
)


def kind_of(problem: Problem) -> Kind:
    """A problem of the user's own is annealed by default, and its solutions are files of numbers."""
    solution = problem.new_solution()
    for name, owner in _OWNERS.items():
        if isinstance(problem, owner) or isinstance(solution, owner):
            return KINDS[name]
    return _OWN


def named(name: str) -> Kind:
    return KINDS[one_of("--problem", name.lower(), list(KINDS))]
