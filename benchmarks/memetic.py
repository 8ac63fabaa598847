"""Greene's algorithm on 3-deceptive: how a pass grows with the string, and the same algorithm in DEAP."""

import functools
import random
import time
from collections.abc import Callable
from typing import Any

import common
from deap import base, creator, tools

from vales.instantiations import greene_genetic_algorithm, greene_improvement
from vales.problems import landscapes
from vales.template import Algorithm, Anywhere, Level, hooks, solve

SIZE, POPULATION, ATTEMPTS, GENERATIONS = 240, 40, 40, 3
TENTHS = 9, 8, 0, 10

creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.Fitness, scaled=creator.Fitness)


def improve(individual: Any, keeps_gains: bool) -> Any:
    """Fig. 1, which works out all free gains for each flip, or else with only the changed ones updated."""
    copy, flipped, change, best, length = list(individual), [], 0, 0, 0
    ones = [sum(copy[first : first + 3]) for first in range(0, SIZE, 3)]

    def gain(bit: int) -> int:
        return TENTHS[ones[bit // 3] + 1 - 2 * copy[bit]] - TENTHS[ones[bit // 3]]

    gains = {bit: gain(bit) for bit in range(SIZE)}
    for _ in range(SIZE // 2):
        greatest = max(gains.values())
        chosen = random.choice([bit for bit, value in gains.items() if value == greatest])
        change += gains.pop(chosen)
        ones[chosen // 3] += 1 - 2 * copy[chosen]
        copy[chosen] ^= 1
        flipped.append(chosen)
        for bit in range(chosen - chosen % 3, chosen - chosen % 3 + 3) if keeps_gains else gains:
            if bit in gains:
                gains[bit] = gain(bit)
        if change > best:
            best, length = change, len(flipped)
    for bit in flipped[:length]:
        individual[bit] ^= 1
    individual.fitness.values = (sum(TENTHS[sum(individual[i : i + 3])] for i in range(0, SIZE, 3)),)
    return individual


def next_generation(parents: list[Any], improved: Callable[[Any], Any]) -> list[Any]:
    worst, *_, best = sorted(parent.fitness.values[0] for parent in parents)
    for parent in parents:
        parent.scaled.values = (1 + 3 * (parent.fitness.values[0] - worst) / (best - worst or 1),)
    elites = [improved(creator.Individual(elite)) for elite in tools.selBest(parents, 2)]
    successors, rejections = elites + [base.Toolbox().clone(elite) for elite in elites], 0
    while len(successors) < POPULATION:
        for child in tools.cxTwoPoint(*map(creator.Individual, tools.selRoulette(parents, 2, "scaled"))):
            if len(successors) < POPULATION:
                is_new = improved(child) not in successors or rejections == 20
                successors, rejections = successors + [child] * is_new, 0 if is_new else rejections + 1
    for rank, mutant in enumerate(tools.selBest(successors, POPULATION)):
        if not any(mutant is elite for elite in elites):
            for _ in range(rank * ATTEMPTS // POPULATION):
                mutant[random.randrange(SIZE)] ^= random.getrandbits(1)
            improved(mutant)
    return successors


def deap_seconds_per_pass(keeps_gains: bool) -> float:
    passes = []

    def improved(individual: Any) -> Any:
        passes.append(None)
        return improve(individual, keeps_gains)

    random.seed(1)
    began = time.perf_counter()
    population = [improved(creator.Individual(random.choices((0, 1), k=SIZE))) for _ in range(POPULATION)]
    for _ in range(GENERATIONS):
        population = next_generation(population, improved)
    assert tools.selBest(population, 1)[0].fitness.values[0] == 800
    return (time.perf_counter() - began) / len(passes)


def our_seconds_per_pass() -> float:
    result = solve(
        landscapes.deceptive(SIZE), greene_genetic_algorithm(until=hooks.UntilCount(GENERATIONS)), seed=1
    )
    assert result.cost == 80
    return result.seconds.search / result.levels[1].generations


def pass_seconds(size: int) -> float:
    restarts = Algorithm(Level(Anywhere(), reduce_neighbors=hooks.Always()), greene_improvement())
    count = 480_000 // size
    return solve(landscapes.deceptive(size), restarts, iterations=count, seed=1).seconds.search / count


if __name__ == "__main__":
    small, large = common.turn_about([functools.partial(pass_seconds, size) for size in (2400, 24_000)], 9)
    common.report("a pass on 24,000 bits over 2,400", large / small, 15, "x", f"{1e3 * large:.2f} ms")
    contestants = [functools.partial(deap_seconds_per_pass, keeps_gains) for keeps_gains in (False, True)]
    printed, kept, ours = common.turn_about([*contestants, our_seconds_per_pass], 7)
    common.report(
        "DEAP with Fig. 1 over vales",
        printed / ours,
        100,
        "x",
        f"{1e6 * ours:.1f} us a pass here",
        least=True,
    )
    print(f"DEAP that updates only the changed gains, over vales: {kept / ours:.0f}x")
