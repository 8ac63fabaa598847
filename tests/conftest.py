import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
if "PYTEST_XDIST_WORKER" in os.environ:  # the other cores are taken
    os.environ.setdefault("VALES_COMPILE_CORES", "1")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """The tests compile into a cold cache of their own, unless VALES_CACHE_DIR names another."""
    folder = tmp_path_factory.getbasetemp()
    shared_by_workers = folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder
    os.environ.setdefault("VALES_CACHE_DIR", str(shared_by_workers / "cache"))
