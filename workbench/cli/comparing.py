"""`vales compare`."""

import contextlib
import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...template import InputError
from .. import display, experiments
from ..experiments import plans
from ..experiments.comparison import check_report
from .common import (
    ALGORITHM_HELP,
    JsonOption,
    ProblemOption,
    SchedulerOption,
    SetOption,
    check_outputs,
    reporting,
    with_reader_options,
)

_DEFAULT_RESULTS = "vales-results.jsonl"


@with_reader_options
def compare(
    sources: Annotated[
        list[str] | None,
        Argument(
            metavar="INSTANCE...|PLAN.toml|RESULTS.jsonl",
            help="Instances as for solve, or a plan, or stored runs to report on.",
        ),
    ] = None,
    algorithm: Annotated[
        list[str] | None,
        Option("--algorithm", "-a", metavar="ALGORITHM", help=f"{ALGORITHM_HELP} Repeat it."),
    ] = None,
    set_: SetOption = None,
    grid: Annotated[
        list[str] | None, Option(metavar="KEY=A,B,...", help="Try each value of a parameter.")
    ] = None,
    problem: ProblemOption = None,
    seeds: Annotated[int | None, Option(help="Runs of each algorithm on each instance. Default: 10.")] = None,
    seconds: Annotated[float | None, Option(help="For each run. Default: 1.")] = None,
    evaluations: Annotated[int | None, Option(help="For each run, in place of seconds.")] = None,
    best_known: Annotated[
        Path | None, Option(help="A table of names and costs. Default: best_known.csv beside the instances.")
    ] = None,
    reference: Annotated[
        str | None, Option(metavar="A,B,...", help="With several objectives, where hypervolumes end.")
    ] = None,
    within_percent: Annotated[
        float | None, Option(metavar="PERCENT", help="The excess that counts as a success.")
    ] = None,
    results: Annotated[
        Path | None, Option(help=f"Where runs are stored. Default: {_DEFAULT_RESULTS}.")
    ] = None,
    report: Annotated[
        list[Path] | None, Option(help="Write a .html, .csv, .md or .tex file. Repeat it.")
    ] = None,
    workers: Annotated[int | None, Option(help="Processes. Use no more than there are cores.")] = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    **reading: object,
) -> None:
    """Run algorithms on instances with several seeds, and say which is better. Run it again to go on."""
    with reporting():
        sources = sources or []
        planned = [source for source in sources if source.lower().endswith(".toml")][:1]
        plan = plans.read(Path(planned[0])) if planned else plans.Plan()
        plan.add_flags(
            [source for source in sources if source not in planned], algorithm or [], set_ or [], grid or []
        )
        given = {
            "problem": problem,
            "seeds": seeds,
            "best_known": best_known,
            "reference": None if reference is None else reference.split(","),
            "within_percent": within_percent,
            "results": results,
            "workers": workers,
            "scheduler": scheduler,
        }
        if seconds is not None or evaluations is not None:
            plan.seconds, plan.evaluations = seconds, evaluations
        vars(plan).update({name: value for name, value in given.items() if value is not None})
        plan.reading |= {name: value for name, value in reading.items() if value is not None}
        plan.reports += report or []
        for path in plan.reports:
            check_report(path)

        inputs = [("an input", path) for path in (*plan.instances, *planned, best_known)]
        reports = [("another report", path) for path in plan.reports]
        if len(plan.instances) == 1 and plan.instances[0].endswith(".jsonl") and not plan.algorithms:
            check_outputs(reports, inputs)
            comparison = experiments.load_results(plan.instances[0], within_percent=plan.within_percent)
        else:
            plan.results = plan.results or Path(_DEFAULT_RESULTS)
            check_outputs([("the results", plan.results), *reports], inputs)
            with contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
                comparison = _run(plan)
        if as_json:
            print(json.dumps(comparison.to_dict()), flush=True)
        else:
            display.show_tables(comparison.tables())
        for path in plan.reports:
            comparison.save(path)


def _run(plan: plans.Plan) -> experiments.Comparison:
    if not plan.algorithms:
        raise InputError("Name the algorithms to compare, each with --algorithm; vales list shows them.")
    if plan.seconds is None and plan.evaluations is None:
        plan.seconds = 1.0
        display.say("No budget was given, so each run gets 1 s; see --seconds.")
    problems, modules, best_known = plan.load_instances()
    with display.counting_progress("runs") as count:
        try:
            return experiments.compare(
                plan.declare_algorithms(modules),
                problems,
                seeds=plan.seeds,
                seconds=plan.seconds,
                evaluations=plan.evaluations,
                results=plan.results,
                best_known=best_known,
                reference=plan.reference,
                within_percent=plan.within_percent,
                workers=plan.workers,
                scheduler=plan.scheduler,
                progress=count,
            )
        finally:
            if plan.results and plan.results.exists():
                display.say(f"Finished runs are in {plan.results}, and are not made again.")
