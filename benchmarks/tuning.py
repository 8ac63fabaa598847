"""`tune` against irace and plain Optuna, with the same space and 1,000 runs, on instances set aside.

Runs have a limit on evaluations, so the figures for quality do not depend on the machine or its load.
"""

import argparse
import functools
import importlib.util
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import common
import numpy as np

from vales import instantiations as named
from vales.problems import bits, maxcut, permutations, qap, tsp
from vales.template import Algorithm, Breed, Choice, Level, Problem, RandomWalk, Range, hooks, solve
from vales.workbench import tune
from vales.workbench.experiments import executing
from vales.workbench.tuning.filling import filled, holes_in

RUNS, SEARCHED, SET_ASIDE, TEST_SEEDS = 1000, 8, 10, 5

IRACE = """
suppressMessages(library(irace))
given <- commandArgs(trailingOnly = TRUE)
answers <- file("stdin", "r")
ask <- function(...) { cat(..., "\\n"); flush(stdout()) }
point <- function(values) paste(sapply(values[grep("^p", names(values))], as.character), collapse = " ")
runner <- function(experiment, scenario) {
  ask("run", experiment$instance, experiment$seed, point(experiment$configuration))
  list(cost = as.numeric(readLines(answers, 1)))
}
parameters <- readParameters(text = given[1])
scenario <- list(
  parameters = parameters, targetRunner = runner, logFile = "", quiet = TRUE,
  initConfigurations = readConfigurationsFile(text = given[2], parameters = parameters),
  instances = seq_len(as.integer(given[3])) - 1,
  maxExperiments = as.integer(given[4]), seed = as.integer(given[5])
)
ask("best", point(irace(scenario)[1, ]))
"""


class Scenario(NamedTuple):
    sketch: Algorithm
    instance: Callable[[int], Problem]
    evaluations: int

    def holes(self) -> dict[str, Range | Choice]:
        """For the peers, a range is the share of the way along it, and a choice the option's number."""
        return {f"p{n}": hole for n, (_, hole) in enumerate(holes_in(self.sketch))}

    def algorithm(self, value_of: Callable[[str], float | None]) -> Algorithm:
        names = {hole.original: name for name, hole in self.holes().items()}
        return filled(self.sketch, lambda hole: value_of(names[hole]))

    def default(self) -> dict[str, float]:
        """Of the holes that count in it."""
        holes, point = self.holes(), {}
        self.algorithm(lambda name: point.setdefault(name, _home(holes[name])))
        return point

    def cost(self, algorithm: Algorithm, instance: int, seed: int) -> float:
        problem = self.instance(instance)
        return problem.own_sense(solve(problem, algorithm, evaluations=self.evaluations, seed=seed).cost)


def _home(hole: Range | Choice) -> float:
    return 0 if isinstance(hole, Choice) else round(hole.share_of(hole.to_beat), 4)


@functools.cache
def cities(seed: int) -> Problem:
    return tsp.random_euclidean(100, seed)


@functools.cache
def facilities(seed: int) -> Problem:
    rng = np.random.default_rng(seed)
    points, flows = (
        rng.integers(0, 100, (30, 2)),
        np.triu((10 ** rng.uniform(-2, 2, (30, 30))).astype(int), 1),
    )
    return qap.from_matrices(flows + flows.T, np.abs(points[:, None] - points).sum(axis=2))


@functools.cache
def graph(seed: int) -> Problem:
    return maxcut.from_matrix(np.triu(np.random.default_rng(seed).random((500, 500)) < 0.012, 1).astype(int))


def scenarios() -> dict[str, Scenario]:
    acceptance = Choice(
        hooks.Metropolis(hooks.Geometric(heat=Range(0.01, 10), fall=Range(0.001, 1))),
        hooks.LateAcceptance(Range(1, 5000)),
        hooks.ThresholdAccepting(hooks.Linear(heat=Range(0.01, 10))),
    )
    moves = Choice(tsp.TwoOpt(), tsp.TwoOpt() | tsp.OrOpt(max_size=Range(1, 10)))
    iterated = named.iterated_local_search(
        RandomWalk(permutations.Swap(), steps=Range(1, 30)),
        named.tabu_search(tenure=Range(1, 100, default=10), until=hooks.UntilCount(Range(2, 500))),
        acceptance=hooks.Metropolis(Range(1, 100_000, default=1)),
    )
    breed = Breed(bits.UniformCrossover(), bits.FlipEach(expected=Range(0.2, 50)), crossover_rate=Range(0, 1))
    annealing = named.simulated_annealing(
        temperature=Range(0.05, 5, default=0.1), until=hooks.UntilCount(Range(100, 20_000))
    )
    memetic = named.genetic_local_search(breed, annealing, population_size=2 * Range(1, 6))
    return {
        "thresholds": Scenario(Algorithm(Level(moves, reduce_neighbors=acceptance)), cities, 30_000),
        "iterated-tabu": Scenario(iterated, facilities, 100_000),
        "memetic": Scenario(memetic, graph, 100_000),
    }


def by_default(scenario: Scenario, seed: int) -> Algorithm:
    return scenario.algorithm(lambda _: None)


def by_vales(scenario: Scenario, seed: int, **options: object) -> Algorithm:
    searched, test = list(map(scenario.instance, range(SEARCHED))), scenario.instance(SEARCHED)
    options = {"runs": RUNS, "evaluations": scenario.evaluations, "seed": seed, "workers": 0} | options
    return tune(scenario.sketch, searched, test=test, against=[], **options).algorithm


def by_optuna(scenario: Scenario, seed: int) -> Algorithm:
    """Its default sampler, without pruning. A trial has one run on each instance, with common seeds."""
    import optuna

    def objective(trial: optuna.Trial) -> float:
        def suggested(name: str) -> float:
            if isinstance(hole := scenario.holes()[name], Choice):
                return trial.suggest_categorical(name, range(len(hole.options)))
            return trial.suggest_float(name, 0, 1)

        algorithm = scenario.algorithm(suggested)
        return statistics.fmean(scenario.cost(algorithm, n, 1000 * (seed + 1) + n) for n in range(SEARCHED))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.enqueue_trial(scenario.default())
    study.optimize(objective, RUNS // SEARCHED)
    return scenario.algorithm(study.best_params.get)


def by_irace(scenario: Scenario, seed: int) -> Algorithm:
    """With its default settings. It asks for each run through a pipe."""
    holes, default, conditions = scenario.holes(), scenario.default(), {}
    for name, hole in holes.items():
        for number, option in enumerate(getattr(hole, "options", ())):
            conditions |= {inner.original: f' | {name} == "{number}"' for _, inner in holes_in(option)}
    domains = (
        f"c {tuple(range(len(hole.options)))}" if isinstance(hole, Choice) else "r (0, 1)"
        for hole in holes.values()
    )
    space = "\n".join(
        f'{name} "" {domain}{conditions.get(hole.original, "")}'
        for (name, hole), domain in zip(holes.items(), domains, strict=True)
    )
    start = f"{' '.join(holes)}\n{' '.join(str(default.get(name, 'NA')) for name in holes)}"

    def declared(values: list[str]) -> Algorithm:
        point = dict(zip(holes, values, strict=True))
        return scenario.algorithm(lambda name: float(point[name]))

    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder, "race.R")).write_text(IRACE)
        command = ["Rscript", script, space, start, *map(str, (SEARCHED, RUNS, seed + 1))]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as irace:
            for word, *values in filter(None, map(str.split, irace.stdout)):
                if word == "best":
                    return declared(values)
                if word == "run":
                    cost = scenario.cost(declared(values[2:]), int(values[0]), int(values[1]))
                    print(cost, file=irace.stdin, flush=True)
    raise RuntimeError("irace ended without a result.")


TUNERS = {"default": by_default, "vales": by_vales, "irace": by_irace, "optuna": by_optuna}


def is_present(tuner: str) -> bool:
    if tuner == "optuna" and not importlib.util.find_spec("optuna"):
        print("optuna is not installed, so it is skipped.")
        return False
    if tuner == "irace" and common.program("Rscript"):
        if subprocess.run(["Rscript", "-e", "library(irace)"], capture_output=True).returncode == 0:
            return True
        print("R has no irace, so it is skipped.")
    return tuner != "irace"


def tested(scenario: Scenario, algorithm: Algorithm) -> list[float]:
    """The mean cost on each instance that was set aside."""
    held = range(SEARCHED + 1, SEARCHED + 1 + SET_ASIDE)
    return [
        statistics.fmean(scenario.cost(algorithm, n, n * 100 + k) for k in range(TEST_SEEDS)) for n in held
    ]


def quality(
    name: str, scenario: Scenario, tuners: list[str], seeds: range, kept: dict[str, list[float]]
) -> None:
    """The gain over the default in per cent, with its standard error over the tuners' seeds."""
    default, gains = np.array(tested(scenario, by_default(scenario, 0))), {}
    for tuner in tuners:
        for seed in seeds:
            if tuner == "vales" or f"{name} {tuner} {seed}" not in kept:
                kept[f"{name} {tuner} {seed}"] = tested(scenario, TUNERS[tuner](scenario, seed))
        costs = np.array([kept[f"{name} {tuner} {seed}"] for seed in seeds])
        gains[tuner] = 100 * ((default - costs) / np.abs(default)).mean(axis=1)
        print(
            f"{name:<14} {tuner:<7} {gains[tuner].mean():7.3f} ± {_error(gains[tuner]):.3f}",
            gains[tuner].round(2),
        )
    for peer in tuners[1:]:
        error = np.hypot(_error(gains["vales"]), _error(gains[peer]))
        lead = gains["vales"].mean() - gains[peer].mean()
        common.report(f"{name}: lead over {peer}", lead, round(-2 * error, 3), "%", least=True)


def _error(values: np.ndarray) -> float:
    return float(values.std(ddof=1) / np.sqrt(len(values)))


def overhead(name: str, scenario: Scenario) -> None:
    """The CPU time that is not spent in `solve`, with a worker process and a file of results."""
    solving = []

    def timed(*args: object, **keywords: object) -> object:
        began, result = time.process_time(), solve(*args, **keywords)
        solving.append(time.process_time() - began)
        return result

    with tempfile.TemporaryDirectory() as folder:
        by_vales(scenario, 0, runs=40)  # compiles and imports
        with mock.patch.object(executing, "solve", timed):
            by_vales(scenario, 0)
        began = sum(os.times()[:4])
        by_vales(scenario, 0, workers=1, results=Path(folder, "runs.jsonl"))  # the same runs
        whole = sum(os.times()[:4]) - began
    own, each = whole - sum(solving), 1000 * statistics.fmean(solving)
    detail = f"{own:.1f} s beside {len(solving):,} runs of {each:.1f} ms"
    common.report(f"{name}: overhead", 100 * own / whole, 10, "%", detail)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=list(scenarios()))
    parser.add_argument("--seeds", type=int, default=5, help="of each tuner; at least 2")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--peers", nargs="*", default=["irace", "optuna"])
    parser.add_argument("--keep", type=Path, help="a JSON file that keeps the peers' results")
    parser.add_argument(
        "--overhead", type=int, metavar="FACTOR", help="measure that, with runs so much longer"
    )
    options = parser.parse_args()
    kept = json.loads(options.keep.read_text()) if options.keep and options.keep.exists() else {}
    tuners = ["vales", *filter(is_present, () if options.overhead else options.peers)]
    for name in options.scenarios:
        scenario = scenarios()[name]
        if options.overhead:
            overhead(name, scenario._replace(evaluations=scenario.evaluations * options.overhead))
            continue
        quality(name, scenario, tuners, range(options.first_seed, options.first_seed + options.seeds), kept)
        if options.keep:
            options.keep.write_text(json.dumps(kept))
