"""Annealing whose scale comes from the routes. A fit to the search's rises would mostly see penalties."""

from ...template import Members, Neighbors, Search, hooks, kernel, part, state
from .solution.routes import Routes


@part
class ScaledMetropolis(hooks.Metropolis):
    """The Metropolis rule with a temperature in legs: the routes' mean distance between two customers.

    Args:
        temperature: A number or a schedule.
    """

    leg: float = state(1.0)

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.iteration % len(cluster[0].solution.values) == 0:
            self._measure(cluster[0].solution)  # type: ignore[arg-type]
        super().reduce(cluster, neighbors, search)

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        return delta <= search.tolerance or super().accepts(delta / self.leg, cost, search)

    @kernel
    def _measure(self, routes: Routes) -> None:
        """Where the routes have no such distance, the last one stays."""
        total = 0.0
        for customer in range(1, len(routes.values)):
            if not routes.is_depot(routes.next(customer)):
                total += routes.legs[customer]
        if total > 0:
            self.leg = total / (len(routes.values) - 1 - routes.used)
