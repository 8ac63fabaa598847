"""Evaluations a second of annealing and of a (mu + lambda) genetic algorithm, over those of other frameworks.

All get the same cost function, and no delta.
"""

import argparse
import functools
import random
import subprocess
import time

import common
import ring
import simanneal
from deap import algorithms, base, creator, tools
from ring import POPULATION, SIZE, TEMPERATURE, walls

from vales.instantiations import genetic_algorithm, simulated_annealing
from vales.problems import bits
from vales.template import Algorithm, Breed, hooks, solve

creator.create("Fitness", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.Fitness)


def flip_one(x: list[int]) -> tuple[list[int]]:
    x[random.randrange(SIZE)] ^= 1
    return (x,)


class Annealer(simanneal.Annealer):
    copy_strategy, steps, updates = "slice", 20_000, 0
    Tmax = Tmin = TEMPERATURE

    def move(self) -> None:
        flip_one(self.state)

    def energy(self) -> int:
        return walls(self.state)


def in_simanneal() -> float:
    annealer, began = Annealer(random.choices((0, 1), k=SIZE)), time.perf_counter()
    annealer.anneal()
    return (time.perf_counter() - began) / Annealer.steps


def in_deap() -> float:
    toolbox = base.Toolbox()
    toolbox.clone = creator.Individual  # far quicker than its default, a deep copy
    toolbox.evaluate, toolbox.mutate, toolbox.select = lambda x: (walls(x),), flip_one, tools.selBest
    toolbox.mate = functools.partial(tools.cxUniform, indpb=0.5)
    population = [creator.Individual(random.choices((0, 1), k=SIZE)) for _ in range(POPULATION)]
    began = time.perf_counter()
    _, log = algorithms.eaMuPlusLambda(
        population, toolbox, POPULATION, POPULATION, 0.5, 0.5, 300, verbose=False
    )
    return (time.perf_counter() - began) / sum(log.select("nevals"))


def in_vales(algorithm: Algorithm) -> float:
    result = solve(bits.problem(walls, SIZE), algorithm, evaluations=500_000, seed=1)
    return result.seconds.search / result.evaluations


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--moptipy", metavar="PYTHON", help="an interpreter that has moptipy, which pins its own numpy"
    )
    python = parser.parse_args().moptipy
    breed = Breed(bits.UniformCrossover(), bits.Flip(), crossover_rate=0.5, mutation_rate=0.5)
    ours = (
        simulated_annealing(temperature=TEMPERATURE),
        genetic_algorithm(
            breed, population_size=POPULATION, selection=hooks.Tournament(1), replacement=hooks.BestOfBoth()
        ),
    )
    annealing, genetic, *theirs = common.turn_about(
        [*(functools.partial(in_vales, a) for a in ours), in_simanneal, in_deap], 7
    )
    common.report(
        "annealing, over simanneal",
        theirs[0] / annealing,
        100,
        "x",
        f"{1e9 * annealing:.0f} ns here",
        least=True,
    )
    common.report(
        "genetic, over DEAP", theirs[1] / genetic, 100, "x", f"{1e9 * genetic:.0f} ns here", least=True
    )
    if python:
        theirs = list(
            map(
                float, subprocess.run([python, ring.__file__], check=True, capture_output=True).stdout.split()
            )
        )
        common.report("annealing, over moptipy", theirs[0] / annealing, 10, "x", least=True)
        common.report("genetic, over moptipy", theirs[1] / genetic, 10, "x", least=True)
