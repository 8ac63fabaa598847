import plain
import pytest
import samples

from vales.instantiations import tabu_search
from vales.problems import qubo, tsp


def transcription(seed, iterations, tenure, by, aspiration, when_all_tabu):
    (_, x), tabu, visited = plain.begin(seed), [], []
    best = plain.cost(x)
    for _ in range(iterations):
        while True:
            free = [
                site
                for site in range(plain.SIZE)
                if (plain.flip(x, site) if by == "solution" else site) not in tabu
                or (aspiration and plain.cost(plain.flip(x, site)) < best)
            ]
            if free or when_all_tabu == "stop":
                break
            tabu.pop(0)
        if not free:
            return [*visited, x]
        site = min(free, key=lambda site: plain.cost(plain.flip(x, site)))
        tabu, x = [*tabu, x if by == "solution" else site][-tenure:], plain.flip(x, site)
        best = min(best, plain.cost(x))
        visited.append(x)
    return visited


@pytest.mark.parametrize("when_all_tabu", ["stop", "release"])
@pytest.mark.parametrize("aspiration", [True, False])
@pytest.mark.parametrize(("by", "tenure"), [("attribute", 4), ("attribute", 20), ("solution", 15)])
@pytest.mark.parametrize("seed", plain.SEEDS)
def test_follows_section_6_1_1(seed, by, tenure, aspiration, when_all_tabu):
    search = tabu_search(tenure=tenure, by=by, aspiration=aspiration, when_all_tabu=when_all_tabu)
    expected = transcription(seed, 60, tenure, by, aspiration, when_all_tabu)
    assert plain.iterations_of(search, iterations=60, seed=seed) == expected


def test_by_solution_it_stops_when_it_has_walled_itself_in():
    search = tabu_search(tenure=100, by="solution", when_all_tabu="stop")
    visited = plain.iterations_of(
        search, qubo.from_matrix(plain.WEIGHTS[:3, :3]), iterations=99, initial=[0] * 3
    )
    assert set(plain.neighbors(visited[-1])) <= {(0, 0, 0), *visited}
    assert len(set(visited)) == len(visited) - 1 < 8


def test_ties_are_broken_at_random():
    flat = qubo.from_matrix([[0] * 4] * 4)
    firsts = {
        plain.iterations_of(tabu_search(), flat, iterations=1, initial=[0] * 4, seed=seed)[0]
        for seed in range(40)
    }
    assert len(firsts) == 4


def test_a_removed_edge_of_a_tour_does_not_simply_come_back():
    tours = plain.iterations_of(
        tabu_search(tenure=5, aspiration=False), tsp.random_euclidean(20), iterations=60, seed=1
    )
    tours = [samples.edges(tour) for tour in tours]
    for step in range(7, len(tours)):
        recently_removed = set().union(*(tours[i - 1] - tours[i] for i in range(step - 5, step)))
        assert not tours[step] - tours[step - 1] <= recently_removed
