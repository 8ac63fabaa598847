"""The statistics of a set of runs."""

import collections
import functools
import itertools
import math
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

import numpy as np

from ...template import InputError
from ...template.storage.files import check_writable
from ...template.toolkit import FilePath, write_file
from .. import plots
from . import ranks
from .store import Record, is_infeasible, lacks_volume
from .tables import Cell, Table

if TYPE_CHECKING:
    from pandas import DataFrame

Costs = TypeVar("Costs", float, np.ndarray)

_FORMATS = ".csv", ".md", ".tex", ".html"
SIGNIFICANCE = 0.05
_FEWEST_INSTANCES = 5  # for a test over instances


class Paired(NamedTuple):
    """How one algorithm fared against another, block by block."""

    wins: int
    ties: int
    losses: int
    p: float
    leads: bool


class Comparison:
    """`runs` has a dictionary for each run. A failed or infeasible run ranks last, and counts in no mean.

    An instance and a seed make a block, within which the algorithms are ranked and paired.

    Args:
        within_percent: The excess that counts as a success.
    """

    def __init__(self, runs: list[Record], within_percent: float = 0.0) -> None:
        self.runs, self.within_percent = runs, within_percent
        self.algorithms = list(dict.fromkeys(run["algorithm"] for run in runs))
        self.instances = list(dict.fromkeys(run["instance"] for run in runs))
        is_timed = any("seconds" in run["limits"] for run in runs)
        self.unit: Literal["seconds", "evaluations"] = "seconds" if is_timed else "evaluations"
        self._cells: dict[tuple[str, str], list[Record]] = collections.defaultdict(list)
        for run in runs:
            self._cells[run["instance"], run["algorithm"]].append(run)
        self.references = {instance: self._reference(instance) for instance in self.instances}

    def _reference(self, instance: str) -> float:
        """The best known cost, or else the best of any run."""
        runs = self.select(instance)
        costs = [run["best_known"] for run in runs if run["best_known"] is not None][-1:]
        costs = costs or _costs(runs)
        return (max if runs[0]["maximize"] else min)(costs, default=math.nan)

    def select(self, instance: str | None = None, algorithm: str | None = None) -> list[Record]:
        cells = itertools.product(
            self.instances if instance is None else [instance],
            self.algorithms if algorithm is None else [algorithm],
        )
        return [run for cell in cells for run in self._cells[cell]]

    def excess(self, run: Record, cost: Costs) -> Costs:
        """Per cent worse than the instance's reference, or the plain difference if that is 0."""
        reference = self.references[run["instance"]]
        return (reference - cost if run["maximize"] else cost - reference) * (
            100 / abs(reference) if reference else 1
        )

    def final_excess(self, run: Record) -> float:
        return math.inf if run["cost"] is None else self.excess(run, run["cost"])

    def moments(self, run: Record) -> list[float]:
        """The seconds or evaluations at which the run's best cost fell."""
        return run["trace_seconds"] if self.unit == "seconds" else run["trace_evaluations"]

    def to_target(self, run: Record) -> float:
        """The seconds or evaluations after which the run had succeeded, or inf."""
        if self.final_excess(run) > self.within_percent + 1e-9 or lacks_volume(run):
            return math.inf
        reached = np.flatnonzero(self.excess(run, np.array(run["trace_cost"])) <= self.within_percent + 1e-9)
        return self.moments(run)[reached[0]] if len(reached) else run[self.unit]

    def _measure(self, run: Record) -> ranks.Measure:
        """The exact excess, but for a constant of the instance."""
        if run["cost"] is None:
            return ranks.WORST
        reference = self.references[run["instance"]]
        scale = 100 / abs(Fraction(reference)) if reference else Fraction(1)
        return ranks.measure(run["cost"], -scale if run["maximize"] else scale)

    @functools.cached_property
    def _blocks(self) -> dict[tuple[str, int], dict[str, ranks.Measure]]:
        blocks: dict[tuple[str, int], dict[str, ranks.Measure]] = collections.defaultdict(dict)
        for run in self.runs:
            blocks[run["instance"], run["seed"]][run["algorithm"]] = self._measure(run)
        return blocks

    @functools.cached_property
    def _levels(self) -> dict[tuple[str, int], dict[str, int]]:
        return {
            key: dict(zip(block, ranks.levels(list(block.values())), strict=True))
            for key, block in self._blocks.items()
        }

    def mean_rank(self, algorithm: str, instance: str | None = None) -> float:
        """Over the blocks that have all algorithms. Ties share their ranks."""
        blocks = (
            block
            for (name, _), block in self._levels.items()
            if instance in (None, name) and len(block) == len(self.algorithms)
        )
        return _mean(
            [
                0.5 + sum((other < b[algorithm]) + (other == b[algorithm]) / 2 for other in b.values())
                for b in blocks
            ]
        )

    @functools.cached_property
    def ranking(self) -> list[str]:
        """The algorithms by mean rank, the best first."""
        return sorted(self.algorithms, key=self.mean_rank)

    @functools.cached_property
    def summary(self) -> Table:
        columns = {
            "instance": "",
            "algorithm": "",
            "runs": "d",
            "failed": "d",
            "infeasible": "d",
            "best": ".10g",
            "mean": ".8g",
            "sd": ".5g",
            "excess %": ".3f",
            "success %": ".0f",
            f"{self.unit} to target": ".3g",
            "mean rank": ".2f",
        }
        instances = [*self.instances, *[None] * (len(self.instances) > 1)]
        rows = [
            self._row(instance, algorithm)
            for instance in instances
            for algorithm in self.ranking
            if self.select(instance, algorithm)
        ]
        points = dict.fromkeys(str(tuple(run["reference"])) for run in self.runs if "reference" in run)
        title = f"Hypervolumes up to {' and '.join(points)}" if points else "Results"
        return Table(title, columns, rows).without_zeros("infeasible")

    def _row(self, instance: str | None, algorithm: str) -> list[Cell]:
        runs = self.select(instance, algorithm)
        good = [run for run in runs if run["error"] is None]
        costs, times = _costs(runs) if instance is not None else [], list(map(self.to_target, good))
        infeasible = sum(map(is_infeasible, runs))
        successes = sum(time < math.inf for time in times)
        spent = sum(min(time, run[self.unit]) for time, run in zip(times, good, strict=True))
        return [
            "all" if instance is None else instance,
            algorithm,
            len(runs),
            len(runs) - len(good) - infeasible,
            infeasible,
            (max if runs[0]["maximize"] else min)(costs, default=None),
            _mean(costs),
            float(np.std(costs, ddof=1)) if len(costs) > 1 else None,
            _mean(list(map(self.final_excess, good))),
            100 * successes / len(runs),
            spent / successes if successes and instance is not None else None,
            self.mean_rank(algorithm, instance),
        ]

    def paired_test(self, first: str, second: str) -> Paired:
        blocks = (block for block in self._blocks.values() if {first, second} <= block.keys())
        gains = [ranks.gain(block[first], block[second]) for block in blocks]
        wins, losses, p, leads = ranks.wilcoxon(gains)
        return Paired(wins, len(gains) - wins - losses, losses, p, leads)

    @functools.cached_property
    def tests(self) -> Table:
        """Wilcoxon's signed-rank test of each pair's excesses, with Holm's correction."""
        pairs = list(itertools.combinations(self.ranking, 2))
        outcomes = list(itertools.starmap(self.paired_test, pairs))
        corrections = ranks.holm([outcome.p for outcome in outcomes])
        rows: list[list[Cell]] = [
            [*pair, wins, ties, losses, p, corrected, pair[not leads] if corrected < SIGNIFICANCE else None]
            for pair, (wins, ties, losses, p, leads), corrected in zip(
                pairs, outcomes, corrections, strict=True
            )
        ]
        columns = {
            "algorithm": "",
            "against": "",
            "wins": "d",
            "ties": "d",
            "losses": "d",
            "p": ".2g",
            "p (Holm)": ".2g",
            "better": "",
        }
        return Table("Paired tests", columns, rows)

    @functools.cached_property
    def over_instances(self) -> Table:
        """Demšar's (2006) test of the mean excesses, over the blocks that have all algorithms."""
        blocks = collections.defaultdict(list)
        for (instance, _), block in self._blocks.items():
            if len(block) == len(self.algorithms):
                blocks[instance].append(block)
        columns = {
            "algorithm": "",
            "instances": "d",
            "mean rank": ".2f",
            "test": "",
            "p": ".2g",
            "critical difference": ".2f",
            "better than": "d",
        }
        rows: list[list[Cell]] = []
        if len(blocks) >= _FEWEST_INSTANCES and len(self.algorithms) > 1:
            means = [
                [ranks.mean([block[name] for block in seeds]) for name in self.ranking]
                for seeds in blocks.values()
            ]
            places, test, p, critical = ranks.demsar(means, SIGNIFICANCE)
            for name, place in sorted(zip(self.ranking, places, strict=True), key=lambda pair: pair[1]):
                beaten = sum(other - place > critical for other in places) if p < SIGNIFICANCE else 0
                rows.append([name, len(blocks), place, test, p, critical, beaten])
        return Table("Over instances", columns, rows)

    def tables(self) -> list[Table]:
        return [table for table in (self.summary, self.tests, self.over_instances) if table.rows]

    def to_dict(self) -> dict[str, str | list[dict[str, Cell]]]:
        """The tables as plain data, under keys that do not depend on the budget."""
        keys = {"excess %": "excess_percent", "success %": "success_percent", "p (Holm)": "p_holm"}
        keys |= {f"{self.unit} to target": "to_target", "mean rank": "mean_rank"}
        keys |= {"critical difference": "critical_difference", "better than": "better_than"}
        results, tests, overall = (
            [{keys.get(heading, heading): value for heading, value in row.items()} for row in table.records()]
            for table in (self.summary, self.tests, self.over_instances)
        )
        results = [row | {"infeasible": row.get("infeasible", 0)} for row in results]
        return {"unit": self.unit, "results": results, "paired_tests": tests, "over_instances": overall}

    def to_frame(self) -> "DataFrame":
        """The runs as a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self.runs)

    def save(self, path: FilePath) -> None:
        """Write the tables as .md, .tex or .csv (also NAME-tests, NAME-instances), or a report as .html."""
        ending = check_report(path)
        if ending == ".html":
            from .report import page

            write_file(path, page(self))
        elif ending == ".csv":
            beside = (Path(path).with_stem(f"{Path(path).stem}-{part}") for part in ("tests", "instances"))
            for name, table in zip((path, *beside), self.tables(), strict=False):
                write_file(name, table.csv())
        else:
            write_file(
                path,
                "\n".join(table.markdown() if ending == ".md" else table.latex() for table in self.tables()),
            )

    def __repr__(self) -> str:
        return "\n".join(table.markdown() for table in self.tables())

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in self.tables())


def check_report(path: FilePath) -> str:
    """The file's ending, provided that such a file can be made there."""
    if (ending := Path(path).suffix.lower()) not in _FORMATS:
        raise InputError(f"{path}: a report's name must end in one of {', '.join(_FORMATS)}.")
    if ending == ".html":
        plots.require_matplotlib("An HTML report")
    check_writable(path)
    return ending


def _costs(runs: list[Record]) -> list[float]:
    return [run["cost"] for run in runs if run["cost"] is not None]


def _mean(values: list[float]) -> float:
    return math.fsum(values) / len(values) if values else math.nan
