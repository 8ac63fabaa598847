"""Text files as people save them, and the numbers in them, with errors that give the file and line."""

import bz2
import codecs
import contextlib
import functools
import gzip
import io
import itertools
import logging
import lzma
import math
import os
import re
import warnings
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import ParamSpec, TypeVar

import attrs
import numpy as np

from ...template import InputError
from ...template.toolkit import FilePath, checked_keywords
from . import workbooks

P = ParamSpec("P")
R = TypeVar("R")

MOST_SITES = 10_000_000
MOST_EDGES = 200_000_000
_MOST_BYTES = 2**30
_PIECE = 2**20  # characters
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = re.compile(r"\.(gz|xz|bz2)\Z")
_NUMBER = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d+)?", re.ASCII)


@attrs.frozen
class Text:
    """Whole lines of a file, or the end of one line and those after it."""

    path: str
    content: str
    first_line: int = 1

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}" if line else f"{self.path}: {message}")

    def warn(self, message: str, line: int | None = None) -> None:
        warnings.warn(str(self.error(message, line)), stacklevel=3)

    def report(self, what: str) -> None:
        """Say in one line what was read."""
        logging.getLogger("vales.files").info("%s: %s.", self.path, what)

    def head(self, count: int = 200) -> list[str]:
        """The first lines that are not blank, stripped, and cut short if they are huge."""
        start = first.start() if (first := re.search(r"\S", self.content)) else 0
        lines = re.compile(r"\S.*").finditer(self.content, start, start + 4 * _PIECE)
        return [line[0].rstrip() for line in itertools.islice(lines, count)]

    def part(self, start: int, end: int | None = None) -> "Text":
        return Text(self.path, self.content[start:end], self.first_line + self.content.count("\n", 0, start))

    def without_comments(self, markers: str) -> "Text":
        if not any(marker in self.content for marker in markers):
            return self
        return attrs.evolve(self, content=re.sub(rf"(?m)^[ \t]*[{markers}].*", "", self.content))

    def without_titles(self) -> "Text":
        """Lines of words above the first line of numbers are passed over, with a warning."""
        top = re.match(r"(?:\s*+\"?[^\W\d].*+\n)*+", self.content)
        if not top or not top[0] or not re.compile(r"\S").search(self.content, top.end()):
            return self
        title = self.part(0, top.end()).split_first_row()[0]
        self.warn(f"passing over the title {title.content[:40]!r}.", title.first_line)
        return self.part(top.end())

    def without_fence(self) -> "Text":
        """What the first Markdown code fence holds, on the same lines."""
        if "```" not in self.content and "~~~" not in self.content:
            return self
        fences = list(
            itertools.islice(re.finditer(r"(?m)^ *+(```|~~~)[`~]*+ ?[\w-]*+[ \t,;]*+$", self.content), 2)
        )
        if not fences or self.content.count('"', 0, fences[0].start()) % 2:
            return self
        before = self.content[: fences[0].start()]
        if len(fences) == 1 and not self.content[fences[0].end() :].strip():
            return attrs.evolve(self, content=before)
        end, after = fences[1].span() if len(fences) > 1 else (None, len(self.content))
        if before.strip() or self.content[after:].strip():
            self.warn("passing over the text outside the code fence.", before.count("\n") + 1)
        return attrs.evolve(self, content="\n" * before.count("\n") + self.content[fences[0].end() : end])

    def without_semicolons(self) -> "Text":
        """As a spreadsheet saves it: cells parted by semicolons, and then perhaps with decimal commas."""
        if ";" not in self.content or not re.search(r"(?m)^[-+\d.,eE \t]*+;[-+\d.,;eE \t]*+$", self.content):
            return self
        has_points = re.search(r"(?m)^[-+\d,;eE \t]*\.\d", self.content)
        return attrs.evolve(
            self, content=self.content.translate({59: " "} if has_points else {59: " ", 44: "."})
        )

    def split_first_row(self) -> tuple["Text", "Text"]:
        """The first line that is not blank, and the rest."""
        row = re.search(r"\S.*", self.content)
        if row is None:
            raise self.error("the file holds no data.")
        return self.part(row.start(), row.end()), self.part(row.end())

    def pieces(self) -> Iterator["Text"]:
        """Runs of whole lines, short enough that their words take little memory."""
        start, line = 0, self.first_line
        while start <= len(self.content):
            end = self.content.find("\n", start + _PIECE)
            content = self.content[start : end if end >= 0 else None]
            yield Text(self.path, content, line)
            start, line = start + len(content) + 1, line + content.count("\n") + 1

    def numbers(self) -> np.ndarray:
        """All words as finite floats."""
        return np.concatenate([piece._numbers() for piece in self.pieces()])

    def _numbers(self) -> np.ndarray:
        words = self.content.split()
        with contextlib.suppress(ValueError):
            values = np.array(words, np.float64)
            if np.isfinite(values).all() and "_" not in self.content:
                return values
        index, word = next((i, word) for i, word in enumerate(words) if not is_number(word))
        raise self.not_a_number(word, self.line_of(index))

    def not_a_number(self, word: str, line: int) -> InputError:
        hint = "; write decimals with a point" if re.fullmatch(r"-?\d+,\d+", word) else ""
        return self.error(f"{word[:40]!r} is not a finite number{hint}.", line)

    def row_lengths(self) -> np.ndarray:
        """How many words each line has."""
        rows = (map(str.split, piece.content.split("\n")) for piece in self.pieces())
        return np.fromiter(map(len, itertools.chain.from_iterable(rows)), np.int64)

    def table(self, columns: int, holds: str) -> np.ndarray:
        """The numbers of lines that each hold `columns` of them."""
        values, lengths = self.numbers(), self.row_lengths()
        if len(wrong := np.flatnonzero((lengths != 0) & (lengths != columns))):
            message = f"expected {holds}, {columns} numbers in all, but found {lengths[wrong[0]]}."
            raise self.error(message, self.first_line + wrong[0])
        return values.reshape(-1, columns)

    def indices(
        self, values: np.ndarray, size: int, noun: str, stride: int = 1, first: int = 1
    ) -> np.ndarray:
        """`size` numbers from `first` on, counted from 0. Row i of `values` must begin at word i * stride."""
        last = first + size - 1
        if len(wrong := np.argwhere((values != np.floor(values)) | (values < first) | (values > last))):
            message = f"{noun} {values[tuple(wrong[0])]:.15g} is not one of {first} to {last}."
            raise self.error(message, self.line_of(wrong[0][0] * stride))
        return values.astype(np.int64) - first

    def count(self, word: str, what: str, least: int = 1, most: int = MOST_SITES) -> int:
        """A size that a header states on this text's first line."""
        if not re.fullmatch(r"\+?\d{1,18}", word, re.ASCII) or not least <= int(word) <= most:
            message = f"{what} must be a whole number from {least} to {most:,}, not {word[:40]!r}."
            raise self.error(message, self.first_line)
        return int(word)

    def line_of(self, word: int) -> int:
        """The line of the word with this index, or of the last word if there are fewer."""
        offset = 0
        for match in itertools.islice(re.finditer(r"\S+", self.content), word + 1):
            offset = match.start()
        return self.first_line + self.content.count("\n", 0, offset)


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word)) and math.isfinite(float(word))


def reader(read: Callable[P, R]) -> Callable[P, R]:
    """Make a function of a path refuse misspelt keywords, and a file that the memory cannot hold."""

    @functools.wraps(read)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
        with contextlib.suppress(MemoryError):  # leaving the block frees what the traceback holds
            return read(*args, **kwargs)
        raise InputError(f"{args[0] if args else kwargs['path']}: it is too large for the memory at hand.")

    return checked_keywords(guarded)


@reader
def read_text(path: FilePath) -> Text:
    """A file's text with plain line ends, whatever its encoding. It may be compressed, or a workbook."""
    file = Text(os.fspath(path), "")
    content = _content(file.path, _read_bytes(file))
    if "\0" in content:
        raise file.error("it is not a text file, nor an .xlsx workbook.")
    if not content or content.isspace():
        raise file.error("the file is empty.")
    return Text(file.path, content.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")).without_fence()


def read_numeric(path: FilePath) -> Text:
    """A file that should hold only numbers, less its comments and titles."""
    return read_text(path).without_comments("#%").without_semicolons().without_titles()


def _read_bytes(file: Text) -> bytes:
    """The size is found first, so that a file over the limit takes no memory."""
    try:
        with open(file.path, "rb") as raw:
            source = raw if os.path.isfile(file.path) else io.BytesIO(b"".join(_chunks(raw)))
            stream = _unpacked(source)
            size = sum(map(len, _chunks(stream)))
            if size > _MOST_BYTES:
                raise file.error(f"it holds more than {_MOST_BYTES >> 20} MiB of text, which is the limit.")
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if cause := getattr(error, "strerror", None):
            raise file.error(f"cannot be read ({cause}).") from None
        raise file.error("the compressed file is damaged or cut short.") from None


def _unpacked(source: io.BufferedReader | io.BytesIO) -> io.BufferedIOBase:
    start = source.read(6)
    source.seek(0)
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=source)
    if start == b"\xfd7zXZ\0":
        return lzma.LZMAFile(source)
    return bz2.BZ2File(source) if re.match(rb"BZh[1-9](1A|\x17r)", start) else source


def _chunks(stream: io.BufferedIOBase) -> Iterator[bytes]:
    """Up to the first beyond the limit."""
    return itertools.islice(iter(lambda: stream.read(_PIECE), b""), _MOST_BYTES // _PIECE + 1)


def _content(path: str, data: bytes) -> str:
    if data.startswith(workbooks.SIGNATURE):
        return workbooks.text_of(path, data)
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # In UTF-8 with a few stray bytes, only those are taken for Windows-1252.
        mixed = data.decode("utf-8-sig", errors="surrogateescape")
        return mixed.translate(
            {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        )


def stem(path: FilePath) -> str:
    return Path(_PACKED.sub("", Path(path).name)).stem


def suffix(path: FilePath) -> str:
    return Path(_PACKED.sub("", Path(path).name.lower())).suffix
