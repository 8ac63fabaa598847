import json

import pytest
import samples
from typer.testing import CliRunner

from vales.problems import vrp
from vales.template import InputError
from vales.workbench import cli, kinds

STOPS = """name,x,y,demand,opens,closes,service
Depot,0,0,,08:00,17:00,
=Ann,30,0,2,08:00,9:00 AM,10
Bob,30,40,3,10:00,1:30 pm,5
"""
FILE = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 2
DEMAND_SECTION
1 0
2 2
3 3
DEPOT_SECTION
1
-1
"""


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    "name", ["cvrp/X-n101-k25.vrp", "cvrp/Antwerp1.vrp", "vrptw/R201.txt", "vrptw/RC2_10_1.vrp"]
)
def test_published_solutions_have_their_published_costs(name):
    path = samples.data(name)
    problem = vrp.read(path)
    values = vrp.read_solution(path.with_suffix(".sol"), problem)
    assert problem.cost(values) == float(path.with_suffix(".sol").read_text().split()[-1])
    assert (problem.constraints_broken_by(values), kinds.detect(path).name) == ({}, "vrp")


@pytest.mark.parametrize(("rounding", "cost"), [(None, 5), ("dimacs", 5.6), ("exact", 4 * 2**0.5)])
def test_rounding_overrides_the_file(tmp_path, rounding, cost):
    problem = vrp.read(saved(tmp_path, "a.vrp", FILE), rounding=rounding)
    assert problem.cost(problem.encode([[1, 2]])) == pytest.approx(cost)


def test_a_table_of_stops_gives_a_timetable_that_reads_back(tmp_path):
    problem = vrp.read(path := saved(tmp_path, "stops.csv", STOPS), capacity=5, speed=60)
    assert kinds.detect(path).name == "vrp"
    for name in ("out.sol", "out.xlsx", "out.csv"):
        vrp.write_solution(tmp_path / name, problem, problem.encode([[1, 2]]))
        assert problem.decode(vrp.read_solution(tmp_path / name, problem)) == [[1, 2]]
    assert (tmp_path / "out.csv").read_text().split() == [
        "vehicle,stop,name,arrival,start,load,distance,leaves,returns",
        "1,1,'=Ann,08:30,08:30,5,30,08:00,",
        "1,2,Bob,09:20,10:00,3,40,,10:55",
    ]


@pytest.mark.parametrize(
    ("options", "route", "row"),
    [
        ({"max_duration": 160}, [1, 2], "1,1,'=Ann,08:45,08:45,5,30,08:15,"),
        ({}, [2, 1], "1,1,'=Ann,10:45,10:45,2,40,,11:25,105,time windows by 105"),
    ],
)
def test_a_timetable_keeps_to_the_longest_duration_and_shows_who_is_late(tmp_path, options, route, row):
    problem = vrp.read(saved(tmp_path, "stops.csv", STOPS), capacity=5, speed=60, **options)
    vrp.write_solution(tmp_path / "out.csv", problem, problem.encode([route]))
    assert row in (tmp_path / "out.csv").read_text().splitlines()


@pytest.mark.parametrize(
    ("title", "minutes"), [("Service (h)", 15), ("service [s]", 0.25 / 60), ("service", 0.25)]
)
def test_a_service_time_has_the_unit_of_its_title(tmp_path, title, minutes):
    text = STOPS.replace("service", title).replace(",10\n", ",0.25\n").replace(",5\n", ",00:05\n")
    problem = vrp.read(saved(tmp_path, "stops.csv", text), capacity=5, speed=60)
    assert problem.terms.service_times.tolist() == pytest.approx([0, minutes, 5])


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("a.csv", STOPS, {"speed": 60}, "--capacity"),
        ("a.csv", STOPS, {"capacity": 5}, "--speed"),
        ("a.csv", STOPS, {"capacity": 5, "speed": 10}, "a.csv: Stop 1 .'=Ann'. cannot be reached"),
        ("a.csv", STOPS.replace("10:00", "10"), {"capacity": 5, "speed": 60}, "line 4: '10' is no time"),
        ("a.csv", STOPS.replace("30,40", "30,"), {"capacity": 5, "speed": 60}, "line 4: the stop has no y"),
        ("a.vrp", FILE + "BACKHAUL_SECTION\n2\n", {}, "BACKHAUL_SECTION is not supported"),
        ("a.vrp", FILE.replace("\n1\n-1", "\n1\n2\n-1"), {}, "one depot"),
    ],
)
def test_faults_are_named(tmp_path, name, text, options, message):
    with pytest.raises(InputError, match=message):
        vrp.read(saved(tmp_path, name, text), **options)


@pytest.mark.slow
def test_the_command_solves_and_goes_on_from_its_output(tmp_path):
    words = ["solve", str(saved(tmp_path, "a.vrp", FILE)), "--iterations", "50", "--json"]
    for more in (["--output", str(tmp_path / "a.sol")], ["--initial", str(tmp_path / "a.sol")]):
        answer = json.loads(CliRunner().invoke(cli.app, [*words, *more]).stdout)
        assert (answer["cost"], answer["feasible"], sorted(*answer["decoded"])) == (5, True, [1, 2])


def test_a_row_of_units_is_refused_for_its_unit(tmp_path):
    (path := tmp_path / "stops.csv").write_text("name,x,y\n,km,km\nDepot,0,0\nAnn,3,4\n")
    with pytest.raises(InputError, match="line 2: 'km' is not a finite number"):
        vrp.read(path)


def test_files_of_an_overloaded_plan_say_so_and_read_back(tmp_path):
    problem = vrp.read(saved(tmp_path, "a.vrp", FILE), capacity=4)
    for name in ("out.sol", "out.csv"):
        vrp.write_solution(tmp_path / name, problem, problem.encode([[1, 2]]))
        assert "capacity by 1\n" in (tmp_path / name).read_text()
        assert problem.decode(vrp.read_solution(tmp_path / name, problem)) == [[1, 2]]


def test_a_vehicle_may_be_named_once(tmp_path):
    problem, plan = vrp.random_capacitated(4), saved(tmp_path, "a.csv", "vehicle,stop\nA,1\n,2\nB,3\n,4\n")
    assert problem.decode(vrp.read_solution(plan, problem)) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("mark", ".,")
def test_degrees_have_no_thousands_mark(tmp_path, mark):
    text = "name;lat;lon\nDepot;52.370;4.895\nAnn;52.371;4.895\n".replace(".", mark)
    assert vrp.read(saved(tmp_path, "a.csv", text)).cost([0, 0]) == pytest.approx(0.2224, abs=1e-4)
