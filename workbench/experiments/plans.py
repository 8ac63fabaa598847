"""A comparison in words, from a TOML file or from flags, and what the words stand for."""

import functools
import glob
import inspect
import itertools
import tomllib
from pathlib import Path
from types import ModuleType, UnionType
from typing import Any

import attrs

from ...problems.formats.sheets import Sheet, looks_numeric
from ...problems.formats.text import read_text, stem
from ...template import Algorithm, InputError, Problem
from ...template.toolkit import suggestion
from .. import catalogue, instances, settings
from .running import label, refuse_unknown_instances

_TYPES: dict[str, type | UnionType] = {
    "instances": list,
    "algorithms": list,
    "reports": list,
    "problem": str,
    "reading": dict,
    "seeds": int | list,
    "seconds": int | float,
    "evaluations": int | float,
    "best_known": str | dict,
    "reference": list | dict,
    "within_percent": int | float,
    "results": str,
    "workers": int,
    "scheduler": str,
}
_ENTRY_TYPES: dict[str, type | UnionType] = {"name": str, "label": str, "set": dict, "grid": dict}


@attrs.define
class Entry:
    """An algorithm, with the texts of the values that each parameter takes."""

    name: str
    label: str
    choices: dict[str, list[str]]

    @classmethod
    def of(cls, text: str, folder: Path = Path()) -> "Entry":
        """From an expression, or from NAME or FILE.py:NAME, perhaps followed by (KEY=VALUE, ...)."""
        file, words = catalogue.split(text)
        name, given = settings.split_call(words)
        return cls(f"{folder / file}:{name}" if file else name, name, {key: [given[key]] for key in given})


@attrs.define(slots=False)
class Plan:
    instances: list[str] = attrs.Factory(list)
    algorithms: list[Entry] = attrs.Factory(list)
    reports: list[Path] = attrs.Factory(list)
    shared: dict[str, list[str]] = attrs.Factory(dict)  # choices for all algorithms that have the parameter
    problem: str | None = None
    seeds: int | list[int] = 10
    seconds: float | None = None
    evaluations: int | None = None
    best_known: Path | dict[str, float] | None = None
    reference: list[float] | dict[str, list[float]] | None = None
    within_percent: float = 0.0
    results: Path | None = None
    workers: int = 1
    scheduler: str | None = None
    reading: dict[str, object] = attrs.Factory(dict)  # options of the readers

    def add_flags(
        self, sources: list[str], algorithms: list[str], fixed: list[str], varied: list[str]
    ) -> None:
        self.instances += sources
        self.algorithms += map(Entry.of, algorithms)
        for key, text in map(settings.split, fixed):
            self.shared[key] = [text]
        for key, text in map(settings.split, varied):
            self.shared[key] = settings.split_values(text)

    def load_instances(self) -> tuple[dict[str, Problem], list[ModuleType], dict[str, float]]:
        """By name, with the modules that hold their parts, and the best costs that are known."""
        sources: list[str | None] = list(dict.fromkeys(self.instances)) or [None]
        loaded = [instances.load(source, self.problem, **self.reading) for source in sources]
        names = [
            instances.label(source, problem) for source, (_, problem) in zip(sources, loaded, strict=True)
        ]
        inner = [problem.name for _, problem in loaded]
        listed = self.best_known if isinstance(self.best_known, dict) else {}
        problems, best_known, unused = {}, {}, dict(listed)
        for source, short, (_, problem) in zip(sources, names, loaded, strict=True):
            is_unique = names.count(short) == inner.count(problem.name) == 1 and short != "unnamed"
            name = short if is_unique else str(source)
            problems[name], table = problem, self.best_known
            if (
                table is None
                and source
                and Path(source).is_file()
                and (beside := Path(source).with_name("best_known.csv")).is_file()
            ):
                table = beside
            costs, keys = _costs(table) if isinstance(table, Path) else listed, _keys(source, problem)
            for key in reversed([str(source), *keys]):
                if key in costs:
                    best_known[name] = costs[key]
                    unused.pop(key, None)
        refuse_unknown_instances(unused, problems)
        return problems, [module for kind, _ in loaded for module in kind.parts], best_known

    def declare_algorithms(self, modules: list[ModuleType]) -> dict[str, Algorithm]:
        find, declared, unused = functools.cache(catalogue.find), {}, set(self.shared)
        for entry in self.algorithms:
            parameters = inspect.signature(function := find(entry.name)).parameters
            choices = {key: texts for key, texts in self.shared.items() if key in parameters} | entry.choices
            unused -= parameters.keys()
            for texts in itertools.product(*choices.values()):
                given = dict(zip(choices, texts, strict=True))
                if (name := label(entry.label, given)) in declared:
                    raise InputError(
                        f"Two algorithms are called {name}; rename one, or give it a label in a plan."
                    )
                declared[name] = catalogue.declare(
                    entry.name,
                    function,
                    settings.parse([f"{key}={text}" for key, text in given.items()], modules),
                )
        for key in sorted(unused):
            known = {
                name for entry in self.algorithms for name in inspect.signature(find(entry.name)).parameters
            }
            raise InputError(f"No algorithm has a parameter {key!r}; {suggestion(key, known)}")
        return declared


def _keys(source: str | None, problem: Problem) -> list[str]:
    """A file's own name comes first, as the one inside may be another's: linhp318.tsp says lin318."""
    file = Path(source or "")
    if not file.is_file():
        return [problem.name, file.stem]
    return [file.name, stem(file), problem.name]


def _costs(path: Path) -> dict[str, float]:
    sheet = Sheet.of(read_text(path))
    rows = [(line, row) for line, row in zip(sheet.lines, sheet.rows, strict=True) if len(row) > 1]
    rows = list(itertools.dropwhile(lambda item: not looks_numeric(item[1][1]), rows))
    costs = sheet.numbers([[row[1] for _, row in rows]], [line for line, _ in rows])[:, 0]
    return dict(zip((row[0] for _, row in rows), costs.tolist(), strict=True))


def read(path: Path) -> Plan:
    """Paths in the file count from its folder. Results go beside it by default."""
    try:
        table = _typed(path, tomllib.loads(read_text(path).content), _TYPES)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}.") from None
    folder = path.parent
    table["instances"] = [
        found for item in table.get("instances", []) for found in _sources(folder, str(item))
    ]
    table["algorithms"] = [_entry(path, item) for item in table.get("algorithms", [])]
    table["reports"] = [folder / str(item) for item in table.get("reports", [])]
    table["results"] = folder / table.get("results", path.with_suffix(".jsonl").name)
    if isinstance(table.get("best_known"), str):
        table["best_known"] = folder / table["best_known"]
    return Plan(**table)


def _sources(folder: Path, source: str) -> list[str]:
    if "*" in source:
        return sorted(glob.glob(str(Path(glob.escape(str(folder))) / source))) or [source]
    return [
        source if instances.is_built_in(source) and not (folder / source).exists() else str(folder / source)
    ]


def _typed(path: Path, table: dict[str, Any], types: dict[str, type | UnionType]) -> dict[str, Any]:
    for key, value in table.items():
        if key not in types:
            raise InputError(f"{path}: there is no key {key!r}; {suggestion(key, types)}")
        if not isinstance(value, types[key]):
            raise InputError(f"{path}: {key} cannot be {value!r}.")
    return table


def _entry(path: Path, item: object) -> Entry:
    table = _typed(path, item if isinstance(item, dict) else {"name": item}, _ENTRY_TYPES)
    if "name" not in table:
        raise InputError(f"{path}: each of the algorithms needs a name.")
    entry = Entry.of(table["name"], path.parent)
    entry.label = table.get("label", entry.label)
    for key, values in (
        {key: [value] for key, value in table.get("set", {}).items()} | table.get("grid", {})
    ).items():
        if not isinstance(values, list) or not values:
            raise InputError(f"{path}: a grid takes a list of values for {key}, not {values!r}.")
        entry.choices[key] = list(map(str, values))
    return entry
