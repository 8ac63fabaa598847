"""Counts the vector arithmetic in the machine code of the dense loops of QUBO and the QAP. Needs objdump."""

import re
import subprocess
import tempfile

import common
import numpy as np

from vales.instantiations import simulated_annealing
from vales.problems import qap, qubo
from vales.template import solve
from vales.template.bridge import cache, loader

if __name__ == "__main__" and common.program("objdump"):
    table = np.random.default_rng(0).random((50, 50))
    for problem, kernel in (
        (qubo.from_matrix(table), "updateall"),
        (qap.from_matrices(table, table), "exchange"),
    ):
        solve(problem, simulated_annealing(), iterations=1)
        (symbol,) = (symbol for symbol in loader._installed if symbol.startswith(f"vales_{kernel}_"))
        with tempfile.NamedTemporaryFile() as file:
            file.write(cache.read(symbol).code)
            file.flush()
            listing = subprocess.run(
                ["objdump", "-d", file.name], check=True, capture_output=True, text=True
            ).stdout
        registers = re.findall(r"(?:add|sub|mul)\w*pd .*%([xyz]mm)", listing)
        common.report(
            f"{type(problem).__name__}: packed operations",
            len(registers),
            1,
            "",
            " ".join(set(registers)),
            least=True,
        )
