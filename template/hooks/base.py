"""What all hooks have in common."""

from typing import TYPE_CHECKING, ClassVar

from ..parts import part

if TYPE_CHECKING:
    from ..declaration import Level
    from ..setup import Setup


@part
class Hook:
    needs: ClassVar[tuple[str, ...]] = ()  # the methods of the neighbourhood that the hook calls

    def check(self, level: "Level") -> None:
        """Raise InputError if the hook does not fit the rest of its level, whose sizes are known."""

    def prepare(self, setup: "Setup") -> None:
        """Allocate state for a run. Always interpreted."""
