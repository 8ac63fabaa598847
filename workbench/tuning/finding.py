"""What a search found, and the evidence for it from runs that the search never saw."""

import math
import statistics
from collections.abc import Mapping, Sequence
from pathlib import Path

import attrs

from ...template import Algorithm, InputError
from ...template.storage.files import check_writable
from ...template.toolkit import FilePath, write_file
from .. import plots
from ..experiments import Comparison, ranks
from ..experiments.comparison import SIGNIFICANCE
from ..experiments.store import Record
from ..experiments.tables import Cell, Table
from .arena import Arena, Block, Candidate
from .script import script

FOUND = "found"
_LONGEST_NAME = 60


@attrs.frozen
class Effort:
    """What the search took. The seconds are summed over the runs, stored ones included."""

    runs: int
    evidence_runs: int
    candidates: int
    structures: int  # among them, each of which is compiled once
    run_seconds: float
    compile_seconds: float

    def __str__(self) -> str:
        return (
            f"The search made {self.runs:,} runs of {self.candidates:,} candidates with "
            f"{self.structures:,} structure{'s' * (self.structures > 1)}, and the evidence "
            f"{self.evidence_runs:,} more. They took {self.run_seconds:,.1f} s, "
            f"and compiling {self.compile_seconds:,.1f} s."
        )


@attrs.frozen(repr=False, kw_only=True)
class Finding:
    """What `tune` or `design` found, with the evidence.

    Attributes:
        algorithm: The winner.
        verdict: In plain sentences, whether it beat its rivals on what was set aside.
        is_better: Whether it beat each of them, at the 5% level.
        rivals: A table of how it fared against the default and the best of the catalogue.
        ablation: A table of what each of its choices is worth.
        comparison: The runs of the winner and its rivals on what was set aside.
        space: What was searched, in words.
        searched: The names of the instances that the search saw.
        set_aside: The names of those that it did not. If there are none, only seeds were set aside.
        dropped: The candidates that crashed or overran, as text, each with the cause.
        effort: The runs, candidates and seconds that it took.
    """

    algorithm: Algorithm
    rivals: Table
    ablation: Table
    comparison: Comparison
    space: list[str]
    searched: list[str]
    set_aside: list[str]
    dropped: dict[str, str]
    effort: Effort

    @property
    def is_better(self) -> bool:
        return all(row["verdict"] == "better" for row in self.rivals.records())

    @property
    def verdict(self) -> str:
        blocks, held = len(self.comparison.select(algorithm=FOUND)), len(self.set_aside)
        where = f"{held} instance{'s' * (held > 1)}" if held else "seeds"
        sentences = [f"In {blocks} runs on {where} that the search never saw:"]
        for row in self.rivals.records():
            rival = (
                f"{row['rival']}, {name}"
                if len(name := str(row["algorithm"])) <= _LONGEST_NAME
                else row["rival"]
            )
            counts = (
                f"wins {row['wins']}, ties {row['ties']}, losses {row['losses']}, p = {row['p (Holm)']:.2g}"
            )
            if row["verdict"] == "the same":
                sentences.append(f"It is no better than {rival}: it is the same algorithm.")
            else:
                sentences.append(f"It is {row['verdict']} than {rival} ({counts}).")
        if costless := sum(run["cost"] is None for run in self.comparison.select(algorithm=FOUND)):
            sentences.append(f"Of its own runs, {costless} failed or found no feasible solution.")
        return "\n".join(sentences)

    def tables(self) -> list[Table]:
        return [table for table in (self.rivals, self.ablation) if table.rows]

    def source(self, folder: FilePath = ".") -> str:
        """The text of a Python file in this folder, which defines `algorithm`."""
        limits = self.comparison.runs[0]["limits"]
        budget = " or ".join(f"{limit:,} {kind}" for kind, limit in limits.items())
        remark = f"Found by vales for runs of {budget}.\n\n{self.verdict}"
        return script(self.algorithm, remark, Path(folder))

    def save(self, path: FilePath) -> None:
        """Write the declaration as .py, a report as .html, or the verdict and its tables as .md."""
        ending = check_output(path, (".py", ".html", ".md"))
        if ending == ".html":
            from .report import page

            write_file(path, page(self))
        else:
            write_file(path, self.source(Path(path).parent) if ending == ".py" else repr(self))

    def to_dict(self) -> dict[str, object]:
        """As plain data, which `--json` prints."""
        keys = {"gain %": "gain_percent", "p (Holm)": "p_holm"}
        rivals, ablation = (
            [{keys.get(heading, heading): value for heading, value in row.items()} for row in table.records()]
            for table in (self.rivals, self.ablation)
        )
        return {
            "algorithm": str(self.algorithm),
            "verdict": self.verdict,
            "is_better": self.is_better,
            "rivals": rivals,
            "ablation": ablation,
            "comparison": self.comparison.to_dict(),
            "space": self.space,
            "searched": self.searched,
            "set_aside": self.set_aside,
            "dropped": [{"algorithm": text, "cause": cause} for text, cause in self.dropped.items()],
            **attrs.asdict(self.effort),
        }

    def __repr__(self) -> str:
        texts = f"    {self.algorithm}\n", f"{self.verdict}\n", *(table.markdown() for table in self.tables())
        return "\n".join([*texts, f"{self.effort}\n"])


def check_output(path: FilePath, endings: Sequence[str]) -> str:
    """The file's ending, provided that such a file can be made there."""
    if (ending := Path(path).suffix.lower()) not in endings:
        raise InputError(f"{path}: the name must end in {' or '.join(endings)}.")
    if ending == ".html":
        plots.require_matplotlib("An HTML report")
    check_writable(path)
    return ending


def compared(arena: Arena, named: Mapping[str, Candidate], blocks: Sequence[Block]) -> Comparison:
    """A candidate with several names goes by the first."""
    heads: dict[Candidate, Record] = {}
    for name, item in named.items():
        heads.setdefault(item, {"algorithm": name, "declaration": item.algorithm.outline(defaults=True)})
    arena.run(list(heads), blocks)
    return Comparison([arena.runs[item, block] | head for block in blocks for item, head in heads.items()])


def against_rivals(comparison: Comparison, named: Mapping[str, Candidate]) -> Table:
    first = {candidate: name for name, candidate in reversed([*named.items()])}
    tested = _tested(comparison)
    rows: list[list[Cell]] = [
        [name, str(candidate.algorithm), *tested.get(first[candidate], [0.0, 0, None, 0, 1.0, "the same"])]
        for name, candidate in named.items()
        if name != FOUND
    ]
    return Table("Against its rivals", {"rival": "", "algorithm": "", **_COLUMNS}, rows)


def against_ablations(comparison: Comparison) -> Table:
    """What matters most comes first."""
    words = {"better": "matters", "no better": "no clear effect", "worse": "harms"}
    tested = _tested(comparison)
    order = sorted(tested, key=lambda name: (test := comparison.paired_test(FOUND, name)).losses - test.wins)
    rows: list[list[Cell]] = [[name, *tested[name][:-1], words[str(tested[name][-1])]] for name in order]
    return Table("Ablation: against itself, with one choice undone", {"undone": "", **_COLUMNS}, rows)


_COLUMNS = {"gain %": ".3f", "wins": "d", "ties": "d", "losses": "d", "p (Holm)": ".2g", "verdict": ""}


def _tested(comparison: Comparison) -> dict[str, list[Cell]]:
    """The cells under `_COLUMNS`, for the winner against each other algorithm."""
    tests = {name: comparison.paired_test(FOUND, name) for name in comparison.algorithms if name != FOUND}
    cells: dict[str, list[Cell]] = {}
    for (name, test), p in zip(tests.items(), ranks.holm([test.p for test in tests.values()]), strict=True):
        ours, theirs = (
            map(comparison.final_excess, comparison.select(algorithm=item)) for item in (FOUND, name)
        )
        gains = [b - a for a, b in zip(ours, theirs, strict=True) if max(a, b) < math.inf]
        verdict = "no better" if p >= SIGNIFICANCE else "better" if test.leads else "worse"
        cells[name] = [
            statistics.fmean(gains) if gains else None,
            test.wins,
            test.ties,
            test.losses,
            p,
            verdict,
        ]
    return cells
