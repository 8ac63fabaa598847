import numpy as np
import pytest
import samples
from hypothesis import given
from hypothesis import strategies as st

from vales.instantiations import edge_assembly_search
from vales.problems import tsp
from vales.problems.tsp.crossovers.alternating import AlternatingCycles
from vales.template import Random, solve, testing


@given(st.integers(4, 30), st.integers(0, 999))
def test_the_cycles_alternate_and_use_up_the_edges_that_the_tours_do_not_share(size, seed):
    parents = testing.Sandbox(tsp.random_euclidean(size), tsp.EdgeAssembly(), seed=seed).parents
    a, b = (samples.edges(parent.solution.values) for parent in parents)
    cycles, random, found = AlternatingCycles.allocate(size), Random(seed), ([], [])
    cycles.begin(*(parent.solution for parent in parents))
    while cycles.draw(random):
        for index in range(cycles.length):
            found[index % 2].append(frozenset({cycles.city(index), cycles.city((index + 1) % cycles.length)}))
    assert [(set(edges), len(edges)) for edges in found] == [(a - b, len(a - b)), (b - a, len(b - a))]


@given(st.integers(1, 40), st.integers(0, 999), st.booleans())
def test_children_are_tours_with_the_cost_that_is_claimed(size, seed, has_fixed_edges):
    fixed = [(0, 1), (1, 2)] if has_fixed_edges and size > 3 else []
    problem = tsp.from_coordinates(np.random.default_rng(seed).integers(0, 30, (size, 2)), fixed_edges=fixed)
    testing.check_neighborhood(problem, tsp.EdgeAssembly(tsp.Nearest(4)), steps=12, seed=seed)


@pytest.mark.parametrize(("name", "optimum"), [("pcb442", 50778), ("rat783", 8806), ("pr1002", 259045)])
@pytest.mark.slow
def test_finds_a_published_optimum(name, optimum):
    problem = tsp.read(samples.data(f"tsplib/{name}.tsp"))
    assert solve(problem, edge_assembly_search(), target=optimum, iterations=50_000, seed=1).cost == optimum
