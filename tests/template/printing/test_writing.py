import copy
import math
import operator
import pickle

import numpy as np
import pytest
import tradeoffs
from hypothesis import given, settings
from hypothesis import strategies as st

from vales import instantiations, problems, template
from vales.instantiations import (
    best_improvement,
    recommended_tsp,
    simulated_annealing,
    tabu_search,
    variable_neighborhood_descent,
)
from vales.problems import bits, maxcut, tsp
from vales.template import Algorithm, InputError, Level, hooks, parse, part
from vales.template.printing import source
from vales.template.runtime.resolving import resolve
from vales.template.storage.identity import digest
from vales.workbench import catalogue, kinds

IMPORTED = {
    name: getattr(module, name) for module in (template, problems, instantiations) for name in module.__all__
}
IMPORTED |= {"math": math, "vales": __import__("vales")}


def assert_round_trip(algorithm):
    read = parse(text := str(algorithm))
    assert read == algorithm == eval(source(algorithm, 50), IMPORTED)
    assert (str(read), digest(read)) == (text, digest(algorithm))


@pytest.mark.parametrize("name", catalogue.STOCK)
def test_the_catalogue_is_read_back_as_declared_and_as_resolved(name):
    algorithm = catalogue.STOCK[name]()
    assert_round_trip(algorithm)
    fitting = [kind for kind in kinds.all_kinds().values() if catalogue.fits(algorithm, kind)]
    problem = fitting[len(name) % len(fitting)].smallest() if fitting else tradeoffs.PROBLEMS["tsp"]
    assert_round_trip(resolve(algorithm, problem))


@pytest.mark.parametrize(
    "text",
    [
        "simulated_annealing(tsp.TwoOpt())",
        "simulated_annealing(temperature=math.inf)",
        'tabu_search(tenure=(3, 9), when_all_tabu="stop")',
        "multistart(variable_neighborhood_descent((bits.Flip(),)))",
        "Algorithm(Level(tsp.DoubleBridge()), best_improvement(), renumber=True)",
        "Algorithm(Level(bits.Flip(), hooks.AllNeighbors(random_ties=True), create=hooks.BestVisited()))",
        "simulated_annealing(tsp.TwoOpt() | tsp.OrOpt() | tsp.ThreeOpt()) >> tabu_search() >> multistart()",
        "great_deluge(AnyOf(tsp.TwoOpt(), tsp.OrOpt(), weights=(3.0, 1.0)))",
        "great_deluge((tsp.TwoOpt() | tsp.OrOpt()) >> tsp.TwoOpt() | tsp.OrOpt() >> best_improvement())",
        "great_deluge(Adaptive(tsp.TwoOpt(), Then(best_improvement(), fast_local_search())))",
        "Algorithm(Level(best_improvement() | fast_local_search()))",
        "Stages(simulated_annealing(), tabu_search(), shares=(0.8, 0.2))",
        "islands(simulated_annealing() >> tabu_search(), count=3)",
        "great_deluge(until=hooks.UntilCount(1) | hooks.UntilCount(2) & hooks.UntilCount(3))",
        "great_deluge(until=(hooks.UntilCount(1) | hooks.UntilCount(2)) & hooks.UntilCount(3))",
        "great_deluge(until=hooks.UntilCount(1) | hooks.UntilCount(2) | hooks.UntilCount(3))",
        "great_deluge(until=hooks.UntilCount(1) | (hooks.UntilCount(2) | hooks.UntilCount(3)))",
    ],
)
def test_shortest_text_is_printed_as_it_was_written(text):
    assert str(eval(text, IMPORTED)) == text


def joined(items, *operators):
    return st.builds(lambda join, a, b: join(a, b), st.sampled_from(operators), items, items)


ENDS = st.recursive(
    st.builds(hooks.UntilCount, st.integers(1, 2**40)) | st.builds(hooks.UntilScaled, st.floats(0)),
    lambda ends: joined(ends, operator.or_, operator.and_),
    max_leaves=4,
)
MOVES = st.recursive(
    st.sampled_from([tsp.TwoOpt(), tsp.OrOpt(tsp.Nearest(5)), template.Default("kick")])
    | st.builds(lambda end: template.Then(instantiations.great_deluge(until=end)), ENDS),
    lambda moves: (
        joined(moves, operator.or_, operator.rshift, template.AnyOf, template.Then, template.Adaptive)
        | st.builds(template.AnyOf, moves, moves, weights=st.just((1, 2)))
    ),
    max_leaves=5,
)
ALGORITHMS = st.recursive(
    st.builds(simulated_annealing, MOVES, temperature=st.floats(0, 9), until=ENDS)
    | st.builds(lambda moves: Algorithm(Level(moves)), MOVES)
    | st.just(recommended_tsp()),
    lambda inner: (
        joined(inner, operator.rshift, template.Stages)
        | st.builds(instantiations.islands, inner, count=st.integers(2, 5))
        | st.builds(Algorithm.until, inner, ENDS)
    ),
    max_leaves=3,
)


@settings(max_examples=15)
@given(ALGORITHMS)
def test_any_composition_is_read_back(algorithm):
    assert_round_trip(algorithm)
    assert_round_trip(resolve(algorithm, tsp.random_euclidean(5)))


def test_resolved_stages_are_still_written_as_stages():
    resolved = resolve(best_improvement() >> simulated_annealing(), tsp.random_euclidean(5))
    assert " >> Algorithm(Level(tsp.TwoOpt(), reduce_neighbors=hooks.Metropolis())" in str(resolved)


def test_defaults_and_needless_keywords_are_left_out():
    annealing = simulated_annealing(neighborhood=tsp.TwoOpt(tsp.Quadrant()), temperature=hooks.Geometric())
    assert str(annealing) == "simulated_annealing(tsp.TwoOpt())"
    level = Level(bits.Flip(), hooks.RandomNeighbor(np.int64(1)), hooks.Improving(), population_size=1)
    assert str(Algorithm(level, initialize=hooks.DefaultStart())) == "Algorithm(Level(bits.Flip()))"


def test_how_it_was_made_is_no_part_of_the_value_and_survives_copying():
    named = simulated_annealing(temperature=2)
    spelt = Algorithm(*named.levels)
    assert (named, hash(named), repr(named), digest(named)) == (
        spelt,
        hash(spelt),
        repr(spelt),
        digest(spelt),
    )
    assert str(pickle.loads(pickle.dumps(named))) == str(copy.deepcopy(named)) == str(named) != str(spelt)


def test_an_argument_that_changes_later_does_not_change_what_is_rebuilt():
    algorithm = variable_neighborhood_descent(moves := [tsp.TwoOpt(), tsp.OrOpt()])
    moves.pop()
    assert_round_trip(algorithm)


def test_parts_of_one_name_are_told_apart():
    assert source(maxcut.PartitionCrossover()) == "maxcut.PartitionCrossover()"
    assert source(tsp.PartitionCrossover()) == "tsp.PartitionCrossover()"


@part
class Reluctant(hooks.Improving):
    margin: float = 0.0
    table: object = None


@part
class Always(hooks.Improving):
    pass


def test_a_users_parts_are_read_back_and_never_taken_for_ours():
    own, namesake = (
        Algorithm(Level(bits.Flip(), reduce_neighbors=rule)) for rule in (Reluctant(2), Always())
    )
    assert str(own) == "Algorithm(Level(bits.Flip(), reduce_neighbors=Reluctant(2.0)))"
    assert f"{__name__}.Always()" in str(namesake)
    assert (parse(str(own)), parse(str(namesake))) == (own, namesake)


def test_a_tailor_is_written_by_its_name():
    def by_size(sites, seconds):
        return tabu_search()

    own = Algorithm(best_improvement(), tailor=by_size)
    assert str(own) == "Algorithm(best_improvement(), tailor=by_size)"
    assert parse(str(own), names={"by_size": by_size}) == own
    assert_round_trip(Algorithm(best_improvement(), tailor=recommended_tsp().tailor))


@pytest.mark.parametrize(("table", "shown"), [(np.arange(3), "<ndarray>"), (lambda: 0, "<lambda>")])
def test_what_has_no_source_is_described_and_refused_when_read(table, shown):
    text = str(Algorithm(Level(bits.Flip(), reduce_neighbors=Reluctant(table=table))))
    assert f"Reluctant(table={shown})" in text
    with pytest.raises(InputError, match=f"column {text.index('<') + 1}"):
        parse(text)


def test_long_text_wraps_as_the_formatter_would():
    until = hooks.UntilCount(1000) | hooks.UntilStagnant(100) & hooks.UntilImproved()
    assert source(tabu_search(tsp.TwoOpt(tsp.Nearest(8)), tenure=(3, 9), until=until), 60).splitlines() == [
        "tabu_search(",
        "    tsp.TwoOpt(tsp.Nearest(8)),",
        "    tenure=(3, 9),",
        "    until=hooks.UntilCount(1000)",
        "    | hooks.UntilStagnant(100) & hooks.UntilImproved(),",
        ")",
    ]
