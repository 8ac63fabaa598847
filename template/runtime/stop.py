"""The limits of a run, as a value."""

import math
from typing import Any

import attrs
import numpy as np

from ..errors import InputError, real_number, refuse_unknown_keywords, whole_number
from ..protocols import Problem

_KINDS = "seconds", "iterations", "evaluations", "target", "stagnation"  # the columns of `Run.limits`
Clause = tuple[tuple[str, float], ...]


@attrs.frozen(init=False, repr=False)
class Stop:
    """Ends a run at the first of the given limits. `a | b` stops when either holds, `a & b` when both do.

    `iterations` counts those of level 1, and `stagnation` those since the best cost last fell.
    `evaluations` counts the neighbours whose cost any level has worked out.

    Args:
        seconds: The time for set-up and search, without compiling.
        target: A cost that is good enough, in the problem's own sense.
    """

    clauses: tuple[Clause, ...]  # any one of them, with all its limits

    def __init__(
        self,
        *,
        seconds: float | None = None,
        iterations: int | None = None,
        evaluations: int | None = None,
        target: float | None = None,
        stagnation: int | None = None,
        **unknown: Any,
    ) -> None:
        refuse_unknown_keywords("Stop", unknown, _KINDS)
        given = zip(_KINDS, (seconds, iterations, evaluations, target, stagnation), strict=True)
        self.__attrs_init__(tuple(((kind, _checked(kind, n)),) for kind, n in given if n is not None))

    def __or__(self, other: "Stop") -> "Stop":
        return stop_of(self.clauses + other.clauses) if isinstance(other, Stop) else NotImplemented

    def __and__(self, other: "Stop") -> "Stop":
        if not isinstance(other, Stop):
            return NotImplemented
        return stop_of(tuple(mine + theirs for mine in self.clauses for theirs in other.clauses))

    def __bool__(self) -> bool:
        raise InputError("Combine stops with | and &, not with 'or' and 'and'.")

    def __repr__(self) -> str:
        clauses = (" & ".join(f"Stop({kind}={limit!r})" for kind, limit in item) for item in self.clauses)
        return " | ".join(clauses) or "Stop()"

    def reason(self, clause: int) -> str:
        return " and ".join(dict.fromkeys(kind for kind, _ in self.clauses[clause]))

    def deadline(self) -> float:
        """The time at which the run ends whatever else holds."""
        timed = (item for item in self.clauses if all(kind == "seconds" for kind, _ in item))
        return min((max(limit for _, limit in item) for item in timed), default=math.inf)

    def measures_progress(self, with_iterations: bool = True) -> bool:
        budgets = ({kind for kind, _ in clause} & set(_KINDS[:3]) for clause in self.clauses)
        return any(kinds and (with_iterations or "iterations" not in kinds) for kinds in budgets)

    def table(self, problem: Problem) -> np.ndarray:
        table = np.full((len(self.clauses), len(_KINDS)), -math.inf)
        for row, clause in zip(table, self.clauses, strict=True):
            for kind, limit in clause:
                column = _KINDS.index(kind)
                if kind == "target":
                    scale = problem.cost_scale
                    limit = -problem.own_sense(float(scale.searched(limit))) - scale.error
                row[column] = max(row[column], limit)
        return table


def stop_of(clauses: tuple[Clause, ...]) -> Stop:
    stop = Stop()
    stop.__attrs_init__(clauses)
    return stop


def _checked(kind: str, limit: Any) -> float:
    if kind not in ("seconds", "target"):
        return whole_number(kind, limit, least=0)
    if math.isinf(number := real_number(kind, limit, least=0 if kind == "seconds" else -math.inf)):
        raise InputError(f"{kind} must be finite; leave it out for no limit.")
    return number
