"""A bit string during a run."""

from ...template import Random, struct
from .objective import change_to
from .vectors import Vector


@struct
class BitString(Vector):
    """A subclass defines `evaluate`. For speed it overrides `flip_delta`, and `toggle` if it keeps state."""

    def randomize(self, random: Random) -> None:
        for site in range(len(self.values)):
            self.values[site] = random.below(2)

    def toggle(self, site: int) -> None:
        """Change one bit, and whatever state depends on it."""
        self.values[site] ^= 1

    def flip_delta(self, site: int) -> float:
        return self.evaluated_flip_delta(site)

    def evaluated_flip_delta(self, site: int) -> float:
        self.toggle(site)
        delta = change_to(self)
        self.toggle(site)
        return delta

    def wake_around(self, site: int) -> None:
        """Wake the sites whose deltas depend on this one. It is called just after the site's flip."""
        self.wake_all()

    def partner_count(self, site: int) -> int:
        """With how many other sites this one interacts."""
        return len(self.values) - 1

    def partner(self, site: int, rank: int) -> int:
        return rank + int(rank >= site)

    def pair_delta(self, site: int, rank: int) -> float:
        """The delta of flipping a site and one of its partners."""
        return self.stepwise_pair_delta(site, rank)

    def stepwise_pair_delta(self, site: int, rank: int) -> float:
        other = self.partner(site, rank)
        first = self.flip_delta(site) if self.has_deltas else 0.0
        self.toggle(site)
        delta = first + self.flip_delta(other)
        self.toggle(site)
        return delta

    def flip(self, site: int) -> None:
        self.toggle(site)
        self.record(site)
        if self.has_dont_look_bits():
            self.wake_around(site)

    def revert(self, site: int, _b: int, _c: int) -> None:
        self.toggle(site)

    def attribute(self, site: int) -> int:
        """The number of "this site has the value that it has now"; with the other value, it is this ^ 1."""
        return 2 * site + int(self.values[site])
