"""A short form of each headline figure, in under ten minutes on one core. It exits with 1 on a loss.

A loss is a mean gap above a peer's, or a wait or an overhead above its ceiling. Each race has one seed and a
few instances, so this finds what has broken, and the other scripts give the figures.
"""

import argparse
import logging
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import common
import numpy as np

from vales.instantiations import recommended
from vales.problems import bisection, jobshop, maxcut, vrp
from vales.template import Problem, solve


class Row(NamedTuple):
    what: str
    ours: float
    most: float  # the peer's figure, or the ceiling


def warm_up(problem: Problem) -> None:
    solve(problem, recommended(problem), seconds=2)


def tours(data: Path) -> Iterator[Row]:
    import tsp_peers

    peers = {"linkern": tsp_peers.linkern, "LKH": tsp_peers.lkh}
    peers = [peer for name, peer in peers.items() if common.program(name)]
    optima, gaps = common.best_known(data / "tsplib"), {}
    warm_up(tsp_peers.instance("uniform1000", data))
    with tempfile.TemporaryDirectory() as folder:
        for name in ("u2152", "fl3795", "rl5915") if peers else ():
            for run in tsp_peers.contest(name, data, peers, 10, 1, Path(folder, "a.tsp")):
                gaps.setdefault(run["solver"], {})[name] = 100 * (run["length"] / optima[name] - 1)
    for peer in (peer.__name__ for peer in peers if peer.__name__ in gaps):
        ours = np.mean([gaps["vales"][name] for name in gaps[peer]])
        yield Row(f"TSP, per cent, against {peer}", ours, np.mean(list(gaps[peer].values())))


def graphs(data: Path) -> Iterator[Row]:
    import graph_peers

    warm_up(bisection.read(data / "graphs" / "4elt.graph"))
    for row in graph_peers.on_bisection(data, 5, 1, "add20 cs4 wing"):
        best = min(row["KaHIP"], row["METIS"])
        yield Row(f"bisection of {row['instance']}, against KaHIP and METIS", row["vales"], best)
    warm_up(maxcut.read(data / "maxcut" / "G14.txt"))
    rows = [(row["vales"], row["dwave"]) for row in graph_peers.on_maxcut(data, 5, 1, "G14 G32 G55 G70")]
    yield Row("Max-Cut, per cent, against dwave-samplers", *np.mean(rows, axis=0))


def routes(data: Path) -> Iterator[Row]:
    import routing

    sets = {"capacities": ["X-n303-k21", "X-n1001-k43"], "time windows": ["RC2_2_1", "RC2_10_1"]}
    for title, names in sets.items():
        paths = [next(p for p in data.glob(f"*vrp*/{name}.*") if p.suffix != ".sol") for name in names]
        warm_up(vrp.read(paths[0]))
        gaps = [[routing.gap(solver, path, 10, 0) for solver in routing.SOLVERS] for path in paths]
        yield Row(f"routing with {title}, per cent, against PyVRP", *np.mean(gaps, axis=0))


def schedules(data: Path) -> Iterator[Row]:
    import shops

    warm_up(jobshop.read(data / "jobshop" / "ft10.txt"))
    solvers = [
        argparse.Namespace(data=data, shop="jobshop", seconds=10, cp_sat=workers) for workers in (0, 8)
    ]
    gaps = [[shops.gap(solver, name, 1) for solver in solvers] for name in ("abz7", "ta21")]
    yield Row("job shop, per cent, against CP-SAT", *np.mean(np.nan_to_num(gaps, nan=np.inf), axis=0))


def waits(_: Path) -> Iterator[Row]:
    import startup

    session = startup.Session()
    yield Row("the very first vales solve, seconds", session.seconds(*startup.SOLVE, "--seconds", 5), 15)
    commands = (*startup.SOLVE, "--seconds", 5), ("-c", "import numba")
    ours, numbas = (min(session.seconds(*command) for _ in range(5)) for command in commands)
    yield Row("a warm start, seconds beyond importing numba", ours - numbas, 1)


def overheads(data: Path) -> Iterator[Row]:
    import overhead

    yield Row("annealing over a hand-written loop, the mean", np.mean(overhead.annealing(data)), 1.5)


RACES: list[Callable[[Path], Iterator[Row]]] = [tours, graphs, routes, schedules, waits, overheads]

if __name__ == "__main__":
    logging.getLogger("vales").setLevel(logging.ERROR)
    folder, losses = common.data_parser(__doc__).parse_args().data, 0
    for row in (row for race in RACES for row in race(folder)):
        losses += (is_lost := not row.ours <= row.most)
        ratio = f"{row.ours / row.most:.2f}" if row.most else "-"
        print(
            f"{row.what:<54}{row.ours:9.3f} of {row.most:<9.3f} ratio {ratio} {'LOST' * is_lost}", flush=True
        )
    sys.exit(1 if losses else 0)
