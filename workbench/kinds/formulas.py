"""Weighted MAX-SAT as a kind."""

from ...problems import bits, derived, sat
from ...problems.formats import clauses
from ...problems.formats.text import Text
from .kind import Kind


def _recognize(text: Text) -> float:
    head = "\n".join(text.without_comments("cC").head())
    return float(any(line.search(head) for line in (clauses.PROBLEM_LINE, clauses.HARD_LINE)))


SAT = Kind(
    name="sat",
    owner=sat.MaxSAT,
    smallest=lambda: sat.from_clauses([[1]]),
    read=sat.read,
    suffixes=(".cnf", ".wcnf"),
    recognize=_recognize,
    parts=(bits, derived),
    read_solution=lambda path, _: sat.read_solution(path),
)
