"""Compiled code on disk: one file for each key, holding a checksum, a line of JSON and the code.

A file appears by an atomic rename and is never edited, so processes need no lock. One that is damaged, or
missing, is compiled again. So any process may delete the least recently used.
"""

import contextlib
import functools
import hashlib
import json
import logging
import os
import re
import uuid
from collections.abc import Container
from pathlib import Path
from typing import Any

import attrs
import platformdirs

PREFIX = "vales_"  # of every key
LIMIT = 250_000_000  # bytes
_OWN_NAME = re.compile(PREFIX + r"([A-Za-z0-9]*_[0-9a-f]{24}|[0-9a-f]{32}\.draft)")


@attrs.frozen
class Entry:
    code: bytes
    is_machine_code: bool  # or else LLVM bitcode, to be inlined
    returns: Any
    callees: list[str]  # each an entry of its own
    externals: list[str] = attrs.Factory(list)  # the C functions and variables that it uses


def folder() -> Path:
    return Path(os.environ.get("VALES_CACHE_DIR") or platformdirs.user_cache_dir("vales"))


def can_write() -> bool:
    with contextlib.suppress(OSError):
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    return os.access(folder(), os.W_OK)


def read(key: str) -> Entry | None:
    try:
        checksum, _, content = (folder() / key).read_bytes().partition(b"\n")
    except OSError:
        return None
    if checksum != _checksum(key, content):
        return None
    header, _, code = content.partition(b"\n")
    return Entry(code, *json.loads(header))


def read_with_callees(key: str, known: Container[str] = ()) -> dict[str, Entry] | None:
    """An entry and all that it calls, apart from the `known`. None if one is missing."""
    entries, waiting = {}, {key}
    while waiting:
        if (entry := read(name := waiting.pop())) is None:
            return None
        entries[name] = entry
        waiting |= {callee for callee in entry.callees if callee not in known and callee not in entries}
    return entries


def write(key: str, entry: Entry) -> None:
    content = json.dumps(attrs.astuple(entry)[1:]).encode() + b"\n" + entry.code
    draft = folder() / f"{PREFIX}{uuid.uuid4().hex}.draft"
    try:
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        draft.write_bytes(_checksum(key, content) + b"\n" + content)
        draft.replace(folder() / key)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        _complain_once(folder(), error.strerror)
    if key.endswith("00"):  # one write in 256, since a full folder takes a moment to list
        shrink(LIMIT)


def files() -> dict[Path, os.stat_result]:
    """Ours only: the folder may hold others."""
    found = {}
    for path in folder().glob(f"{PREFIX}*"):
        with contextlib.suppress(OSError):
            if _OWN_NAME.fullmatch(path.name):
                found[path] = path.stat()
    return found


def shrink(limit: int) -> None:
    """Delete the least recently used files, until the rest take at most `limit` bytes."""
    found, kept = files(), 0
    for path in sorted(found, key=lambda path: max(found[path].st_atime, found[path].st_mtime), reverse=True):
        if (kept := kept + found[path].st_size) > limit or not limit:
            with contextlib.suppress(OSError):
                path.unlink()


@functools.cache
def _complain_once(where: Path, cause: str) -> None:
    logging.getLogger("vales").warning(
        f"Compiled code cannot be kept in {where} ({cause}), so every process will compile again; "
        "set VALES_CACHE_DIR to a folder that can be written."
    )


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).hexdigest().encode()
