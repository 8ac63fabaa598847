"""Keeps costs exact where a neighbourhood's scans offer estimates."""

import math

from ..hooks import ReduceNeighbors
from ..parts import mix_in, scratch, state, struct, temporary, walk
from ..protocols import Member, Move, Neighborhood, Neighbors, RelayingVisitor, Solution, Visitor, difference
from .views import AllMoves


@struct
class _Confirming(RelayingVisitor):
    """A visitor that hands on the true delta of each move whose estimate is of interest."""

    neighborhood: Neighborhood = state()
    solution: Solution = state()

    def offer(self, move: Move, estimate: float) -> bool:
        is_wanted = estimate <= self.visitor.bound and estimate < math.inf
        return self.visitor.offer(
            move, self.neighborhood.delta(self.solution, move) if is_wanted else math.inf
        )


@struct
class _ConfirmedScans:
    confirming: _Confirming = scratch()

    def scan(self, solution: Solution, site: int, visitor: Visitor) -> bool:
        return super().scan(solution, site, temporary(self.confirming, (visitor, self, solution)))  # type: ignore[misc]


@struct
class _ConfirmedWholeScans(_ConfirmedScans):
    def scan_all(self, solution: Solution, visitor: Visitor) -> None:
        super().scan_all(solution, temporary(self.confirming, (visitor, self, solution)))  # type: ignore[misc]


@struct
class _ConfirmedChoice(AllMoves):
    def choose(self) -> bool:
        if super().choose():
            self.delta = self.neighborhood.delta(self.current.solution, self.move)
        return self.delta < math.inf


@struct
class _MeasuredChoice(AllMoves):
    """For a hook that takes the chosen move whatever its delta, which can then be read off afterwards."""

    def _make(self, member: Member, move: Move, delta: float) -> None:
        self.neighborhood.apply(member.solution, move)
        self.delta = difference(member.solution.evaluate(), member.solution.cost)
        member.solution.add_to_cost(self.delta)
        member.note_change()


def _can_measure(view: Neighbors) -> bool:
    takes_any = isinstance(view.judge, ReduceNeighbors) and view.judge.takes_any_choice()
    return takes_any and view.current.solution.has_quick_evaluation and type(view)._make is Neighbors._make


def confirm_estimates(parts: object, view: Neighbors) -> None:
    """The best of all moves is chosen by the estimates alone. Any other visitor gets true deltas."""
    ranked = list(walk(view.neighborhood)) if isinstance(view, AllMoves) else []
    choice = _MeasuredChoice if ranked and _can_measure(view) else _ConfirmedChoice
    for item in walk(parts):
        if not getattr(item, "ranks_by_estimate", False):
            continue
        if any(item is other for other in ranked):
            mix_in(view, choice)
        else:
            has_own = type(item).scan_all is not Neighborhood.scan_all
            mix_in(item, _ConfirmedWholeScans if has_own else _ConfirmedScans, confirming=_Confirming())
