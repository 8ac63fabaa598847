"""Arcs as features for guided local search, and the routes whose legs include penalties."""

from ...template import NO_FEATURE, Features, kernel, part, struct
from ...template.toolkit import Guided, Penalties, mix_in
from .solution.routes import Routes


@struct
class GuidedRoutes(Guided, Routes):
    def price(self, a: int, b: int) -> float:
        return self.penalties.price(min(self.arc(a, b), self.arc(b, a)))

    def distance(self, a: int, b: int) -> float:
        return self.metric.distance(self.stop(a), self.stop(b)) + self.price(a, b)

    def refresh(self) -> None:
        self.guidance_penalty = 0.0
        super().refresh()

    @kernel
    def link(self, customer: int, before: int) -> None:
        self.guidance_penalty += self._dearer(before, customer, self.next(before))
        super().link(customer, before)

    @kernel
    def unlink(self, customer: int) -> None:
        self.guidance_penalty -= self._dearer(self.previous(customer), customer, self.next(customer))
        super().unlink(customer)

    def _dearer(self, before: int, customer: int, after: int) -> float:
        return self.price(before, customer) + self.price(customer, after) - self.price(before, after)

    def charge(self, arc: int, site: int, amount: float) -> None:
        other, customer = divmod(arc, len(self.values))
        for backward in range(2):
            end = self.step(customer, backward)
            if self.stop(end) == other:
                self.legs[end if backward else customer] += amount
                self.length += amount
                self.guidance_penalty += amount
        self.wake(customer)
        self.wake(other)


@part
class Arcs(Features[Routes]):
    """The arcs of the routes, at the cost of their lengths. An arc and its reverse share a penalty."""

    def count(self, routes: Routes, stop: int) -> int:
        return 2 if stop else 0

    def feature(self, routes: Routes, customer: int, rank: int) -> int:
        other = routes.stop(routes.step(customer, rank))
        return routes.arc(other, customer) if other < customer else NO_FEATURE

    def cost(self, routes: Routes, customer: int, rank: int) -> float:
        other = routes.stop(routes.step(customer, rank))
        return routes.metric.distance(other, customer) if rank else routes.metric.distance(customer, other)

    def guide(self, routes: Routes, features: Features, penalties: Penalties) -> Routes:
        return mix_in(routes, GuidedRoutes, is_directed=True)
