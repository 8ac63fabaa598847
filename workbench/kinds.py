"""The problems that the command line knows: their files, their recipes, and how to tell them apart."""

import logging
import re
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
from ..problems.bisection.files import EDGE_LIST_SUFFIXES
from ..problems.text import Text, read_text, write_text
from ..template import InputError, Problem, Result
from ..template.errors import one_of

logger = logging.getLogger("vales")


@attrs.frozen
class Kind:
    name: str
    parts: tuple[ModuleType, ...]  # where `--set` finds neighbourhoods
    read: Callable[..., Any] | None
    read_solution: Callable[[Path, Any], np.ndarray]
    write_solution: Callable[[Path, Result], None]
    smallest: Callable[[], Any]  # an instance on which to try whether an algorithm fits

    @property
    def recipe(self) -> str:
        return f"recommended-{self.name}" if self.name in KINDS else "simulated-annealing"


def _read_tour(path: Path, problem: tsp.TSP) -> np.ndarray:
    tour = tsp.read_tour(path)
    if len(tour) == problem.size and len(missing := problem.fixed_edges_missing(tour) + 1):
        raise InputError(f"{path}: the tour lacks the fixed edge {missing[0, 0]}-{missing[0, 1]}.")
    return tour


def _read_bits(path: Path, _: Any) -> np.ndarray:
    return maxcut.read_bits(path)


def _write_bits(path: Path, result: Result) -> None:
    maxcut.write_bits(path, result.solution)


def _over_bits(name: str, module: ModuleType) -> Kind:
    return Kind(name, (module, bits), module.read, _read_bits, _write_bits, lambda: module.from_matrix([[0]]))


KINDS = {
    "tsp": Kind(
        "tsp",
        (tsp,),
        tsp.read,
        _read_tour,
        lambda path, result: tsp.write_tour(path, result.solution),
        lambda: tsp.random_euclidean(1),
    ),
    "bisection": Kind(
        "bisection",
        (bisection,),
        bisection.read,
        lambda path, _: bisection.read_partition(path),
        lambda path, result: bisection.write_partition(path, result.solution),
        lambda: bisection.random_geometric(2, 1),
    ),
    "maxcut": _over_bits("maxcut", maxcut),
    "qubo": _over_bits("qubo", qubo),
    "qap": Kind(
        "qap",
        (qap, permutations),
        qap.read,
        lambda path, _: qap.read_solution(path),
        lambda path, result: qap.write_solution(path, result.solution, result.cost),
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
    lambda path, result: write_text(path, "".join(f"{value}\n" for value in result.solution.tolist())),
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


def detect(path: Path) -> Kind:
    """The kind of problem that a file holds. Its reader then finds any fault."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in (".tsp", ".atsp", ".vrp", ".tour"):
        return KINDS["tsp"]
    if suffix in (".graph", ".metis", ".chaco", *EDGE_LIST_SUFFIXES):
        return KINDS["bisection"]
    text = read_text(path).without_comments("#%")
    header, rest = text.split_first_row()
    if re.search(r"(?im)^\s*(NAME|TYPE|DIMENSION)\b", text.content[:10_000]):
        return KINDS["tsp"]
    words = header.content.split()
    widths = [len(row.split()) for row in rest.content.split("\n", 200)[:200] if row.strip()]
    if re.fullmatch(r"\d{1,18}", words[0], re.ASCII):
        if len(words) == 1:
            return KINDS["qubo" if widths[:2] == [2, 3] else "qap"]
        if _is_metis(words, widths, rest):
            return KINDS["bisection"]
        if set(widths[:-1] or widths) <= {3}:
            if re.search(r"(?m)^[ \t]*(\d+)[ \t]+\1[ \t]", rest.content):
                return KINDS["qubo"]
            logger.warning("Reading %s as Max-Cut. For a QUBO with no diagonal, pass --problem qubo.", path)
            return KINDS["maxcut"]
    raise text.error(f"cannot tell which problem it holds; pass --problem with one of {', '.join(FILED)}.")


def _is_metis(header: list[str], widths: list[int], body: Text) -> bool:
    """It has a line for each vertex. The other formats have a line of three numbers for each edge."""
    if len(header) > 4 or not all(word.isascii() and word.isdigit() and len(word) < 19 for word in header):
        return False
    if len(header) > 2 or not set(widths[:-1] or widths) <= {3}:
        return len(header) == 2 or bool(re.fullmatch("[01]{1,3}", header[2]))
    return 0 < int(header[1]) * 2 == body.row_lengths().sum()
