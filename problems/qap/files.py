"""QAPLIB's formats."""

import math

import attrs
import numpy as np
from numpy.typing import ArrayLike

from ...template.toolkit import FilePath, write_file
from ..formats.text import read_numeric, reader, stem
from ..inputs.arrays import as_permutation, first_repeat
from .instance import QAP


@reader
def read(path: FilePath) -> QAP:
    """Read the QAPLIB instance at `path`: the size, and two matrices whose rows may wrap."""
    text = read_numeric(path)
    header, _ = text.split_first_row()
    words, numbers = header.content.split(), text.numbers()
    size = header.count(words[0], "the size")
    needed = 2 * size * size
    if 1 < len(words) <= 3 and len(numbers) == len(words) + needed:  # the size again, or the best cost
        text.warn(f"passing over {' '.join(words[1:])[:40]!r} after the size.", header.first_line)
    elif len(numbers) != 1 + needed:
        message = f"two matrices of size {size} take {needed} numbers, but {len(numbers) - 1} follow."
        raise text.error(message, text.line_of(needed + 1))
    text.report(f"{size:,} facilities from a QAPLIB file")
    return QAP(stem(path), *numbers[-needed:].reshape(2, size, size))


@reader
def read_solution(path: FilePath, problem: QAP | None = None) -> np.ndarray:
    """Read the QAPLIB solution at `path`: the size, the cost, and the places. They are returned from 0.

    Some files list the facility at each place instead. Given the `problem`, the stated cost tells which.
    """
    text = read_numeric(path)
    header, body = attrs.evolve(text, content=text.content.replace(",", " ")).split_first_row()
    size, numbers = header.count(header.content.split()[0], "the size"), body.numbers()
    if len(numbers) != size:
        raise body.error(f"the size is {size}, but {len(numbers)} places follow.", body.line_of(size))
    first = int(numbers.min() != 0 or numbers.max() == size)
    places = body.indices(numbers, size, "place", first=first)
    if (repeat := first_repeat(places)) is not None:
        raise body.error(f"place {places[repeat] + first} appears a second time.", body.line_of(repeat))
    if problem is None or problem.size != size or len(stated := header.numbers()) != 2:
        return places
    if not math.isclose(cost := problem.cost(places), stated[1], rel_tol=1e-12):
        if math.isclose(problem.cost(inverse := places.argsort()), stated[1], rel_tol=1e-12):
            text.warn(
                f"taking the inverse of the permutation, which has the stated cost of {stated[1]:.15g}."
            )
            return inverse
        text.warn(f"it states a cost of {stated[1]:.15g}, but the solution costs {cost:.15g}.")
    return places


def write_solution(path: FilePath, places: ArrayLike, cost: float) -> None:
    """Write `places` counted from 0, and their `cost`, to `path` as a QAPLIB solution."""
    numbers = as_permutation(places, np.size(places), "place") + 1
    write_file(path, f"{len(numbers)} {cost}\n{' '.join(map(str, numbers.tolist()))}\n")
