"""A million uniform cities from a file, for a minute, beside linkern."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import common
import tsp_peers

SIZE, SECONDS = 1_000_000, 60

if __name__ == "__main__":
    problem, command = (
        tsp_peers.instance(f"uniform{SIZE}", Path()),
        [sys.executable, "-m", "vales.workbench", "solve", "--json"],
    )
    subprocess.run([*command, "--iterations", "1"], check=True, capture_output=True)  # compiles
    with tempfile.TemporaryDirectory() as folder:
        tsp_peers.write(file := Path(folder, "a.tsp"), problem)
        began = time.perf_counter()
        output = subprocess.run(
            [*command, str(file), "--seconds", str(SECONDS - 6), "--seed", "1"],
            check=True,
            capture_output=True,
        ).stdout
        wall, ours = time.perf_counter() - began, json.loads(output)
        common.report(
            "the whole command", wall, SECONDS, " s", f"reading and set-up {ours['seconds']['setup']:.1f} s"
        )
        common.report("its peak memory", common.peak_megabytes(resource.RUSAGE_CHILDREN), 1500, " MB")
        if common.program("linkern"):
            tour, wall = tsp_peers.timed(tsp_peers.linkern, file, SECONDS - 10, 0, 10 * SECONDS)
            excess = 100 * (ours["cost"] / problem.cost(tour) - 1)
            common.report("our tour's excess over linkern's", excess, 0, "%", f"linkern took {wall:.0f} s")
