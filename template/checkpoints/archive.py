"""A checkpoint's file: a zip of a JSON header and numpy arrays. It holds no code."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from ..errors import InputError
from ..storage.files import FilePath, replacing

Header = dict[str, Any]  # JSON

FORMAT, VERSION = "vales checkpoint", 1

_HEADER = "header.json"
_KEYS = {"instance", "algorithm", "versions", "stop", "seed", "every", "notes", "seconds", "arrays"}
_LARGEST_HEADER = 2**30


@attrs.frozen(eq=False)
class Checkpoint:
    """The header's keys are listed in the manual. Arrays are known by the names that it lists."""

    header: Header
    arrays: dict[str, np.ndarray]

    def write(self, path: FilePath) -> None:
        """Raises OSError, and then leaves the file as it was."""
        header = {"format": FORMAT, "version": VERSION} | self.header | {"arrays": list(self.arrays)}
        with (
            replacing(path) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            archive.writestr(_HEADER, json.dumps(header))
            for number, array in enumerate(self.arrays.values()):
                with archive.open(f"{number}.npy", "w", force_zip64=True) as entry:
                    np.lib.format.write_array(entry, array, allow_pickle=False)

    @classmethod
    def read(cls, path: FilePath) -> "Checkpoint":
        try:
            file = Path(path).open("rb")  # noqa: SIM115
        except OSError as error:
            raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
        try:
            with file, zipfile.ZipFile(file) as archive:
                header = _header(path, archive)
                return cls(
                    header, {name: _array(archive, number) for number, name in enumerate(header["arrays"])}
                )
        except InputError:
            raise
        except (
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            LookupError,
            ValueError,
            TypeError,
            RuntimeError,
            MemoryError,
        ):
            raise InputError(f"{path}: the file is damaged, or is no checkpoint.") from None


def _header(path: FilePath, archive: zipfile.ZipFile) -> Header:
    if archive.getinfo(_HEADER).file_size > _LARGEST_HEADER or archive.testzip():
        raise ValueError
    header = json.loads(archive.read(_HEADER))
    if header["format"] == FORMAT and header["version"] > VERSION:
        raise InputError(
            f"{path}: a later vales wrote this checkpoint, in format {header['version']}; upgrade."
        )
    if header["format"] != FORMAT or not header.keys() >= _KEYS:
        raise ValueError
    return header


def _array(archive: zipfile.ZipFile, number: int) -> np.ndarray:
    with archive.open(f"{number}.npy") as entry:
        return np.lib.format.read_array(entry, allow_pickle=False)
