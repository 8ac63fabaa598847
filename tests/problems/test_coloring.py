import json
from pathlib import Path

import networkx
import numpy as np
import pytest
from typer.testing import CliRunner

from vales import instantiations as named
from vales.problems import coloring
from vales.template import InputError, solve, testing
from vales.workbench import cli

CROWN = networkx.Graph([(2 * i, 2 * j + 1) for i in range(4) for j in range(4) if i != j])
TRAP = networkx.to_numpy_array(CROWN, range(8))  # in this order, a greedy colouring takes 4 colours for 2


@pytest.mark.parametrize("name", ["tabu_search", "simulated_annealing", "iterated_local_search"])
def test_a_stock_algorithm_lowers_the_number_of_colors(name):
    problem = coloring.from_matrix(TRAP)
    result = solve(problem, getattr(named, name)(), evaluations=1500, target=2, seed=1, compiled=False)
    assert (problem.colors, result.cost, result.feasible, result.trace["cost"][0]) == (4, 2, True, 4)
    assert all(result.solution[a] != result.solution[b] for a, b in CROWN.edges)


def test_a_run_that_meets_no_coloring_gives_the_greedy_one():
    problem = coloring.from_graph(networkx.complete_graph(9))
    result = solve(problem, named.genetic_algorithm(population_size=4), iterations=1, seed=1, compiled=False)
    assert (result.cost, result.feasible) == (9, True)


def test_costs_and_violations():
    path = np.eye(3, k=1) + np.eye(3, k=-1) + np.eye(3)
    assert coloring.from_matrix(path, colors=2).cost([1, 1, 1]) == 2
    fewest = coloring.from_matrix(path)
    assert (fewest.cost([7, 7, 0]), fewest.constraints_broken_by([7, 7, 0])) == (2, {"conflicts": 1})
    with pytest.raises(InputError, match="colors must be at least 1"):
        coloring.from_matrix(path, colors=0)


def test_parents_with_the_same_classes_have_a_child_with_those():
    sandbox = testing.Sandbox(coloring.from_matrix(TRAP, colors=3), coloring.GreedyPartitionCrossover())
    classes = np.array([0, 0, 0, 1, 1, 2, 2, 2])
    sandbox.parents[0].solution.values[:], sandbox.parents[1].solution.values[:] = classes, (classes + 1) % 3
    sandbox.step()
    assert ((sandbox.values[:, None] == sandbox.values) == (classes[:, None] == classes)).all()


@pytest.mark.slow
def test_the_command_line_reads_writes_and_draws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ring.col").write_text(
        "p edge 5 10\n" + "".join(f"e {i + 1} {(i + 1) % 5 + 1}\n" * 2 for i in range(5))
    )
    for options, cost in (("--output c.txt --plot c.png", 3), ("--initial c.txt --colors 3", 0)):
        run = CliRunner().invoke(cli.app, f"solve ring.col --evaluations 999 --json {options}".split())
        summary = json.loads(run.stdout)
        assert (summary["problem"], summary["cost"], set(summary["solution"])) == (
            "coloring",
            cost,
            {0, 1, 2},
        )
    assert Path("c.png").stat().st_size > 0
