"""Tells the unions of a level how each iteration turned out."""

from ..combinators.adaptive import ACCEPTED, IMPROVED, NEW_BEST, REJECTED, Counting
from ..parts import mix_in, scratch, struct, walk
from ..procedure import ActiveLevel
from ..protocols import Members, Neighbors


@struct
class _Crediting(ActiveLevel):
    unions: tuple[Counting, ...] = scratch()
    before: tuple[float, float, int] = scratch((0.0, 0.0, 0))  # the cluster's cost, the best, the evaluations

    def generate_neighbors(self, C: Members) -> Neighbors:
        self.before = _total_cost(C), self.search.best_cost, self.search.run.evaluations
        return super().generate_neighbors(C)

    def reduce_neighbors(self, C: Members, Q: Neighbors) -> None:
        super().reduce_neighbors(C, Q)
        (cost, best, evaluations), search, outcome = self.before, self.search, REJECTED
        if search.best_cost < best:
            outcome = NEW_BEST
        elif search.rejections == 0:
            now, tolerance = _total_cost(C), search.tolerance
            outcome = IMPROVED if now < cost - tolerance else ACCEPTED if now > cost + tolerance else REJECTED
        for union in self.unions:
            union.credit(outcome, search.run.evaluations - evaluations)


def _total_cost(members: Members) -> float:
    total = members[0].cost
    for index in range(1, len(members)):
        total += members[index].cost
    return total


def credit_unions(level: ActiveLevel) -> None:
    if unions := tuple(item for item in walk(level.hooks) if isinstance(item, Counting)):
        mix_in(level, _Crediting, unions=unions)
