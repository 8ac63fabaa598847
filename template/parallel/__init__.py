"""Runs the loop "for all C" on workers.

The search hands a generation's clusters to its `crew`. Each becomes an order (`messages`) for a `worker`,
which runs LOCAL SEARCH on that one cluster. The workers are `threads`, or the processes of a `dask` cluster.
"""

from types import ModuleType

from ..errors import InputError
from .crew import Crew as Crew
from .threads import ThreadPool as ThreadPool


def dask_module() -> ModuleType:
    try:
        from . import dask
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which comes with the extra: pip install 'vales[dask]'."
        ) from None
    return dask
