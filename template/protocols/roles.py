"""Roles: the names under which a problem offers its neighbourhoods to the algorithms."""

from ..errors import one_of
from ..parts import part
from .neighborhood import Neighborhood

ROLES = {
    "move": "small moves that can be sampled and scanned",
    "second move": "other moves that can be scanned",
    "focused move": "moves at the sites of violated terms",
    "descent": "the moves that reach the best local minima",
    "chain": "moves for variable-depth search, where that is the best descent",
    "integer step": "a step of 1 in one of its variables",
    "kick": "a way out of a local minimum",
    "mutation": "a small random change",
    "features": "features to penalise",
    "rebuild": "ruin and recreate",
    "worst ruin": "a ruin of the sites that cost the most",
    "related ruin": "a ruin of sites that belong together",
    "greedy recreate": "a way to put removed sites back one by one",
    "regret recreate": "a way to put removed sites back by their regrets",
    "construction": "a randomised greedy construction",
    "relinking": "a walk from one solution towards another",
    "crossover": "a crossover of two parents",
    "merge": "a crossover of two local minima",
    "listed crossover": "a crossover whose offspring can be listed",
    "many-parent crossover": "a crossover of any number of parents",
}


@part
class Default(Neighborhood):
    """Stands for the neighbourhood that the problem names for a role, so that an algorithm fits them all.

    `role` is a key of the problem's `defaults()`, such as "move", "kick" or "crossover".

    Args:
        role: A key of the problem's `defaults()`, such as "move".
    """

    role: str

    def __attrs_post_init__(self) -> None:
        one_of("Default's role", self.role, list(ROLES))

    def offers(self, method: str) -> bool:
        return True  # checked again once the problem is known
