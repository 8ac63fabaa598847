"""Recording hooks against a plain transcription of Figs. 2 and 3."""

import ast
import inspect
import textwrap

import numpy as np
import plain
import pytest

from vales.problems import bits
from vales.template import Algorithm, Level, hooks, part, procedure, solve

CALLS = ["INITIALIZE", "GENERATION?", "CLUSTERS", "ITERATION?", "NEIGHBORS", "REDUCE", "CREATE", "POPULATION"]
INITIALIZE, GENERATION, CLUSTERS, ITERATION, NEIGHBORS, REDUCE, CREATE, POPULATION = range(8)


@part
class Note:
    """Writes to an array that no run copies, so that it records compiled too."""

    level: int
    share: object

    def prepare(self, setup):
        self.share = self.share.array

    def write(self, call):
        self.share[0] += 1
        self.share[self.share[0]] = 10 * self.level + call


class Log:
    def __init__(self):
        self.array = np.zeros(100_000, np.int64)

    def calls(self):
        return [(code // 10, CALLS[code % 10]) for code in self.array[1 : self.array[0] + 1].tolist()]


@part
class Start(hooks.Initialize):
    note: Note

    def construct(self, setup):
        self.note.write(INITIALIZE)


@part
class Rounds(hooks.Continue):
    note: Note
    call: int
    rounds: int

    def proceed(self, count, members, search):
        self.note.write(self.call)
        return count < self.rounds


@part
class Clusters(hooks.GenerateClusters):
    note: Note
    count: int

    def size(self, population_size, cluster_size):
        return self.count

    def generate(self, population, choices, search):
        self.note.write(CLUSTERS)


@part
class Neighbors(hooks.GenerateNeighbors):
    note: Note

    def generate(self, cluster, neighbors, search):
        self.note.write(NEIGHBORS)
        neighbors.add_random(1)


@part
class Reduce(hooks.Acceptance):
    note: Note

    def accepts(self, delta, cost, search):
        self.note.write(REDUCE)
        return True


@part
class Create(hooks.Create):
    note: Note

    def create(self, clusters, created, search):
        self.note.write(CREATE)


@part
class Merge(hooks.ReducePopulation):
    note: Note

    def reduce(self, population, created, search):
        self.note.write(POPULATION)


def recording_level(note, generations, clusters, iterations):
    return Level(
        bits.Flip(),
        Neighbors(note),
        Reduce(note),
        Rounds(note, ITERATION, iterations),
        generate_clusters=Clusters(note, clusters),
        create=Create(note),
        reduce_population=Merge(note),
        continue_population_generation=Rounds(note, GENERATION, generations),
    )


def figure_3(shapes, level=1):
    if level > len(shapes):
        return
    generations, clusters, iterations = shapes[level - 1]
    for _ in range(generations):
        yield level, "GENERATION?"
        yield level, "CLUSTERS"
        for _ in range(clusters):
            for _ in range(iterations):
                yield level, "ITERATION?"
                yield level, "NEIGHBORS"
                yield from figure_3(shapes, level + 1)
                yield level, "REDUCE"
            yield level, "ITERATION?"
        yield level, "CREATE"
        yield level, "POPULATION"
    yield level, "GENERATION?"


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("shapes", [[(2, 3, 2)], [(2, 2, 3), (1, 3, 2)], [(2, 2, 2), (2, 3, 1), (3, 2, 2)]])
def test_hooks_are_called_in_the_order_of_the_figures(shapes, compiled):
    log = Log()
    levels = [recording_level(Note(number, log), *shape) for number, shape in enumerate(shapes, start=1)]
    result = solve(plain.PROBLEM, Algorithm(*levels, initialize=Start(Note(0, log))), compiled=compiled)
    assert log.calls() == [(0, "INITIALIZE"), *figure_3(shapes)]
    for number, counts in enumerate(result.levels, start=1):
        assert counts.iterations == log.calls().count((number, "REDUCE"))
        assert counts.generations == log.calls().count((number, "POPULATION"))


def test_the_procedure_has_the_statements_of_figure_3_and_no_others():
    (function,) = ast.parse(textwrap.dedent(inspect.getsource(procedure.local_search))).body
    statements = [node for node in ast.walk(function) if isinstance(node, ast.stmt)]
    assert len(statements) == 2 + 9  # the definition and its docstring


@part
class Overeager(hooks.GenerateNeighbors):
    builds_solutions = True

    def generate(self, cluster, neighbors, search):
        neighbors.add_random(1)
        neighbors.add_random(1)


@part
class Astray(hooks.GenerateClusters):
    def generate(self, population, choices, search):
        choices[0, 0] = 7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"generate_neighbors": Overeager()}, "more neighbours"),
        ({"generate_clusters": Astray()}, "does not have"),
    ],
)
def test_a_hook_that_oversteps_is_caught_in_compiled_code_too(options, message):
    with pytest.raises(IndexError, match=message):
        solve(plain.PROBLEM, Algorithm(Level(bits.Flip(), **options)), iterations=5)


def test_a_cluster_does_not_depend_on_how_much_the_others_drew():
    def ends(iterations):
        level = Level(
            bits.Flip(),
            reduce_neighbors=hooks.Always(),
            continue_iteration=hooks.UntilCount(iterations),
            population_size=3,
        )
        return plain.iterations_of(Algorithm(level), seed=1)

    assert ends(5)[10:15] == ends(9)[18:23]
