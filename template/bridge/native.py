"""A method of a part as a call into machine code, made without the GIL."""

import threading
from collections.abc import Callable
from typing import Any

from ..errors import CompileError
from . import fingerprint, loader, shapes
from .blocks import Memory

_lock = threading.RLock()


class NativeCall:
    """A bound method that takes no arguments and returns nothing. `link` compiles it, or finds it cached."""

    def __init__(self, method: Any) -> None:
        self._method = method
        self._lay_out()

    def _lay_out(self) -> None:
        self._memory = Memory()
        self._receiver = self._memory.block(self._method.__self__)

    def link(self, on_compile: Callable[[], None]) -> None:
        known = len(shapes.READ_FROM_OUTSIDE)
        try:
            self._link(on_compile)
        except CompileError:
            if len(shapes.READ_FROM_OUTSIDE) == known:
                raise
            self._lay_out()
            self.link(on_compile)

    def _link(self, on_compile: Callable[[], None]) -> None:
        function, shape = self._method.__func__, self._receiver.shape
        symbol = loader.symbol("entry", shape, function.__qualname__, fingerprint.of_code(function.__code__))
        with _lock:
            if (found := loader.find(symbol)) is None:
                from .entry import compile_entry

                found = compile_entry(function, shape, symbol, on_compile)
        self._call, self.draws_from_numpy = found

    seed_numpy = staticmethod(loader.seed_numpy)

    def __call__(self) -> None:
        self._call(self._receiver.address)

    def pull(self, *sources: Any) -> None:
        for source in sources:
            self._memory.pull(source)

    def pull_links(self, *sources: Any) -> None:
        self._memory.pull_links(sources)

    def push(self, *sources: Any) -> None:
        for source in sources:
            self._memory.push(source)
