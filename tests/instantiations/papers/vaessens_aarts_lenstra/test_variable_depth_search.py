import plain
import pytest

from vales.instantiations import variable_depth_search


def transcription(seed, depth, keep):
    (_, start), visited = plain.begin(seed), []
    while True:
        x, free, chain = start, list(range(plain.SIZE)), []
        while len(chain) < depth and not (keep == "first" and plain.cost(x) < plain.cost(start)):
            site = min(free, key=lambda site: plain.cost(plain.flip(x, site)))
            free.remove(site)
            chain.append(x := plain.flip(x, site))
        visited += chain
        if plain.cost(best := min(chain, key=plain.cost)) >= plain.cost(start):
            return visited, start
        start = best


@pytest.mark.parametrize("keep", ["best", "first"])
@pytest.mark.parametrize("depth", [4, plain.SIZE])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_6_1_2(seed, depth, keep):
    visited, last = transcription(seed, depth, keep)
    assert plain.iterations_of(variable_depth_search(depth=depth, keep=keep), seed=seed) == visited
    assert plain.generations_of(variable_depth_search(depth=depth, keep=keep), seed=seed)[-1] == [last]
