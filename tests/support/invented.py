"""Runs whose outcomes a test invents, so that a search for an algorithm has a known answer, and is quick."""

import numpy as np

from vales.template.storage.identity import digest
from vales.workbench.experiments import executing


def invent(monkeypatch, cost, noise=0.0):
    """`cost(algorithm)` gives a number, or a record. Returns the list of the jobs that are made."""
    made = []

    def run(job):
        made.append(job)
        outcome = cost(job.algorithm)
        if isinstance(outcome, dict):
            return {"evaluations": 1, "seconds": 0.0, "solution": [], **outcome}
        luck = np.random.default_rng([job.seed, int(digest(job.algorithm), 16)]).normal() if noise else 0
        outcome += 100 + job.seed % 50 + noise * luck
        traces = {"trace_cost": [outcome], "trace_evaluations": [1]}
        return {"error": None, "cost": outcome, "evaluations": 1, "seconds": 0.0, **traces}

    monkeypatch.setattr(executing, "run", run)
    return made
