"""Names machine code, and puts it in memory. numba takes long to import, so cached code runs without it."""

import builtins
import ctypes
import functools
import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from . import cache
from .fingerprint import digest


class Function(NamedTuple):
    call: Callable[[int], None]  # with the address of a block
    draws_from_numpy: bool


_functions: dict[str, Function] = {}
_installed: set[str] = set()


def symbol(name: str, *identity: object) -> str:
    """A name for code that changes with the function, its argument types, the compilers and the processor."""
    readable = "".join(filter(str.isalnum, name.encode("ascii", "ignore").decode()))
    return f"{cache.PREFIX}{readable}_{digest(_toolchain(), identity)}"


def find(name: str) -> Function | None:
    """The function of that name, if this process or the disk has it with all that it needs."""
    if name not in _functions and (entries := cache.read_with_callees(name)):
        _engine()
        if all(llvm.address_of_symbol(item) for entry in entries.values() for item in entry.externals):
            install(name, entries)
    return _functions.get(name)


def install(name: str, entries: Mapping[str, cache.Entry]) -> Function:
    """`entries` has the machine code of the function, and of all that it calls."""
    for key in entries.keys() - _installed:
        _engine().add_object_file(llvm.ObjectFileRef.from_data(entries[key].code))
        _installed.add(key)
    _engine().finalize_object()
    # PYFUNCTYPE keeps the GIL, and raises the exception that the function sets.
    call = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)(_engine().get_function_address(name))
    draws = any("numba_get_np_random_state" in entry.externals for entry in entries.values())
    return _functions.setdefault(name, Function(call, draws))


def set_pointer(variable: str, value: object) -> None:
    """Point a variable of the installed code at an object, which the caller keeps alive."""
    ctypes.c_void_p.from_address(_engine().get_global_value_address(variable)).value = id(value)


def seed_numpy(seed: int) -> None:
    """In compiled code `np.random` is numba's generator, of which each thread has its own."""
    helpers = _c_library("_helperlib")
    helpers.rnd_seed(helpers.rnd_get_np_state_ptr(), seed % 2**32)


@functools.cache
def _engine() -> Any:
    """It knows the symbols that numba would publish: its C helpers, its allocator and Python's exceptions."""
    (allocator := _c_library("core.runtime._nrt_python")).memsys_use_cpython_allocator()
    symbols = {f"numba_{name}": address for name, address in _c_library("_helperlib").c_helpers.items()}
    symbols |= {name if name[0] == "_" else f"NRT_{name}": item for name, item in allocator.c_helpers.items()}
    errors = (item for item in vars(builtins).values() if isinstance(item, type))
    symbols |= {f"PyExc_{item.__name__}": id(item) for item in errors if issubclass(item, BaseException)}
    for name, address in symbols.items():
        llvm.add_symbol(name, address)
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)


@functools.cache
def _c_library(path: str) -> ModuleType:
    """One of numba's extension modules, without its package. A later import shares its C variables."""
    if (name := f"numba.{path}") in sys.modules:
        return sys.modules[name]
    folder = _numba_folder().joinpath(*path.split(".")[:-1])
    spec: Any = importlib.machinery.PathFinder.find_spec(name, [str(folder)])
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    sys.modules.pop(name, None)  # or else that import would not make it an attribute of its package
    return module


def _numba_folder() -> Path:
    spec: Any = importlib.util.find_spec("numba")
    return Path(spec.origin).parent


@functools.cache
def _toolchain() -> str:
    files = *sorted(Path(__file__).parent.glob("*.py")), _numba_folder() / "_version.py"
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))
    processor = llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    versions = sys.version, llvmlite.__version__, np.__version__
    return digest([path.read_bytes() for path in files], settings, processor, versions)
