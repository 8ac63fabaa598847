"""The runs whose checkpoints are in `stored/`. Under the first release, this script writes them."""

import shutil
import sys
from pathlib import Path

import numpy as np

from vales import instantiations as named
from vales.problems import bisection, bits, qap, tsp
from vales.template import Checkpointing, hooks, part, solve

GRID = np.arange(40).reshape(20, 2) ** 2 % 97
CITIES = tsp.from_coordinates(GRID, "EUC_2D")
RING = np.arange(48)
GRAPH = bisection.from_edges([(a, (a * step + 1) % 48) for step in (1, 7) for a in RING])


def alternations(x, weights):
    return ((x[1:] == x[:-1]) * weights).sum()


@part
class Lenient(hooks.Acceptance):
    margin: float = 3.0

    def accepts(self, delta, cost, search):
        return delta < self.margin * search.random.uniform()


RUNS = {
    "annealing": (CITIES, named.simulated_annealing(), 600),
    "tabu": (
        qap.from_matrices(GRID[:18].reshape(6, 6), GRID[2:].reshape(6, 6) % 11),
        named.tabu_search(),
        60,
    ),
    "genetic": (CITIES, named.genetic_algorithm(population_size=6), 60),
    "guided": (CITIES, named.guided_local_search(), 30),
    "nested": (GRAPH, named.compacted_kernighan_lin(until=hooks.UntilStopped()), 6),
    "recipe": (CITIES, named.recommended_tsp(), 20),
    "own-cost": (bits.problem(alternations, 16, data=(RING[1:16],)), named.late_acceptance(), 300),
    "own-hook": (CITIES, named.iterated_local_search(acceptance=Lenient()), 12),
}


def write(folder):
    """Each run halfway, with the end that it came to in the notes."""
    from vales.template.checkpoints import Keeper

    def save_and_keep(keeper, save=Keeper._save):
        save(keeper)
        if keeper._assembly.run.top.iterations <= iterations // 2:
            shutil.copy("run", folder / f"{name}-1.zip")
        keeper._request[0] = 1
        return 0

    Keeper._save, Keeper.connect = save_and_keep, lambda keeper, call: vars(keeper).update(_call=call)
    Keeper.tick = lambda keeper: None
    attach = Keeper.attach
    Keeper.attach = lambda keeper, *rest: (attach(keeper, *rest), keeper._request.fill(1))
    for name, (problem, algorithm, iterations) in RUNS.items():  # noqa: B007
        options = {"iterations": iterations, "seed": 1, "compiled": False}
        end = solve(problem, algorithm, **options)
        notes = [end.cost, end.evaluations, end.solution.tolist()]
        solve(problem, algorithm, checkpoint=Checkpointing("run", notes=notes), **options)


if __name__ == "__main__":
    write(Path(sys.argv[1]))
