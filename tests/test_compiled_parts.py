"""The parts that no named algorithm uses by default compile, and run as they do interpreted."""

import pytest
import samples

from vales.instantiations import (
    genetic_algorithm,
    ruin_and_recreate,
    simulated_annealing,
    tabu_search,
    variable_neighborhood_descent,
)
from vales.problems import bits, integers, permutations, tsp
from vales.template import Algorithm, Breed, Level, hooks, testing

UNTIL = (hooks.UntilConverged() & hooks.UntilCount(3)) | hooks.UntilCount(20)
CASES = {
    "3-opt": ("tsp", tabu_search(tsp.ThreeOpt(), by="solution")),
    "sampled 3-opt": ("tsp", Algorithm(Level(tsp.ThreeOpt(), hooks.RandomNeighbor(3), hooks.Tabu()))),
    "or-opt": ("tsp", simulated_annealing(tsp.OrOpt(), temperature=hooks.Linear())),
    "tour crossovers": (
        "tsp",
        genetic_algorithm(
            Breed(tsp.PartitionCrossover(), tsp.Reinsert()),
            population_size=6,
            selection=hooks.RankSelection(),
        ),
    ),
    "sweeps": ("tsp", Algorithm(Level(tsp.TwoOpt(), hooks.Sweep(3), hooks.TabulatedMetropolis()))),
    "pairs": ("qubo", tabu_search(bits.FlipPair())),
    "two points": (
        "qubo",
        genetic_algorithm(
            bits.TwoPointCrossover(), population_size=6, selection=hooks.Roulette(), until=UNTIL
        ),
    ),
    "reversals": ("qap", variable_neighborhood_descent((permutations.Reverse(), permutations.Insert()))),
    "strings": ("tsp", ruin_and_recreate(tsp.StringRemoval() >> tsp.Insertion(order="cheapest"))),
    "steps": ("integers", variable_neighborhood_descent((integers.Step(), integers.Transfer()))),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.slow
def test_both_engines_agree(case):
    problem, algorithm = CASES[case]
    testing.check_engines(samples.SMALL[problem], algorithm)
