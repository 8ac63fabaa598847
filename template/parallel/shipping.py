"""Packs a plan for another process, with the user's own code in it."""

import io
import pickle
import site
import sys
import threading
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from ..errors import InputError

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
    if not file.endswith(".py") or package in {"vales", "__main__", *sys.stdlib_module_names}:
        return False
    return not any(map(Path(file).is_relative_to, (*site.getsitepackages(), site.getusersitepackages())))
