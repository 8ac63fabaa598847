"""The quadratic assignment problem as a kind."""

from ... import instantiations
from ...problems import permutations, qap
from ...problems.formats import graphs, sheets
from ...problems.formats.text import Text, suffix
from .kind import LIKELY, Kind


def _recognize(text: Text) -> float:
    """A size, perhaps with a number or two beside it, and then two matrices of that size."""
    header, body = graphs.first_numbers(text)
    if len(header) > 3 or not header[0].isdecimal() or len(header[0]) > 5 or graphs.is_collection(body):
        return 0
    if len(header) == 1:
        return LIKELY if suffix(text.path) not in sheets.SUFFIXES else 0
    needed = 2 * int(header[0]) ** 2
    return 0.85 * (suffix(text.path) == ".dat" and body.row_lengths().sum() == needed)


QAP = Kind(
    name="qap",
    owner=qap.QAP,
    smallest=lambda: qap.from_matrices([[0]], [[0]]),
    read=qap.read,
    recognize=_recognize,
    recipe=instantiations.recommended_qap,
    parts=(qap, permutations),
    read_solution=qap.read_solution,
    write_solution=lambda path, _, result: qap.write_solution(path, result.solution, result.cost),
)
