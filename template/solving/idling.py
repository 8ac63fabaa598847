"""Ends a search that evaluates nothing, and so would never reach its limit on evaluations."""

import attrs

from ..runtime.assembly import Plan

_MOST_IDLE = 100_000  # iterations in a row


@attrs.define
class IdleWatch:
    has_struck: bool = False
    _evaluations: int = 0
    _since: int = 0  # the iterations when that count was first seen

    @classmethod
    def over(cls, plan: Plan) -> "IdleWatch | None":
        """None if the run has another end to count on."""
        kinds = {kind for clause in plan.stop.clauses for kind, _ in clause}
        is_needed = kinds - {"target"} == {"evaluations"} and not plan.algorithm.levels[0].can_end()
        return cls() if is_needed else None

    def strikes(self, iterations: int, evaluations: int) -> bool:
        if evaluations != self._evaluations:
            self._evaluations, self._since = evaluations, iterations
        self.has_struck = iterations - self._since > _MOST_IDLE
        return self.has_struck
