import plain
import pytest
import samples

from vales.instantiations import robust_tabu_search
from vales.template import hooks, solve


def transcription(seed, iterations, overdue):
    """Taillard's rules, with the search for overdue moves as seldom as RobustTabu says."""
    (random, x), left_at, free_at, visited = plain.begin(seed), {}, {}, []
    best, looks_at = plain.cost(x), overdue
    for now in range(iterations):
        if now % 14 == 0:
            tenure = 5 + random.below(3)
        gains = {site: plain.cost(plain.flip(x, site)) for site in range(plain.SIZE)}
        forced = [i for i in gains if now >= looks_at and now - left_at.get((i, 1 - x[i]), -999) > overdue]
        if now >= looks_at and not forced:
            looks_at = now + plain.SIZE
        free = [i for i in gains if free_at.get((i, 1 - x[i]), 0) <= now or gains[i] < best]
        site = min(forced or free, key=gains.get)
        left_at[site, x[site]], free_at[site, x[site]] = now, now + 1 + tenure
        visited.append(x := plain.flip(x, site))
        best = min(best, gains[site])
    return visited


@pytest.mark.parametrize("overdue", [10, 1000])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_the_transcription(seed, overdue):
    search = robust_tabu_search(tenure=hooks.Redrawn(1, 1.4), overdue=overdue)
    assert plain.iterations_of(search, iterations=80, seed=seed) == transcription(seed, 80, overdue)


def test_on_an_ordering_the_tenure_is_about_its_length():
    result = solve(
        samples.SMALL["qap"], robust_tabu_search(), iterations=200, seed=1, compiled=False, history=True
    )
    assert set(result.history[0]["tenure"]) == {5, 6, 7}
