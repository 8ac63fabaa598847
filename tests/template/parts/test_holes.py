import inspect

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vales.instantiations import late_acceptance, simulated_annealing, tabu_search
from vales.problems import tsp
from vales.template import Algorithm, Choice, InputError, Level, Range, Stages, hooks, parse, solve
from vales.workbench import compare

TEXTS = [
    "late_acceptance(length=Range(1, 100, log=False, default=5))",
    "simulated_annealing(tsp.TwoOpt() | Choice(tsp.OrOpt(max_size=Range(1, 3)), tsp.ThreeOpt()))",
    "Algorithm(Level(tsp.TwoOpt(), hooks.RandomNeighbor(), hooks.Metropolis(Choice(0, hooks.Linear()))))",
    "simulated_annealing() >> Choice(tabu_search(tenure=(Range(1, 9), Range(5, 20))), late_acceptance())",
    "late_acceptance(until=hooks.UntilCount(9) | hooks.UntilStagnant(Range(1, 9)))",
    "Stages(late_acceptance().until(Range(0.1, 0.5)), tabu_search(), shares=[Range(1, 5), 1])",
]


@pytest.mark.parametrize("text", TEXTS)
def test_a_declaration_with_holes_prints_as_written_and_its_examples_are_algorithms(text):
    sketch = parse(text)
    assert str(sketch) == text
    assert len(set(sketch.examples)) > 1
    assert all(isinstance(example, Algorithm) for example in sketch.examples)


def test_an_operator_waits_to_see_whether_it_joins_algorithms_or_moves():
    staged = simulated_annealing() >> Choice(tabu_search(), late_acceptance())
    assert staged.examples == [
        Stages(simulated_annealing(), then()) for then in (tabu_search, late_acceptance)
    ]
    assert hooks.UntilCount(2 * Range(1, 4) + 1).examples[1:] == [hooks.UntilCount(3), hooks.UntilCount(9)]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: late_acceptance(length=Range(0, 9)), "length must be at least 1"),
        (lambda: late_acceptance(lenght=Range(1, 9)), "did you mean 'length'"),
        (lambda: hooks.Geometric(haet=Range(1, 9)), "did you mean 'heat'"),
        (lambda: late_acceptance(length=Range(1.2, 1.8)), "holds none"),
        (lambda: Level(Choice(tsp.TwoOpt(), hooks.Always())), "takes a Neighborhood"),
        (lambda: tabu_search(Choice(tsp.TwoOpt(), tsp.DoubleBridge())), "offers scan"),
        (lambda: Range(3, 3), "low < high"),
        (lambda: Range(0, 3, log=True), "above 0"),
        (lambda: Range("1", 3), "must be a number"),
        (lambda: Range(1, 3, default=4), "outside"),
        (lambda: Choice(1), "two options"),
        (lambda: bool(Range(1, 3)), "no value yet"),
    ],
)
def test_it_is_checked_when_it_is_built(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_ranges_that_overlap_need_only_some_values_that_go_together():
    assert len(hooks.Redrawn(Range(0.1, 2), Range(0.5, 3)).examples) == 5


def test_a_range_is_whole_or_real_as_its_parameter_is():
    assert simulated_annealing(temperature=Range(0, 1)).examples[0] == simulated_annealing(temperature=0.5)
    assert hooks.LateAcceptance(Range(1e1, 1e3)).examples[1] == hooks.LateAcceptance(10)


@given(st.floats(-1e9, 1e9), st.floats(1e-3, 1e9), st.floats(0, 1), st.booleans())
def test_a_range_keeps_to_its_ends_and_finds_its_way_back(low, width, share, is_whole):
    hole = Range(round(low), round(low) + round(width) + 1) if is_whole else Range(low, low + width)
    assert (hole.at(0), hole.at(1)) == (hole.low, hole.high)
    assert hole.low <= (value := hole.at(share)) <= hole.high
    assert hole.share_of(value) == pytest.approx(share, abs=0.5 if is_whole else 0.01)


def test_only_a_tuner_takes_holes():
    problem, sketch = tsp.random_euclidean(8), late_acceptance(length=Range(1, 9))
    with pytest.raises(InputError, match=r"solve cannot take an algorithm with holes.*vales tune"):
        solve(problem, sketch, iterations=1)
    with pytest.raises(InputError, match="compare cannot take an algorithm with holes"):
        compare({"a": sketch}, [problem], evaluations=1)


def test_a_part_keeps_its_signature():
    assert list(inspect.signature(hooks.Geometric).parameters) == ["first", "last", "heat", "fall"]
