"""What the transcriptions of the papers share: bit tuples, a cost from scratch, and a recorder of real runs.

Nothing here comes from vales except its generator, so that a transcription can make the same draws.
"""

import attrs
import numpy as np

from vales.problems import qubo
from vales.template import Algorithm, Random, hooks, part, solve

SIZE = 12
SEEDS = range(4)
WEIGHTS = np.random.default_rng(7).integers(-999, 1000, (SIZE, SIZE))
PROBLEM = qubo.from_matrix(WEIGHTS)


def cost(x):
    return int(np.array(x) @ WEIGHTS @ np.array(x))


def flip(x, *sites):
    for site in sites:
        x = (*x[:site], 1 - x[site], *x[site + 1 :])
    return x


def neighbors(x):
    return [flip(x, site) for site in range(len(x))]


def random_solution(random):
    return tuple(random.below(2) for _ in range(SIZE))


def random_neighbor(x, random, steps=1):
    return flip(x, *(random.below(SIZE) for _ in range(steps)))


def begin(seed):
    random = Random(seed)
    return random, random_solution(random)


def first_improvements(x, moves=flip):
    """Fig. 1: yields each better neighbour taken, going round the sites from the last success."""
    site = failures = 0
    while failures < SIZE:
        if cost(moves(x, site)) < cost(x):
            x, failures = moves(x, site), -1
            yield x
        site, failures = (site + 1) % SIZE, failures + 1


def descend(x):
    return [x, *first_improvements(x)][-1]


def each_cluster(random, clusters):
    """Yields the clusters, with the generator set to a stream of its own for each."""
    streams = Random(random.bits())
    for cluster in clusters:
        random.word = streams.bits()
        yield cluster
    random.word = streams.bits()


def threshold_run(seed, iterations, accepts):
    """Section 6.1.1: the solution after each iteration. `accepts(current, neighbour, iteration, random)`."""
    (random, x), visited = begin(seed), []
    for iteration in range(iterations):
        neighbor = random_neighbor(x, random)
        x = neighbor if accepts(cost(x), cost(neighbor), iteration, random) else x
        visited.append(x)
    return visited


def tournament(population, random, entrants=2):
    return min((population[random.below(len(population))] for _ in range(entrants)), key=cost)


def uniform_child(parents, random):
    if len(parents) == 2:
        coins = random.bits() >> 1
        return tuple(parents[coins >> site & 1][site] for site in range(SIZE))
    return tuple(parents[random.below(len(parents))][site] for site in range(SIZE))


def genetic_run(seed, generations, size, select, replace, *, parents=2, improve=lambda x, random: x):
    """Sections 6.3 and 6.4, with uniform crossover and one flip: the population after each generation."""
    random, history = Random(seed), []
    population = [random_solution(random) for _ in range(size)]
    population = [improve(x, random) for x in population]
    for _ in range(generations):
        clusters = [[select(population, random) for _ in range(parents)] for _ in range(size // parents)]
        created = []
        for cluster in each_cluster(random, clusters):
            children = []
            for turn in range(parents):
                random.uniform()  # the crossover's rate is 1, and so is the mutation's
                child = uniform_child(cluster[turn:] + cluster[:turn], random)
                random.uniform()
                children.append(random_neighbor(child, random))
            created += [improve(child, random) for child in each_cluster(random, children)]
        population = replace(population, created)
        history.append(population)
    return history


def best_of_both(population, created, *, distinct=False):
    population = list(population)
    for x in created:
        worst = max(reversed(range(len(population))), key=lambda index: cost(population[index]))
        if cost(x) < cost(population[worst]) and not (distinct and cost(x) in map(cost, population)):
            population[worst] = x
    return population


def distance(a, b):
    return sum(x != y for x, y in zip(a, b, strict=True))


def reference_set(pool, size, elites):
    chosen = sorted(set(pool), key=cost)[:elites]
    while len(chosen) < size:
        chosen.append(max(pool, key=lambda x: (min(distance(x, y) for y in chosen), -cost(x))))
    return chosen


def _values(member):
    member.solution.publish()
    return tuple(member.solution.values.tolist())


@part
class _WatchIterations(hooks.Create):
    inner: hooks.Create
    log: list

    def observe(self, cluster, search):
        self.inner.observe(cluster, search)
        self.log.append(_values(cluster[0]))

    def create(self, clusters, created, search):
        self.inner.create(clusters, created, search)


@part
class _WatchGenerations(hooks.Continue):
    inner: hooks.Continue
    log: list

    def proceed(self, count, members, search):
        if count:
            self.log.append([_values(member) for member in members])
        return self.inner.proceed(count, members, search)

    def planned_rounds(self, sites):
        return self.inner.planned_rounds(sites)


def _watched(algorithm, field, watcher, problem, options):
    log, (top, *below) = [], algorithm.levels
    top = attrs.evolve(top, **{field: watcher(getattr(top, field), log)})
    solve(problem, Algorithm(top, *below, initialize=algorithm.initialize), compiled=False, **options)
    return log


def iterations_of(algorithm, problem=PROBLEM, **options):
    """The solution after each iteration of level 1."""
    return _watched(algorithm, "create", _WatchIterations, problem, options)


def generations_of(algorithm, problem=PROBLEM, **options):
    """The population after each generation of level 1."""
    return _watched(algorithm, "continue_population_generation", _WatchGenerations, problem, options)


def improve_self(x, max_flips, fitness, random):
    """Greene's Fig. 1: the improved individual, and the stages of its working copy."""
    copy, stages, available = x, [], list(range(len(x)))
    for _ in range(max_flips):
        paired = [round(fitness(flip(copy, bit)), 9) for bit in available]
        optimal = [bit for bit, value in zip(available, paired, strict=True) if value == max(paired)]
        available.remove(best_bit := optimal[random.below(len(optimal))])
        stages.append(copy := flip(copy, best_bit))
    return max([x, *stages], key=lambda stage: round(fitness(stage), 9)), stages
