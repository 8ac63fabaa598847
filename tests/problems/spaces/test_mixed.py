"""Mixed variables, subsets, colouring and MAX-SAT share the derived layer, and get every algorithm."""

import itertools
import pickle

import numpy as np
import pytest

from vales import instantiations as named
from vales.problems import bits, coloring, integers, mixed, permutations, sat, subsets
from vales.problems.mixed import CrossEach, On
from vales.template import InputError, parse, solve, testing
from vales.workbench import Kind, catalogue, kinds

TABLE = np.random.default_rng(1).integers(0, 30, (6, 6))
VARIABLES = {
    "on": bits.space(2),
    "order": permutations.space(3),
    "level": integers.space(2, 1, 3),
    "chosen": subsets.space(2, 4),
}


def tangled(order, table, level, on, chosen):
    return table[order, np.arange(3)] @ level[[0, 1, 0]] - (table[chosen, chosen] * on).sum() - chosen.sum()


def modest(on, level, table):
    return level.sum() >= 3 + on.sum()


def opaque(order, table, level, on, chosen):
    return tangled(np.array(order.tolist()), table, level, on, chosen)


def nearest(centers, table):
    return table[centers].min(axis=0).sum()


MIXED = mixed.problem(tangled, VARIABLES, data=(TABLE,), constraints=[modest], delta="derive")
MEDIANS = subsets.problem(nearest, 3, 6, data=(TABLE,), delta="derive")
PROBLEMS = {
    "mixed": MIXED,
    "called back": mixed.problem(opaque, VARIABLES, data=(TABLE,)),
    "subsets": MEDIANS,
    "colors": coloring.from_matrix(TABLE > 12),
    "conflicts": coloring.from_matrix(TABLE > 12, colors=2),
    "sat": sat.from_clauses([[1, -2], [2, 3], [-1], [-3], [], [1, 3]], [3, 4, 5, 6, 1, np.inf]),
}
GENERIC = [
    name
    for name, declare in catalogue.STOCK.items()
    if all(catalogue.fits(declare(), kinds.named(kind)) for kind in ("qap", "bits"))
]
MOVES = [
    *(On("on", moves) for moves in (bits.Flip(), bits.FlipPair(), bits.FlipEach())),
    *(On("order", moves) for moves in (permutations.Swap(), permutations.Insert(), permutations.Reverse())),
    *(On("level", moves) for moves in (integers.Reassign(), integers.Step(), integers.Swap())),
    On("chosen", subsets.Replace()),
]


def run(problem, algorithm, **options):
    return solve(problem, algorithm, **{"evaluations": 600, "seed": 1, "compiled": False} | options)


def test_each_variable_reaches_the_cost_by_name_and_the_optimum_is_found():
    pairs = [list(itertools.product(values, repeat=2)) for values in (range(2), range(1, 4))]
    every = itertools.product(
        pairs[0], itertools.permutations(range(3)), pairs[1], itertools.permutations(range(4), 2)
    )
    points = [dict(zip(VARIABLES, map(np.array, point), strict=True)) for point in every]
    best = min(
        tangled(**point, table=TABLE) for point in points if modest(point["on"], point["level"], TABLE)
    )
    result = run(MIXED, named.tabu_search(), evaluations=3000, initial=points[0])
    assert (result.feasible, result.cost, tangled(**result.decoded, table=TABLE)) == (True, best, best)
    assert pickle.loads(pickle.dumps(MIXED)).cost(result.decoded) == best


def test_the_best_subset_is_found():
    best = min(nearest(list(centers), TABLE) for centers in itertools.combinations(range(6), 3))
    assert run(MEDIANS, named.tabu_search()).cost == best
    assert MEDIANS.solution_distance([0, 1, 2], [2, 5, 0]) == 1
    testing.check_sampling(MEDIANS, subsets.Replace())


@pytest.mark.parametrize("moves", MOVES, ids=str)
def test_a_stock_move_changes_its_own_variable_and_has_the_right_delta(moves):
    testing.check_neighborhood(MIXED, moves, steps=6)
    sandbox, changed = testing.Sandbox(MIXED, moves, [0, 0, 0, 1, 2, 1, 2, 0, 1]), set()
    for _ in range(8):
        before = MIXED.decode(sandbox.values)
        sandbox.step()
        changed |= {name for name, now in MIXED.decode(sandbox.values).items() if (now != before[name]).any()}
    assert changed == {moves.variable}


def test_no_two_variables_share_an_attribute():
    seen = {}
    for moves in MOVES[:2] + MOVES[3:]:
        sandbox = testing.Sandbox(MIXED, moves)
        for move, _ in sandbox.moves():
            for attribute in {*sum(sandbox.neighborhood.attributes(sandbox.solution, move), ())} - {-1}:
                assert seen.setdefault(attribute, moves.variable) == moves.variable


@pytest.mark.parametrize("role", ["crossover", "listed crossover", "many-parent crossover"])
@pytest.mark.parametrize("problem", [MIXED, MEDIANS], ids=["mixed", "subsets"])
def test_crossovers_give_solutions(problem, role):
    testing.check_neighborhood(problem, problem.defaults()[role], steps=6)


@pytest.mark.parametrize("problem", ["mixed", "subsets"])
def test_every_algorithm_fits(problem):
    kind = Kind(name=problem, smallest=lambda: PROBLEMS[problem])
    assert [name for name in GENERIC if not catalogue.fits(catalogue.STOCK[name](), kind)] == []


@pytest.mark.parametrize(("problem", "name"), list(zip(itertools.cycle(PROBLEMS), GENERIC)))
@pytest.mark.slow
def test_every_algorithm_passes_the_checking_mode(problem, name):
    result = solve(PROBLEMS[problem], catalogue.STOCK[name](), evaluations=50, seed=1, check=True)
    assert result.feasible or problem in ("mixed", "sat")
    assert not result.feasible or result.cost == result.trace["cost"][-1]


@pytest.mark.slow
def test_both_engines_agree():
    testing.check_engines(MIXED, named.genetic_local_search(population_size=2), evaluations=500)


def test_a_declaration_prints_as_what_rebuilds_it():
    algorithm = named.genetic_local_search(
        MIXED.defaults()["crossover"], named.best_improvement(MOVES[3] | MOVES[8])
    )
    assert parse(str(algorithm)) == algorithm


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: run(MIXED, named.tabu_search(permutations.Swap())), "needs solutions of type Permutation"),
        (lambda: run(MEDIANS, named.tabu_search(integers.Reassign())), "of type IntegerVector"),
        (lambda: run(MIXED, named.tabu_search(On("ordre", bits.Flip()))), "no variable 'ordre'.*order"),
        (lambda: run(MIXED, named.tabu_search(On("order", bits.Flip()))), "needs a BitString, and order is"),
        (lambda: run(MIXED, named.genetic_algorithm(CrossEach(bits.UniformCrossover()))), "for each of on,"),
        (lambda: On("on", bits.Flip() | bits.FlipPair()), "combine them outside"),
        (lambda: On("on", bits.UniformCrossover()), "give it to CrossEach"),
        (lambda: mixed.problem(lambda oder: 0, VARIABLES, delta="derive"), "takes oder, which is none"),
        (lambda: mixed.problem(lambda oder, w: 0, VARIABLES, data=(1,), delta="derive"), "with oder, w; is"),
        (lambda: mixed.problem(lambda on: 0, VARIABLES, data=(1,), delta="derive"), "must take all 1 items"),
        (lambda: mixed.problem(tangled, {"on": 3}), "must be a space"),
        (lambda: mixed.problem(tangled, VARIABLES, delta=tangled), "no delta function"),
        (lambda: MIXED.check([0, 0, 1, 1, 2, 1, 1, 0, 1]), "order: The solution has item 1 twice"),
        (lambda: MEDIANS.check([4, 1, 4]), "item 4 twice"),
        (lambda: subsets.space(4, 3), "cannot have 4 items among 3"),
    ],
)
def test_a_mistake_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
