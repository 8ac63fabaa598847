"""Workers as threads of this process. Their compiled code runs without the GIL."""

import concurrent.futures
import contextvars
import math
import queue

from ..runtime.assembly import Assembly
from .messages import Order, Report
from .worker import Worker


class ThreadPool:
    least_seconds = 1e-3

    def __init__(self, assembly: Assembly, count: int) -> None:
        self._workers = [Worker(assembly.plan, assembly.engine, assembly.built) for _ in range(count)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = concurrent.futures.ThreadPoolExecutor(count, thread_name_prefix="vales-worker")
        self._reports: list[concurrent.futures.Future[Report]] = []

    def start(self, orders: list[Order]) -> list[concurrent.futures.Future[Report]]:
        self._reports = [
            self._threads.submit(contextvars.copy_context().run, self._carry_out, o) for o in orders
        ]
        return self._reports

    def _carry_out(self, order: Order) -> Report:
        worker = self._idle.get()
        try:
            return worker.carry_out(order)
        finally:
            self._idle.put(worker)

    def has_given_up(self) -> bool:
        return False

    def set_clock(self, seconds: float) -> None:
        for worker in self._workers:
            worker.clock[0] = seconds

    def finish(self) -> None:
        self.set_clock(math.inf)
        concurrent.futures.wait([report for report in self._reports if not report.cancel()])

    def close(self) -> None:
        self._threads.shutdown()
