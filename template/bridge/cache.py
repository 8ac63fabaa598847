"""Machine code on disk: one file for each key, holding a checksum, a line of JSON and an object file.

A file appears by an atomic rename and is never edited, so processes need no lock. One that is damaged, or
missing, is compiled again.
"""

import contextlib
import hashlib
import json
import os
import uuid
import warnings
from pathlib import Path

import attrs
import platformdirs


@attrs.frozen
class Entry:
    code: bytes
    returns: str
    kernels: tuple[str, ...]  # the symbols that the code calls, each an entry of its own


def folder() -> Path:
    return Path(os.environ.get("VALES_CACHE_DIR") or platformdirs.user_cache_dir("vales"))


def read(key: str) -> Entry | None:
    try:
        checksum, _, content = (folder() / key).read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != _checksum(key, content):
        return None
    header, _, code = content.partition(b"\n")
    returns, kernels = json.loads(header)
    return Entry(code, returns, tuple(kernels))


def write(key: str, entry: Entry) -> None:
    content = json.dumps([entry.returns, entry.kernels]).encode() + b"\n" + entry.code
    draft = folder() / f"{uuid.uuid4().hex}.draft"
    try:
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        draft.write_bytes(_checksum(key, content) + b"\n" + content)
        draft.replace(folder() / key)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        warnings.warn(
            f"Compiled code cannot be kept in {folder()} ({error.strerror}), so every process will compile "
            "again; set VALES_CACHE_DIR to a folder that can be written.",
            stacklevel=1,
        )


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()
