"""Compiles promised kernels on the other cores too.

A forked process already knows all types and functions. It only fills the disk cache, so whatever it fails
to do is done afterwards by the first process, which then also meets any error itself.
"""

import contextlib
import logging
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

import attrs

from ..errors import InputError
from . import cache, linker

_MOST_CORES = 8  # a run has too few kernels for more
_PATIENCE = 120  # seconds for a kernel. A fork may inherit a lock that no thread will release


@attrs.define
class _Team:
    """One process's view. To claim a kernel or a core is to make an entry of that name in `claims`."""

    claims: Path
    cores: list[str]
    own_core: str
    waiting: list[str] = attrs.Factory(list)
    children: list[int] = attrs.Factory(list)

    def claim(self, name: str) -> bool:
        try:
            (self.claims / name).mkdir()
        except OSError:
            return False
        return True

    def grow(self) -> None:
        self.waiting = [symbol for symbol in self.waiting if not (self.claims / symbol).exists()]
        if not self.waiting or not (core := next(filter(self.claim, self.cores), None)):
            return
        with contextlib.suppress(OSError), warnings.catch_warnings(action="ignore"):  # about other threads
            if (child := os.fork()) == 0:
                self._serve(core)
            self.children.append(child)

    def _serve(self, core: str) -> NoReturn:
        try:
            self.own_core, self.children = core, []
            logging.disable()
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            for stream in (0, 1, 2):
                os.dup2(os.open(os.devnull, os.O_RDWR), stream)
            for symbol in self.claimed():
                signal.alarm(_PATIENCE)
                if not linker.fulfil(symbol).is_cacheable:
                    break
            signal.alarm(0)
            self.retire()
        finally:
            os._exit(0)

    def claimed(self) -> Iterator[str]:
        while self.waiting:
            if self.claim(symbol := self.waiting.pop(0)):
                yield symbol

    def retire(self) -> None:
        """Leave the core to those that still have work, and wait for them."""
        with contextlib.suppress(OSError):
            (self.claims / self.own_core).rmdir()
        while self.children:
            with contextlib.suppress(ChildProcessError):
                os.waitpid(self.children[-1], 0)
            self.children.pop()

    def disband(self) -> None:
        for child in self.children:
            with contextlib.suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
        shutil.rmtree(self.claims, ignore_errors=True)  # so that their own children can claim no more
        self.retire()


_teams: list[_Team] = []  # none, or the one at work


@contextlib.contextmanager
def on_all_cores() -> Iterator[None]:
    """The kernels that are offered inside are in this process or on disk at the end, unless they failed."""
    if _teams or not (team := _new_team()):
        yield
        return
    _teams.append(team)
    try:
        yield
        for symbol in team.claimed():
            linker.fulfil(symbol)
        team.retire()
    finally:
        _teams.pop().disband()


def offer(*symbols: str) -> None:
    """Note these promises, and start another process if one waits and a core is free."""
    for team in _teams:
        team.waiting += symbols
        team.grow()


def _new_team() -> _Team | None:
    cores = [f"core {number}" for number in range(_core_count())]
    if len(cores) < 2 or not cache.can_write():
        return None
    try:
        team = _Team(Path(tempfile.mkdtemp(prefix="vales-")), cores, cores[0])
    except OSError:
        return None
    team.claim(team.own_core)
    return team


def _core_count() -> int:
    """Only Linux forks safely. A pool's worker keeps to its core, as the other workers need theirs."""
    if (given := os.environ.get("VALES_COMPILE_CORES")) and not given.isdecimal():
        raise InputError(f"VALES_COMPILE_CORES must be a whole number, not {given!r}.")
    if sys.platform != "linux":
        return 1
    if given:
        return min(int(given), _MOST_CORES)
    return 1 if multiprocessing.parent_process() else min(len(os.sched_getaffinity(0)), _MOST_CORES)
