"""Iterated racing, after Birattari and others (2002) and López-Ibáñez and others (2016)."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Protocol

import numpy as np

from ...template import InputError
from .arena import Arena, Block, Candidate

_ELITES = 4
_FIRST_TEST = 5  # blocks
_BEHIND = 2.0  # standard errors, at which a candidate has lost
_TIE = 1.0  # standard errors, within which the simpler wins
_FINAL = 0.12  # of the runs
_SHORTEST_ROUND = 25  # runs
_FEWEST_TO_TIE, _MOST_TO_TIE = 10, 30  # blocks


class Space(Protocol):
    rounds: int  # that it deserves, if there are runs enough

    def propose(self, elites: Sequence[Candidate], count: int, progress: float) -> list[Candidate]:
        """At most `count` candidates: near the `elites`, and the nearer, the more `progress` is towards 1."""

    def description(self) -> list[str]: ...

    def ablations(self, winner: Candidate) -> dict[str, Candidate]:
        """The winner with each of its choices undone, by a description of that."""


def search(
    arena: Arena, space: Space, elites: list[Candidate], runs: int, rng: np.random.Generator
) -> Candidate:
    """Race newcomers against the elites, in rounds that grow longer and narrower, until `runs` are made."""
    last = runs - int(_FINAL * runs)
    rounds = max(min(space.rounds, (last - len(arena.runs)) // _SHORTEST_ROUND), 1)
    blocks, ranking = list[Block](), elites
    for number in range(rounds):
        budget = max((last - len(arena.runs)) // (rounds - number), 1)
        depth = max(round(math.sqrt(budget) * (0.5 + number / rounds)), len(blocks) + 1)
        blocks = arena.blocks.first(depth)
        count = max(int(budget / _runs_each(depth)), 1)
        if entrants := [*elites, *space.propose(elites, count, number / rounds)]:
            # The newest block comes first, as the elites owe their places to the others.
            order = [blocks[-1], *(blocks[place] for place in rng.permutation(depth - 1))]
            ranking = race(arena, entrants, order, len(arena.runs) + budget, spared=elites)
            elites = _elites(ranking) if number < 0.7 * rounds else ranking[:_ELITES]
    if not elites:
        raise InputError(f"Every candidate failed, the first with {next(iter(arena.dropped.values()))}.")
    simplest = min(ranking[: 2 * _ELITES], key=lambda item: item.size)
    winner = _final(arena, list(dict.fromkeys([*elites, simplest])), len(blocks), runs)
    return next((item for item in [winner, *ranking] if item not in arena.dropped), winner)


def pruned(
    arena: Arena,
    winner: Candidate,
    simpler: Callable[[Candidate], Iterable[tuple[str, Candidate]]],
    runs: int,
) -> Candidate:
    """Take simplifications while they tie. Each faces the winner itself, so small losses cannot add up."""
    blocks = arena.unseen(min(max((runs - len(arena.runs)) // 6, _FEWEST_TO_TIE), _MOST_TO_TIE))
    tried = set[str]()

    def ties(change: str, rival: Candidate) -> bool:
        if change in tried or len(arena.runs) + len(arena.owed([winner, rival], blocks)) > runs:
            return False
        tried.add(change)
        for seen in _stretches(len(blocks)):
            arena.run([winner, rival], blocks[:seen])
            lag = _lags(arena, [winner, rival], blocks[:seen])[rival]
            if rival in arena.dropped or (seen >= _FIRST_TEST and lag > _BEHIND):
                return False
        return lag <= _TIE * math.sqrt(len(blocks) / _MOST_TO_TIE)  # as few blocks would let too much tie

    kept = winner
    while step := next((rival for change, rival in simpler(kept) if ties(change, rival)), None):
        kept = step
    return kept


def _elites(ranking: Sequence[Candidate]) -> list[Candidate]:
    """The two best, and the best that is built otherwise and that is smaller, if those are not far behind."""
    two, near = ranking[: _ELITES - 2], ranking[: 3 * _ELITES]
    others = [item for item in near if all(item.structure != best.structure for best in two)]
    smaller = [item for item in near if all(item.size < best.size for best in two)]
    chosen = list(dict.fromkeys([*two, *others[:1], *smaller[:1], *ranking]))[:_ELITES]
    return [item for item in ranking if item in chosen]


def race(
    arena: Arena,
    entrants: Sequence[Candidate],
    blocks: Sequence[Block],
    limit: int,
    spared: Collection[Candidate] = (),
) -> list[Candidate]:
    """Those that did not fail, the best first. The race ends early if the arena would pass `limit` runs.

    After each stretch of blocks it drops those that are clearly behind, and the last of the rest if they
    are more than there is room for.
    """
    alive, out = list(entrants), list[Candidate]()
    for seen in _stretches(len(blocks)):
        while len(alive) > 1 and len(arena.runs) + len(arena.owed(alive, blocks[:seen])) > limit:
            out.insert(0, alive.pop())
        if len(alive) <= 1 < seen:
            break
        arena.run(alive, blocks[:seen])
        if not (alive := [item for item in alive if item not in arena.dropped]):
            break
        lags = _lags(arena, alive, blocks[:seen])
        room, standing = _room(len(entrants) - len(spared), seen), list(lags)
        has_lost = {item for item, lag in lags.items() if seen >= _FIRST_TEST and lag > _BEHIND}
        alive = [item for item in standing if item in spared or item not in {*standing[room:], *has_lost}]
        out = [item for item in standing if item not in alive] + out
    return [item for item in alive + out if item not in arena.dropped]


def _final(arena: Arena, elites: list[Candidate], seen: int, runs: int) -> Candidate:
    """Of those that end within a standard error of the leader, the simplest."""
    alive, lags = elites, {elites[0]: 0.0}
    while len(alive) > 1:
        blocks = arena.blocks.first(seen := seen + 1 + seen // 8)
        while len(alive) > 1 and len(arena.runs) + len(arena.owed(alive, blocks)) > runs:
            alive = alive[:-1]
        if len(alive) > 1:
            arena.run(alive, blocks)
            lags = _lags(arena, [item for item in alive if item not in arena.dropped] or alive, blocks)
            alive = [item for item, lag in lags.items() if lag <= _BEHIND]
    return min((item for item, lag in lags.items() if lag <= _TIE), key=lambda item: item.size)


def _lags(arena: Arena, candidates: list[Candidate], blocks: Sequence[Block]) -> dict[Candidate, float]:
    """From the leader on, by how many standard errors each one's mean rank is behind."""
    ranks = arena.ranks(candidates, blocks)
    order = np.lexsort(([item.size for item in candidates], ranks.mean(axis=1)))
    behind = ranks - ranks[order[0]]
    errors = behind.std(axis=1) / math.sqrt(max(len(blocks) - 1, 1))
    lags = behind.mean(axis=1) / np.maximum(errors, 1e-9)
    return {candidates[place]: float(lags[place]) for place in order}


def _stretches(depth: int) -> Iterator[int]:
    """The numbers of blocks after which the race is judged."""
    seen = 0
    while seen < depth:
        yield (seen := min(seen + 1 + seen // 4, depth))


def _room(entrants: int, seen: int) -> int:
    return max(math.ceil(entrants / (seen + 1)), _ELITES)


def _runs_each(depth: int) -> float:
    """What an entrant costs on average, by `_room`."""
    return sum(1 / (seen + 1) for seen in range(depth))
