import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from vales.instantiations import late_acceptance
from vales.problems import tsp
from vales.template import solve


@pytest.mark.slow
def test_compare_with_numpy_on_pythonpath(tmp_path):
    for path in Path(np.__file__).parents[1].glob("numpy*"):
        (tmp_path / path.name).symlink_to(path)
    paths = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    arguments = "compare random_euclidean(8) -a late-acceptance --seeds 1 --evaluations 10 --json"
    output = subprocess.check_output(
        [sys.executable, "-m", "vales.workbench", *arguments.split()],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths},
    )
    expected = solve(tsp.random_euclidean(8), late_acceptance(), evaluations=10, seed=0)
    assert json.loads(output)["results"][0]["best"] == expected.cost
