"""Each paper's constants and wiring, as its text gives them. Section numbers are the paper's."""

import numpy as np
import pytest
import samples

from vales import instantiations as named
from vales.problems import bisection, bits, tsp
from vales.template import Penalize, Twins, hooks, testing

NEAR = tsp.Nearest(20)


@pytest.mark.parametrize(
    ("search", "moves", "alpha"),
    [
        ("2Opt", tsp.TwoOpt(NEAR), 1 / 6),
        ("3Opt", tsp.ThreeOpt(NEAR), 1 / 8),
        ("LK", tsp.LinKernighan(NEAR, breadth=(5, 5), depth=50), 1 / 10),
    ],
)
@pytest.mark.parametrize(
    ("scheme", "scan"), [("FI", hooks.FirstImproving()), ("FLS", hooks.FastLocalSearch("static"))]
)
def test_voudouris_and_tsang_8_5(scheme, scan, search, moves, alpha):
    gls, db, rep = (named.voudouris_tsang_variant(f"{m}-{scheme}-{search}") for m in ("GLS", "DB", "REP"))
    assert (gls.levels[1].neighborhood, gls.levels[1].generate_neighbors) == (moves, scan)
    assert isinstance(gls.levels[0].neighborhood, Penalize)
    assert (gls.levels[0].neighborhood.alpha, gls.levels[0].reduce_neighbors) == (alpha, hooks.Always())
    assert db.levels[0].neighborhood == tsp.DoubleBridge(local=False)
    assert db.levels[0].reduce_neighbors == rep.levels[0].reduce_neighbors == hooks.Improving()
    assert gls.initialize == db.initialize == rep.initialize == hooks.RandomStart()


def test_voudouris_and_tsang_8_4():
    (annealing,), (tabu,) = named.johnson_annealing().levels, named.knox_tabu_search().levels
    assert annealing.reduce_neighbors == hooks.StepwiseMetropolis(acceptance_rate=0.5, cooling=0.9)
    assert tabu.reduce_neighbors == hooks.KnoxTabu(3)


def test_freisleben_and_merz():
    search = named.freisleben_merz_genetic_local_search()
    breed = search.levels[0].neighborhood
    assert (breed.crossover, breed.mutation) == (
        tsp.DistancePreservingCrossover(),
        tsp.DoubleBridge(local=False),
    )
    assert (breed.mutation_rate, search.levels[0].population_size) == (0.2, 20)
    assert search.levels[1].neighborhood == tsp.LinKernighan()
    assert search.initialize == hooks.Descended(tsp.NearestNeighbor())


@pytest.mark.parametrize(("rate", "fewest", "most"), [(1, 1, 4), (0, 30, 60)])
def test_freisleben_and_merz_mutate_a_member_and_not_a_child(rate, fewest, most):
    breed = named.freisleben_merz_genetic_local_search(mutation_rate=rate).levels[0].neighborhood
    for seed in range(5):
        sandbox = testing.Sandbox(tsp.random_euclidean(60), breed, range(60), seed=seed)
        sandbox.parents[1].solution.values[:] = np.random.default_rng(seed).permutation(60)
        sandbox.parents[1].solution.reload()
        sandbox.step()
        assert fewest <= len(samples.edges(sandbox.values) - samples.edges(range(60))) <= most


def test_dasdans_table_1_and_annealing():
    (ga,), (annealing,) = named.dasdan_genetic_algorithm().levels, named.dasdan_annealing().levels
    assert ga.neighborhood.crossover == Twins(bits.TwoPointCrossover(), rate=0.85)
    assert ga.neighborhood.mutation == bits.FlipEach(rate=0.005)
    assert (ga.neighborhood.crossover_rate, ga.neighborhood.mutation_rate, ga.population_size) == (1, 1, 30)
    assert (ga.generate_clusters, ga.reduce_population) == (hooks.SigmaScaling(1), hooks.Elitist(1))
    converged = hooks.UntilAlike(threshold=0.95, bias=0.99, idle=2)
    assert ga.continue_population_generation == hooks.UntilCount(60_000 // 30) | converged
    cooled = hooks.StepwiseMetropolis(acceptance_rate=0.4, cooling=0.95, of_mean_delta=True)
    assert annealing.reduce_neighbors == cooled
    assert annealing.continue_population_generation == hooks.UntilFrozen(rounds=5, acceptance_rate=0.02)


def test_greene_3():
    level = named.greene_genetic_algorithm().levels[0]
    assert (level.population_size, level.continue_population_generation) == (40, hooks.UntilCount(500))
    assert level.generate_neighbors == hooks.Succession(hooks.Roulette(4), bits.Flip(), elites=2, attempts=40)


def test_martin_and_otto_anneal_at_zero_and_penalise_as_johnson_does():
    for chain in (named.chained_local_optimization, named.parallel_chained_local_optimization):
        assert chain().levels[0].reduce_neighbors == hooks.Metropolis(0)
    assert named.iterated_lin_kernighan().levels[0].neighborhood == tsp.DoubleBridge()
    assert named.penalized_bisection_annealing().levels[0].neighborhood == bisection.MoveVertex(penalty=0.05)


def test_martin_and_ottos_kick_exchanges_clusters_of_every_size_up_to_a_quarter():
    graph = bisection.from_edges([(a, b) for a in range(40) for b in range(a)])
    start, sizes = np.arange(40) % 2, set()
    for seed in range(80):
        sandbox = testing.Sandbox(graph, graph.defaults()["kick"], start, seed=seed)
        sandbox.step()
        sizes.add(int((sandbox.values != start).sum()))
    assert sizes == set(range(2, 22, 2))
