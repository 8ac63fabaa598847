"""A temperature that is set from the shop's times."""

from typing import ClassVar

from ...template import Search, Setup, at_least, hooks, part, state
from .sequence import Sequence


@part
class ScaledMetropolis(hooks.Acceptance):
    """The Metropolis rule at a constant temperature (Osman and Potts; Ruiz and Stuetzle).

    Args:
        factor: The temperature, in tenths of the mean time of an operation.
    """

    factor: float = at_least(0, default=0.4)
    temperature: float = state(0.0)

    solution_type: ClassVar[type] = Sequence

    def prepare(self, setup: Setup[Sequence]) -> None:
        self.temperature = self.factor * float(setup.solution.times.mean()) / 10

    def accepts(self, delta: float, cost: float, search: Search) -> bool:
        return delta <= self.temperature * search.random.exponential() + search.tolerance
