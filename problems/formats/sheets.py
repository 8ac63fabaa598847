"""Tables as spreadsheets save them: any delimiter, quoted cells, and numbers in the style of any locale."""

import collections
import contextlib
import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import attrs
import numpy as np

from ...template import InputError
from ...template.toolkit import FilePath, as_csv, one_of, write_file
from .text import MOST_EDGES, Text, is_number
from .workbooks import as_workbook

Row = tuple[str, ...]

SUFFIXES = ".csv", ".tsv", ".xlsx"
MOST_HEADINGS = 20  # rows above the data
_QUOTED = re.compile(r'(?<![^\s,;|])"[^"]*+(?:""[^"]*+)*+"')
_RULE = re.compile(r"[|+ :]*+[-=]{2}[-=|+ :]*+|\|[ :]*+-[-| :]*+")  # under the header of a Markdown table
_LOOKS_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d[\d.,\xa0\u202f]*([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?", re.ASCII) for mark in ".,"}


@attrs.frozen
class Sheet:
    """The rows that are not empty, each without its empty last cells, and their line numbers."""

    text: Text
    delimiter: str | None  # None for spaces
    lines: list[int]
    rows: list[Row]
    decimal: str | None = None
    remark: Row = ()  # the last comment above the rows, where numpy and SNAP put the header

    @classmethod
    def of(
        cls, text: Text, decimal: str | None = None, most: int = MOST_EDGES, noun: str = "rows"
    ) -> "Sheet":
        """Part a text into cells, unless it has more than `most` rows of `noun`."""
        if decimal is not None:
            one_of("decimal", decimal, [".", ","])
        _check_length(text, most, noun)
        stated = re.match(r'\s*"?sep=(.)"?\n', text.content)
        text = text.part(stated.end()) if stated else text
        splitter = _Splitter(text, stated[1] if stated else _delimiter(text))
        lines, rows = [], []
        for line, row in splitter.rows():
            lines.append(line)
            rows.append(row)
        if not rows:
            raise text.error("the file holds no data.")
        if splitter.delimiter == "|" and not any(row[0] for row in rows):
            rows = [row[1:] for row in rows]
        return cls(text, splitter.delimiter, lines, rows, decimal, splitter.remark)

    @classmethod
    def top(cls, text: Text) -> "Sheet | None":
        """The first rows, if they can be parted into cells."""
        lines = [line for line in text.content[:100_000].split("\n")[:1000] if line.strip()]
        for count in range(40, 30, -1):  # the last line may end within a quoted cell
            with contextlib.suppress(InputError):
                return cls.of(attrs.evolve(text, content="\n".join(lines[:count])))
        return None

    def pass_over(self, count: int) -> None:
        """Say that this many rows at the top are no part of the table."""
        if count:
            self.text.warn(f"passing over the title {' '.join(self.rows[0]).strip()[:40]!r}.", self.lines[0])

    def without_empty_columns(self) -> "Sheet":
        used = {column for row in self.rows for column, cell in enumerate(row) if cell}
        if len(used) > max(used):
            return self
        rows = [tuple(cell for column, cell in enumerate(row) if column in used) for row in self.rows]
        return attrs.evolve(self, rows=rows)

    def numbers(self, columns: Sequence[Sequence[str]], lines: Sequence[int]) -> np.ndarray:
        """The columns, side by side, as finite floats. All must have the same decimal mark."""
        mark = self.decimal or self._decimal_mark(columns, lines)
        return np.stack([self._column(cells, mark, lines) for cells in columns], axis=1)

    def _column(self, cells: Sequence[str], mark: str, lines: Sequence[int]) -> np.ndarray:
        joined, other = "".join(cells), "," if mark == "." else "."
        if mark == "." and joined.isascii() and "_" not in joined:
            with contextlib.suppress(ValueError):
                if np.isfinite(values := np.array(cells, np.float64)).all():
                    return values
        values = np.zeros(len(cells))
        for index, cell in enumerate(cells):
            word = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3})", "", cell.replace("\u2212", "-"))
            word = word.replace(other, "") if _GROUPED[other].fullmatch(word) else word
            if other in word or not is_number(word := word.replace(mark, ".")):
                raise (
                    self.text.not_a_number(cell, lines[index])
                    if cell
                    else self.text.error("a cell is empty.", lines[index])
                )
            values[index] = float(word)
        return values

    def _decimal_mark(self, columns: Sequence[Sequence[str]], lines: Sequence[int]) -> str:
        """The one that some cell proves. "1,234" proves nothing, nor does "1.234" between semicolons."""
        if self.delimiter != ";" and not any("," in "".join(cells) for cells in columns):
            return "."
        doubt = None
        for cells in columns:
            for cell, line in zip(cells, lines, strict=True):
                marks = re.findall("[.,]", cell) if looks_numeric(cell) else []
                if len(marks) > 1:
                    return marks[-1] if marks[0] != marks[-1] else "," if marks[0] == "." else "."
                if marks and not _GROUPED[marks[0]].fullmatch(cell):
                    return marks[0]
                doubt = doubt or (marks and (cell, line, marks[0]))
        if doubt and (self.delimiter, doubt[2]) != (";", ","):
            message = (
                f"{doubt[0]!r} may have a decimal mark or a thousands mark; say which is the decimal one"
            )
            raise self.text.error(f"{message} with decimal='{doubt[2]}', or --decimal.", doubt[1])
        return ","


@attrs.define
class _Splitter:
    """Feeds the csv module, and leaves out comments and rules, but not within a quoted cell."""

    text: Text
    delimiter: str | None
    remark: Row = ()
    _start: int | None = None  # the line on which the current row began
    _has_rows: bool = False

    def rows(self) -> Iterator[tuple[int, Row]]:
        reader = csv.reader(
            self._lines(), delimiter=self.delimiter or " ", skipinitialspace=True, strict=True
        )
        try:
            for row in reader:
                cells = list(map(str.strip, row))
                while cells and not cells[-1]:
                    cells.pop()
                if cells and self._start:
                    self._has_rows = True
                    yield self._start, tuple(cells)
                self._start = None
        except csv.Error as error:
            fault = "a cell is too long" if "limit" in str(error) else "the quotes of a cell do not match"
            raise self.text.error(f"{fault} ({error}).", self._start) from None

    def _lines(self) -> Iterator[str]:
        for piece in self.text.pieces():
            if self._start is None and not piece.content.strip(f" \t\n{self.delimiter or ''}"):
                continue
            for number, line in enumerate(piece.content.split("\n"), piece.first_line):
                if self._start is None:
                    if not line or (line[0] in "#%|+-=: \t" and self._is_aside(line.strip())):
                        continue
                    self._start = number
                yield f"{line}\n" if self.delimiter else line.replace("\t", " ").strip() + "\n"

    def _is_aside(self, line: str) -> bool:
        """A name may begin with #, so a comment has one cell, or a space after the mark and no numbers."""
        if not line.startswith(("#", "%")):
            return bool(_RULE.fullmatch(line))
        cells = [cell.strip(' \t"') for cell in line.lstrip("#%").split(self.delimiter)]
        is_spaced = line.lstrip("#%")[:1] == " " and not any(map(looks_numeric, cells[1:]))
        is_comment = self.delimiter is None or not any(cells[1:]) or is_spaced
        if is_comment and not self._has_rows:
            self.remark = tuple(cells)
        return is_comment


def _check_length(text: Text, most: int, noun: str) -> None:
    """Counts lines with a digit, since parting them into cells takes many times the file's memory."""
    if text.content.count("\n") > most + MOST_HEADINGS:
        counts = (len(re.findall(r"[0-9].*", piece.content)) for piece in text.pieces())
        if any(total > most + MOST_HEADINGS for total in itertools.accumulate(counts)):
            raise text.error(f"it has more rows than the limit of {most:,} {noun}.")


def counts_up(cells: Sequence[str]) -> bool:
    return any(all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1))


def looks_numeric(cell: str) -> bool:
    return bool(_LOOKS_NUMERIC.fullmatch(cell))


def _delimiter(text: Text) -> str | None:
    """The first mark that most lines have. A comma counts last, since it may be a decimal mark."""
    lines = _QUOTED.sub('""', "\n".join(text.head(1000))).split("\n")
    sample = [line for line in lines if line[:1] not in "#%" and line.strip(",;")][:200] or lines
    counts = {mark: sum(mark in line for line in sample) for mark in "\t;|,"}
    for mark, count in counts.items():
        if (
            2 * count > len(sample) - 2
            and 3 * count > 2 * counts[","]
            and any(mark in line for line in sample[-3:])
        ):
            is_decimal = mark == "," and all(
                re.search(r"\d,\d++\s++-?\d++,\d|^\d++ ++\d++ ++-?\d++,\d++$", line) for line in sample[-2:]
            )
            return None if is_decimal else mark
    return None


def common_width(rows: Iterable[Row]) -> int:
    return collections.Counter(map(len, rows)).most_common(1)[0][0]


def write_sheet(path: FilePath, rows: Iterable[Iterable[object]]) -> None:
    """As a workbook, or with tabs, if the name says so, and else with commas."""
    if (ending := Path(path).suffix.lower()) == ".xlsx":
        write_file(path, as_workbook(str(path), rows))
        return
    content = as_csv(rows, "\t" if ending == ".tsv" else ",")
    write_file(
        path, content if content.isascii() else f"\ufeff{content}"
    )  # the mark tells Excel the encoding
