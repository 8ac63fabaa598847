"""Features for guided local search, and the schedule that prices them."""

from typing import cast

import attrs

from ...template import NO_FEATURE, Features, InputError, Solution, part, struct
from ...template.toolkit import Guided, Penalties, mix_in, single_sets
from .schedule import Schedule


@part
class CriticalArcs(Features[Schedule]):
    """Two operations in a row on a machine. They cost their times if both are critical, and else nothing."""

    has_variable_costs = True

    def feature(self, schedule: Schedule, site: int, rank: int) -> int:
        after = int(schedule.after[site])
        return site * schedule.none + after if after != schedule.none else NO_FEATURE

    def cost(self, schedule: Schedule, site: int, rank: int) -> float:
        schedule.update()
        after = int(schedule.after[site])
        longest = schedule.ends[site] + schedule.gap(site, after) + schedule.tails[after]
        return (
            schedule.times[site] + schedule.times[after] if longest >= schedule.makespan * (1 - 1e-9) else 0.0
        )

    def guide(self, schedule: Schedule, features: Features, penalties: Penalties) -> Solution:
        if len(single_sets(features)) > 1:
            raise InputError("CriticalArcs cannot be combined with other features.")
        return mix_in(schedule, _Priced, arcs=cast(CriticalArcs, features))


@struct
class _Priced(Guided, Schedule):
    arcs: CriticalArcs = attrs.field(init=False)

    def price(self, first: int, second: int) -> float:
        if first == self.none or second == self.none:
            return 0.0
        number = self.arcs.number
        return self.penalties.count(first * self.none + second, number) * self.penalties.weights[number]

    def evaluate(self) -> float:
        return super().evaluate() + self.guidance_penalty

    def refresh(self) -> None:
        super().refresh()
        self.guidance_penalty = 0.0
        for operation in range(self.none):
            self.guidance_penalty += self.price(operation, int(self.after[operation]))

    def charge(self, feature: int, site: int, amount: float) -> None:
        if self.after[feature // self.none] == feature % self.none:
            self.guidance_penalty += amount
        self.wake_all()

    def surcharge(self, moved: int, passed: int) -> float:
        before, after = int(self.before[moved]), int(self.after[moved])
        is_forward = self.is_forward(moved, passed)
        left, right = (passed, int(self.after[passed])) if is_forward else (int(self.before[passed]), passed)
        added = self.price(before, after) + self.price(left, moved) + self.price(moved, right)
        return added - self.price(before, moved) - self.price(moved, after) - self.price(left, right)

    def note_move(self, moved: int, passed: int) -> None:
        self.guidance_penalty += self.surcharge(moved, passed)
