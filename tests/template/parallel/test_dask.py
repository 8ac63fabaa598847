"""A real scheduler and real workers, as processes on loopback."""

import contextlib
import json
import socket
import subprocess
import sys

import distributed
import numpy as np
import pytest
import samples
from typer.testing import CliRunner

from vales.instantiations import parallel_chained_local_optimization
from vales.problems import tsp
from vales.template import InputError, solve
from vales.template.parallel import dask
from vales.workbench import cli, compare

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("dask")]

PROBLEM, CHAINS = tsp.random_euclidean(300), parallel_chained_local_optimization(chains=4, interval=20)
OWN_HOOK = """
from vales.instantiations import interrupted_runs
from vales.template import hooks, part

def allowance(cost):
    return cost / 1000

@part
class Lenient(hooks.Acceptance):
    def accepts(self, delta, cost, search):
        return delta < allowance(cost) * search.random.uniform()

runs = interrupted_runs(runs=3, interval=500, acceptance=Lenient())
"""


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.workers = folder, stack, []
        self.scheduler = self._start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")
        self.client = stack.enter_context(
            distributed.Client(scheduler_file=str(folder / "address"), timeout=120, set_as_default=False)
        )

    def _start(self, role, *options):
        command = [sys.executable, "-m", "dask", role, "--host", "127.0.0.1", "--no-dashboard", *options]
        process = subprocess.Popen(
            [*command, "--scheduler-file", "address"], cwd=self.folder, stderr=subprocess.DEVNULL
        )
        self.stack.callback(process.wait)
        self.stack.callback(process.kill)
        return process

    def staff(self, count):
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < count:
            self.workers.append(
                self._start("worker", "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0")
            )
        self.client.wait_for_workers(count, timeout=120)
        return self


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def sent(monkeypatch):
    """For each generation, its orders and their reports."""
    batches, start = [], dask.DaskPool.start

    def noting(pool, orders):
        batches.append((orders, start(pool, orders)))
        return batches[-1][1]

    monkeypatch.setattr(dask.DaskPool, "start", noting)
    return batches


def alone(iterations):
    return samples.essence(solve(PROBLEM, CHAINS, iterations=iterations, seed=1))


def test_a_scheduler_without_workers_is_refused(cluster, monkeypatch):
    monkeypatch.setattr(dask, "_FIRST_WORKER_SECONDS", 0.2)
    for worker in cluster.workers:
        worker.kill()
    with pytest.raises(InputError, match="has no workers; start one with: dask worker tcp:"):
        solve(PROBLEM, CHAINS, iterations=1, scheduler=cluster.client)


def test_the_result_is_that_of_one_thread(cluster, sent):
    expected = alone(410)
    assert (
        samples.essence(solve(PROBLEM, CHAINS, iterations=410, seed=1, scheduler=cluster.staff(2).client))
        == expected
    )
    assert all(report.done() and not report.cancelled() for _, reports in sent[:5] for report in reports)
    assert not any(
        "vales" in name
        for names in cluster.client.run(lambda dask_worker: list(dask_worker.plugins)).values()
        for name in names
    )


def test_only_solutions_travel(cluster, sent):
    problem = tsp.from_matrix(PROBLEM.distance([[city] for city in range(300)], range(300)))
    solve(problem, CHAINS, iterations=80, scheduler=cluster.staff(2).client, compiled=False)
    assert len(dask.pickled(sent[0][0][0])) < problem.metric.distances.nbytes / 20


def test_a_hook_from_a_file_that_the_workers_lack(cluster, sent, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(OWN_HOOK)
    command = [
        "solve",
        "--algorithm",
        f"{tmp_path}/mine.py:runs",
        "--iterations",
        "6000",
        "--seed",
        "1",
        "--json",
    ]
    here, there = (
        json.loads(CliRunner().invoke(cli.app, command + more, catch_exceptions=False).stdout)
        for more in ([], ["--scheduler", cluster.staff(2).client.scheduler.address])
    )
    assert here["solution"] == there["solution"]
    assert sum(not report.cancelled() for _, reports in sent for report in reports) == 12


@pytest.mark.parametrize("victims", [1, 2])
def test_killed_workers_change_nothing(cluster, monkeypatch, caplog, victims):
    expected, start = alone(1600), dask.DaskPool.start

    def start_and_kill(pool, orders):
        reports = start(pool, orders)
        for worker in cluster.workers[: victims * (orders[0].batch == 3)]:
            worker.kill()
        return reports

    monkeypatch.setattr(dask.DaskPool, "start", start_and_kill)
    assert (
        samples.essence(solve(PROBLEM, CHAINS, iterations=1600, seed=1, scheduler=cluster.staff(2).client))
        == expected
    )
    assert sum(worker.poll() is not None for worker in cluster.workers) == victims
    assert ("no workers left" in caplog.text) == (victims == 2)


def test_an_unreachable_scheduler_is_refused(monkeypatch):
    monkeypatch.setattr(dask, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answered at 127"):
            solve(PROBLEM, CHAINS, iterations=1, scheduler=f"127.0.0.1:{closed.getsockname()[1]}")
    with pytest.raises(InputError, match="not a scheduler's address"):
        solve(PROBLEM, CHAINS, iterations=1, scheduler="nonsense://")


def test_a_comparison_runs_on_the_cluster(cluster):
    arguments = {"chains": CHAINS}, [PROBLEM]
    here, there = (
        compare(*arguments, seeds=3, evaluations=20_000, **where).runs
        for where in ({"workers": 0}, {"scheduler": cluster.staff(2).client})
    )
    assert [run["solution"] for run in here] == [run["solution"] for run in there]


def test_a_comparison_sends_each_instance_once(cluster, monkeypatch):
    problem = tsp.from_matrix(PROBLEM.distance(*np.indices((300, 300))))
    sizes, submit = [], cluster.staff(1).client.submit

    def measuring(function, *arguments, **options):
        sizes.append(sum(len(dask.pickled(item)) for item in arguments))
        return submit(function, *arguments, **options)

    monkeypatch.setattr(cluster.client, "submit", measuring)
    runs = compare({"chains": CHAINS}, [problem], seeds=4, evaluations=2000, scheduler=cluster.client).runs
    assert [run["cost"] for run in runs] == [problem.cost(run["solution"]) for run in runs]
    assert 1 < sum(sizes) / problem.metric.distances.nbytes < 1.2
