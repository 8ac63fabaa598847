"""Workers as the processes of a Dask cluster. It needs the `dask` extra.

The plan goes to each worker once, in a plugin that the scheduler also hands to workers which join later.
"""

import contextlib
import math
import queue
import sys
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import Future, wait
from typing import Any

import cloudpickle
import distributed

from ..errors import InputError
from ..runtime.assembly import Plan
from ..runtime.engine import Engine, logger
from .messages import Order, Report
from .shipping import pickled
from .worker import Worker

_CONNECT_SECONDS = 3
_FIRST_WORKER_SECONDS = 10
_CLOSED_CLIENT = getattr(distributed.client, "ClosedClientError", Exception)  # 2025.1 raises a bare one
_ROLL_CALL_SECONDS = 1.0  # between two checks that a silent cluster still has workers
_GRACE_SECONDS = 1.0  # for a report, once the run is over


@contextlib.contextmanager
def connected(scheduler: Any) -> Iterator[distributed.Client]:
    """A client with a worker, from an address or a client. Only one that is made here is closed."""
    if not isinstance(scheduler, str | distributed.Client):
        raise InputError(f"scheduler takes an address or a distributed.Client, not {scheduler!r}.")
    with contextlib.ExitStack() as stack:
        client = stack.enter_context(_client(scheduler)) if isinstance(scheduler, str) else scheduler
        if client.status != "running":
            raise InputError(f"The Dask client is {client.status}.")
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            address = client.scheduler.address
            raise InputError(
                f"The Dask scheduler has no workers; start one with: dask worker {address}"
            ) from None
        yield client


def _client(address: str) -> distributed.Client:
    try:
        distributed.comm.get_address_host_port(address)
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (ValueError, KeyError):
        raise InputError(f"{address!r} is not a scheduler's address, such as tcp://127.0.0.1:8786.") from None
    except OSError:
        raise InputError(f"No Dask scheduler answered at {address} within {_CONNECT_SECONDS} s.") from None


class _Site(distributed.WorkerPlugin):
    """One run's share of a worker process."""

    def __init__(self, plan: bytes, compiled: bool) -> None:
        self._plan, self._compiled = plan, compiled

    def setup(self, worker: Any) -> None:
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        self._shared: dict[Any, Any] = {}
        self._lock = threading.Lock()
        self._loaded: Plan | None = None
        self._batch, self._epoch, self.halted = 0, 0.0, 0

    def teardown(self, worker: Any) -> None:
        self.halted = sys.maxsize

    @contextlib.contextmanager
    def worker(self) -> Iterator[Worker]:
        with self._lock:
            if self._idle.empty():
                self._loaded = self._loaded or _unpacked(self._plan)
                self._idle.put(Worker(self._loaded, Engine(compiled=self._compiled), self._shared))
            worker = self._idle.get()
        try:
            yield worker
        finally:
            self._idle.put(worker)

    def carry_out(self, order: Order) -> Report:
        if order.batch != self._batch:  # later orders of the batch have waited in a queue
            self._batch, self._epoch = order.batch, time.perf_counter() - order.seconds
        reports: list[Report] = []
        with self.worker() as worker:
            stopwatch = Engine(compiled=False)
            stopwatch.set_seconds(
                math.inf if order.batch <= self.halted else time.perf_counter() - self._epoch
            )
            stopwatch.supervise(
                lambda: reports.append(worker.carry_out(order)),
                worker.clock,
                lambda: order.batch <= self.halted,
            )
        return reports[0]


def _unpacked(plan: bytes) -> Plan:
    try:
        return cloudpickle.loads(plan)
    except (ImportError, AttributeError) as error:
        raise InputError(f"A Dask worker cannot load the problem or the algorithm: {error}.") from None


def _carry_out(run: str, order: Order) -> Report:
    return distributed.get_worker().plugins[run].carry_out(order)


def _warm_up(run: str) -> None:
    with distributed.get_worker().plugins[run].worker():
        pass


def _halt(run: str, batch: int, dask_worker: Any) -> None:
    if run in dask_worker.plugins:
        dask_worker.plugins[run].halted = batch


class DaskPool:
    """Dask repeats a lost worker's order. While no worker is left, the search runs its own clusters."""

    least_seconds = 0.0

    def __init__(self, client: distributed.Client, plan: Plan, engine: Engine) -> None:
        self._client, self._name = client, f"vales-{uuid.uuid4().hex}"
        self._reports: list[Future[Report]] = []
        self._batch, self._halted_at, self._counted_at, self._is_deserted = (
            0,
            math.inf,
            time.perf_counter(),
            False,
        )
        try:
            client.register_plugin(_Site(pickled(plan), engine.compiled), name=self._name)
        except ImportError as error:
            raise InputError(f"The Dask scheduler and its workers need vales installed: {error}.") from None
        with contextlib.ExitStack() as on_error, engine.compiling():
            on_error.callback(self.close)
            self._warm_up()
            on_error.pop_all()

    def _warm_up(self) -> None:
        """Has each worker build and compile its parts."""
        warming = [
            self._submit(_warm_up, workers=[address], allow_other_workers=True)
            for address in self._client.nthreads()
        ]
        while wait(warming, _ROLL_CALL_SECONDS).not_done and not self.has_given_up():
            pass
        for future in warming:
            if not future.cancel():
                future.result()

    def _submit(self, function: Any, *arguments: Any, **placement: Any) -> Future[Any]:
        return self._client.get_executor(pure=False, **placement).submit(function, self._name, *arguments)

    def start(self, orders: list[Order]) -> list[Future[Report]]:
        self._batch, self._reports = orders[0].batch, [Future() for _ in orders]
        if not self.has_given_up():
            with contextlib.suppress(_CLOSED_CLIENT):
                self._reports = [self._submit(_carry_out, order) for order in orders]
        return self._reports

    def has_given_up(self) -> bool:
        if time.perf_counter() > self._counted_at + _ROLL_CALL_SECONDS:
            was_deserted, self._is_deserted = self._is_deserted, not self._has_workers()
            self._counted_at = time.perf_counter()
            if self._is_deserted and not was_deserted:
                logger.warning("The Dask cluster has no workers left, so the search goes on in this process.")
        return self._is_deserted or time.perf_counter() > self._halted_at + _GRACE_SECONDS

    def _has_workers(self) -> bool:
        try:
            return self._client.status == "running" and bool(self._client.nthreads())
        except (OSError, RuntimeError):
            return False

    def set_clock(self, seconds: float) -> None:
        if seconds == math.inf and self._halted_at == math.inf:
            self._halted_at = time.perf_counter()
            self._tell(self._client.run, _halt, self._name, self._batch, on_error="ignore")

    def finish(self) -> None:
        if [report for report in self._reports if report.cancel()] and not self._is_deserted:
            self._tell(self._client.run, _halt, self._name, self._batch, on_error="ignore")

    def close(self) -> None:
        self._tell(self._client.unregister_worker_plugin, self._name)

    def _tell(self, request: Any, *arguments: Any, **options: Any) -> None:
        """A request that a dead scheduler or worker must not hold up."""

        def send() -> None:
            with contextlib.suppress(Exception):
                request(*arguments, **options)

        if self._client.status == "running":
            sender = threading.Thread(target=send, daemon=True)
            sender.start()
            sender.join(_GRACE_SECONDS)
