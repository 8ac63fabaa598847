"""How the time and the memory of each reader grow with ten times the input."""

import functools
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import common

from vales.problems import bisection, maxcut, tsp

FILES = {  # the reader, the header, and line i of n
    "a.tsp": (tsp.read, "DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION", "{i} {a}.5 {b}"),
    "a.csv": (tsp.read, "name;x;y", "city {i};{a},5;{b}"),
    "a.graph": (bisection.read, "{n} {n}", "{before} {after}"),
    "a.edges": (bisection.read, "", "{i} {after}"),
    "gset.txt": (maxcut.read, "{n} {n}", "{i} {after} 1"),
}


def write(path: Path, size: int) -> Path:
    _, header, line = FILES[path.name]
    values = (
        {
            "i": i,
            "a": i * 7919 % 99991,
            "b": i * i % 99989,
            "before": (i - 2) % size + 1,
            "after": i % size + 1,
        }
        for i in range(1, size + 1)
    )
    (path := path.with_stem(str(size))).write_text(
        "\n".join([header.format(n=size), *map(line.format_map, values)])
    )
    return path


def seconds(read: Callable[[Path], object], path: Path) -> float:
    began = time.perf_counter()
    read(path)
    return time.perf_counter() - began


def peak(read: Callable[[Path], object], path: Path) -> int:
    tracemalloc.start()
    read(path)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, (read, _, _) in FILES.items():
            paths = [write(Path(folder, name), size) for size in (30_000, 300_000)]
            small, large = common.turn_about([functools.partial(seconds, read, path) for path in paths], 3)
            memory = peak(read, paths[1]) / peak(read, paths[0])
            common.report(f"{name}, time", large / small, 13, "x", f"{large:.2f} s; memory {memory:.1f}x")
