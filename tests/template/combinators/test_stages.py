import numpy as np
import plain
import pytest
import samples

from vales import instantiations as named
from vales.problems import bits, tsp
from vales.template import Algorithm, InputError, Level, Stages, Stop, hooks, solve
from vales.template.parallel import ThreadPool

CITIES = tsp.random_euclidean(15)
COOLING = named.simulated_annealing(temperature=hooks.Linear(1, 0))
WALK = named.threshold_accepting(threshold=1e9)


def course(algorithm, problem=plain.PROBLEM, **options):
    return solve(problem, algorithm, **{"seed": 1, "compiled": False, "history": True} | options).history


@pytest.mark.parametrize("limit", ["iterations", "evaluations"])
def test_each_stage_gets_its_share_and_its_schedule_spans_it(limit):
    tables = list(
        course(Stages(COOLING, COOLING >> COOLING, COOLING, shares=(5, 4, 1)), **{limit: 500}).values()
    )
    assert [table[limit][-1] for table in tables] == [250, 350, 450, 500]
    for table in tables:  # a neighbour is counted before it is judged, and an iteration after
        assert table["temperature"] == pytest.approx(
            1 - (np.arange(len(table)) + (limit == "evaluations")) / len(table), abs=1e-9
        )


def test_seconds_are_shared_too():
    first, second = course(
        Stages(COOLING, COOLING, shares=(1, 3)), stop=Stop(seconds=0.6) | Stop(target=-1e9)
    ).values()
    assert first["seconds"][-1] <= second["seconds"][0] < second["seconds"][-1]
    assert first["temperature"][-1] < second["temperature"][0]


def test_a_stage_that_ends_on_its_own_has_a_reserve_and_passes_on_what_it_leaves():
    short = named.iterative_improvement(until=hooks.UntilCount(4))
    assert [table["iterations"][-1] for table in course(short >> WALK, iterations=200).values()] == [4, 200]
    assert [table["iterations"][-1] for table in course(WALK >> short, iterations=200).values()] == [190, 194]


@pytest.mark.parametrize(
    "first", [WALK, named.guided_local_search(), named.genetic_algorithm(population_size=6)]
)
def test_the_next_stage_descends_from_the_best_solution_without_penalties(first):
    for seed in range(3):
        alone = solve(plain.PROBLEM, first, iterations=12, seed=seed, compiled=False)
        both = Stages(first, named.deterministic_iterative_improvement(), shares=(1, 9))
        last = course(both, iterations=120, seed=seed)["stage 2, level 1"]
        assert last["cost"][-1] == plain.cost(plain.descend(tuple(alone.solution)))


def test_a_population_takes_over_the_best_and_makes_the_rest():
    first, second = course(WALK >> named.genetic_algorithm(population_size=6), iterations=60).values()
    assert second["cost"][-1] <= first["best"][-1]
    assert second["diversity"][0] > 2


def test_stages_that_end_stand_below_a_level_and_count_as_it():
    descents = named.best_improvement(bits.Flip()) >> named.best_improvement(bits.FlipPair())
    result = solve(
        plain.PROBLEM, named.iterated_local_search(descent=descents), iterations=5, seed=1, check=True
    )
    assert result.levels[1].iterations >= 10


def test_an_algorithm_as_a_move_is_the_same_as_a_level_below():
    descent = named.deterministic_iterative_improvement()
    runs = (
        Algorithm(Level(bits.FlipEach(expected=3) >> descent)),
        Algorithm(Level(bits.FlipEach(expected=3)), descent),
    )
    as_move, as_level = (plain.iterations_of(search, iterations=15, seed=1) for search in runs)
    assert as_move == as_level


def test_each_stage_shares_its_clusters_with_the_workers(monkeypatch):
    forks, start = set(), ThreadPool.start
    monkeypatch.setattr(ThreadPool, "least_seconds", 0.0)
    monkeypatch.setattr(
        ThreadPool, "start", lambda pool, orders: forks.add(orders[0].fork) or start(pool, orders)
    )
    team = named.islands(named.simulated_annealing() >> named.tabu_search(), count=3)
    one, two = (
        solve(CITIES, team, iterations=300, seed=1, compiled=False, workers=count) for count in (1, 2)
    )
    assert (samples.essence(one), forks, one.iterations) == (samples.essence(two), {0, 1}, 300)


def test_a_recipe_is_tailored_to_its_share():
    staged = Stages(named.recommended_tsp(), named.tabu_search(), shares=(1, 3)).tailor(1000, 8)
    assert staged.members[0] == named.recommended_tsp().tailor(1000, 2)
    assert named.recommended_tsp().until(0.25).tailor(1000, 8) == staged.members[0].until(0.25)


def test_a_share_ends_a_loop_and_restarts_divide_the_run():
    table = course(named.restarts(COOLING, when=0.25), evaluations=404)["level 2"]
    assert (table["temperature"] == 1).sum() == 4
    assert solve(plain.PROBLEM, COOLING.until(0.3), iterations=100, compiled=False).iterations == 30


def test_lubys_sequence():
    table = course(named.restarts(COOLING, when=hooks.UntilLuby(3)), iterations=15)["level 2"]
    lengths = np.diff([*np.flatnonzero(table["temperature"] == 1), len(table)])
    assert (lengths // 3).tolist() == [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]


def test_a_population_is_restarted_whole():
    search = named.restarts(named.genetic_algorithm(population_size=6), when=hooks.UntilCount(2))
    assert course(search, iterations=3)["level 2, search 1, level 1"]["iterations"][-1] == 3 * 2 * 3


def test_a_reheat_starts_the_schedule_again():
    def heat(when):
        return course(
            named.simulated_annealing(temperature=hooks.Linear(1, 0), until=hooks.Reheat(when)),
            iterations=100,
        )[0]

    assert heat(hooks.UntilCount(25))["temperature"] == pytest.approx(1 - np.arange(100) % 25 / 25)
    table = heat(hooks.UntilStagnant(60))
    [at] = np.flatnonzero(np.diff(table["temperature"]) > 0) + 1
    assert table["temperature"][at:] == pytest.approx(1 - np.arange(100 - at) / (100 - at))


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (lambda: Stages(WALK, WALK, shares=(1,)), "2 algorithms and 1 shares"),
        (lambda: Stages(WALK, named.tabu_search), r"takes an Algorithm.*call it: tabu_search\(\)"),
        (lambda: Algorithm(WALK >> WALK, named.best_improvement()), "cannot stand below stages"),
        (lambda: named.multistart(WALK >> WALK), "would never return"),
        (lambda: named.tabu_search(until=1.5), "at most 1"),
        (lambda: named.islands(WALK, count=0), "count must be at least 1"),
        (
            lambda: solve(CITIES, WALK >> WALK, target=0),
            "needs a limit on seconds, iterations or evaluations",
        ),
        (
            lambda: solve(CITIES, named.restarts(WALK, when=0.1), iterations=5),
            "limit on seconds or evaluations",
        ),
    ],
)
def test_a_mistake_is_named(run, message):
    with pytest.raises(InputError, match=message):
        run()
