"""Text files as people save them, and the numbers in them, with errors that give the file and line."""

import codecs
import contextlib
import gzip
import io
import itertools
import math
import os
import re
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path

import attrs
import numpy as np

from ...template import InputError
from ...template.toolkit import FilePath

MOST_SITES = 10_000_000
_MOST_BYTES = 2**30
_PIECE = 2**20  # characters
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d+)?", re.ASCII)


@attrs.frozen
class Text:
    """Whole lines of a file, or the end of one line and those after it."""

    path: str
    content: str
    first_line: int = 1

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path}, line {line}: {message}" if line else f"{self.path}: {message}")

    def part(self, start: int, end: int | None = None) -> "Text":
        return Text(self.path, self.content[start:end], self.first_line + self.content.count("\n", 0, start))

    def without_comments(self, markers: str) -> "Text":
        if not any(marker in self.content for marker in markers):
            return self
        return attrs.evolve(self, content=re.sub(rf"(?m)^[ \t]*[{markers}].*", "", self.content))

    def without_titles(self) -> "Text":
        """Lines of words above the first line of numbers are passed over, with a warning."""
        top = re.match(r"(?:[^\S\n]*(?:\"?[^\W\d].*)?\n)*", self.content)
        if not top or not top[0].strip() or not self.content[top.end() :].strip():
            return self
        title = self.part(0, top.end()).split_first_row()[0]
        warnings.warn(
            f"{self.path}, line {title.first_line}: passing over the title {title.content[:40]!r}.",
            stacklevel=4,
        )
        return self.part(top.end())

    def without_semicolons(self) -> "Text":
        """As a spreadsheet saves it: cells parted by semicolons, and then perhaps with decimal commas."""
        if ";" not in self.content or not re.search(r"(?m)^[-+\d.,eE \t]*;[-+\d.,;eE \t]*$", self.content):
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

    def indices(self, values: np.ndarray, size: int, noun: str, stride: int = 1) -> np.ndarray:
        """Numbers from 1 to `size`, counted from 0. Row i of `values` must begin at word i * stride."""
        if len(wrong := np.argwhere((values != np.floor(values)) | (values < 1) | (values > size))):
            message = f"{noun} {values[tuple(wrong[0])]:.15g} is not one of 1 to {size}."
            raise self.error(message, self.line_of(wrong[0][0] * stride))
        return values.astype(np.int64) - 1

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


def read_text(path: FilePath) -> Text:
    """A file's text with plain line ends, whatever its encoding, and unpacked if it is gzipped."""
    file = Text(os.fspath(path), "")
    try:
        with open(path, "rb") as stream:
            is_packed = stream.peek(2)[:2] == b"\x1f\x8b"
            data = _read_bounded(gzip.GzipFile(fileobj=stream) if is_packed else stream)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise file.error("the gzip file is damaged or cut short.") from None
    except OSError as error:
        raise file.error(f"cannot be read ({error.strerror}).") from None
    if len(data) > _MOST_BYTES:
        raise file.error(f"it holds more than {_MOST_BYTES // 2**20} MiB of text, which is the limit.")
    content = _decode(data)
    if "\0" in content:
        raise file.error("it is not a text file.")
    if not content.strip():
        raise file.error("the file is empty.")
    return Text(file.path, content.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))


def read_numeric(path: FilePath) -> Text:
    """A file that should hold only numbers, less its comments and titles."""
    return read_text(path).without_comments("#%").without_semicolons().without_titles()


def _read_bounded(stream: io.BufferedIOBase) -> bytearray:
    data = bytearray()
    while len(data) <= _MOST_BYTES and (chunk := stream.read(2**20)):
        data += chunk
    return data


def _decode(data: bytearray) -> str:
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
    return Path(Path(path).name.removesuffix(".gz")).stem


def suffix(path: FilePath) -> str:
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix
