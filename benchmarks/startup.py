"""Compile and start-up times, each in a new process, from an empty cache."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import common

BASELINE = """
import numba
@numba.njit(cache=True)
def double(x):
    return 2 * x
double(1)
"""
NEW_COMPOSITIONS = {  # of parts that the first run has compiled
    "one level": "deterministic-iterative-improvement",
    "two levels": "iterated-local-search --set acceptance=Improving()",
    "three levels": "iterated-local-search --set descent=iterated_local_search(until=UntilCount(3))",
}


def run(folder: str, *arguments: str) -> tuple[float, subprocess.CompletedProcess[str]]:
    began, environment = time.perf_counter(), os.environ | {"VALES_CACHE_DIR": folder}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - began, done


if __name__ == "__main__":
    solve = "-m", "vales.workbench", "solve", "--iterations", "1", "--json"
    with tempfile.TemporaryDirectory() as folder:
        seconds = run(folder, *solve, "--seconds", "5")[0]
        common.report("the very first run, of edge assembly", seconds, 45, " s")
    with tempfile.TemporaryDirectory() as folder:
        seconds, first = run(folder, *solve)
        common.report("the very first run", seconds, 45, " s", f"it said: {first.stderr.strip()}")
        for name, options in NEW_COMPOSITIONS.items():
            summary = json.loads(run(folder, *solve, "--algorithm", *options.split())[1].stdout)
            common.report(f"a new composition, {name}", summary["seconds"]["compile"], 5, " s")
        Path(folder, "baseline.py").write_text(BASELINE)
        ours, baseline = common.turn_about(
            [lambda: run(folder, *solve)[0], lambda: run(folder, "baseline.py")[0]], rounds=5
        )
        common.report(
            "a warm start, beyond numba's own",
            ours - baseline,
            1,
            " s",
            f"{ours:.2f} against {baseline:.2f} s",
        )
