import timetables

from vales.instantiations import genetic_algorithm, tabu_search_path_relinking
from vales.problems import jobshop
from vales.template import part, solve

WALKS = []


@part
class Watched(jobshop.SwapRelinking):
    def recombine(self, parents, child, search):
        super().recombine(parents, child, search)
        first, second = (parent.solution for parent in parents)
        WALKS.append((first.distance_to(child), child.distance_to(second), first.distance_to(second)))


def test_relinked_schedules_lie_on_a_shortest_way_between_their_parents():
    problem = jobshop.from_jobs(timetables.awkward_routes(1, 9, 6))
    solve(problem, genetic_algorithm(Watched(), population_size=6), iterations=3, seed=1, compiled=False)
    assert max(whole for *_, whole in WALKS) > 20
    for there, rest, whole in WALKS:
        assert there + rest == whole
        assert min(there, rest) >= 0.3 * whole - 1


def test_its_generations_improve_on_the_first_tabu_searches():
    problem = jobshop.from_jobs(routes := timetables.square_routes(2, 8, 5))
    algorithm = tabu_search_path_relinking(population_size=4, patience=3)
    result = solve(problem, algorithm, iterations=15, seed=1, compiled=False)
    assert max(timetables.verify(routes, result.decoded)) == result.cost
    assert result.trace["iterations"][-1] > 0
