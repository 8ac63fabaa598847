"""Seeded random compositions of stock parts, by the roles that every problem has."""

import random

from vales import instantiations as named
from vales.template import Adaptive, AnyOf, Breed, Default, RandomWalk, Stages, hooks


def moves(draw):
    move, second = Default("move"), Default("second move")
    return draw.choice([move, move | second, AnyOf(second, move, move | second, weights=(1, 3, 2))])


def kick(draw, depth):
    if depth == 0:
        return draw.choice([Default("kick"), Default("rebuild"), Default("mutation"), moves(draw)])
    a, b = kick(draw, depth - 1), kick(draw, depth - 1)
    return draw.choice(
        [
            a | b,
            a >> b,
            Adaptive(a, b, segment=3),
            Adaptive(a, ending(draw, depth - 1), rule="bandit"),
            a >> ending(draw, depth - 1),
            RandomWalk(a | b, steps=2),
        ]
    )


def ending(draw, depth):
    """An algorithm that ends on its own."""
    if depth == 0:
        return draw.choice(
            [
                named.deterministic_iterative_improvement(moves(draw), dont_look_bits=draw.random() < 0.5),
                named.simulated_annealing(moves(draw), until=hooks.UntilCount(20)),
                named.tabu_search(until=hooks.UntilCount(3)),
            ]
        )
    return draw.choice(
        [
            ending(draw, depth - 1) >> ending(draw, depth - 1),
            endless(draw, depth - 1).until(0.1),
            ending(draw, depth - 1),
        ]
    )


def endless(draw, depth):
    if depth == 0:
        return draw.choice(
            [
                named.simulated_annealing(moves(draw)),
                named.simulated_annealing(Adaptive(Default("move"), Default("kick"), segment=7)),
                named.simulated_annealing(until=hooks.Reheat(hooks.UntilLuby(10))),
                named.tabu_search(tenure=hooks.Linear(4, 1)),
                named.robust_tabu_search(overdue=5),
                named.breakout_local_search(patience=3),
                named.parallel_tempering(replicas=3, interval=hooks.UntilCount(10)),
                named.genetic_algorithm(Breed(Default("crossover"), kick(draw, 0)), population_size=4),
                named.genetic_algorithm(
                    Adaptive(Default("crossover"), Default("crossover") >> Default("kick"), segment=3),
                    population_size=4,
                ),
            ]
        )
    a, b = endless(draw, depth - 1), endless(draw, depth - 1)
    return draw.choice(
        [
            a >> b,
            Stages(a, ending(draw, 0), b, shares=(3, 1, 2)),
            named.islands(a, count=2),
            named.restarts(a, when=0.3),
            named.hyper_heuristic(Adaptive(kick(draw, depth - 1), a)),
            named.iterated_local_search(kick(draw, depth), ending(draw, 0)),
        ]
    )


def composition(seed, depth=2):
    return endless(random.Random(seed), depth)
