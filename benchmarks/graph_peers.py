"""The recipes for bisection and Max-Cut beside KaHIP, METIS and dwave-samplers, at equal wall time."""

import json
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import common
import dimod
import kahip
import numpy as np
import pymetis
from dwave.samplers import SimulatedAnnealingSampler

from vales.instantiations import recommended_bisection, recommended_maxcut
from vales.problems import bisection, maxcut
from vales.template import solve

GRAPHS = "G1000.0025 G1000.005 U1000.05 U1000.10 add20 3elt uk 4elt crack cti fe_sphere cs4 t60k wing"
GSET = "G1 G14 G22 G32 G35 G55 G70"


def restarted(partition: Callable[[Any, int], Any], graph: Any, seconds: float, seed: int) -> float:
    """The best balanced cut. A start that begins in time may finish."""
    best, deadline = np.inf, time.perf_counter() + seconds
    for start in range(1000 * seed, 10**9):
        if graph.is_balanced(sides := np.array(partition(graph.adjacency, start))):
            best = min(best, graph.cost(sides))
        if time.perf_counter() > deadline:
            break
    return best


def kahip_strong(matrix: Any, seed: int) -> Any:
    lists = [1] * matrix.shape[0], matrix.indptr.tolist(), [1] * matrix.nnz, matrix.indices.tolist()
    return kahip.kaffpa(*lists, 2, 0.0, True, seed, 2)[1]


def metis(matrix: Any, seed: int) -> Any:
    lists = pymetis.CSRAdjacency(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64))
    return pymetis.part_graph(2, lists, options=pymetis.Options(seed=seed, ufactor=1))[1]


def dwave(graph: Any, sweeps: int, seed: int) -> tuple[float, float]:
    """The cut, and the seconds with the set-up."""
    began = time.perf_counter()
    model = dimod.BQM.from_numpy_vectors(np.zeros(graph.size), (*graph.pairs.T, graph.weights), 0, "SPIN")
    samples = SimulatedAnnealingSampler().sample(model, num_sweeps=sweeps, seed=seed + 1)
    spins = samples.record.sample[0][np.argsort(list(samples.variables))]
    return graph.cost(spins > 0), time.perf_counter() - began


def on_bisection(data: Path, seconds: float, seeds: int, names: str = GRAPHS) -> Iterator[dict[str, Any]]:
    for name in names.split():
        graph, cuts = (
            bisection.read(next((data / "graphs").glob(name if name[0].isupper() else f"{name}.graph"))),
            [],
        )
        for seed in range(seeds):
            shuffled = common.shuffled(graph, seed)
            peers = (restarted(peer, shuffled, seconds, seed) for peer in (kahip_strong, metis))
            cuts.append([solve(shuffled, recommended_bisection(), seconds=seconds, seed=seed).cost, *peers])
        yield {"instance": name} | dict(
            zip(("vales", "KaHIP", "METIS"), np.mean(cuts, axis=0).tolist(), strict=True)
        )


def on_maxcut(data: Path, seconds: float, seeds: int, names: str = GSET) -> Iterator[dict[str, Any]]:
    for name in names.split():
        graph, best = maxcut.read(data / "maxcut" / f"{name}.txt"), common.best_known(data / "maxcut")[name]
        sweeps, runs = 10**7 // graph.size, []
        for seed in range(seeds):
            sweeps = round(sweeps * seconds / (runs[-1][2] if runs else dwave(graph, sweeps, seed)[1]))
            shuffled = common.shuffled(graph, seed)
            ours = solve(shuffled, recommended_maxcut(), seconds=seconds, seed=seed)
            cut, wall = dwave(shuffled, sweeps, seed)
            speed = ours.evaluations / seconds * wall / (sweeps * graph.size)
            runs.append([100 * (1 - ours.cost / best), 100 * (1 - cut / best), wall, speed])
        columns = "vales", "dwave", "dwave seconds", "proposals a second, ours over theirs"
        yield {"instance": name} | dict(zip(columns, np.mean(runs, axis=0).tolist(), strict=True))


if __name__ == "__main__":
    parser = common.data_parser(__doc__)
    parser.add_argument("problem", choices=["bisection", "maxcut"])
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--graphs", nargs=1, default=[], help='others than the usual ones, as in "G18 G39"')
    parser.add_argument("--output", type=Path, help="a file for the rows, as JSON")
    options, rows = parser.parse_args(), []
    for row in (on_bisection if options.problem == "bisection" else on_maxcut)(
        options.data, options.seconds, options.seeds, *options.graphs
    ):
        print(
            ",  ".join(f"{key} {value:.4g}" if key != "instance" else value for key, value in row.items()),
            flush=True,
        )
        rows.append(row)
    if options.output:
        options.output.write_text(json.dumps(rows))
