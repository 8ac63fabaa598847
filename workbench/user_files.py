"""Algorithms and problems that a user has defined in a Python file."""

import contextlib
import sys
import traceback
from collections.abc import Callable, Iterator
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import ModuleType

from ..template import InputError
from ..template.toolkit import suggestion

_MODULES: dict[Path, ModuleType] = {}


def defined_in(path: Path, name: str) -> Callable[..., object]:
    """The function of that name, or one that returns the value of that name."""
    defined, name = vars(_module(path)), name.replace("-", "_")
    if name not in defined:
        public = [key for key in defined if not key.startswith("_")]
        raise InputError(f"{path} does not define {name!r}; {suggestion(name, public)}")
    value = defined[name]
    return value if callable(value) else lambda: value


def names_in(path: Path) -> dict[str, object]:
    return {name: value for name, value in vars(_module(path)).items() if not name.startswith("__")}


@contextlib.contextmanager
def each_run_once() -> Iterator[None]:
    """For one command. A file that is named twice, or named and imported, would have twins of its classes."""
    try:
        yield
    finally:
        for path, module in _MODULES.items():
            if sys.modules.get(path.stem) is module and module.__name__ != path.stem:
                del sys.modules[path.stem]
        _MODULES.clear()


def _module(path: Path) -> ModuleType:
    if (key := path.resolve()) not in _MODULES:
        imported = getattr(sys.modules.get(key.stem), "__file__", None)
        _MODULES[key] = sys.modules[key.stem] if imported and Path(imported).resolve() == key else _run(path)
        if key.stem not in sys.stdlib_module_names:
            sys.modules.setdefault(key.stem, _MODULES[key])
    return _MODULES[key]


def _run(path: Path) -> ModuleType:
    """As a script would be, with its folder on the path for its own imports."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    module = ModuleType(f"vales_user_{path.stem}")
    sys.modules[module.__name__] = module
    module.__file__, module.__loader__ = str(path), SourceFileLoader(module.__name__, str(path))
    module.__spec__ = ModuleSpec(module.__name__, module.__loader__)  # tracebacks ask for it
    sys.path.insert(0, str(path.resolve().parent))
    try:
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise InputError(f"{error.filename or path}, line {error.lineno or 1}: {error.msg}.") from None
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(f"{path}, line {lines[-1] if lines else 1}: {cause}") from None
    return module
