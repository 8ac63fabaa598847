import attrs
import pytest

from vales.instantiations import best_improvement
from vales.problems import bits, tsp
from vales.template import Algorithm, Anywhere, Breed, Default, InputError, Level, RandomWalk, hooks

FLIP, ONCE = bits.Flip(), hooks.UntilCount(1)


def test_an_algorithm_is_a_value():
    def declare(temperature):
        return Algorithm(
            Level(tsp.DoubleBridge(), reduce_neighbors=hooks.Metropolis(temperature)), best_improvement()
        )

    assert declare(0) == declare(0.0) != declare(1)
    names = {**vars(hooks), **vars(tsp), "Algorithm": Algorithm, "Level": Level, "Default": Default}
    assert eval(repr(declare(2)), names) == declare(2)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        declare(0).levels[0].reduce_neighbors.temperature = 1


def test_a_lower_population_is_the_q_above():
    algorithm = Algorithm(Level(FLIP, hooks.RandomNeighbor(5)), best_improvement())
    assert [level.population_size for level in algorithm.levels] == [1, 5]
    assert algorithm.classify() == "multi-level point-based"


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (
            lambda: Level(tsp.DoubleBridge(), hooks.AllNeighbors()),
            "AllNeighbors needs .* scan, and DoubleBridge",
        ),
        (lambda: Level(tsp.LinKernighan()), "RandomNeighbor needs .* sample.* LinKernighan does not"),
        (lambda: Level(tsp.DoubleBridge(), reduce_neighbors=hooks.Tabu()), "Tabu needs .* attributes"),
        (lambda: Level(FLIP, continue_iteration=hooks.UntilLocalMinimum()), "RandomNeighbor.* only samples"),
        (lambda: Level(FLIP, continue_population_generation=hooks.UntilStuck()), "ends a loop of iterations"),
        (lambda: Level(FLIP, reduce_neighbours=hooks.Always()), "did you mean 'reduce_neighbors'"),
        (lambda: Level(FLIP, hooks.Improving()), "generate_neighbors takes a GenerateNeighbors"),
        (lambda: Level(bits.Flip), r"call it: Flip\(\)"),
        (lambda: Level(FLIP, population_size=0), "population_size must be at least 1"),
        (lambda: Level(FLIP, population_size=2), "never leaves the first of 2 clusters"),
        (lambda: Level(FLIP, continue_iteration=ONCE, population_size=3, cluster_size=2), "cannot cut"),
        (lambda: Level(bits.UniformCrossover()), "needs clusters of at least 2"),
        (lambda: Level(FLIP, hooks.RandomNeighbor(2), hooks.KeepOffspring()), "as many neighbours"),
        (lambda: Level(FLIP, reduce_population=hooks.Elitist(1)), "leaves no room"),
        (lambda: Algorithm(), "at least one level"),
        (lambda: Algorithm(Level(FLIP), Level(FLIP)), "Level 2 would never return"),
        (lambda: Level(Anywhere(), hooks.RandomNeighbor(), hooks.Tabu()), "offers attributes"),
        (lambda: Algorithm(Level(FLIP), initialize=hooks.Descended()), "needs a level 2"),
        (lambda: hooks.Metropolis(-1), "temperature must be at least 0"),
        (lambda: hooks.Metropolis(temprature=1), "did you mean 'temperature'"),
        (lambda: hooks.Geometric(1, 0), "Linear can fall to 0"),
        (lambda: hooks.Tabu(tenure=(5, 2)), "must not fall"),
        (lambda: hooks.Tabu(by="solutions"), "did you mean 'solution'"),
        (lambda: hooks.FirstImproving(dont_look_bits="yes"), "True or False"),
        (lambda: RandomWalk(tsp.LinKernighan()), "RandomWalk needs .* LinKernighan does not"),
        (lambda: Breed(bits.UniformCrossover(), Anywhere(), crossover_rate=1.5), "above 1"),
        (lambda: Default("kik"), "did you mean 'kick'"),
    ],
)
def test_a_mismatch_is_refused_when_it_is_declared(declare, message):
    with pytest.raises(InputError, match=message):
        declare()
