"""The stock kinds tell their files apart, and the command line reads them rightly."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from vales.workbench import cli, instances
from vales.workbench.experiments import plans

MATRICES = "0 1 0\n1 0 5\n0 5 0\n0 1 9\n1 0 4\n9 4 0\n"
FILES = {
    "loop.txt": "3 4\n1 2 1\n2 3 1\n1 3 1\n2 2 1\n",
    "qbsolv.txt": "c two bits\np qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 4\n",
    "triangle.csv": "source,target,weight\n1,2,1\n2,3,1\n3,1,1\n",
    "fence.csv": "```\nsource,target\na,b\nb,c\nc,d\n```\n",
    "snap.txt": "# Nodes: 4 Edges: 3\n# FromNodeId\tToNodeId\n10\t20\n20\t35\n35\t47\n",
    "path.col": "c a path\np edge 4 3\ne 1 2\ne 2 3\ne 3 4\n",
    "clauses.txt": "c no header\nh 2 0\n3 1 -2 0\n",
    "path.mtx": "%%MatrixMarket matrix coordinate pattern symmetric\n% name: path\n4 4 3\n2 1\n3 2\n4 3\n",
    "stops.txt": 'stop_id,stop_desc,stop_lat,stop_lon\n1,"N\nName: north",0,0\n2,W,0,0\n',
    "inverse.dat": f"3\n{MATRICES}",
    "two-numbers.dat": f"3 3\n{MATRICES}",
    "inverse.sln": "3 28\n2 3 1\n",
    "zero-based.sln": "3 28\n2 0 1\n",
    "towns.csv": "name,p,q,load\n=1+1,0,0,1\nb,300,0,1\nc,300,400,2\n",
    "turned.tour": "TOUR_SECTION\n2 3 1\n",
    "linhp3.tsp": "NAME: lin3\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXACT_2D\n"
    "NODE_COORD_SECTION\n1 0 0\n2 .3 0\n3 .3 .4\n",
}


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)


def vales(command):
    result = CliRunner().invoke(cli.app, command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


@pytest.mark.filterwarnings("ignore:.*after the size")
@pytest.mark.parametrize(
    ("file", "asked", "name", "solution", "cost"),
    [
        ("loop.txt", None, "maxcut", [0, 1, 0], 2),
        ("qbsolv.txt", None, "qubo", [0, 1], -2),
        ("triangle.csv", "maxcut", "maxcut", [0, 1, 0], 2),
        ("fence.csv", None, "bisection", [0, 0, 1, 1], 1),
        ("snap.txt", None, "bisection", [0, 0, 1, 1], 1),
        ("path.col", "bisection", "bisection", [0, 0, 1, 1], 1),
        ("path.col", None, "coloring", [0, 1, 0, 1], 2),
        ("clauses.txt", None, "sat", [0, 1], 3),
        ("path.mtx", None, "bisection", [0, 0, 1, 1], 1),
        ("stops.txt", None, "tsp", [0, 1], 0),
        ("two-numbers.dat", None, "qap", [2, 0, 1], 28),
    ],
)
def test_a_file_is_told_by_its_content(file, asked, name, solution, cost):
    kind, problem = instances.load(file, asked)
    assert (kind.name, problem.cost(solution), problem.maximize) == (name, cost, name == "maxcut")


@pytest.mark.parametrize("start", ["inverse.sln", "zero-based.sln"])
def test_a_qap_solution_has_the_cost_that_it_states(start):
    result = vales(f"solve inverse.dat --initial {start} --iterations 0 --json")
    assert json.loads(result.stdout)["cost"] == 28
    assert ("taking the inverse" in result.stderr) == (start == "inverse.sln")


def test_a_tour_starts_at_the_first_city():
    result = vales("solve towns.csv --columns p,q --initial turned.tour --iterations 0 --output t.csv --json")
    assert "towns.csv: 3 cities from p and q, Euclidean." in result.stderr
    assert json.loads(result.stdout)["decoded"] == ["=1+1", "b", "c"]
    assert Path("t.csv").read_text().split()[1] == "1,'=1+1"


def test_an_instance_is_labelled_by_its_file_and_its_cost_is_rounded():
    assert list(plans.Plan(["linhp3.tsp"]).load_instances()[0]) == ["linhp3"]
    shown = vales("solve linhp3.tsp --iterations 0").stdout.split()
    assert (shown[1], shown[shown.index("cost") + 1]) == ("linhp3", "1.2")


def test_compare_takes_the_options_of_the_readers():
    command = "compare towns.csv --columns p,q -a recommended-tsp --seeds 1 --evaluations 9 --workers 0"
    assert "3 cities from p and q" in vales(command).stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
@pytest.mark.parametrize(
    ("name", "head", "unit", "mib", "message"),
    [("over.tsp.gz", b"NAME: a\n", b" ", 4000, "1024 MiB"), ("under.csv.gz", b"x,y\n", b"1,2\n", 200, "")],
)
@pytest.mark.slow
def test_what_is_over_a_limit_is_refused_under_a_memory_cap(name, head, unit, mib, message):
    Path(name).write_bytes(gzip.compress(head) + gzip.compress(unit * (2**20 // len(unit))) * mib)
    script = f'ulimit -v 1000000; OPENBLAS_NUM_THREADS=1 exec "$0" -m vales.workbench solve {name}'
    run = subprocess.run(["sh", "-c", script, sys.executable], capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stderr.count("\n")) == (2, 1), run.stderr
    assert message in run.stderr


def test_a_written_partition_says_the_order_of_named_vertices():
    Path("named.csv").write_text("source,target\nd,c\nc,b\nb,a\n")
    assert "vertices 'd', 'c', 'b', 'a'" in vales("solve named.csv --iterations 0 --output sides.csv").stderr
    assert len(Path("sides.csv").read_text().split()) == 4
