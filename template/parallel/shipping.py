"""Packs a plan for another process, with the user's own code in it."""

import functools
import io
import pickle
import site
import sys
import threading
from importlib import metadata
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from ..errors import InputError

_EVERYWHERE = {"vales", "__main__", "numpy", "numba", "llvmlite", "scipy", "attr", "attrs"}
_registry_lock = threading.Lock()  # cloudpickle's list of modules to send by value is global


def pickled(value: object) -> bytes:
    """Code from modules that are not installed travels whole, so the receiver needs no file."""
    with _registry_lock:
        pickler = _Pickler(stream := io.BytesIO())
        try:
            pickler.dump(value)
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"The problem or the algorithm cannot be sent to a worker: {error}.") from None
        finally:
            for module in pickler.registered:
                cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.registered: list[ModuleType] = []

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, type | FunctionType | ModuleType):
            module = value if isinstance(value, ModuleType) else sys.modules.get(value.__module__)
            if (
                module
                and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
                and _is_own(module)
            ):
                cloudpickle.register_pickle_by_value(module)
                self.registered.append(module)
        return super().reducer_override(value)


def _is_own(module: ModuleType) -> bool:
    file, package = getattr(module, "__file__", None) or "", module.__name__.partition(".")[0]
    if not file.endswith(".py") or package in _EVERYWHERE or package in sys.stdlib_module_names:
        return False
    path = Path(file)
    if {"site-packages", "dist-packages"} & set(path.parts):
        return False
    if any(map(path.is_relative_to, (*site.getsitepackages(), site.getusersitepackages()))):
        return False
    roots = (root for root in path.parents if (root / package).is_dir() or root / f"{package}.py" == path)
    return not any(path.relative_to(root).as_posix() in _installed_in(root) for root in roots)


@functools.cache
def _installed_in(folder: Path) -> frozenset[str]:
    """The files that an installer put there, as `pip install --target` does for PYTHONPATH."""
    records = (found.read_text("RECORD") or "" for found in metadata.distributions(path=[str(folder)]))
    return frozenset(line.partition(",")[0] for record in records for line in record.splitlines())
