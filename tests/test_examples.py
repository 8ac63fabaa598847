"""The short models in examples/ run as they stand, and find what an exact method does."""

import functools
import runpy

import numpy as np
import pytest
from samples import ROOT
from scipy import optimize

from vales import template

MODELS = ["knapsack", "set_cover", "assignment", "queens", "tardiness", "roster"]


def example(name):
    return runpy.run_path(str(ROOT / "examples" / f"{name}.py"))


def least(costs, *constraints):
    return round(optimize.milp(costs.ravel(), integrality=1, bounds=(0, 1), constraints=constraints).fun)


def knapsack(profits, weights, **_):
    return -least(-profits, (weights, 0, 500))


def set_cover(prices, holds, **_):
    return least(prices, (holds.astype(int), 1, np.inf))


def assignment(prices, needs, **_):
    loads = np.repeat(np.eye(4), 30, axis=1) * needs.ravel()
    return least(prices, (np.tile(np.eye(30), 4), 1, 1), (loads, 0, 90))


def queens(result, rows, **_):
    assert len(set(result.solution + rows)) == len(set(result.solution - rows)) == len(rows)
    return 0


def tardiness(times, weights, due, **_):
    @functools.cache
    def best(jobs):
        end = times[list(jobs)].sum()
        return min((best(jobs - {j}) + weights[j] * max(end - due[j], 0) for j in jobs), default=0)

    return best(frozenset(range(len(times))))


def roster(dislike, **_):
    takes = np.eye(dislike.size).reshape(7, 9, 4, -1)
    rows = [
        (takes.sum(2), 1, 1),
        (takes[:, :, 1:].sum(1), np.tile([3, 2, 1], 7), np.inf),
        (takes[:, :, 1:].sum((0, 2)), 0, 5),
        (takes[:-1, :, 3] + takes[1:, :, 1] + takes[1:, :, 2], 0, 1),
    ]
    return least(dislike, *((row.reshape(-1, dislike.size), low, high) for row, low, high in rows))


@pytest.mark.parametrize("name", MODELS)
def test_is_short_and_its_deltas_are_right(name, monkeypatch):
    solve = template.solve
    monkeypatch.setattr(
        template, "solve", lambda *both, **_: solve(*both, evaluations=9, seed=1, compiled=False)
    )
    result = example(name)["result"]
    assert result.trace["cost"][-1] == result.cost or not result.feasible
    assert len((ROOT / "examples" / f"{name}.py").read_text().splitlines()) <= 25


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_comes_within_two_percent_of_the_optimum(name):
    scope = example(name)
    assert scope["result"].feasible
    assert scope["result"].cost == pytest.approx(globals()[name](**scope), rel=0.02)
