import collections

import plain
import pytest

from vales.instantiations import reactive_tabu_search
from vales.template import solve


def until_the_first_escape(seed):
    """Battiti and Tecchiolli's check for repetitions: the cost and the tenure after each move."""
    (_, x), seen, repetitions, free_at, rows = plain.begin(seed), {}, collections.Counter(), {}, []
    size, average, changed_at, best = 1.0, 1.0, 0, plain.cost(x)
    for now in range(10_000):
        if x in seen:
            repetitions[x] += 1
            if sum(count > 3 for count in repetitions.values()) > 3:
                return rows
            if (length := now - seen[x]) < 50:
                average, size, changed_at = 0.1 * length + 0.9 * average, min(1.1 * size, plain.SIZE - 2), now
        seen[x] = now
        if now - changed_at > average:
            size, changed_at = max(0.9 * size, 1), now
        costs = [plain.cost(y) for y in plain.neighbors(x)]
        site = min(
            (i for i in range(plain.SIZE) if free_at.get((i, 1 - x[i]), 0) <= now or costs[i] < best),
            key=costs.__getitem__,
        )
        free_at[site, x[site]], x, best = now + 1 + int(size), plain.flip(x, site), min(best, costs[site])
        rows.append((costs[site], int(size)))
    return None


@pytest.mark.parametrize("seed", plain.SEEDS)
def test_reacts_and_escapes_as_the_transcription_does(seed):
    expected = until_the_first_escape(seed)
    result = solve(
        plain.PROBLEM, reactive_tabu_search(), iterations=1, seed=seed, compiled=False, history=True
    )
    assert result.levels[1].accepted == len(expected)
    assert result.history["level 2"][["cost", "tenure"]].tolist()[:-1] == expected
