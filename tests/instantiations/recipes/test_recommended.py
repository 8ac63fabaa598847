import itertools

import numpy as np
import pytest
import samples
import tradeoffs

from vales import instantiations as named
from vales.instantiations import recommended
from vales.problems import functions, landscapes
from vales.template import (
    Anywhere,
    Crossover,
    InputError,
    Neighborhood,
    Problem,
    Solution,
    part,
    solve,
    struct,
)

NUMBERS = np.array([3, 14, 15, 92, 65, 35, 89, 79])


@struct
class Signs(Solution):
    def randomize(self, random):
        for site in range(len(self.values)):
            self.values[site] = random.below(2)

    def evaluate(self):
        return abs((NUMBERS * (2 * self.values - 1)).sum())


@part
class Turn(Neighborhood):
    def delta(self, signs, site):
        signs.values[site] ^= 1
        cost = signs.evaluate()
        signs.values[site] ^= 1
        return cost - signs.evaluate()

    def apply(self, signs, site):
        signs.values[site] ^= 1
        signs.wake_all()


@part
class Drawn(Turn):
    def sample(self, signs, random):
        return random.below(len(signs.values))


@part
class Scanned(Turn):
    def scan(self, signs, site, visitor):
        return visitor.offer(site, self.delta(signs, site))


@part
class Halves(Crossover):
    def cross(self, parents, values, random):
        values[4:] = parents[1].solution.values[4:]


class Partitioning(Problem):
    def __init__(self, **roles):
        self.roles = roles

    def new_solution(self):
        return Signs(np.zeros(len(NUMBERS), int))

    def defaults(self):
        return self.roles


@pytest.mark.parametrize("name", ["tsp", "bisection", "maxcut", "qubo", "qap"])
def test_a_stock_problem_gets_its_own_recipe(name):
    assert recommended(samples.SMALL[name]) == getattr(named, f"recommended_{name}")()


def test_landscapes_and_functions_of_reals_get_theirs():
    assert recommended(landscapes.ising()) == named.recommended_bits()
    assert recommended(functions.f2()) == named.recommended_reals()


@pytest.mark.parametrize("name", ["bits", "integers", "permutations"])
def test_solves_a_cost_on_a_stock_space(name):
    problem = samples.SMALL[name]
    result = solve(problem, recommended(problem), evaluations=3000, seed=1, compiled=False)
    assert result.cost == samples.optimum(name)


@pytest.mark.parametrize(
    ("roles", "recipe"),
    [
        ({"move": Drawn()}, named.simulated_annealing),
        ({"move": Scanned()}, named.multistart),
        ({"descent": Scanned(), "kick": Anywhere()}, named.iterated_local_search),
        ({"crossover": Halves(), "mutation": Drawn()}, named.genetic_algorithm),
    ],
)
def test_solves_a_problem_with_the_roles_that_it_offers(roles, recipe):
    problem = Partitioning(**roles)
    assert recommended(problem) == recipe()
    result = solve(problem, recommended(problem), evaluations=4000, seed=1, compiled=False)
    assert result.cost == min(abs(NUMBERS @ signs) for signs in itertools.product((-1, 1), repeat=8))


def test_another_package_registers_a_recipe_that_subclasses_inherit():
    class Theirs(Partitioning): ...

    class Special(Theirs): ...

    recommended.register(Theirs, lambda problem: named.best_improvement(problem.roles["move"]))
    assert recommended(Special(move=Scanned())) == named.best_improvement(Scanned())


def test_says_what_is_missing():
    with pytest.raises(InputError, match='name a "move"'):
        recommended(Partitioning())
    with pytest.raises(InputError, match="takes a problem, not 'tsp'"):
        recommended("tsp")


@pytest.mark.parametrize("case", tradeoffs.CASES)
@pytest.mark.slow
def test_with_several_objectives_it_finds_the_whole_front(case, caplog):
    problem = tradeoffs.PROBLEMS[case]
    result = solve(problem, recommended(problem), evaluations=12_000, seed=1, compiled=False)
    assert tradeoffs.found(problem, result) == tradeoffs.exact(case)
    assert not caplog.text
