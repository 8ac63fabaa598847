import json

import pytest
import samples
import timetables
from typer.testing import CliRunner

from vales.problems import flowshop, jobshop
from vales.template import InputError
from vales.workbench import cli, kinds

ROUTES = [[(0, 3), (1, 2), (2, 0)], [(2, 4), (0, 1), (1, 5)]]
ORLIB = "2 3\n0 3 1 2 2 0\n2 4 0 1 1 5\n"
ROWS = [
    (f"j{job}", step, f"m{machine}", time)
    for job, route in enumerate(ROUTES)
    for step, (machine, time) in enumerate(route)
]
TABLE = "job,machine,duration\n" + "".join(f"{job},{machine},{time}\n" for job, _, machine, time in ROWS)
TAILLARD = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD += "3 2 873 12 11\nprocessing times :\n1 2 3\n4 5 6\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="shop.txt"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "content",
    [
        ORLIB,
        " +++++\n instance tiny\n +++++\n Somebody's 2x3 instance\n" + ORLIB + " +++++\n",
        "2 3\n1 3 2 2 3 0\n3 4 1 1 2 5\n",
        "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
        "2 3 84 39 12 10\nTimes\n3 2 0\n4 1 5\nMachines\n1 2 3\n3 1 2\n",
        TABLE,
        "Order;Op;Work centre;Time (h)\n"
        + "".join("{};{};{};{},0\n".format(*row) for row in sorted(ROWS, key=lambda row: -row[1])),
        "job,machine,duration\na,x,3\n,y,2\n,z,0\nb,z,4\n,x,1\n,y,5\n",
    ],
)
def test_job_shops_are_read_and_recognised(saved, content):
    operations = jobshop.read(path := saved(content)).operations
    assert (operations.machines.tolist(), operations.times.tolist()) == (
        [0, 1, 2, 2, 0, 1],
        [3, 2, 0, 4, 1, 5],
    )
    assert kinds.detect(path).name == "jobshop"


@pytest.mark.parametrize("content", [TAILLARD, "3 2\n0 1 1 4\n0 2 1 5\n0 3 1 6\n"])
def test_flow_shops_are_read_and_recognised(saved, content):
    assert flowshop.read(path := saved(content)).times.tolist() == [[1, 4], [2, 5], [3, 6]]
    assert kinds.detect(path).name == "flowshop"


def test_one_of_several_instances_is_chosen(saved):
    path = saved(TAILLARD + TAILLARD.replace("4 5 6", "7 8 9"))
    assert flowshop.read(path, instance=2).times[:, 1].tolist() == [7, 8, 9]
    with pytest.warns(UserWarning, match="first of its 2 instances"):
        flowshop.read(path)


def test_lines_may_differ_in_length(saved):
    assert jobshop.read(saved("2 3\n0 1\n1 2 2 3 1 4 0 5\n")).operations.jobs.tolist() == [0, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ORLIB[:-3], "found 11 numbers"),
        (ORLIB.replace("2 4", "7 4"), "line 3: machine 7"),
        (ORLIB.replace("1 5", "1 -5"), "line 3: -5 is below"),
        (TABLE.replace("m1,2", "m1,soon"), "line 3: 'soon'"),
        (TABLE.replace("m1,2", ",2"), "line 3: the machine is missing"),
        ("job,step,machine,time\na,1,x,1\na,1,y,1\n", "step 1 twice"),
        ("job,machine,duration\n", "no operations"),
    ],
)
def test_faults_are_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        jobshop.read(saved(content))


def test_names_that_are_nearly_the_same_are_pointed_out(saved):
    with pytest.warns(UserWarning, match="line 3: taking 'Saw' and 'saw' for different machines"):
        jobshop.read(saved("job,machine,duration\na,Saw,1\nb,saw,1\n"))


def test_no_name_that_is_nearly_another_goes_uncounted(saved):
    rows = "".join(f"a,M{number},1\nb,m{number},1\n" for number in range(7))
    with pytest.warns(UserWarning, match="'M4' and 'm4' for different machines, and so for 2 more"):
        jobshop.read(saved(f"job,machine,duration\n{rows}"))


def test_an_accent_may_be_saved_apart_from_its_letter(saved):
    whole, apart = "S\u00e4ge", "Sa\u0308ge"
    problem = jobshop.read(saved(f"job,machine,duration\na,{whole},2\nb,{apart},3\n"))
    assert problem.bound() == 5
    problem = jobshop.from_jobs({"a": [(apart, 2)], "b": [(apart, 3)]})
    jobshop.write_solution(path := saved("", "out.csv"), problem, [1, 0])
    assert jobshop.read_solution(path, problem).tolist() == [1, 0]


def test_a_row_of_units_is_refused_for_its_unit(saved):
    with pytest.raises(InputError, match="line 2: 'min' is not a finite number"):
        jobshop.read(saved("job,machine,duration\n,,min\na,saw,3\n"))


def test_a_job_shop_is_no_flow_shop(saved):
    with pytest.raises(InputError, match="j0 and j1 take different routes"):
        flowshop.read(saved(TABLE))


@pytest.mark.parametrize("module", [jobshop, flowshop])
def test_a_timetable_reads_back_and_its_names_stay_text(saved, module):
    problem = module.read(saved("job,machine,duration\n=a,x,0\n=a,y,2\nb,x,1.5\nb,y,3\n"))
    solution = [1, 1, 0, 0] if module is jobshop else [1, 0]
    module.write_solution(path := saved("", "out.csv"), problem, solution)
    assert path.read_text().splitlines()[:3] == ["job,machine,start,end", "'=a,x,1.5,1.5", "'=a,y,4.5,6.5"]
    assert module.read_solution(path, problem).tolist() == solution


def test_the_chart_has_each_bar_and_the_critical_path():
    axes = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    problem = jobshop.from_jobs({"$a^$": [("$\\x$", 3), ("y", 2)], "b": [("y", 1)]})
    kinds.named("jobshop").draw(axes, problem, [0, 1, 0])
    assert [len(bars.get_paths()) for bars in axes.collections] == [3, 2]
    assert axes.lines[0].get_xdata().tolist() == [0, 3, 3, 5]
    axes.figure.draw_without_rendering()  # fails if a name is taken for a formula


@pytest.mark.parametrize("kind", ["jobshop", "flowshop"])
def test_the_public_instances_are_recognised_and_not_below_their_bounds(kind):
    for line in samples.data(f"{kind}/best_known.csv").read_text().split()[1:]:
        name, best = line.split(",")
        (path,) = samples.data(kind).glob(f"{name}.*")
        assert 0.75 * int(best) < kinds.detect(path).read(path).bound() <= int(best)
        assert kinds.detect(path).name == kind


@pytest.mark.slow
def test_the_command_gives_starts_a_bound_and_a_table(saved):
    output = saved("", "out.csv")
    words = ["solve", str(saved(TABLE, "plan.csv")), "--evaluations", "99", "--json", "--output", str(output)]
    answer = json.loads(CliRunner().invoke(cli.app, words, catch_exceptions=False).stdout)
    assert max(timetables.verify(ROUTES, answer["decoded"])) == answer["cost"] == answer["bound"] == 10
    assert output.read_text().startswith("job,machine,start,end\nj0,m0,0,3")


WIDE = "job,saw,lathe\naxle,3,2\nhub,1,4\n"


@pytest.mark.parametrize("content", [WIDE, "Order,saw,lathe,Total\naxle,3,2,5\nhub,1,4,5\nTotal,4,6,10\n"])
def test_a_flow_shop_may_have_a_column_for_each_machine(saved, content):
    with pytest.warns(match="saw, lathe for machines|row of totals"):
        shop = flowshop.read(saved(content, "line.csv"))
    assert shop.timetable([1, 0])[:2] == [("axle", "saw", 1, 4), ("axle", "lathe", 5, 7)]
    assert shop.cost([1, 0]) == flowshop.from_times({"axle": [3, 2], "hub": [1, 4]}).cost([1, 0])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("hub,1", "hub,-1", "line 3: a duration is below 0"),
        ("hub", "", "job is missing"),
        ("lathe", "saw", "same"),
    ],
)
def test_a_fault_among_the_machines_columns_is_named(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        flowshop.read(saved(WIDE.replace(old, new), "line.csv"))


def test_columns_that_change_nothing_are_named(saved):
    with pytest.warns(match="passing over the columns release, due"):
        jobshop.read(saved("job,machine,duration,release,due\naxle,saw,3,5,9\n", "plan.csv"))


def test_an_option_of_another_kind_names_it(saved):
    answer = CliRunner().invoke(cli.app, ["solve", str(saved(TABLE, "plan.csv")), "--objective", "flowtime"])
    assert "it needs --problem flowshop" in answer.output
