"""Tables as spreadsheets save them: any delimiter, quoted cells, and numbers in the style of any locale."""

import collections
import contextlib
import csv
import io
import re
from collections.abc import Iterable, Sequence

import attrs
import numpy as np

from .text import Text, is_number

_SAMPLE = 200  # lines from which the delimiter is told
_LOOKS_NUMERIC = re.compile(r"[-+\u2212]?[.,]?\d[\d.,\xa0\u202f]*([eE][-+]?\d+)?", re.ASCII)
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d+)?", re.ASCII) for mark in ".,"}
_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r"


@attrs.frozen
class Sheet:
    """The rows that are not empty, each without its empty last cells, and their line numbers."""

    text: Text
    delimiter: str | None  # None for spaces
    lines: list[int]
    rows: list[tuple[str, ...]]
    decimal: str | None = None

    @classmethod
    def of(cls, text: Text, decimal: str | None = None) -> "Sheet":
        stated = re.match(r'\s*"?sep=(.)"?\n', text.content)
        text = text.part(stated.end()) if stated else text
        delimiter, lines, rows = stated[1] if stated else _delimiter(text.content), [], []
        source = (f"{line}\n" for piece in text.pieces() for line in piece.content.split("\n"))
        if delimiter is None:
            source = (line.replace("\t", " ").strip() for line in source)
        reader = csv.reader(source, delimiter=delimiter or " ", skipinitialspace=True, strict=True)
        line = text.first_line
        try:
            for row in reader:
                cells = list(map(str.strip, row))
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    lines.append(line)
                    rows.append(tuple(cells))
                line = text.first_line + reader.line_num
        except csv.Error as error:
            raise text.error(f"the quotes of a cell do not match ({error}).", line) from None
        return cls(text, delimiter, lines, rows, decimal)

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


def looks_numeric(cell: str) -> bool:
    return bool(_LOOKS_NUMERIC.fullmatch(cell))


def _delimiter(content: str) -> str | None:
    """The first mark that most lines have. A comma counts last, since it may be a decimal mark."""
    sample = [
        re.sub(r'"[^"]*"', "", line)
        for line in content[: 2**22].split("\n", _SAMPLE)[:_SAMPLE]
        if line.strip()
    ]
    for mark in "\t;|,":
        if 2 * sum(mark in line.strip() for line in sample) > len(sample) - 2 and any(
            mark in line.strip() for line in sample[-2:]
        ):
            is_decimal = mark == "," and all(re.search(r"\d,\d+\s+-?\d+,\d", line) for line in sample[-2:])
            return None if is_decimal else mark
    return None


def common_width(rows: Iterable[tuple[str, ...]]) -> int:
    return collections.Counter(map(len, rows)).most_common(1)[0][0]


def as_csv(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    for row in rows:
        writer.writerow(
            f"'{c}" if isinstance(c, str) and c.lstrip(" ").startswith(_FORMULA_STARTS) else c for c in row
        )
    return stream.getvalue()
