"""The job shop: order each machine's operations so that the last job ends as early as it can."""

from ..shops.tables import write_solution
from .crossovers import PrecedenceCrossover, SwapRelinking
from .files import read, read_solution
from .guided import CriticalArcs
from .instance import JobShop, from_jobs
from .moves import N1, N5, N7, Swap
from .schedule import Schedule
from .starts import Dispatch

__all__ = [
    "N1",
    "N5",
    "N7",
    "CriticalArcs",
    "Dispatch",
    "JobShop",
    "PrecedenceCrossover",
    "Schedule",
    "Swap",
    "SwapRelinking",
    "from_jobs",
    "read",
    "read_solution",
    "write_solution",
]
