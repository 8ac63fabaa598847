"""The job shop and the flow shop as kinds."""

from ... import instantiations
from ...problems import flowshop, jobshop, permutations
from ...problems.flowshop.instance import OBJECTIVES
from ...problems.formats.text import Text
from ...problems.shops import files
from .gantt import draw_gantt
from .kind import TABLE_OPTIONS, Kind, Option

_INSTANCE = Option("instance", int, "Which of several in the file, from 1.")


def _recognize_job_shop(text: Text) -> float:
    """A table is a job shop even if all routes are alike, since that allows more schedules."""
    if files.has_titles(text):
        return 0.95
    return 0.95 if files.layout_of(text) == "routes" else 0


def _recognize_flow_shop(text: Text) -> float:
    return {"times": 0.95, "bare times": 0.7}.get(files.layout_of(text), 0)


JOBSHOP = Kind(
    name="jobshop",
    owner=jobshop.JobShop,
    smallest=lambda: jobshop.from_jobs([[(0, 1)]]),
    read=jobshop.read,
    suffixes=(".jsp", ".jss"),
    recognize=_recognize_job_shop,
    options=(_INSTANCE, *TABLE_OPTIONS),
    recipe=instantiations.recommended_jobshop,
    parts=(jobshop,),
    read_solution=jobshop.read_solution,
    write_solution=lambda path, problem, result: jobshop.write_solution(path, problem, result.solution),
    describe=lambda _, result: {"decoded": result.decoded},
    draw=draw_gantt,
)

FLOWSHOP = Kind(
    name="flowshop",
    owner=flowshop.FlowShop,
    smallest=lambda: flowshop.from_times([[1]]),
    read=flowshop.read,
    suffixes=(".fsp",),
    recognize=_recognize_flow_shop,
    options=(Option("objective", str, "Of a flow shop.", "|".join(OBJECTIVES)), _INSTANCE, *TABLE_OPTIONS),
    recipe=instantiations.recommended_flowshop,
    parts=(flowshop, permutations),
    read_solution=flowshop.read_solution,
    write_solution=lambda path, problem, result: flowshop.write_solution(path, problem, result.solution),
    describe=lambda _, result: {"decoded": result.decoded},
    draw=draw_gantt,
)
