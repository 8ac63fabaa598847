import itertools

import numpy as np
import plain
import pytest
import samples

from vales import instantiations as named
from vales.problems import tsp
from vales.template import Adaptive, Algorithm, Default, InputError, Level, hooks, part, resume, solve, state
from vales.template.parallel import ThreadPool

CITIES = tsp.random_euclidean(20)


def recorded(algorithm, problem=CITIES, **options):
    return solve(problem, algorithm, **{"seed": 1, "compiled": False, "history": True} | options)


def test_each_row_is_what_a_watcher_of_the_run_sees():
    annealing = named.simulated_annealing(temperature=hooks.Linear(900, 0))
    visited = plain.iterations_of(annealing, iterations=200, seed=1)
    table = recorded(annealing, plain.PROBLEM, iterations=200).history["level 1"]
    assert table["iterations"].tolist() == list(range(1, 201))
    assert table["cost"].tolist() == list(map(plain.cost, visited))
    assert table["acceptance"][1:].tolist() == [a != b for a, b in itertools.pairwise(visited)]
    assert table["temperature"] == pytest.approx(900 * (1 - np.arange(200) / 200))


def test_a_long_run_keeps_evenly_spaced_rows_and_its_last():
    result = recorded(named.simulated_annealing(), iterations=3001)
    table = result.history[0]
    assert 256 <= len(table) <= 512
    assert set(np.diff(table["iterations"][:-1])) == {8}
    assert (table["iterations"][-1], table["best"][-1]) == (3001, pytest.approx(result.cost))
    accepted = np.nansum(table["acceptance"] * np.diff(table["iterations"], prepend=0))
    assert accepted == pytest.approx(result.levels[0].accepted, abs=1)


def test_it_changes_nothing_and_is_off_by_default():
    search = named.simulated_annealing(tsp.TwoOpt() | tsp.OrOpt()) >> named.genetic_algorithm(
        population_size=6
    )
    off = solve(CITIES, search, evaluations=800, seed=1, compiled=False)
    assert off.history is None
    assert samples.essence(recorded(search, evaluations=800)) == samples.essence(off)


def test_costs_are_in_the_problems_own_sense():
    result = recorded(named.tabu_search(tenure=3), samples.SMALL["maxcut"], iterations=30)
    assert result.history[0]["cost"].max() == result.history[0]["best"][-1] == result.cost
    assert set(result.history[0]["tenure"]) == {3}


def test_operators_are_counted():
    result = recorded(named.iterative_improvement(tsp.TwoOpt() | tsp.OrOpt()), iterations=640)
    last = result.history[0][-1]
    assert last["TwoOpt uses"] == 640 - last["OrOpt uses"] == pytest.approx(320, abs=15)
    assert last["TwoOpt successes"] + last["OrOpt successes"] == result.levels[0].accepted > 0


def test_diversity_is_the_distance_between_members():
    starts = [[0] * 12, [1] * 5 + [0] * 7]
    search = named.genetic_algorithm(population_size=2)
    assert recorded(search, plain.PROBLEM, iterations=5, initial=starts).history[0]["diversity"][0] == 5


def test_nested_searches_have_names():
    kicks = Adaptive(Default("kick"), Default("kick") >> named.fast_local_search())
    search = named.iterated_local_search(kicks) >> named.islands(named.tabu_search(), count=2)
    history = recorded(search, evaluations=3000).history
    assert list(history) == [
        "stage 1, level 1",
        "stage 1, level 1, search 1, level 1",
        "stage 1, level 2",
        "stage 2, level 1",
        "stage 2, islands, level 1",
    ]
    assert "DoubleBridge >> Improving search chance" in history[0].dtype.names
    frame = history.to_frame()
    assert frame.groupby("level", sort=False).size().tolist() == [len(table) for table in history.values()]
    with pytest.raises(KeyError, match="stage 1, level 2"):
        history["stage 1 level 2"]


@part
class Stubborn(hooks.Acceptance):
    series = ("refusals",)
    refusals: int = state(0)

    def accepts(self, delta, cost, search):
        self.refusals += int(delta > 0)
        return delta <= 0


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_part_adds_a_series_and_its_last_state_can_be_read(compiled):
    search = Algorithm(Level(Default("move"), reduce_neighbors=Stubborn()))
    result = recorded(search, plain.PROBLEM, iterations=100, compiled=compiled)
    refused = 100 - result.levels[0].accepted
    assert (
        result.history[0]["refusals"][-1]
        == result.history.state["level 1"]["Stubborn"]["refusals"]
        == refused
    )


def test_a_series_must_be_a_number():
    @part
    class Misspelt(hooks.Improving):
        series = ("nothing",)

    with pytest.raises(InputError, match=r"Misspelt.series names 'nothing'"):
        recorded(Algorithm(Level(Default("move"), reduce_neighbors=Misspelt())), iterations=1)


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_workers_send_their_rows(monkeypatch, compiled):
    monkeypatch.setattr(ThreadPool, "least_seconds", 0.0)
    team = named.islands(named.simulated_annealing(tsp.TwoOpt() | tsp.OrOpt()), count=2)
    one, two = (recorded(team, iterations=400, workers=count, compiled=compiled).history for count in (1, 2))
    for level in one:
        for name in {*one[level].dtype.names} - {"seconds"}:
            np.testing.assert_array_equal(one[level][name], two[level][name], err_msg=name)


def test_a_finished_checkpoint_keeps_it(tmp_path):
    search = named.iterated_local_search(Adaptive(Default("kick"), Default("rebuild")))
    first = recorded(search, iterations=20, checkpoint=tmp_path / "run").history
    again = resume(CITIES, search, tmp_path / "run").history
    assert [table.tobytes() for table in again.values()] == [table.tobytes() for table in first.values()]
    np.testing.assert_equal(again.state, first.state)


def test_the_plot_has_a_panel_for_each_kind_of_series():
    figure = recorded(named.simulated_annealing(tsp.TwoOpt() | tsp.OrOpt()), iterations=100).plot()
    assert [axes.get_ylabel() for axes in figure.axes] == [
        "cost",
        "acceptance",
        "uses",
        "successes",
        "temperature",
    ]
    assert len(recorded(named.tabu_search(), iterations=3, history=False).plot().axes) == 1
