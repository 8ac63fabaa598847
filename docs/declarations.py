"""Writes the page of declarations from the catalogue: for the site as a MkDocs hook, or else to its file."""

import inspect
import re
from collections.abc import Callable
from pathlib import Path

from vales.instantiations.papers.vaessens_aarts_lenstra import FAST_DESCENT
from vales.template import Algorithm, hooks
from vales.template.printing.layout import Expression
from vales.template.printing.writing import Writer
from vales.workbench.catalogue import STOCK

PAGE = Path(__file__).parent / "reference" / "declarations.md"
WIDTH = 110  # ruff's, which checks the page too

OPENING = """\
<!-- Written by docs/declarations.py. -->

# Published algorithms and their declarations

Each [named algorithm](algorithms.md) that comes from a publication is shown with what it declares at its
default parameters. Copy one to make a variant. A special case of another algorithm is shown as a call of that
one. Hooks that are left out are [a level's defaults](../ideas/template.md#hooks), and `Default("move")`
stands for the problem's own moves.

The declarations need these imports. Several share one `descent`: variable-depth search on a problem that has
moves for it, and otherwise first improvement.

```python
import vales
from vales.instantiations import *
from vales.problems import *
from vales.template import *

descent = {descent}
```
"""


class _Keywords(Writer):
    """Gives hooks by keyword, and calls the common descent by its name."""

    def write(self, value: object) -> Expression:
        return Expression("descent") if value is FAST_DESCENT else super().write(value)

    def needs_keyword(self, argument: object) -> bool:
        return super().needs_keyword(argument) or isinstance(
            argument, hooks.GenerateNeighbors | hooks.ReduceNeighbors
        )

    def text(self, algorithm: Algorithm) -> str:
        return "\n".join(Writer.write(self, algorithm).lines(WIDTH))


def _section(function: Callable[..., Algorithm]) -> str:
    summary = " ".join(re.split(r"\n\n", inspect.getdoc(function) or "")[0].split())
    declaration = _Keywords().text(inspect.unwrap(function)())
    return f"## {function.__name__}\n\n{summary}\n\n*{function.source}*\n\n```python\n{declaration}\n```\n"


def page() -> str:
    published = [function for _, function in sorted(STOCK.items()) if not function.source.startswith("vales")]
    return "\n".join([OPENING.format(descent=_Keywords().text(FAST_DESCENT)), *map(_section, published)])


def on_page_markdown(markdown: str, **_: object) -> str:
    return page() if markdown.startswith(OPENING.splitlines()[0]) else markdown


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
