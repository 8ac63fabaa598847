import subprocess
import sys

import pytest

_REPEATED_RUNS = """
import mmap, pathlib
from vales.template.parts import blank_like
from vales.template.toolkit import Penalties

def resident():
    return int(pathlib.Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

before = resident()
for _ in range(5):
    penalties = Penalties.allocate(sites=300, features=300, sets=1, duration=1000)
    copy = blank_like(penalties)
    penalties.enter(feature=7, site=3)
print(resident() - before, penalties.ledger.entries.nbytes)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_unused_rows_take_no_memory_even_after_earlier_ledgers_were_freed():
    output = subprocess.run([sys.executable, "-c", _REPEATED_RUNS], check=True, capture_output=True).stdout
    grown, reserved = map(int, output.split())
    assert grown < reserved / 10
