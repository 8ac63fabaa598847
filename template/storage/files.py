"""Writing a file so that a failure loses nothing, and so that text stays text."""

import contextlib
import csv
import io
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError

FilePath = str | os.PathLike[str]

_FORMULA_STARTS = "=", "+", "-", "@", "\t", "\r"


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A new file that takes the path's place only once it is whole and on the disk."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_file(path: FilePath, content: str | bytes) -> None:
    """Write `content` to `path`. An old file is replaced only once the new one is whole."""
    try:
        with replacing(path) as file:
            file.write(content.encode("utf-8", "replace") if isinstance(content, str) else content)
    except OSError as error:
        raise cannot_write(path, error.strerror) from None


def check_writable(path: FilePath) -> None:
    """Refuse now a path that could not be written after a long search."""
    try:
        if os.path.isdir(path) or not (folder := Path(path).resolve().parent).is_dir():
            raise cannot_write(path, "it is a folder" if os.path.isdir(path) else "no such folder")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise cannot_write(path, "permission denied")
        if Path(path).is_file() or not Path(path).exists():
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise cannot_write(path, error.strerror) from None


def cannot_write(path: FilePath, cause: str | None) -> InputError:
    return InputError(f"{path}: cannot be written ({cause}).")


def as_csv(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front.

    Args:
        rows: The cells.
        delimiter: What stands between two of them.
    """
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    for row in rows:
        writer.writerow(
            f"'{c}" if isinstance(c, str) and c.lstrip(" ").startswith(_FORMULA_STARTS) else c for c in row
        )
    return stream.getvalue()
