"""A table of text and numbers, in the forms that people paste into papers. Names stay text in each."""

import html
import math
import re
from collections.abc import Iterable, Iterator

import attrs

from ...template.toolkit import as_csv

Cell = str | float | None

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"} | {
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
}


@attrs.frozen
class Table:
    title: str
    columns: dict[str, str]  # each heading with the format of its numbers, or "" for text
    rows: list[list[Cell]]

    def cells(self) -> Iterator[list[str]]:
        for row in self.rows:
            yield [_shown(value, form) for value, form in zip(row, self.columns.values(), strict=True)]

    def without_zeros(self, heading: str) -> "Table":
        """Without this column, if it holds nothing but 0."""
        place = list(self.columns).index(heading)
        if any(row[place] for row in self.rows):
            return self
        columns = {name: form for name, form in self.columns.items() if name != heading}
        return Table(self.title, columns, [row[:place] + row[place + 1 :] for row in self.rows])

    def numbers(self, heading: str) -> list[float]:
        return [math.nan if (cell := row[heading]) is None else float(cell) for row in self.records()]

    def records(self) -> list[dict[str, Cell]]:
        return [
            {
                name: None if _is_missing(value) else value
                for name, value in zip(self.columns, row, strict=True)
            }
            for row in self.rows
        ]

    def csv(self) -> str:
        return as_csv([self.columns, *(record.values() for record in self.records())])

    def markdown(self) -> str:
        rule = ["---:" if form else "---" for form in self.columns.values()]
        escaped = (
            [
                cell if form else re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", cell)
                for cell, form in zip(row, self.columns.values(), strict=True)
            ]
            for row in self.cells()
        )
        return f"### {self.title}\n\n" + "".join(
            f"| {' | '.join(row)} |\n" for row in (self.columns, rule, *escaped)
        )

    def latex(self) -> str:
        """It needs the package booktabs."""
        head, *body = (
            " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in row) + r" \\"
            for row in (self.columns, *self.cells())
        )
        alignment = "".join("r" if form else "l" for form in self.columns.values())
        lines = (
            f"% {self.title}",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            head,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}",
        )
        return "\n".join(lines) + "\n"

    def html(self) -> str:
        styles = [f'style="text-align: {"right" if form else "left"}"' for form in self.columns.values()]

        def line(tag: str, cells: Iterable[str]) -> str:
            return "".join(
                f"<{tag} {style}>{html.escape(cell)}</{tag}>"
                for style, cell in zip(styles, cells, strict=True)
            )

        body = "".join(f"<tr>{line('td', row)}</tr>\n" for row in self.cells())
        head = f"<caption>{self.title}</caption><thead><tr>{line('th', self.columns)}</tr></thead>"
        return f"<table>{head}\n<tbody>{body}</tbody></table>\n"


def _is_missing(value: Cell) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def _shown(value: Cell, form: str) -> str:
    if _is_missing(value):
        return "-"
    return format(value, form) if form else "".join(c if c.isprintable() else " " for c in str(value))
