"""Operations from what users have: routes, a row for each operation, or a matrix of times."""

import numbers
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...template import InputError
from .shop import Name, Operations

Route = Iterable[tuple[Name, float]]


def from_routes(routes: Iterable[Route] | Mapping[Name, Route]) -> Operations:
    if not isinstance(routes, Iterable):
        raise InputError(f"The jobs must be a list or a dictionary, not {routes!r}.")
    rows = []
    for job, route in routes.items() if isinstance(routes, Mapping) else enumerate(routes):
        try:
            steps = [(job, _name(machine), float(time)) for machine, time in route]
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"Job {job} must be a list of pairs: a machine's name or number, and a time."
            ) from None
        if not steps:
            raise InputError(f"Job {job} has no operations.")
        rows += steps
    if not rows:
        raise InputError("There are no jobs.")
    jobs, machines, times = zip(*rows, strict=True)
    return from_rows(jobs, machines, np.array(times))


def _name(machine: object) -> Name:
    if isinstance(machine, str):
        return machine
    if isinstance(machine, numbers.Real) and (number := float(machine)).is_integer():
        return int(number)
    raise TypeError


def from_rows(jobs: Sequence[Name], machines: Sequence[Name], times: np.ndarray) -> Operations:
    """The rows of one job are in its order. Names are numbered as they come, and numbers by their size."""
    job_names, machine_names = list(dict.fromkeys(jobs)), list(dict.fromkeys(machines))
    if all(isinstance(name, int) for name in machine_names):
        machine_names.sort()
    job_numbers, machine_numbers = _numbered(jobs, job_names), _numbered(machines, machine_names)
    order = np.argsort(job_numbers, kind="stable")
    return Operations(job_numbers[order], machine_numbers[order], times[order], job_names, machine_names)


def _numbered(names: Sequence[Name], distinct: list[Name]) -> np.ndarray:
    number_of = {name: number for number, name in enumerate(distinct)}
    return np.fromiter(map(number_of.__getitem__, names), np.int64)


def from_matrix(
    times: np.ndarray, job_names: Sequence[Name] = (), machine_names: Sequence[Name] = ()
) -> Operations:
    """A row for each job, which visits the machines in the order of the columns."""
    jobs, machines = np.indices(times.shape).reshape(2, -1)
    names = job_names or range(len(times)), machine_names or range(times.shape[1])
    return Operations(jobs, machines, times.ravel(), *names)
