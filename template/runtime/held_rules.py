"""Tells acceptance rules that a user's hook holds when a loop begins."""

from types import FunctionType

from .. import hooks
from ..parts import children, mix_in, scratch, struct, walk
from ..protocols import Members, Neighbors, Search


@struct
class _Beginning:
    held_rules: tuple[hooks.Acceptance, ...] = scratch()

    def reduce(self, cluster: Members, neighbors: Neighbors, search: Search) -> None:
        if search.iteration == 0:
            for rule in self.held_rules:
                rule.begin(neighbors.cost)
        super().reduce(cluster, neighbors, search)  # type: ignore[misc]


def begin_held_rules(hook: hooks.ReduceNeighbors) -> None:
    """Let a level's hook tell each rule within it that a loop begins, unless the rule's holder does."""
    rules = tuple(
        rule
        for holder in walk(hook)
        if not _calls_begin(type(holder))
        for rule in children(holder)
        if isinstance(rule, hooks.Acceptance) and type(rule).begin is not hooks.Acceptance.begin
    )
    if rules:
        mix_in(hook, _Beginning, held_rules=rules)


def _calls_begin(cls: type) -> bool:
    methods = (item for base in cls.__mro__ if base is not hooks.Acceptance for item in vars(base).values())
    return any("begin" in item.__code__.co_names for item in methods if isinstance(item, FunctionType))
