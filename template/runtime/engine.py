"""Runs a part's method, compiled or interpreted, and keeps the run's time."""

import concurrent.futures
import contextlib
import contextvars
import logging
import math
import threading
from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from .. import stopwatch

logger = logging.getLogger("vales")

_TICK = 0.002  # seconds between writes to the clock that the search reads


class Call(Protocol):
    """A method that is ready to run. Compiled, it has its own copy of each part's numbers."""

    draws_from_numpy: bool

    def __call__(self) -> None: ...

    def pull(self, *sources: object) -> None:
        """Copy these parts' numbers to their attributes."""

    def push(self, *sources: object) -> None: ...

    def pull_links(self, *sources: object) -> None: ...

    def seed_numpy(self, seed: int) -> None: ...


class Interpreted:
    draws_from_numpy = False

    def __init__(self, method: Callable[[], None]) -> None:
        self._method = method

    def __call__(self) -> None:
        self._method()

    def seed_numpy(self, seed: int) -> None:
        pass

    def pull(self, *sources: object) -> None:
        pass

    push = pull_links = pull


class Engine:
    """Its stopwatch stands still while code is compiled or loaded."""

    def __init__(self, *, compiled: bool) -> None:
        self.compiled = compiled
        self.compile_seconds = 0.0
        self._began = stopwatch.now()
        self._has_announced = False
        self.mirror_lock = threading.Lock()  # held while the run's Python objects stand for its native state

    def seconds(self) -> float:
        return stopwatch.now() - self._began - self.compile_seconds

    def set_seconds(self, seconds: float) -> None:
        self._began += self.seconds() - seconds

    @contextlib.contextmanager
    def compiling(self) -> Iterator[None]:
        began = stopwatch.now()
        try:
            yield
        finally:
            self.compile_seconds += stopwatch.now() - began

    def load(self, method: Callable[[], None]) -> Call:
        if not self.compiled:
            return Interpreted(method)
        with self.compiling():
            from ..bridge.native import NativeCall
        call = NativeCall(method)
        with self.compiling():
            call.link(self._announce)
        return call

    def supervise(
        self,
        call: Callable[[], None],
        clock: np.ndarray,
        on_tick: Callable[[], bool],
        before_ending: Callable[[Callable[[], bool]], None] | None = None,
    ) -> None:
        """Make the call in another thread, and write the time to `clock` until it returns.

        Compiled code sees no signal, so this thread takes the Ctrl-C and sets the clock to inf, as it does
        when `on_tick` returns True or raises. First `before_ending` may wait, with the function that it gets.
        A second Ctrl-C abandons a search that does not react.
        """
        outcome: concurrent.futures.Future[None] = concurrent.futures.Future()
        is_running = threading.Lock()

        def work() -> None:
            try:
                call()
                outcome.set_result(None)
            except BaseException as error:
                outcome.set_exception(error)
            is_running.release()

        def has_ended() -> bool:
            is_running.acquire(timeout=_TICK)
            clock[0] = self.seconds()
            return outcome.done()

        is_running.acquire()
        clock[0] = self.seconds()
        worker = threading.Thread(target=contextvars.copy_context().run, args=(work,), daemon=True)
        try:
            with contextlib.suppress(KeyboardInterrupt):
                worker.start()
                while not has_ended() and not on_tick():
                    pass
            if before_ending and not outcome.done():
                with contextlib.suppress(KeyboardInterrupt):
                    before_ending(has_ended)
        finally:
            clock[0] = math.inf
            worker.join()
        outcome.result()

    def _announce(self) -> None:
        if not self._has_announced:
            logger.warning(
                "Compiling. Code is cached for the next run, unless it reads a large global array."
            )
        self._has_announced = True


def compiled(method: Callable[[], None]) -> Callable[[], None]:
    """A struct's `method` as machine code, outside any run. It must leave its results in arrays.

    Args:
        method: A bound method that takes no arguments.
    """
    return Engine(compiled=True).load(method)
