"""An algorithm as a Python file, with the imports that it needs."""

import importlib
import os
import sys
import textwrap
from collections import defaultdict
from pathlib import Path

import attrs

from ...template import InputError
from ...template.printing.layout import Expression
from ...template.printing.vocabulary import public
from ...template.printing.writing import Writer

_WIDTH = 100
_PACKAGES = "vales.instantiations", "vales.problems", "vales.template"


class _Importing(Writer):
    """Notes where each name comes from."""

    def __init__(self) -> None:
        super().__init__()
        self.origins: dict[str, object] = {}

    def name(self, value: object) -> Expression:
        name = super().name(value)
        if name.is_python and str(name) not in public() and not str(name).startswith("vales."):
            name = Expression(str(name).rpartition(".")[2])
        self.origins[str(name)] = value
        return name

    def needs_keyword(self, argument: object) -> bool:
        return isinstance(argument, int | float | None)


def script(algorithm: object, remark: str = "", folder: Path = Path()) -> str:
    """For a file in this folder. It defines `algorithm`."""
    writer = _Importing()
    if not (expression := writer.write(algorithm)).is_all_python():
        raise InputError(f"No Python source declares what stands between < and > in {expression}.")
    modules, ours, theirs, folders = set(), defaultdict(set), defaultdict(set), set[Path]()
    for name in _names(expression):
        head, value = name.partition(".")[0], writer.origins.get(name)
        if name.endswith("math.inf") or name.startswith("vales."):
            modules.add(name.lstrip("-").rpartition(".")[0])
        elif name in public():
            ours[next(item for item in _PACKAGES if head in importlib.import_module(item).__all__)].add(head)
        elif value is not None:
            module, home = _home(value)
            theirs[module].add(name)
            folders |= {home} - {folder.resolve()} if home else set()
    search = [
        f"sys.path.insert(0, str(Path(__file__).parent / {_relative(home, folder)!r}))"
        for home in sorted(folders)
    ]
    lines = remark.replace("\\", "\\\\").replace('"', "'").splitlines()
    docstring = "\n".join(textwrap.fill(line, _WIDTH - 3, subsequent_indent="    ") for line in lines)
    blocks = [
        [f'"""{docstring}\n"""'] if remark else [],
        [f"import {module}" for module in sorted(modules)]
        + ["import sys", "from pathlib import Path"] * bool(search),
        _imports(ours),
        search,
        _imports(theirs),
        _assignment(expression),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _names(expression: Expression) -> set[str]:
    return {expression.opening.removesuffix("(")}.union(*map(_names, expression.items))


def _imports(names: dict[str, set[str]]) -> list[str]:
    return [f"from {module} import {', '.join(sorted(names[module]))}" for module in sorted(names)]


def _assignment(expression: Expression) -> list[str]:
    if expression.operator and len(f"algorithm = {expression}") > _WIDTH:
        expression = Expression("(", (expression,), ")")
    return attrs.evolve(expression, keyword="algorithm = ").lines(_WIDTH)


def _home(value: object) -> tuple[str, Path | None]:
    """The module that defines a user's part, and the folder that holds it, if it is a loose file."""
    name = str(getattr(value, "__module__", "__main__"))
    file = getattr(sys.modules.get(name), "__file__", None)
    if file is None or "." in name or "-packages" in file or Path(file).name == "__init__.py":
        return name, None
    if not (path := Path(file).resolve()).stem.isidentifier():
        raise InputError(
            f"No file can import the parts in {path.name}; give it a name that Python can import."
        )
    return path.stem, path.parent


def _relative(home: Path, folder: Path) -> str:
    return Path(
        os.path.relpath(home, folder.resolve()) if home.drive == folder.resolve().drive else home
    ).as_posix()
